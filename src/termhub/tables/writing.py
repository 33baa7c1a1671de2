"""Save a table as it came, with added cells."""

import csv
import io
from pathlib import Path
from typing import IO

from termhub.errors import TermhubError
from termhub.tables.table import TABLE_SUFFIXES, Table, as_text, put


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
                put(sheet.cell(number + 1, column), text or None)
            except IllegalCharacterError:
                raise TermhubError(
                    f"row {number + 1} has a control character, which xlsx cannot hold; write CSV"
                ) from None
    assert sheet.parent is not None
    sheet.parent.save(output)
