"""The graph as one reader sees it: names in their language, and links they can follow."""

from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox

from termhub.graph.hierarchy import grouped
from termhub.graph.index import Resource
from termhub.graph.labels import Label, Languages, best_label
from termhub.graph.manifest import Origin
from termhub.graph.nodes import Term, name_of
from termhub.graph.snapshot import Snapshot, graph_of
from termhub.web.urls import Urls

MAX_SHOWN_VALUES = 200
_MAX_NESTING = 3


class Link(NamedTuple):
    """`href` is empty for a URI that a browser should not follow."""

    uri: str
    label: Label
    href: str


class Value(NamedTuple):
    """A text, a link, or the statements of a blank node."""

    origin: Origin
    text: Label | None = None
    link: Link | None = None
    nested: "list[Statement] | None" = None


class Statement(NamedTuple):
    predicate: Link
    values: list[Value]
    is_cut: bool


class View:
    def __init__(self, snapshot: Snapshot, urls: Urls, languages: Languages) -> None:
        self.snapshot, self.index = snapshot, snapshot.index
        self.urls, self.languages = urls, languages

    def link(self, target: str | Resource) -> Link:
        resource = self.index.resource(target) if isinstance(target, str) else target
        uri = target if isinstance(target, str) else target.uri
        short = Label(self.snapshot.prefixes.shorten(uri))
        if resource is None:
            return Link(uri, short, uri if uri.startswith(("http://", "https://")) else "")
        label = best_label(self.index.labels(resource), self.languages)
        return Link(uri, label or short, self.urls.document(resource))

    def statements(self, subject: str, depth: int = 0) -> list[Statement]:
        """All that is said of a subject, by property, with a long list of values cut short."""
        quads = list(islice(self.snapshot.quads(subject), 5 * MAX_SHOWN_VALUES))
        if len(quads) == 5 * MAX_SHOWN_VALUES:
            lists = (self.snapshot.quads(subject, p) for p in self.snapshot.manifest.predicates)
            quads = [quad for found in lists for quad in islice(found, MAX_SHOWN_VALUES + 1)]
        statements = []
        for predicate, group in grouped((quad.predicate.value, quad) for quad in quads).items():
            origins = grouped((quad.object, self.origin(quad)) for quad in group)
            shown = sorted(origins, key=str)[:MAX_SHOWN_VALUES]
            values = [self._value(term, max(origins[term]), depth) for term in shown]
            statements.append(
                Statement(self.link(predicate), values, len(group) > MAX_SHOWN_VALUES)
            )
        return sorted(statements, key=lambda statement: statement.predicate.label.text.casefold())

    def origin(self, quad: ox.Quad) -> Origin:
        origin = self.snapshot.manifest.origins[graph_of(quad)]
        is_ours = quad.predicate.value.startswith(self.snapshot.ours(""))
        return "editorial" if is_ours and origin == "published" else origin

    def _value(self, term: Term, origin: Origin, depth: int) -> Value:
        if isinstance(term, ox.Literal):
            return Value(origin, text=Label(term.value, term.language or ""))
        if isinstance(term, ox.BlankNode) and depth < _MAX_NESTING:
            return Value(origin, nested=self.statements(name_of(term), depth + 1))
        return Value(origin, link=self.link(name_of(term)))
