"""Read a table, and find its header."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from typing import Any

from termhub.errors import SourceError
from termhub.files import decode, is_utf8, marked_encoding
from termhub.tables.table import Table, as_text, put

MAX_TABLE_BYTES = 256 << 20
"""Of a text table, or of a workbook once it is unpacked."""
MAX_CELLS = 20_000_000
_TITLE_ROWS = 50
_SEPARATORS = ",\t;|"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

IsHeader = Callable[[Sequence[str]], bool]


class NoHeaderError(SourceError):
    """No row is the header that was looked for; `first_row` is the likeliest one."""

    def __init__(self, file: object, first_row: Sequence[str]) -> None:
        super().__init__(file, "no header row was found")
        self.first_row = [cell for cell in first_row if cell.strip()]


def _is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK") and b"xl/workbook" in data


def read_table(
    data: bytes, file: object, is_header: IsHeader, encoding: str | None = None
) -> Table:
    if len(data) > MAX_TABLE_BYTES:
        raise SourceError(file, f"a table may have {MAX_TABLE_BYTES >> 20} MB at most")
    if data.startswith(OLD_EXCEL) or (data.startswith(b"PK\x03\x04") and not _is_workbook(data)):
        cause = "this is no .xlsx workbook and no whole archive of vocabularies"
        raise SourceError(file, f"{cause}; save a workbook as .xlsx or CSV")
    if _is_workbook(data):
        return _read_workbook(data, file, is_header)
    table = _read_text(decode(data, file, fallback=encoding), file, is_header)
    table.encoding = marked_encoding(data) or (
        encoding if encoding and not is_utf8(data) else "utf-8"
    )
    table.formulas = sum(as_text(cell) != cell for row in table.rows for cell in row)
    return table


def _find_header(rows: list[list[str]], is_header: IsHeader) -> int | None:
    """Of the rows that would do, the widest: a title may repeat a column's name."""
    found = [number for number, row in enumerate(rows[:_TITLE_ROWS]) if is_header(row)]
    return max(found, key=lambda number: _filled(rows[number]) > 1, default=None)


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _read_text(text: str, file: object, is_header: IsHeader) -> Table:
    declared = re.match(r'"?sep=(.)"?[,;]*(\r\n|\r|\n)', text, re.IGNORECASE)
    preamble = declared[0] if declared else ""
    text = text.removeprefix(preamble)
    samples = {
        separator: _split(text[: 1 << 16], separator, strict=False)[:_TITLE_ROWS]
        for separator in (declared[1] if declared else _SEPARATORS)
    }
    headers = {
        s: n for s, rows in samples.items() if (n := _find_header(rows, is_header)) is not None
    }
    if not headers:
        raise NoHeaderError(
            file, max((r for rows in samples.values() for r in rows[:3]), key=_filled, default=[])
        )
    separator = max(headers, key=lambda s: len(samples[s][headers[s]]))
    if len(samples[separator][headers[separator]]) == 1:
        separator = "\t"  # One column: a comma in it is text.
    try:
        rows = _split(text, separator, strict=True)
    except csv.Error as error:
        if separator != "\t":
            line = error.args[1] + bool(preamble)
            raise SourceError(
                file, f"a quotation mark is out of place: {error.args[0]}", line
            ) from None
        rows = [line.split("\t") for line in re.split(r"\r\n|\r|\n", text.rstrip("\r\n"))]
    newline = re.search(r"\r\n|\r|\n|$", text)
    header = _find_header(rows, is_header) or 0
    return Table(
        rows, header, separator, newline=(newline and newline[0]) or "\n", preamble=preamble
    )


def _split(text: str, separator: str, strict: bool) -> list[list[str]]:
    csv.field_size_limit(MAX_TABLE_BYTES)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=strict)
    rows: list[list[str]] = []
    line = 0
    try:
        for row in reader:
            rows.append(row)
            line = reader.line_num
    except csv.Error as error:
        raise csv.Error(str(error), line + 1) from None
    return rows


def _read_workbook(data: bytes, file: object, is_header: IsHeader) -> Table:
    """The first sheet that has the header. A formula is read as its saved value."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
                raise SourceError(file, f"the workbook unpacks to over {MAX_TABLE_BYTES >> 20} MB")
        book, values = (
            openpyxl.load_workbook(io.BytesIO(data), data_only=d) for d in (False, True)
        )
    except SourceError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise SourceError(file, f"the workbook is damaged: {error}") from None
    formulas = 0
    for sheet in book.worksheets:
        if sheet.max_row * sheet.max_column > MAX_CELLS:
            raise SourceError(file, f"the sheet {sheet.title!r} spans over {MAX_CELLS:,} cells")
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            formulas += 1
            saved = values[sheet.title][cell.coordinate].value
            put(cell, getattr(cell.value, "text", cell.value) if saved is None else saved)
    tables = [
        Table([list(map(_shown, r)) for r in s.iter_rows()], 0, sheet=s) for s in book.worksheets
    ]
    for table in tables:
        if (header := _find_header(table.rows, is_header)) is not None:
            table.header, table.formulas = header, formulas
            return table
    raise NoHeaderError(file, max(tables[0].rows[:3], key=_filled, default=[]))


def _shown(cell: Any) -> str:
    """A cell as the sheet shows it: the code 06 is often the number 6 with the format 00."""
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format) * (set(cell.number_format) == {"0"}))
    return "" if value is None else str(value)
