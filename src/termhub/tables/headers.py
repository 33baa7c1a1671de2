"""Find the row that names the columns."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from termhub.tables.grid import Grid, HeaderScore

TITLE_ROWS = 50


def find_header(grid: Grid, score: HeaderScore) -> int | None:
    """The best of the first rows that have a value. A title may repeat a column's name."""
    ranks = {}
    for number in first_rows(grid):
        row = grid.unmerged(number)
        if (points := score(row)) > 0:
            ranks[number] = (points, filled(row) > 1)
    return max(ranks, key=ranks.__getitem__, default=None)


def first_rows(grid: Grid) -> Iterator[int]:
    """Those that could be the header."""
    return islice((n for n, row in enumerate(grid.rows) if row and filled(row)), TITLE_ROWS)


def likeliest_header(grids: Iterable[Grid]) -> list[str]:
    """What to show a user when no row will do."""
    rows = (row for grid in grids for row in islice(filter(filled, grid.rows), 5))
    return [cell for cell in max(rows, key=lambda row: filled([*{*row}]), default=[]) if cell]


def filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)
