"""A table, and cells that stay text."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from termhub.tables.grid import Book, Grid
from termhub.tables.limits import MAX_COLUMNS

TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"}
_FORMULA = re.compile(r"\s*(=|[+@-](?![\d\s.,%/()-]*$))")
_CALL = re.compile(r"[^\W\d][\d.]{0,9}\((?!e?s\))|\|[^|!]*!")
"""Of a function, but not in `disc(s)`; or of another program."""


@dataclass
class Table:
    """All rows as text, the header at `header`. The other fields let it be saved as it came."""

    rows: list[list[str]]
    header: int
    separator: str = ","
    encoding: str = "utf-8"
    newline: str = "\n"
    preamble: str = ""
    formulas: int = 0
    """How many cells were formulas, and are now values or text."""
    sheet: Grid | None = field(default=None, repr=False)
    book: Book | None = field(default=None, repr=False)
    """The workbook that has `sheet`."""

    def body(self) -> list[tuple[int, list[str]]]:
        """The rows under the header that have any text, each with its number from 1."""
        numbered = list(enumerate(self.rows, 1))[self.header + 1 :]
        return [(number, row) for number, row in numbered if any(cell.strip() for cell in row)]


@dataclass
class Additions:
    """New cells for the right of a grid, by the index of their row."""

    grid: Grid
    header: int
    cells: dict[int, list[str]]

    @cached_property
    def start(self) -> int:
        """The column after the last value, and after any merge that would hide a new cell."""
        room = MAX_COLUMNS - self._count
        ends = (last[1] + 1 for _, last in self.grid.merges if last[0] >= self.header)
        return max([self.grid.width, *(end for end in ends if end <= room)])

    @property
    def end(self) -> int:
        return self.start + self._count

    @cached_property
    def _count(self) -> int:
        return max(map(len, self.cells.values()), default=0)


def heading(cell: str) -> str:
    """A column's name without regard to case or spacing."""
    return " ".join(unicodedata.normalize("NFC", cell).replace("_", " ").casefold().split())


def unused(names: list[str], header: list[str]) -> list[str]:
    """Names for new columns, numbered if the header has any of them."""
    taken, number = set(map(heading, header)), 1
    fresh = names
    while taken.intersection(map(heading, fresh)):
        number += 1
        fresh = [f"{name} {number}" for name in names]
    return fresh


def is_formula(cell: str) -> bool:
    """Whether a user's own cell is meant to run, unlike a note that starts with a dash.

    >>> [is_formula(cell) for cell in ("=A1", "@SUM(A1)", "- damaged case", "= Titre parallèle")]
    [True, True, False, False]
    """
    text = cell.lstrip()
    if not text.startswith(("=", "+", "-", "@")):
        return False
    return bool(re.match(r"=\s*[A-Z]*\d|=[^\s=>]", text) or _CALL.search(text))


def as_text(cell: str) -> str:
    """A cell that no spreadsheet will run as a formula.

    >>> as_text("=A1"), as_text("-12.5")
    ("'=A1", '-12.5')
    """
    return "'" + cell if _FORMULA.match(cell) else cell


def put(cell: Any, value: Any) -> None:
    """Set a workbook's cell, which would otherwise take `=A1` for a formula."""
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"
