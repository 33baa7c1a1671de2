"""The rows of a block, as cells that know their columns."""

from collections import Counter
from dataclasses import dataclass, field

from termhub.rdf.namespaces import DC
from termhub.sources.sheets.columns import Column
from termhub.sources.sheets.header import Numbered
from termhub.sources.sheets.headings import headings
from termhub.sources.sheets.layout import Block, Layout
from termhub.sources.sheets.ledger import Cell, Ledger, clean
from termhub.tables.grid import letters

_IN_ENGLISH = {DC + "title", DC + "description", DC + "rights"}
"""In the Registry's list of namespaces, which does not say so."""


@dataclass(eq=False)
class Row:
    ledger: Ledger
    number: int
    cells: list[Cell]
    parents: list["Row"] = field(default_factory=list)
    """Where the layout shows them, and no cell does."""
    subject: str = ""
    scheme: str = ""
    """Where the workbook declares one, or the subject is minted in one."""

    def of_kind(self, kind: str) -> list[Cell]:
        return [cell for cell in self.cells if cell.column.kind == kind]

    @property
    def labels(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.column.is_label]

    def place(self, beside: "Row") -> str:
        """Where it is, for a message about another row."""
        is_near = self.ledger is beside.ledger
        return f"row {self.number + 1}" if is_near else self.ledger.grid.place(self.number)


def rows_of(block: Block, layout: Layout, is_vocexcel: bool) -> list[Row]:
    ledger = layout.ledger
    _check_vague_columns(block)
    _account_for_header(block, ledger)
    rows = [_row(numbered, block, ledger) for numbered in block.rows]
    rows = [row for row in rows if row.cells and _is_sound(row, block)]
    if is_vocexcel:
        rows = [row for row in rows if not _comes_with_template(row, block)]
    if ledger.grid.struck:
        rows = [row for row in rows if _survives_striking(row, layout)]
    return rows


def _survives_striking(row: Row, layout: Layout) -> bool:
    """SKOS Play! leaves out what is struck through. Elsewhere that may only mark an old term."""
    struck = [cell for cell in row.cells if cell.at in row.ledger.grid.struck]
    is_rule = layout.scheme and not layout.is_vocexcel
    for cell in struck:
        cell.name(f"{'left out, since' if is_rule else 'kept, though'} it is struck through")
    if is_rule:
        row.cells = [cell for cell in row.cells if cell not in struck]
    return not (is_rule and any(cell.column.is_key for cell in struck))


def _check_vague_columns(block: Block) -> None:
    """Drop a meaning that the cells do not bear out."""
    keys = [n for n, found in enumerate(block.columns) if found and found.is_key]
    repeats = any(max(Counter(_texts(block, n)).values(), default=0) > 1 for n in keys)
    for number, found in enumerate(block.columns):
        if not found:
            continue
        if found.kind == "depth" and not all(map(str.isdecimal, _texts(block, number))):
            block.columns[number] = None
        elif found.kind == "language" and found.is_vague and not repeats:
            block.columns[number] = None  # Perhaps that of the things which the terms name.
        elif block.lists_namespaces and found.predicate in _IN_ENGLISH and not found.language:
            block.columns[number] = found._replace(kind="text", language="en")


def _texts(block: Block, column: int) -> list[str]:
    return [
        text for _, row in block.rows for cell in row[column : column + 1] if (text := clean(cell))
    ]


def _account_for_header(block: Block, ledger: Ledger) -> None:
    number, texts = block.header
    unknown = []
    for place, heading in enumerate(texts):
        ledger.use((number, place))
        if heading.strip() and not block.columns[place]:
            unknown.append(f"{' '.join(heading.split())[:80]} ({letters(place)})")
            ledger.use(*((row, place) for row, _ in block.rows))
    if unknown:
        ledger.note(f"these columns are not understood: {', '.join(unknown)}")


def _row(numbered: Numbered, block: Block, ledger: Ledger) -> Row:
    number, texts = numbered
    if not ledger.grid.name and any(map(str.strip, texts[len(block.columns) :])):
        cause = "there are more cells than columns; put text that has a separator in quotes"
        raise ledger.error(number, cause)
    pairs = enumerate(zip(block.columns, map(clean, texts), strict=False))
    cells = [Cell(found, text, (number, n), ledger) for n, (found, text) in pairs if found and text]
    return Row(ledger, number, cells)


def _is_sound(row: Row, block: Block) -> bool:
    """False for a row that lost its name to a faulty cell, and for a banner across the sheet."""
    grid = row.ledger.grid

    def is_lost(found: Column | None, number: int) -> bool:
        is_name = found and (found.is_key or (found.is_label and not row.labels))
        return bool(is_name and (row.number, number) in grid.faults)

    if any(is_lost(found, number) for number, found in enumerate(block.columns)):
        for cell in row.cells:
            cell.name("left out, since the id or label of its row has no value")
        return False
    first = row.cells[0].at
    is_banner = len(row.cells) == 1 and grid.merged.get((first[0], first[1] + 1)) == first
    return not is_banner or bool(row.labels)


def _comes_with_template(row: Row, block: Block) -> bool:
    """The row of help under the header, and the sample concepts."""
    uri = "".join(cell.text for cell in row.of_kind("uri"))
    if row.number == block.header[0] + 1 and len(uri.split()) != 1:
        return True
    return headings().is_a("sample", uri)
