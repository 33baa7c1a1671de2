"""The cells of one sheet, whatever file they came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

At = tuple[int, int]
"""A row and a column, each counted from 0."""

HeaderScore = Callable[[Sequence[str]], int]
"""How well a row would do as the header; 0 if it would not."""


@dataclass
class Grid:
    """One sheet's used range. A text table is one grid, with no name."""

    rows: list[list[str]]
    """Each cell as it is shown. A row may be shorter than others."""
    name: str = ""
    hidden: bool = False
    indents: dict[At, int] = field(default_factory=dict)
    """The steps by which a cell's format indents it. Leading spaces stay in the text."""
    merged: dict[At, At] = field(default_factory=dict)
    """The cell whose text this one repeats, since the two are merged."""
    unformatted: dict[At, str] = field(default_factory=dict)
    """The stored value, where a number format shows it otherwise: `1200` for `1,200`."""
    dates: dict[At, str] = field(default_factory=dict)
    """The ISO 8601 form of each cell that holds a date or a time."""
    faults: dict[At, str] = field(default_factory=dict)
    """Why a cell has no text in `rows`, such as `has the error #N/A`."""
    struck: set[At] = field(default_factory=set)
    """The cells of an Excel workbook whose whole text is struck through."""
    withheld: dict[At, str] = field(default_factory=dict)
    """What each cell of `faults` holds: its error, or its formula."""
    merges: list[tuple[At, At]] = field(default_factory=list)
    """The first and last cell of each merged range, which may pass the used range."""
    formulas: int = 0
    """How many of a workbook's cells are formulas."""

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def held_rows(self) -> list[list[str]]:
        """The rows with their errors and formulas put back, for saving them again."""
        rows = [list(row) for row in self.rows]
        for (row, column), text in self.withheld.items():
            rows[row][column] = text
        return rows

    def unmerged(self, row: int) -> list[str]:
        """A row in which a cell that is merged across columns has its text only once."""
        return [
            text if self.merged.get((row, column), (row, column))[1] == column else ""
            for column, text in enumerate(self.rows[row])
        ]

    def place(self, row: int, column: int | None = None) -> str:
        """Where a row or a cell is, in the words of the program that saved it.

        >>> Grid([], "Terms").place(4, 27), Grid([]).place(4), Grid([]).place(4, 1)
        ("sheet 'Terms', cell AB5", 'line 5', 'line 5, column B')
        """
        if not self.name:
            return f"line {row + 1}" + ("" if column is None else f", column {letters(column)}")
        where = f"row {row + 1}" if column is None else f"cell {letters(column)}{row + 1}"
        return f"sheet {self.name!r}, {where}"


@dataclass
class TextForm:
    """How a text table was saved, so that it can be saved alike."""

    rows: list[list[str]]
    """With the empty cells and rows that lie outside the used range."""
    separator: str = ","
    encoding: str = "utf-8"
    newline: str = "\n"
    preamble: str = ""


@dataclass
class Book:
    """The sheets of one file, in its order."""

    grids: list[Grid]
    warnings: list[str] = field(default_factory=list)
    """What was guessed in reading it, such as its encoding. Each names the file."""
    format: str = "text"
    """`text`, `xlsx`, `xlsm`, `ods` or `xls`."""
    text: TextForm | None = None
    data: bytes = field(default=b"", repr=False)
    """A workbook's file."""


def letters(column: int) -> str:
    """A column's name in a spreadsheet program."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
