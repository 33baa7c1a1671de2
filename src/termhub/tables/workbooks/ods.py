"""Read an OpenDocument spreadsheet, which stores each cell's text as it is shown."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element

from termhub.tables import limits
from termhub.tables.grid import At, Book
from termhub.tables.workbooks.excel_cells import stored
from termhub.tables.workbooks.filling import Cell, Filler, error_cell, unsaved_cell
from termhub.tables.workbooks.number_formats import general
from termhub.tables.workbooks.packages import attributes, events, local

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72.0, "pt": 1.0, "pc": 12.0, "px": 0.75}
_POINTS_IN_AN_INDENT = 10
_CUT_SHORT = re.compile(r"#+|-?[\d.,]+E[+-]\d+")
"""What a column that is too narrow shows for a number."""
_DURATION = re.compile(r"PT(\d\d)H(\d\d)M(\d\d)(\.\d+)?S")


@dataclass
class _Sheet:
    is_wanted: bool
    row: int = 0
    column_styles: list[str] = field(default_factory=list)
    merges: list[tuple[At, At]] = field(default_factory=list)


def read_ods(content: IO[bytes], file: object, wanted: Callable[[str], bool]) -> Book:
    filler = Filler(file, "ods")
    styles: dict[str, dict[str, str]] = {}
    sheet, depth = _Sheet(False), 0  # A drawing in a cell may have a table of its own.
    for event, element in events(content, "start", "end"):
        name = local(element.tag)
        if name == "table":
            depth += 1 if event == "start" else -1
            if (event, depth) == ("start", 1):
                own = attributes(element)
                hidden = styles.get(own.get("style-name", ""), {}).get("display") == "false"
                filler.start(own.get("name", ""), hidden)
                sheet = _Sheet(wanted(filler.grid.name))
            elif depth == 0:
                filler.merge(sheet.merges)
        elif event == "start" or depth > 1:
            continue
        elif name == "style":
            own = {k: v for part in (*element, element) for k, v in attributes(part).items()}
            styles[own.get("name", "")] = own
        elif name == "table-column":
            own = attributes(element)
            room = limits.MAX_COLUMNS - len(sheet.column_styles)
            count = min(_count(own, "columns-repeated"), room)
            sheet.column_styles += [own.get("default-cell-style-name", "")] * count
        elif name == "table-row":
            if sheet.is_wanted:
                _read_row(element, sheet, styles, filler)
            element.clear()
    return filler.book


def _count(own: dict[str, str], what: str) -> int:
    return max(int(own.get(f"number-{what}") or 1), 1)


def _read_row(
    row: Element, sheet: _Sheet, styles: dict[str, dict[str, str]], filler: Filler
) -> None:
    of_row, column = attributes(row), 0
    rows = _count(of_row, "rows-repeated")
    for element in row:
        own, at = attributes(element), (sheet.row, column)
        columns = _count(own, "columns-repeated")
        style_name = own.get("style-name") or of_row.get("default-cell-style-name")
        style = styles.get(style_name or "".join(sheet.column_styles[column : column + 1]), {})
        try:
            cell = _cell(element, own, "data-style-name" in style)
        except OverflowError:
            raise limits.long_cell(filler.file, filler.grid.place(*at)) from None
        filler.grid.formulas += rows * columns * ("formula" in own)
        if cell.text:
            cell.indent = _indent(style.get("margin-left", ""))
            filler.repeat(at, rows, columns, cell)
            down, across = _count(own, "rows-spanned"), _count(own, "columns-spanned")
            if down * across > 1:
                sheet.merges.append((at, (sheet.row + down - 1, column + across - 1)))
        column += columns
    sheet.row += rows


def _cell(element: Element, own: dict[str, str], has_format: bool) -> Cell:
    paragraphs = [child for child in element if local(child.tag) in ("p", "h")]
    text = _joined(paragraphs)
    kind = element.get(f"{_OFFICE}value-type")
    is_failed = "formula" in own and re.fullmatch(r"#[A-Z/0]{3,}[!?]?|Err:\d+", text)
    if is_failed or "error" in (kind, own.get("value-type")):
        return error_cell(text or "#N/A")
    if "formula" in own and not (paragraphs or any(key.endswith("value") for key in own)):
        return unsaved_cell("=" + own["formula"].partition("=")[2])
    if kind in ("float", "percentage", "currency") and "value" in own:
        value = float(own["value"])
        is_cut = _CUT_SHORT.fullmatch(text) and (text[0] == "#" or not has_format)
        width = len(text) if text.isdigit() else 0
        return Cell(general(value) if is_cut or not text else text, stored(value).zfill(width))
    if kind in ("date", "time") and (moment := own.get(f"{kind}-value")):
        moment = _DURATION.sub(r"\1:\2:\3", moment).removesuffix("T00:00:00")
        return Cell(text if text.strip("#") else moment, date=moment)
    return Cell(text or own.get("string-value") or own.get("boolean-value", "").upper())


def _joined(paragraphs: list[Element]) -> str:
    pieces, length = [], 0
    for paragraph in paragraphs:
        for piece in _pieces(paragraph):
            pieces.append(piece)
            if (length := length + len(piece)) > limits.MAX_CELL_BYTES:
                raise OverflowError
        pieces.append("\n")
    return "".join(pieces[:-1])


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        name = local(child.tag)
        if name == "s":
            yield " " * min(int(attributes(child).get("c", 1)), limits.MAX_CELL_BYTES + 1)
        elif name in ("tab", "line-break"):
            yield "\t" if name == "tab" else "\n"
        elif name not in ("annotation", "note", "ruby-text"):
            yield from _pieces(child)
        yield child.tail or ""


def _indent(margin: str) -> int:
    length = re.fullmatch(r"(\d*\.?\d+)([a-z]+)", margin)
    points = float(length[1]) * _POINTS.get(length[2], 0) if length else 0
    return max(round(points / _POINTS_IN_AN_INDENT), int(points > 2))
