"""Make a source's statements ready for the store: named, repeatable and under the base URI."""

import pyoxigraph as ox

from termhub.errors import SourceError
from termhub.rdf.namespaces import MINTED
from termhub.rdf.nodes import Term
from termhub.sources.finding import Source


class Tidier:
    """`number` tells this source from the others.

    Blank nodes are numbered in order of appearance, so the same input gives the same output, and
    two files never share one by accident.
    """

    def __init__(self, source: Source, number: int, base: str) -> None:
        self.base, self.own_graph = base, source.graph(base)
        self._source, self._number = source, number
        self._blanks: dict[ox.BlankNode, ox.BlankNode] = {}

    def tidy(self, quad: ox.Quad) -> tuple[str, ox.Triple]:
        """The name of the statement's graph, and its triple."""
        triple, name, value = quad.triple, quad.graph_name, quad.object
        plain = type(value) is ox.NamedNode or (type(value) is ox.Literal and not value.direction)
        if self.base != MINTED or not plain or type(quad.subject) is not ox.NamedNode:
            triple = ox.Triple(*map(self._renamed, triple))  # type: ignore[arg-type]
        if isinstance(name, ox.DefaultGraph):
            return self.own_graph, triple
        if isinstance(name, ox.BlankNode):
            return f"{self.own_graph}/{str(self._renamed(name))[2:]}", triple
        return str(self._renamed(name))[1:-1], triple

    def _renamed(self, term: Term) -> Term:
        if isinstance(term, ox.BlankNode):
            label = f"s{self._number}n{len(self._blanks)}"
            return self._blanks.setdefault(term, ox.BlankNode(label))
        if isinstance(term, ox.Triple) or (isinstance(term, ox.Literal) and term.direction):
            raise SourceError(self._source, f"RDF 1.2 is not supported, and this needs it: {term}")
        if self.base != MINTED and term.value.startswith(MINTED):
            moved = self.base + term.value.removeprefix(MINTED)
            if isinstance(term, ox.NamedNode):
                return ox.NamedNode(moved)
            return ox.Literal(moved) if self._source.bundled else term
        return term
