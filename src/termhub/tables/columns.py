"""Find the column of a given name, in every sheet that has it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from termhub.errors import SourceError
from termhub.tables.grid import Book, Grid, HeaderScore
from termhub.tables.headers import TITLE_ROWS, filled, first_rows, likeliest_header
from termhub.tables.reading import named_sheet
from termhub.tables.table import heading

IsKnown = Callable[[str], bool]
"""Whether a text is of the kind that the column should hold."""


@dataclass
class Column:
    grid: Grid
    header: int
    index: int

    @property
    def headings(self) -> list[str]:
        return [heading(cell) for cell in self.grid.unmerged(self.header) if cell.strip()]

    def values(self) -> Iterator[tuple[int, str]]:
        """The text in each row under the header, but for empty rows and the header's repeats."""
        grid, header = self.grid, self.grid.rows[self.header]
        for number in range(self.header + 1, len(grid.rows)):
            row, at = grid.rows[number], (number, self.index)
            is_heading = row == header or grid.merged.get(at, at)[0] <= self.header
            if (filled(row) or at in grid.faults) and not is_heading:
                yield number, "".join(row[self.index : self.index + 1]).strip()

    def has(self, is_known: IsKnown, last: int | None = None) -> bool:
        texts = (text for n, text in self.values() if text and (last is None or n <= last))
        return any(map(is_known, islice(texts, TITLE_ROWS)))


def header_with(name: str) -> HeaderScore:
    wanted = heading(name)
    return lambda row: int(wanted in map(heading, row))


def find_columns(
    book: Book, file: object, name: str, sheet: str | None, is_known: IsKnown
) -> tuple[list[Column], list[str]]:
    """The columns, and a warning for each other sheet that has values."""
    is_chosen = sheet is not None and not book.text
    grids = [named_sheet(book.grids, sheet or "", file)] if is_chosen else book.grids
    visible = [grid for grid in grids if is_chosen or not grid.hidden]
    found = [column for grid in visible if (column := _column(grid, file, name, is_known))]
    if not found:
        names = ", ".join(likeliest_header(visible))[:500]
        hidden = [grid.name for grid in grids if grid.rows and grid not in visible]
        cause = f"there is no column {name!r}" + f"; its columns are: {names}" * bool(names)
        advice = f"; --sheet reads a hidden sheet: {', '.join(hidden)}" * bool(hidden)
        raise SourceError(file, cause + advice)
    columns = [column for column in found if not _is_cover(column, found, is_known)]
    reasons = {grid.name: f"it has no column {name!r}" for grid in visible}
    reasons |= {column.grid.name: "it seems to be a cover; --sheet maps it" for column in found}
    mapped = {column.grid.name for column in columns}
    return columns, [
        f"{file}: sheet {grid.name!r} was not mapped: "
        + reasons.get(grid.name, "it is hidden; --sheet maps it")
        for grid in grids
        if grid.rows and grid.name not in mapped
    ]


def _column(grid: Grid, file: object, name: str, is_known: IsKnown) -> Column | None:
    """A title such as `Type | Inventory` has the name too, but no known values under it."""
    wanted, rivals = heading(name), list[Column]()
    for number in first_rows(grid):
        if places := _places(grid.unmerged(number), name):
            rivals.append(Column(grid, number, places[0]))
    rivals = [rival for rival in rivals if rival.headings != [wanted]] or rivals
    if not rivals:
        return None
    best = rivals[0]
    for rival in rivals[1:]:
        if best.has(is_known, last=rival.header):
            break
        wider = len(rival.headings) - len(best.headings)
        is_other = wider >= 0 and rival.headings != best.headings
        if is_other and (rival.has(is_known) or (wider and not best.has(is_known))):
            best = rival
    places = _places(grid.unmerged(best.header), name)
    if len(places) > 1:
        numbers = " and ".join(str(place + 1) for place in places)
        where = f"{file}, {grid.place(best.header)}"
        raise SourceError(where, f"columns {numbers} are both {name!r}; rename one")
    return best


def _places(header: list[str], name: str) -> list[int]:
    wanted = heading(name)
    places = [n for n, cell in enumerate(header) if heading(cell) == wanted]
    return [n for n in places if header[n] == name] or places


def _is_cover(column: Column, found: list[Column], is_known: IsKnown) -> bool:
    """A short list of names and values, one of which is the column's, beside a true table."""
    grid = column.grid
    if len(found) == 1 or len(grid.rows) > TITLE_ROWS or len(column.headings) > 2:
        return False
    tables = [other for other in found if other.has(is_known)]
    return bool(tables) and all(table.headings != column.headings for table in tables)
