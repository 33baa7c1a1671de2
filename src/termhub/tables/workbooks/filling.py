"""Gather a workbook's cells into grids of their used range."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from termhub.errors import SourceError
from termhub.tables import limits
from termhub.tables.grid import At, Book, Grid


@dataclass(slots=True)
class Cell:
    text: str
    """As it is shown; with a `fault`, as it is held."""
    unformatted: str | None = None
    date: str | None = None
    fault: str | None = None
    indent: int = 0
    is_struck: bool = False


def error_cell(error: str) -> Cell:
    return Cell(error, fault=f"has the error {error}")


def unsaved_cell(formula: str) -> Cell:
    return Cell(formula, fault="has a formula with no saved value")


class Filler:
    """Fills one sheet after another, within the limits of the whole book."""

    def __init__(self, file: object, format: str) -> None:
        self.file, self.book = file, Book([], format=format)
        self.grid = Grid([])
        self._cells = self._repeats = self._characters = 0

    def start(self, name: str, hidden: bool) -> None:
        self.grid = Grid([], name or f"Sheet{len(self.book.grids) + 1}", hidden)
        self.book.grids.append(self.grid)

    def refusal(self, at: At, cause: str) -> SourceError:
        return SourceError(self.file, cause, place=self.grid.place(*at))

    def put(self, at: At, cell: Cell) -> None:
        if not (cell.text or cell.fault):
            return
        grid = self.grid
        self._measure(at, cell.text)
        self._reach(at)[at[1]] = "" if cell.fault else cell.text
        if cell.fault:
            grid.faults[at], grid.withheld[at] = cell.fault, cell.text
        if cell.unformatted not in (None, cell.text):
            grid.unformatted[at] = cell.unformatted or ""
        if cell.date:
            grid.dates[at] = cell.date
        if cell.indent:
            grid.indents[at] = cell.indent
        if cell.is_struck:
            grid.struck.add(at)

    def repeat(self, first: At, rows: int, columns: int, cell: Cell) -> None:
        self._count_repeats(first, rows * columns - 1)
        for at in product(range(first[0], first[0] + rows), range(first[1], first[1] + columns)):
            self.put(at, cell)

    def merge(self, ranges: Iterable[tuple[At, At]]) -> None:
        """Give each range, as far as the sheet is used, what its first cell has."""
        grid, height, width = self.grid, len(self.grid.rows), self.grid.width
        for first, last in ranges:
            grid.merges.append((first, last))
            if not (self._text(first) or first in grid.faults):
                continue
            rows = range(first[0], min(last[0] + 1, height))
            columns = range(first[1], min(last[1] + 1, width))
            self._count_repeats(first, len(rows) * len(columns) - 1)
            cell = Cell(
                grid.withheld.get(first, self._text(first)),
                grid.unformatted.get(first),
                grid.dates.get(first),
                grid.faults.get(first),
                grid.indents.get(first, 0),
            )
            for at in product(rows, columns):
                if at != first:
                    self._cover(at, cell)
                    grid.merged[at] = first

    def _cover(self, at: At, cell: Cell) -> None:
        grid, own = self.grid, self._text(at)
        if own.strip() and own != cell.text and not grid.hidden:
            cause = f"{own[:60]!r} is hidden under a merged cell, and was not read"
            self.book.warnings.append(str(self.refusal(at, cause)))
        for notes in (grid.unformatted, grid.dates, grid.faults, grid.withheld, grid.indents):
            notes.pop(at, None)
        self.put(at, cell)

    def _text(self, at: At) -> str:
        row = self.grid.rows[at[0]] if at[0] < len(self.grid.rows) else []
        return row[at[1]] if at[1] < len(row) else ""

    def _measure(self, at: At, text: str) -> None:
        if limits.is_too_long(text):
            raise limits.long_cell(self.file, self.grid.place(*at))
        self._characters += len(text)
        if self._characters > limits.MAX_TABLE_BYTES:
            raise self.refusal(at, f"the cells hold over {limits.MAX_TABLE_BYTES >> 20} MB")

    def _count_repeats(self, at: At, count: int) -> None:
        self._repeats += count
        if self._repeats > limits.MAX_FILLED_CELLS:
            most = f"{limits.MAX_FILLED_CELLS:,}"
            raise self.refusal(at, f"merged or repeated cells fill over {most} others")

    def _reach(self, at: At) -> list[str]:
        """The row of a cell, made long enough to hold it."""
        (number, column), rows = at, self.grid.rows
        if not (0 <= number < limits.MAX_ROWS and 0 <= column < limits.MAX_COLUMNS):
            raise self.refusal(at, "a value lies outside the rows and columns of a sheet")
        new_rows = max(number + 1 - len(rows), 0)
        new_cells = max(column + 1 - (0 if new_rows else len(rows[number])), 0)
        self._cells += new_rows + new_cells
        if self._cells > limits.MAX_CELLS:
            raise self.refusal(at, f"the workbook spans over {limits.MAX_CELLS:,} cells")
        if new_rows:
            rows += ([] for _ in range(new_rows))
        rows[number] += [""] * new_cells
        return rows[number]
