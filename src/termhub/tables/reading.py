"""Read a file's sheets, whatever its format, and find their headers."""

import re
from collections.abc import Callable, Sequence

from termhub.errors import SourceError
from termhub.tables.grid import Book, Grid, HeaderScore
from termhub.tables.headers import find_header, likeliest_header
from termhub.tables.limits import MAX_CELLS, MAX_TABLE_BYTES
from termhub.tables.table import Table, is_formula
from termhub.tables.text import read_text

__all__ = [
    "MAX_CELLS",
    "MAX_TABLE_BYTES",
    "OLD_EXCEL",
    "NoHeaderError",
    "count_formulas",
    "find_header",
    "is_workbook",
    "named_sheet",
    "read_book",
    "read_table",
]

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FLAT_ODS = re.compile(rb"<office:document\s[^<]*vnd\.oasis\.opendocument\.spreadsheet")

IsHeader = Callable[[Sequence[str]], bool]


class NoHeaderError(SourceError):
    """No row is the header that was looked for; `first_row` is the likeliest one."""

    def __init__(self, file: object, first_row: Sequence[str]) -> None:
        super().__init__(file, "no header row was found")
        self.first_row = [cell for cell in first_row if cell.strip()]


def is_workbook(head: bytes) -> bool:
    """Whether a file that starts so is for `read_book` to read or to refuse."""
    return head.startswith((b"PK\x03\x04", OLD_EXCEL)) or bool(_FLAT_ODS.search(head[:16384]))


def read_book(
    data: bytes,
    file: object,
    score: HeaderScore,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Book:
    """Every sheet, or only `sheet`. `score` and `encoding` serve for a text table."""
    if len(data) > MAX_TABLE_BYTES:
        raise SourceError(file, f"a table may have {MAX_TABLE_BYTES >> 20} MB at most")
    if not is_workbook(data):
        return read_text(data, file, score, encoding)
    from termhub.tables.workbooks.reading import read_workbook

    book = read_workbook(data, file, lambda name: sheet is None or _loose(name) == _loose(sheet))
    book.data = data
    if sheet is not None:
        book.grids = [named_sheet(book.grids, sheet, file)]
        book.grids[0].hidden = False
    return book


def _loose(name: str) -> str:
    return "".join(name.casefold().split())


def named_sheet(grids: list[Grid], sheet: str, file: object) -> Grid:
    found = [grid for grid in grids if grid.name == sheet]
    found = found or [grid for grid in grids if _loose(grid.name) == _loose(sheet)]
    if len(found) != 1:
        names = ", ".join(repr(grid.name) + " (hidden)" * grid.hidden for grid in grids)
        raise SourceError(file, f"there is no sheet {sheet!r}; its sheets are: {names}")
    return found[0]


def count_formulas(book: Book) -> int:
    if book.text:
        return sum(is_formula(cell) for row in book.text.rows for cell in row)
    return sum(grid.formulas for grid in book.grids)


def read_table(
    data: bytes, file: object, is_header: IsHeader, encoding: str | None = None
) -> Table:
    """The first visible sheet that has the header."""
    book = read_book(data, file, is_header, encoding)
    for grid in book.grids:
        if not grid.hidden and (header := find_header(grid, is_header)) is not None:
            formulas, form = count_formulas(book), book.text
            if not form:
                return Table(grid.rows, header, formulas=formulas, sheet=grid, book=book)
            saving = (form.separator, form.encoding, form.newline, form.preamble)
            return Table(grid.rows, header, *saving, formulas)
    raise NoHeaderError(file, likeliest_header(book.grids))
