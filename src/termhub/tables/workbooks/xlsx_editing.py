"""Add cells to an xlsx workbook, and leave every other byte of its parts as it was.

So pictures, charts, comments, pivot tables and macros stay, though nothing here knows of them.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from html import escape, unescape
from typing import IO

from termhub.errors import TermhubError
from termhub.tables.grid import Book, letters
from termhub.tables.table import Additions
from termhub.tables.workbooks.xlsx_parts import Parts, position

_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def _element(name: str) -> re.Pattern[str]:
    return re.compile(
        rf"<(?P<prefix>(?:[\w.-]+:)?){name}(?P<own>(?:\s+[^\s=<>]+\s*=\s*(?:\"[^\"]*\"|'[^']*'))*)"
        rf"\s*(?:/>|>(?P<inside>.*?)</(?P=prefix){name}\s*>)",
        re.DOTALL,
    )


_DATA, _ROW, _CELL, _FORMULA, _VALUE, _COLUMN, _DIMENSION = map(
    _element, ("sheetData", "row", "c", "f", "v", "col", "dimension")
)
_CALCULATION_ORDER = re.compile(rb"<[\w:]*(Override|Relationship)\s[^<>]*calcChain[^<>]*/>")


def escaped(text: str) -> str:
    """Excel's way with the characters that XML cannot hold."""
    return _UNWRITABLE.sub(lambda character: f"_x{ord(character[0]):04X}_", text)


def write_edited(book: Book, additions: list[Additions], output: IO[bytes]) -> list[str]:
    """Each formula becomes its saved value. Gives the warnings."""
    warnings: list[str] = []
    added = {own.grid.name: own for own in additions}
    with_formulas = {grid.name for grid in book.grids if grid.formulas}
    with zipfile.ZipFile(io.BytesIO(book.data)) as old, zipfile.ZipFile(output, "w") as new:
        parts = Parts(old)
        names = {sheet.path: sheet.name for sheet in parts.sheets}
        for member in old.infolist():
            data, name = old.read(member), names.get(member.filename)
            if name in added or name in with_formulas:
                text = data.decode("utf-16" if b"\0" in data[:4] else "utf-8")
                text = _in_data(text, _without_formulas) if name in with_formulas else text
                if name in added:
                    text = _with_cells(text, added[name])
                    warnings += _hidden_columns(text, added[name])
                data = text.encode("utf-16" if b"\0" in data[:4] else "utf-8")
            elif with_formulas and member.filename == parts.path("calcChain"):
                continue
            elif with_formulas and member.filename.endswith((".rels", "[Content_Types].xml")):
                data = _CALCULATION_ORDER.sub(b"", data)
            copy = zipfile.ZipInfo(member.filename, member.date_time)
            new.writestr(copy, data, zipfile.ZIP_DEFLATED)
    return warnings


def _attribute(element: re.Match[str], name: str) -> str:
    found = re.search(rf"\s{name}\s*=\s*[\"']([^\"']*)", element["own"])
    return found[1] if found else ""


def _without(element: re.Match[str], name: str) -> str:
    return re.sub(rf"\s{name}\s*=\s*[\"'][^\"']*[\"']", "", element["own"])


def _in_data(sheet: str, edit: Callable[[str, str], str]) -> str:
    data = _DATA.search(sheet)
    if not data or data["inside"] is None:
        raise TermhubError("a sheet of this workbook cannot be edited; write CSV")
    start, end = data.span("inside")
    return sheet[:start] + edit(data["inside"], data["prefix"]) + sheet[end:]


def _text_cell(prefix: str, own: str, text: str) -> str:
    inside = f'<{prefix}t xml:space="preserve">{escape(escaped(text), False)}</{prefix}t>'
    return f'<{prefix}c{own} t="inlineStr"><{prefix}is>{inside}</{prefix}is></{prefix}c>'


def _without_formulas(rows: str, prefix: str) -> str:
    def plain(cell: re.Match[str]) -> str:
        formula = _FORMULA.search(cell["inside"] or "")
        if not formula:
            return cell[0]
        value, own = _VALUE.search(cell["inside"]), _without(cell, "(?:cm|vm)")
        if (value and value["inside"]) or _attribute(cell, "t") in ("str", "inlineStr"):
            return f"<{prefix}c{own}>{cell['inside'].replace(formula[0], '')}</{prefix}c>"
        text = "=" + unescape(formula["inside"] or "")
        return _text_cell(prefix, _without(cell, "(?:t|cm|vm)"), text)

    return _CELL.sub(plain, rows)


def _with_cells(sheet: str, added: Additions) -> str:
    def widened(dimension: re.Match[str]) -> str:
        row, column = position(_attribute(dimension, "ref").rpartition(":")[2])
        row, column = max(row + 1, len(added.grid.rows)), max(column, added.end - 1)
        return f'<{dimension["prefix"]}dimension ref="A1:{letters(column)}{row}"/>'

    sheet = _in_data(sheet, lambda rows, prefix: "".join(_rows(rows, prefix, added)))
    return _DIMENSION.sub(widened, sheet, count=1)


def _rows(rows: str, prefix: str, added: Additions) -> Iterator[str]:
    waiting, number = sorted(added.cells, reverse=True), -1

    def written(number: int, own: str, cells: str) -> str:
        inside = _cells(cells, prefix, number, added)
        return f'<{prefix}row r="{number + 1}"{own}>{inside}</{prefix}row>'

    for row in _ROW.finditer(rows):
        number = int(float(_attribute(row, "r") or number + 2)) - 1
        while waiting and waiting[-1] <= number:
            if (missing := waiting.pop()) < number:  # A merge alone gave this row its text.
                yield written(missing, "", "")
        if number in added.cells:
            yield written(number, _without(row, "(?:r|spans)"), row["inside"] or "")
        else:
            yield row[0]
    yield from (written(missing, "", "") for missing in reversed(waiting))


def _cells(cells: str, prefix: str, number: int, added: Additions) -> str:
    """The row's cells in order. Those that the new ones replace have a format and no value."""
    found, styles, column = {}, {}, -1
    for cell in _CELL.finditer(cells):
        reference = _attribute(cell, "r")
        column = position(reference)[1] if reference else column + 1
        found[column], styles[column] = cell[0], _attribute(cell, "s")
    for column, text in enumerate(added.cells[number], added.start):
        if text:
            style = f' s="{styles[column]}"' if styles.get(column) else ""
            found[column] = _text_cell(prefix, f' r="{letters(column)}{number + 1}"{style}', text)
    return "".join(found[column] for column in sorted(found))


def _hidden_columns(sheet: str, added: Additions) -> list[str]:
    for columns in _COLUMN.finditer(sheet.partition("sheetData")[0]):
        first, last = (int(_attribute(columns, end) or 0) for end in ("min", "max"))
        is_hidden = _attribute(columns, "hidden") in ("1", "true")
        if is_hidden and first <= added.end and last > added.start:
            span = f"{letters(added.start)} to {letters(added.end - 1)}"
            return [f"in sheet {added.grid.name!r}, unhide columns {span} to see the results"]
    return []
