"""Read an xlsx workbook in one pass over the cells that it stores.

openpyxl gives a formula or its value but not both, and makes an object of each cell of a merge.
"""

import re
import zipfile
from collections.abc import Callable
from datetime import datetime, time
from xml.etree.ElementTree import Element

from termhub.tables import limits
from termhub.tables.grid import At, Book
from termhub.tables.workbooks.excel_cells import boolean_cell, date_cell, number_cell, shown_text
from termhub.tables.workbooks.filling import Cell, Filler, error_cell, unsaved_cell
from termhub.tables.workbooks.packages import local
from termhub.tables.workbooks.xlsx_parts import Parts, Style, position, rich_text

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def read_xlsx(archive: zipfile.ZipFile, file: object, wanted: Callable[[str], bool]) -> Book:
    parts = Parts(archive)
    filler = Filler(file, "xlsm" if _allows_macros(archive) else "xlsx")
    reader = _SheetReader(parts, filler)
    for sheet in parts.sheets:
        filler.start(sheet.name, sheet.hidden)
        if wanted(sheet.name):
            reader.read(sheet.path)
    return filler.book


def _allows_macros(archive: zipfile.ZipFile) -> bool:
    types = "[Content_Types].xml"
    return types in archive.namelist() and b"macroEnabled.main" in archive.read(types)


class _SheetReader:
    def __init__(self, parts: Parts, filler: Filler) -> None:
        self._parts, self._filler = parts, filler
        self._texts, self._styles = parts.texts(), parts.styles()

    def read(self, path: str) -> None:
        number, merges = -1, []
        for name, element in self._parts.read(path, "row", "mergeCell"):
            if name == "row":
                number = int(float(element.get("r") or number + 2)) - 1
                self._read_row(number, element)
            else:
                first, _, last = element.attrib["ref"].partition(":")
                merges.append((position(first), position(last or first, limits.MAX_ROWS)))
        self._filler.merge(merges)

    def _read_row(self, number: int, row: Element) -> None:
        at: At = (number, -1)
        for element in row:
            reference = element.get("r")
            at = position(reference) if reference else (number, at[1] + 1)
            if not len(element):
                continue
            index = int(element.get("s") or 0)
            style = self._styles[index] if index < len(self._styles) else Style()
            try:
                cell = self._cell(element, style.number_format)
            except (ValueError, IndexError, OverflowError):
                raise self._filler.refusal(at, "the workbook is damaged at this cell") from None
            cell.indent, cell.is_struck = style.indent, style.is_struck
            self._filler.put(at, cell)

    def _cell(self, element: Element, code: str) -> Cell:
        kind, children = element.get("t", "n"), {local(child.tag): child for child in element}
        value = children["v"].text if "v" in children else None
        if "f" in children:
            self._filler.grid.formulas += 1
            if not (value or "is" in children or (kind == "str" and "v" in children)):
                return unsaved_cell(f"={children['f'].text or ''}")
        if "is" in children:
            return _text_cell(rich_text(children["is"]), code)
        if not value:
            return Cell("")
        if kind == "s":
            text = self._texts[int(value)]
            return _text_cell(text, code, text.replace("x005F_", ""))
        if kind == "n":
            number = int(value) if value.lstrip("-").isdigit() else float(value)
            return number_cell(number, code, self._parts.is_1904)
        if kind == "d":
            is_time = "-" not in value[:5]
            moment = time.fromisoformat(value) if is_time else datetime.fromisoformat(value)
            return date_cell(moment.replace(tzinfo=None), code)
        if kind == "b":
            return boolean_cell(value.lower() in ("1", "true"))
        return error_cell(value) if kind == "e" else _text_cell(value, code)


def _text_cell(text: str, code: str, unformatted: str | None = None) -> Cell:
    plain = text
    if "_x" in text:
        units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        plain = units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return Cell(shown_text(plain, code), unformatted or text)
