"""Make a source's statements ready for the store: named, repeatable and under the base URI."""

from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from termhub.errors import SourceError
from termhub.graph.namespaces import MINTED
from termhub.graph.nodes import Term
from termhub.graph.sources import Source


def tidied(
    quads: Iterable[ox.Quad], source: Source, number: int, base: str
) -> Iterator[tuple[str, ox.Triple]]:
    """Each triple with its graph's name.

    Blank nodes are numbered in order of appearance, so the same input gives the same output, and
    two files never share one by accident. `number` tells this source from the others.
    """
    own_graph, rebasing = source.graph(base), base != MINTED
    blanks: dict[ox.BlankNode, ox.BlankNode] = {}

    def renamed(term: Term) -> Term:
        if isinstance(term, ox.BlankNode):
            return blanks.setdefault(term, ox.BlankNode(f"s{number}n{len(blanks)}"))
        if isinstance(term, ox.Triple) or (isinstance(term, ox.Literal) and term.direction):
            raise SourceError(source, f"RDF 1.2 is not supported, and this needs it: {term}")
        if rebasing and term.value.startswith(MINTED):
            moved = base + term.value.removeprefix(MINTED)
            if isinstance(term, ox.NamedNode):
                return ox.NamedNode(moved)
            return ox.Literal(moved) if source.bundled else term
        return term

    for quad in quads:
        triple, name, value = quad.triple, quad.graph_name, quad.object
        plain = type(value) is ox.NamedNode or (type(value) is ox.Literal and not value.direction)
        if rebasing or not plain or type(quad.subject) is not ox.NamedNode:
            triple = ox.Triple(*map(renamed, triple))  # type: ignore[arg-type]
        if isinstance(name, ox.DefaultGraph):
            yield own_graph, triple
        elif isinstance(name, ox.BlankNode):
            yield f"{own_graph}/{str(renamed(name))[2:]}", triple
        else:
            yield str(renamed(name))[1:-1], triple
