"""Read a table of separated text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from termhub.errors import SourceError
from termhub.tables import limits
from termhub.tables.encodings import decoded
from termhub.tables.grid import Book, Grid, HeaderScore, TextForm
from termhub.tables.headers import TITLE_ROWS, filled, find_header

_SEPARATORS = ",\t;|"
_SAMPLE = 1 << 20
_LINE_END = re.compile(r"\r\n|\r|\n")
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_NO_TABLES = {
    rb"\s*(<!DOCTYPE html|<(html|table|meta|head|style)[\s>]|MIME-Version:)": "a web page",
    rb"\s*<\?xml\s": "an XML document",
    rb"%PDF-": "a PDF document",
    rb"\{\\rtf": "an RTF document",
    rb"\x1f\x8b": "a gzip archive",
}
"""Some library systems give such files the extension .xls."""
_ERROR = re.compile(
    r"#(N/[ABD]|NV|SAKNAS!|PUUTTUU!|I/T|DIV/0!|¡DIV/0!|GETTING_DATA|¿?(NAME|NOM|NOME|NOMBRE|NAAM)\?"
    r"|¡?(REF|RIF|BEZUG|VERW|VALUE|VALEUR|VALORE?|WERT|WAARDE|NUM|NOMBRE|ZAHL|NULL?|SPILL|CALC"
    r"|ERROR)!)|Err:5\d\d"
)
"""What Excel, in its common languages, LibreOffice and Google Sheets save for a failed formula."""


def read_text(data: bytes, file: object, score: HeaderScore, encoding: str | None) -> Book:
    for start, kind in _NO_TABLES.items():
        if re.match(start, data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe"), re.I):
            raise SourceError(file, f"this is {kind}; save the table as .xlsx, .ods or CSV")
    text, encoding, warnings = decoded(data, file, encoding)
    text = text.rstrip("\x1a\0")  # DOS programs mark the end of a file.
    declared = _DECLARATION.match(text)
    preamble = declared[0] if declared else ""
    text = text.removeprefix(preamble)
    separator = declared[1] if declared else _separator(text[:_SAMPLE], score)
    rows = _rows(text, separator, file, bool(preamble))
    newline = _LINE_END.search(text)
    separator = separator or ("\t" if str(file).lower().endswith((".tsv", ".tab")) else ",")
    form = TextForm(rows, separator, encoding, newline[0] if newline else "\n", preamble)
    return Book([_used_range(rows, file)], warnings, text=form)


def _separator(sample: str, score: HeaderScore) -> str | None:
    """The one that gives the best header, else the evenest rows. None for a single column."""
    ranks = {}
    for separator in _SEPARATORS:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += islice(filter(filled, _reader(sample, separator, False)), 2 * TITLE_ROWS)
        header = find_header(Grid(rows), score)
        widths = Counter(len(row) for row in rows[header:] if len(row) > 1)
        width, count = widths.most_common(1)[0] if widths else (1, 0)
        if header is None:
            is_even = count > 1 or 2 * count >= len(rows) > 0
            ranks[separator] = (0, is_even, count, width, separator != ",")
        else:
            width = len(rows[header])
            ranks[separator] = (score(rows[header]), width > 1, widths[width], width, False)
    best = max(ranks, key=ranks.__getitem__)
    return best if ranks[best][1] else None


def _reader(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    """A quotation mark may open a cell after `, `, as people type it."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_TABLE_BYTES))
    is_spaced = f'{separator} "' in text and f'{separator}"' not in text
    first_line = _LINE_END.split(text[:_SAMPLE], 1)[0]
    is_spaced = is_spaced and f"{separator} " in first_line
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, strict=strict, skipinitialspace=is_spaced)


def _rows(text: str, separator: str | None, file: object, skipped: int) -> list[list[str]]:
    splitter = separator or "\t"  # In a single column, a comma is text.
    if text.count(splitter) + max(text.count("\n"), text.count("\r")) > limits.MAX_CELLS:
        raise SourceError(file, f"a table may have {limits.MAX_CELLS:,} cells at most")
    rows: list[list[str]] = []
    try:
        rows += _reader(text, splitter, strict=True)
    except csv.Error as error:
        if splitter == "\t":  # Such a file need not quote at all.
            return [line.split("\t") for line in _LINE_END.split(text.rstrip("\r\n"))]
        breaks = sum(len(_LINE_END.findall(cell)) for row in rows for cell in row)
        line = skipped + len(rows) + breaks + 1
        raise SourceError(file, f"a quotation mark is out of place: {error}", line) from None
    return rows


def _used_range(rows: list[list[str]], file: object) -> Grid:
    grid = Grid([])
    for number, row in enumerate(rows):
        end = len(row)
        while end and not row[end - 1]:
            end -= 1
        grid.rows.append(own := row[:end])
        for column, cell in enumerate(own):
            if limits.is_too_long(cell):
                raise limits.long_cell(file, grid.place(number, column))
            if len(cell) < 16 and _ERROR.fullmatch(cell.strip()):
                grid.faults[number, column] = f"has the error {cell.strip()}"
                grid.withheld[number, column], own[column] = cell, ""
    while grid.rows and not grid.rows[-1]:
        grid.rows.pop()
    return grid
