"""Put several sheets under one header, for a format that holds a single table."""

from collections import Counter
from collections.abc import Iterator

from termhub.tables.grid import Grid
from termhub.tables.headers import filled
from termhub.tables.table import Additions, heading, unused


def stacked(additions: list[Additions]) -> Additions:
    """Columns of one name line up, and a new one has each row's sheet. Title rows are left out."""
    names: dict[tuple[str, int], str] = {}
    for own in additions:
        for key, name in _columns(own):
            names.setdefault(key, name)
    header = list(names.values())
    grid, first = Grid([header]), additions[0]
    cells = {0: unused(["sheet", *first.cells[first.header]], header)}
    for own in additions:
        keys = [key for key, _ in _columns(own)]
        for number, row in enumerate(own.grid.held_rows()):
            if number > own.header and filled(row):
                by_key = dict(zip(keys, row, strict=False))
                cells[len(grid.rows)] = [own.grid.name, *own.cells.get(number, ())]
                grid.rows.append([by_key.get(key, "") for key in names])
    return Additions(grid, 0, cells)


def _columns(own: Additions) -> Iterator[tuple[tuple[str, int], str]]:
    header, seen = own.grid.rows[own.header], Counter[str]()
    for name in header + [""] * (own.grid.width - len(header)):
        seen[heading(name)] += 1
        yield (heading(name), seen[heading(name)]), name
