"""A table, and cells that stay text."""

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"}
_FORMULA = re.compile(r"\s*(=|[+@-](?![\d\s.,%/()-]*$))")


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
    sheet: "Worksheet | None" = field(default=None, repr=False)

    def body(self) -> list[tuple[int, list[str]]]:
        """The rows under the header that have any text, each with its number from 1."""
        numbered = list(enumerate(self.rows, 1))[self.header + 1 :]
        return [(number, row) for number, row in numbered if any(cell.strip() for cell in row)]


def heading(cell: str) -> str:
    """A column's name without regard to case or spacing."""
    return " ".join(cell.replace("_", " ").casefold().split())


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
