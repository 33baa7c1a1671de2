"""Spreadsheets as people save them: CSV, TSV and xlsx, with title rows and any separator."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from termhub.errors import SourceError, TermhubError
from termhub.files import decode, is_utf8, marked_encoding

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx"}
MAX_TABLE_BYTES = 256 << 20
"""Of a text table, or of a workbook once it is unpacked."""
MAX_CELLS = 20_000_000
_TITLE_ROWS = 50
_SEPARATORS = ",\t;|"
_FORMULA = re.compile(r"\s*(=|[+@-](?![\d\s.,%/()-]*$))")
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

IsHeader = Callable[[Sequence[str]], bool]


class NoHeaderError(SourceError):
    """No row is the header that was looked for; `first_row` is the likeliest one."""

    def __init__(self, file: object, first_row: Sequence[str]) -> None:
        super().__init__(file, "no header row was found")
        self.first_row = [cell for cell in first_row if cell.strip()]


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


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK") and b"xl/workbook" in data


def read_table(
    data: bytes, file: object, is_header: IsHeader, encoding: str | None = None
) -> Table:
    if len(data) > MAX_TABLE_BYTES:
        raise SourceError(file, f"a table may have {MAX_TABLE_BYTES >> 20} MB at most")
    if data.startswith(OLD_EXCEL) or (data.startswith(b"PK\x03\x04") and not is_workbook(data)):
        cause = "this is no .xlsx workbook and no whole archive of vocabularies"
        raise SourceError(file, f"{cause}; save a workbook as .xlsx or CSV")
    if is_workbook(data):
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
            _put(cell, getattr(cell.value, "text", cell.value) if saved is None else saved)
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


def _put(cell: Any, value: Any) -> None:
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"


def write_table(
    table: Table, added: dict[int, list[str]], output: IO[bytes], like: Path | None
) -> None:
    """Save a table with cells `added` at the right of some rows, as `like`'s extension says."""
    suffix = like.suffix.lower() if like else ""
    width = max(map(len, table.rows))
    if suffix == ".xlsx" or (table.sheet and like and suffix not in TABLE_SUFFIXES):
        _write_workbook(table, added, width, output)
        return
    separator = {".tsv": "\t", ".csv": table.separator.replace("\t", ",")}.get(
        suffix, table.separator
    )
    text = io.StringIO(newline="")
    text.write(table.preamble if separator == table.separator else "")
    for number, row in enumerate(table.rows):
        cells = row + [""] * (width - len(row)) + added[number] if number in added else row
        line = io.StringIO(newline="")  # Only with both as its terminator does csv quote both.
        csv.writer(line, delimiter=separator, lineterminator="\r\n").writerow(map(as_text, cells))
        text.write(line.getvalue()[:-2] + table.newline)
    try:
        output.write(text.getvalue().encode(table.encoding if like else "utf-8"))
    except UnicodeEncodeError:
        output.write(text.getvalue().encode("utf-8-sig"))


def _write_workbook(
    table: Table, added: dict[int, list[str]], width: int, output: IO[bytes]
) -> None:
    import openpyxl
    from openpyxl.utils.exceptions import IllegalCharacterError

    sheet = table.sheet or openpyxl.Workbook().worksheets[0]
    for number, row in enumerate(table.rows):
        own = () if table.sheet else enumerate(row, 1)
        for column, text in (*own, *enumerate(added.get(number, ()), width + 1)):
            try:
                _put(sheet.cell(number + 1, column), text or None)
            except IllegalCharacterError:
                raise TermhubError(
                    f"row {number + 1} has a control character, which xlsx cannot hold; write CSV"
                ) from None
    assert sheet.parent is not None
    sheet.parent.save(output)
