"""What a spreadsheet's cell says, as RDF."""

from collections.abc import Mapping
from typing import NamedTuple

import pyoxigraph as ox

from termhub.errors import SourceError
from termhub.rdf.namespaces import OWL, RDF
from termhub.rdf.nodes import is_iri
from termhub.rdf.text import fold
from termhub.sources.sheets.bundled_terms import names
from termhub.sources.sheets.columns import Column
from termhub.spelling import nearest

ELEMENT_TYPES = {"class": OWL + "Class", "property": RDF + "Property"}
_STATUS = "http://metadataregistry.org/uri/RegStatus/"
_STATUSES = {"published": _STATUS + "1001", "deprecated": _STATUS + "1008"}
_YES, _NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "0"}
_LISTED_CHOICES = 20


class Cell(NamedTuple):
    column: Column
    text: str
    line: int


class Cells:
    """`rows` is given each row's URI by its id, code and label, for links within the sheet."""

    def __init__(self, source: object, prefixes: Mapping[str, str]) -> None:
        self.source, self.prefixes = source, prefixes
        self.rows: dict[str, str] = {}

    def values(self, cell: Cell) -> list[ox.NamedNode | ox.Literal]:
        pieces = [cell._replace(text=text.strip()) for text in cell.text.split("|") if text.strip()]
        word = fold(cell.text)
        match cell.column.kind:
            case "text" if cell.column.predicate.endswith(("altLabel", "hiddenLabel")):
                return [self._literal(piece) for piece in pieces]
            case "text" | "code":
                return [self._literal(cell)]
            case "link":
                return [ox.NamedNode(self._link(piece)) for piece in pieces]
            case "value":
                return [ox.NamedNode(self._rof_value(piece)) for piece in pieces]
            case "flag" if word in _YES | _NO:
                return [ox.Literal(True)] if word in _YES else []
            case "flag":
                raise self.error(cell, "is neither yes nor no")
            case "status":
                return [ox.NamedNode(self.chosen(cell, word, _STATUSES))]
            case "type":
                return [ox.NamedNode(ELEMENT_TYPES.get(word) or self.uri(cell))]
        return []

    def uri(self, cell: Cell) -> str:
        if uri := self._expanded(cell.text):
            return uri
        raise self.error(cell, "is no URI, and has no known prefix")

    def chosen(self, cell: Cell, word: str, choices: Mapping[str, str]) -> str:
        if word in choices:
            return choices[word]
        shown = {key: names().labels.get(uri, key) for key, uri in choices.items()}
        if near := nearest(word, shown):
            raise self.error(cell, f"is not known; did you mean {shown[near[0]]!r}?")
        listed = ", ".join([*shown.values()][:_LISTED_CHOICES]) or "a URI"
        raise self.error(cell, f"is not known; use one of: {listed}")

    def error(self, cell: Cell, fault: str) -> SourceError:
        return SourceError(self.source, f"{cell.column.heading}: {cell.text!r} {fault}", cell.line)

    def _literal(self, cell: Cell) -> ox.Literal:
        try:
            return ox.Literal(cell.text, language=cell.column.language)
        except ValueError:
            raise self.error(cell, "is in a column with no valid language tag") from None

    def _expanded(self, text: str) -> str | None:
        prefix, colon, local = text.partition(":")
        is_known = colon and prefix in self.prefixes and not local.startswith("//")
        uri = self.prefixes[prefix] + local if is_known else text.strip("<>")
        return (
            uri if is_iri(uri) and (is_known or "://" in uri or prefix.lower() == "urn") else None
        )

    def _link(self, cell: Cell) -> str:
        if uri := self._expanded(cell.text) or self.rows.get(fold(cell.text)):
            return uri
        raise self.error(cell, "is no URI, nor the id or label of a row")

    def _rof_value(self, cell: Cell) -> str:
        """The Registry writes a sub-value with its parent: `card (sheet)`."""
        choices = names().values.get(cell.column.predicate, {})
        return self._expanded(cell.text) or self.chosen(
            cell, fold(cell.text.partition("(")[0]), choices
        )
