"""What a spreadsheet's cell says, as RDF."""

import re
from collections.abc import Mapping
from datetime import date, timedelta

import pyoxigraph as ox

from termhub.rdf.namespaces import OWL, RDF, SKOS, XSD
from termhub.rdf.text import fold
from termhub.sources.sheets.bundled_terms import names
from termhub.sources.sheets.headings import language_tag
from termhub.sources.sheets.ledger import Cell
from termhub.sources.sheets.links import Links, NoLinkError
from termhub.sources.sheets.rows import Row
from termhub.spelling import nearest

Value = ox.NamedNode | ox.BlankNode | ox.Literal

ELEMENT_TYPES = {"class": OWL + "Class", "property": RDF + "Property"}
_TYPES = ELEMENT_TYPES | {"concept": SKOS + "Concept", "collection": SKOS + "Collection"}
_STATUS = "http://metadataregistry.org/uri/RegStatus/"
_STATUSES = {"published": _STATUS + "1001", "deprecated": _STATUS + "1008"}
_YES, _NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "0"}
_LISTS = (SKOS + "altLabel", SKOS + "hiddenLabel")
_LISTED_CHOICES = 20
_SPOILT_CODE = re.compile(
    r"\d\d?-(Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)(-\d+)?|\d([.,]\d+)?E\+\d\d"
)
_DAY_ZERO = date(1899, 12, 30)
_HERE = "urn:termhub:cell"


def chosen(cell: Cell, word: str, choices: Mapping[str, str]) -> str:
    if word in choices:
        return choices[word]
    shown = {key: names().labels.get(uri, key) for key, uri in choices.items()}
    if near := nearest(word, shown):
        raise cell.error(f"is not known; did you mean {shown[near[0]]!r}?")
    listed = ", ".join([*shown.values()][:_LISTED_CHOICES]) or "a URI"
    raise cell.error(f"is not known; use one of: {listed}")


class Cells:
    """`beside` gathers the triples of the blank nodes and lists that cells hold."""

    def __init__(self, links: Links, is_vocexcel: bool) -> None:
        self.links, self.prefixes, self._is_vocexcel = links, links.prefixes, is_vocexcel
        self.beside: list[ox.Quad] = []

    def values(self, cell: Cell, row: Row | None = None) -> list[Value]:
        """The cell is then either used or named."""
        try:
            values = self._values(cell, row)
        except NoLinkError as fault:
            # Format version 1 passed over the column, so a sheet that it loaded must still load.
            if cell.column.is_original and cell.column.kind == "link":
                raise fault.cell.error(str(fault)) from None
            cell.name(f"{cell.column.heading}: left out, since it {fault}")
            return []
        if values:
            cell.use()
        return values

    def _values(self, cell: Cell, row: Row | None) -> list[Value]:
        column, word = cell.column, fold(cell.text)
        if column.kind in ("any", "text", "link") and (node := self._in_turtle(cell)):
            return [node]
        match column.kind:
            case "link" | "use":
                pieces = _split(cell, column.separator and re.escape(column.separator))
                return [ox.NamedNode(u) for piece in pieces for u in self.links.targets(piece, row)]
            case "any" if uris := self.links.uris(cell.text):
                return list(map(ox.NamedNode, uris))
            case "any" | "date" if day := _date(cell):
                return [day]
            case "code" if cell.at in cell.ledger.grid.dates:
                raise NoLinkError(cell, "was made a date by the spreadsheet; format it as text")
            case "text" | "level" | "code" | "any" | "date":
                return [
                    value for piece in self._pieces(cell) for value in self._literals(piece, row)
                ]
            case "value":
                return [ox.NamedNode(self._rof_value(p)) for p in _split(cell, r"[|;,\r\n]")]
            case "flag" if word in _YES | _NO:
                cell.use()
                return [ox.Literal(True)] if word in _YES else []
            case "flag" if column.is_original:
                raise cell.error("is neither yes nor no")
            case "status" | "type":
                known = _STATUSES if column.kind == "status" else _TYPES
                if uris := [known[word]] if word in known else self.links.uris(cell.text):
                    return list(map(ox.NamedNode, uris))
                raise NoLinkError(cell, f"is no URI, nor one of: {', '.join(known)}")
        return []

    def _pieces(self, cell: Cell) -> list[Cell]:
        if cell.column.separator:
            return _split(cell, re.escape(cell.column.separator))
        if cell.column.predicate in _LISTS:
            return _split(cell, r"[|,\r\n]" if self._is_vocexcel else r"[|;\r\n]")
        return [cell]

    def _literals(self, cell: Cell, row: Row | None) -> list[ox.Literal]:
        column, text, day = cell.column, cell.text, cell.ledger.grid.dates.get(cell.at)
        if column.datatype:
            stored = cell.ledger.grid.unformatted.get(cell.at, text)
            typed = _typed(day or (text if column.kind == "code" else stored), column.datatype)
            return [ox.Literal(typed, datatype=ox.NamedNode(column.datatype))]
        if column.kind == "code" and _SPOILT_CODE.fullmatch(text):
            cell.name("kept, but it looks like a code that a spreadsheet made a date or a number")
        elif day and column.is_label:
            cell.name("kept as it is shown, but the spreadsheet holds a date")
        if column.predicate == SKOS + "notation" and row and (datatype := self._datatype(row)):
            return [ox.Literal(text, datatype=datatype)]
        languages: list[str | None] = [column.language]
        if column.kind in ("text", "level") and not column.language:
            tagged = re.fullmatch(r"(.+)@(\w\w\w?(?:-\w+)*)", text, re.S)
            if tagged and self._is_vocexcel and (tag := language_tag(tagged[2])):
                return [ox.Literal(tagged[1].strip(), language=tag)]
            languages = [*_languages(cell, row)] or ["en" if self._is_vocexcel else None]
        try:
            return [ox.Literal(text, language=language) for language in languages]
        except ValueError:
            raise cell.error("is in a column with no valid language tag") from None

    def _datatype(self, row: Row) -> ox.NamedNode | None:
        for cell in row.of_kind("datatype"):
            if uri := self.prefixes.uri(cell.text):
                cell.use()
                return ox.NamedNode(uri)
        return None

    def _in_turtle(self, cell: Cell) -> Value | None:
        """SKOS Play! and the Registry write `( a list )` and `[ a blank node ]` as Turtle does."""
        text = cell.text
        if text[0] + text[-1] not in ("()", "[]") or ":" not in text or cell.column.is_label:
            return None
        used = {
            p: self.prefixes.anywhere(p) for p in re.findall(r"([A-Za-z][\w.-]*|):(?!//)", text)
        }
        head = "".join(f"PREFIX {p}: <{namespace}>\n" for p, namespace in used.items() if namespace)
        statement = f"{head}<{_HERE}> <{_HERE}> {text} ."
        try:
            quads = list(ox.parse(statement, ox.RdfFormat.TURTLE, rename_blank_nodes=True))
        except SyntaxError:
            return None
        nodes = [quad.object for quad in quads if quad.predicate.value == _HERE]
        if len(nodes) != 1 or not isinstance(nodes[0], ox.BlankNode):
            return None
        self.beside += (quad for quad in quads if quad.predicate.value != _HERE)
        return nodes[0]

    def _rof_value(self, cell: Cell) -> str:
        """The Registry writes a sub-value with its parent: `card (sheet)`."""
        choices = names().values.get(cell.column.predicate, {})
        return self.prefixes.uri(cell.text) or chosen(
            cell, fold(cell.text.partition("(")[0]), choices
        )


def _split(cell: Cell, separator: str | None) -> list[Cell]:
    texts = re.split(separator, cell.text) if separator else [cell.text]
    return [cell._replace(text=text.strip()) for text in texts if text.strip()]


def _languages(cell: Cell, row: Row | None) -> list[str]:
    """Those that another cell of the row gives. An alternative label has that of the preferred."""
    wanted = SKOS + "prefLabel" if cell.column.predicate in _LISTS else cell.column.predicate
    for said in row.of_kind("language") if row else ():
        if said.column.about in ("", wanted, cell.column.predicate):
            tags = [language_tag(piece.text) for piece in _split(said, r"[|;,\r\n]")]
            if all(tags):
                said.use()
                return [tag for tag in tags if tag]
            said.name("left out, since it is no language")
    return []


def _date(cell: Cell) -> ox.Literal | None:
    text = cell.ledger.grid.dates.get(cell.at)
    if not text and cell.column.kind == "date" and re.fullmatch(r"[2-6]\d{4}", cell.text):
        text = str(_DAY_ZERO + timedelta(int(cell.text)))
        cell.name(f"taken for the spreadsheet's number of the day {text}")
    if not text and cell.column.kind == "date" and not cell.column.is_original:
        text = cell.text
    try:
        day = date.fromisoformat(_typed(text or "", XSD + "date"))
    except ValueError:
        return None
    return ox.Literal(str(day), datatype=ox.NamedNode(XSD + "date"))


def _typed(text: str, datatype: str) -> str:
    """A spreadsheet's dates have times, and its truth is in capitals."""
    match datatype.removeprefix(XSD):
        case "date":
            return text.removesuffix("T00:00:00")
        case "dateTime" if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return text + "T00:00:00"
        case "boolean":
            return text.lower()
    return text
