"""A description as quads: each triple in the graphs that state it, and what those graphs are."""

from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from termhub.graph.describing import described, lines_of, parsed
from termhub.graph.snapshot import Snapshot
from termhub.rdf.namespaces import DCT
from termhub.rdf.nodes import name_of
from termhub.rdf.walks import grouped

_OURS = ("origin", "modelLabelled", "pairsFrom")


def describe_in_graphs(snapshot: Snapshot, subjects: Iterable[str]) -> list[ox.Quad]:
    """The triples of `describe`, grouped by graph and subject."""
    quads = _described(snapshot, subjects)
    graphs: set[ox.NamedNode] = set()
    for quad in quads:  # It grows, since one graph may be described in another.
        if isinstance(graph := quad.graph_name, ox.NamedNode) and graph not in graphs:
            graphs.add(graph)
            quads += _about_graph(snapshot, graph)
    by_graph = grouped((str(quad.graph_name), quad) for quad in dict.fromkeys(quads))
    return [
        quad
        for name in sorted(by_graph)
        for run in grouped((quad.subject, quad) for quad in by_graph[name]).values()
        for quad in run
    ]


def _about_graph(snapshot: Snapshot, graph: ox.NamedNode) -> Iterator[ox.Quad]:
    """A source's own named graph may state no origin; the default graph then gives it."""
    name, origin = graph.value, ox.NamedNode(snapshot.ours("origin"))
    predicates = (DCT + "title", DCT + "source", *map(snapshot.ours, _OURS))
    quads = [q for q in _quads(lines_of(snapshot, name)) if q.predicate.value in predicates]
    blanks = (name_of(quad.object) for quad in quads if isinstance(quad.object, ox.BlankNode))
    yield from (*quads, *_described(snapshot, blanks))
    if all(quad.predicate != origin for quad in quads):
        value = snapshot.ours(snapshot.manifest.origins[name].title())
        yield ox.Quad(graph, origin, ox.NamedNode(value))


def _described(snapshot: Snapshot, subjects: Iterable[str]) -> list[ox.Quad]:
    return _quads([line for _, lines in described(snapshot, subjects) for line in lines])


def _quads(lines: list[tuple[bytes, str]]) -> list[ox.Quad]:
    pairs = zip(parsed(line for line, _ in lines), lines, strict=True)
    return [
        ox.Quad(t.subject, t.predicate, t.object, ox.NamedNode(graph)) for t, (_, graph) in pairs
    ]
