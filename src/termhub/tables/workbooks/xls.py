"""Read a workbook of Excel 97 to 2003."""

import io
from collections.abc import Callable
from typing import Any

import xlrd

from termhub.tables.grid import Book
from termhub.tables.workbooks.excel_cells import (
    BUILT_IN_FORMATS,
    boolean_cell,
    number_cell,
    shown_text,
)
from termhub.tables.workbooks.filling import Cell, Filler, error_cell

_LOCAL_DATES = (14, 22)


def read_xls(data: bytes, file: object, wanted: Callable[[str], bool]) -> Book:
    filler = Filler(file, "xls")
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        filler.start(sheet.name, bool(sheet.visibility))
        if not wanted(sheet.name):
            continue
        for number in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(number)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    filler.put((number, column), _cell(book, sheet.cell(number, column)))
        filler.merge(((r, c), (r_end - 1, c_end - 1)) for r, r_end, c, c_end in sheet.merged_cells)
    return filler.book


def _cell(book: Any, source: Any) -> Cell:
    style = book.xf_list[source.xf_index]
    key = style.format_key
    own = book.format_map.get(key) if key not in _LOCAL_DATES else None
    code = (own and own.format_str) or BUILT_IN_FORMATS.get(key, "General")
    if source.ctype == xlrd.XL_CELL_TEXT:
        cell = Cell(shown_text(source.value, code), source.value)
    elif source.ctype == xlrd.XL_CELL_BOOLEAN:
        cell = boolean_cell(bool(source.value))
    elif source.ctype == xlrd.XL_CELL_ERROR:
        cell = error_cell(xlrd.error_text_from_code.get(source.value, "#N/A"))
    else:
        cell = number_cell(source.value, code, bool(book.datemode))
    cell.indent = style.alignment.indent_level
    cell.is_struck = bool(book.font_list[style.font_index].struck_out)
    return cell
