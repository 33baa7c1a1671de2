"""The parts of one sheet: prefixes, facts about the scheme, and blocks of rows under headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from termhub.rdf.namespaces import DC, DCT, RDFS, SKOS, SKOSXL, TYPE, VANN, namespace_of
from termhub.rdf.nodes import is_iri
from termhub.rdf.text import fold
from termhub.sources.sheets.columns import Column, column, property_column, scheme_column
from termhub.sources.sheets.header import Columns, Numbered, best_header, columns_of, is_solid
from termhub.sources.sheets.headings import SHEET, headings, squeezed
from termhub.sources.sheets.ledger import Cell, Ledger, clean
from termhub.sources.sheets.prefixes import SheetPrefixes

_PREAMBLE_ROWS = 500
_LONGEST_NAME = 200
_PREFIX = VANN + "preferredNamespacePrefix"
_USUAL_PROPERTIES = (SKOS, SKOSXL, RDFS, TYPE, DC, DCT)
_PREFIX_ROW = re.compile(r"@?prefix\s+([\w.-]*):?\s+<?([^\s<>]+)>?(\s+\.)?", re.I)
_ONE_URI = re.compile(r"<?[\w.-]*:\S*")


@dataclass
class Block:
    header: Numbered
    columns: Columns
    rows: list[Numbered]

    @property
    def known(self) -> list[Column]:
        return [found for found in self.columns if found]

    @property
    def lists_namespaces(self) -> bool:
        """It is the Registry's RDAOntologyMetadata.csv, or like it."""
        return any(found.predicate == _PREFIX for found in self.known)


@dataclass
class Layout:
    ledger: Ledger
    scheme: Cell | None = None
    """The URI that the sheet declares for its scheme."""
    facts: list[Cell] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    has_prefixes: bool = False

    @property
    def is_vocexcel(self) -> bool:
        """Its early versions have one sheet, and no other layout has a column "Provenance"."""
        if not self.scheme:
            return False
        named = {squeezed(found.heading) for block in self.blocks for found in block.known}
        return squeezed(self.scheme.column.heading).startswith("vocab") or "provenance" in named

    @property
    def is_aside(self) -> bool:
        """Its name or its weak header suggests that it explains the workbook."""
        if headings().is_a("example", fold(self.ledger.grid.name).partition(" ")[0]):
            return True
        if self.scheme or not self.blocks:
            return False
        known = self.blocks[0].known
        has_key = any(found.is_key for found in known)
        if has_key and any(found.is_label for found in known):
            return False
        is_weak = not has_key and all(c.is_vague and c.kind != "level" for c in known)
        return is_weak or headings().is_a("aside", self.ledger.grid.name)

    @property
    def is_cover(self) -> bool:
        """It is a list of pairs such as "Version: 2", whose first looks like a header."""
        if self.scheme or not self.blocks:
            return False
        known = self.blocks[0].known
        if any(c.is_key or (len(known) > 1 and c.kind == "text" and not c.is_vague) for c in known):
            return False
        names = [squeezed(row[0]) in headings().of_scheme for _, row in self.blocks[0].rows]
        is_paired = all(len(_cells(row)) > 1 for _, row in self.blocks[0].rows)
        return is_paired and sum(names) * 2 > len(names)


def take_prefixes(ledger: Ledger, prefixes: SheetPrefixes) -> tuple[Layout, list[Numbered]]:
    """Declare a sheet's prefixes, which other sheets may need. Gives the rows that are left."""
    layout, rows = Layout(ledger), ledger.rows()
    left: list[Numbered] = []
    is_table = False
    for place, (number, row) in enumerate(rows):
        cells = _cells(row)[: 2 if is_table else 3]
        texts = [text for _, text in cells]
        found = _PREFIX_ROW.fullmatch(" ".join(["prefix", *texts] if is_table else texts))
        if _is_prefix_header([text for _, text in _cells(row)]):
            is_table = layout.has_prefixes = True
            ledger.use(*((number, column) for column, _ in cells[:2]))
        elif found and "://" in found[2] and is_iri(found[2]):
            if not prefixes.declare(found[1], found[2]):
                raise ledger.error(number, f"the prefix {found[1]!r} has another namespace already")
            layout.has_prefixes = True
            ledger.use(*((number, column) for column, _ in cells))
        elif is_solid(row) or (place >= _PREAMBLE_ROWS and not is_table):
            return layout, left + rows[place:]
        else:
            left.append((number, row))
    return layout, left


def _is_prefix_header(texts: Sequence[str]) -> bool:
    found = column(texts[1]) if len(texts) > 1 and squeezed(texts[0]) == "prefix" else None
    has_label = any(other and other.is_label for other in columns_of(texts))
    return bool(found and found.kind == "uri" and not has_label)


def find_blocks(layout: Layout, rows: list[Numbered], prefixes: SheetPrefixes) -> None:
    """Read the facts about the scheme, and cut the rows below them into blocks."""
    start, header = _read_preamble(layout, rows, prefixes)
    if header is None and (found := best_header(rows[start:], prefixes.near)) is not None:
        header = start + found
    if header is None:
        return
    for numbered in rows[header:]:
        if not layout.blocks or _starts_block(numbered[1], layout.blocks[-1], prefixes):
            columns = columns_of(numbered[1], prefixes.anywhere)
            if layout.scheme and not any(found and found.is_key for found in columns):
                first, heading = _cells(numbered[1])[0]  # SKOS Play! lets it have any heading.
                columns[first] = columns[first] or Column(heading, "uri", SHEET + "uri")
            layout.blocks.append(Block(numbered, columns, []))
        else:
            layout.blocks[-1].rows.append(numbered)
    for block in layout.blocks:
        _declare_listed(block, prefixes)


def _read_preamble(
    layout: Layout, rows: list[Numbered], prefixes: SheetPrefixes
) -> tuple[int, int | None]:
    """Gives the place of the row after the last fact, and of the header if that is plain."""
    facts: dict[int, Cell] = {}
    header = None
    for place, numbered in enumerate(rows[:_PREAMBLE_ROWS]):
        row, fact = numbered[1], _fact(numbered, layout.ledger, prefixes)
        if fact and fact.column.kind == "uri" and not layout.scheme:
            layout.scheme = facts[place] = fact
        elif not layout.scheme and is_solid(row, prefixes.near):
            break
        elif layout.scheme and not (fact and _is_property(fact)) and _is_keyed(row, prefixes):
            header = place
            break
        elif fact and fact.column.kind != "uri":
            facts[place] = fact
        elif layout.scheme and _properties(row, prefixes):
            header = place
            break
    if header is not None:  # SKOS Play! sheets often have headings for people above the real ones.
        near = range(header, min(header + 3, len(rows)))
        header = max(near, key=lambda place: _properties(rows[place][1], prefixes))
    if not layout.scheme:  # "Name: Material types" may be anything; `dct:title` is plain.
        end = best_header(rows, prefixes.near) or 0
        facts = {place: fact for place, fact in facts.items() if _is_property(fact) and place < end}
    layout.facts = [fact for fact in facts.values() if fact is not layout.scheme]
    return max(facts, default=-1) + 1, header


def _fact(numbered: Numbered, ledger: Ledger, prefixes: SheetPrefixes) -> Cell | None:
    """The value in a row such as `Publisher, Town library`."""
    (first, name), *rest = _cells(numbered[1])
    if not rest or rest[0][0] != first + 1 or len(name) > _LONGEST_NAME:
        return None
    value, meaning = rest[0][1], scheme_column(name, prefixes.near)
    if not meaning and {"uri", "iri"} & {*fold(name).split()} and ":" not in name.rstrip(":"):
        meaning = Column(name, "uri", SHEET + "uri")
    if meaning and meaning.kind == "uri":
        is_header = column(name) and ("://" not in value or _properties(numbered[1], prefixes))
        meaning = None if is_header or not _ONE_URI.fullmatch(value) else meaning
    return meaning and Cell(meaning, value, (numbered[0], first + 1), ledger)


def _is_property(fact: Cell) -> bool:
    return bool(re.search(r"\w:\S", fact.column.heading))


def _is_keyed(row: list[str], prefixes: SheetPrefixes) -> bool:
    columns = columns_of(row, prefixes.near)
    return any(found and found.is_key for found in columns) and is_solid(row, prefixes.near)


def _properties(row: list[str], prefixes: SheetPrefixes) -> int:
    """How many cells after the first name a property that vocabularies use."""
    found = (property_column(text, prefixes.near) for _, text in _cells(row)[1:])
    return sum(bool(c and c.predicate.startswith(_USUAL_PROPERTIES)) for c in found)


def _starts_block(row: list[str], block: Block, prefixes: SheetPrefixes) -> bool:
    """The header again, as in a printout; or another, as above VocExcel's collections."""
    cells = _cells(row)
    if len(cells) < 2:
        return False
    if cells == _cells(block.header[1]):
        return True
    above = block.columns[cells[0][0] : cells[0][0] + 1]
    if ":" in cells[0][1] or not any(found and found.kind == "uri" for found in above):
        return False
    return _is_keyed(row, prefixes)


def _declare_listed(block: Block, prefixes: SheetPrefixes) -> None:
    for _, row in block.rows if block.lists_namespaces else ():
        pairs = [(c, clean(text)) for c, text in zip(block.columns, row, strict=False) if c]
        said = {"uri" if found.kind == "uri" else found.predicate: text for found, text in pairs}
        uri = said.get(VANN + "preferredNamespaceUri") or said.get("uri", "")
        if "://" in uri and (prefix := said.get(_PREFIX)):
            prefixes.declare(prefix, namespace_of(uri))


def _cells(row: Sequence[str]) -> list[tuple[int, str]]:
    """Those with a value, each with its column."""
    return [(number, text) for number, cell in enumerate(row) if (text := cell.strip())]
