"""A description as quads: each triple in the graphs that state it, and what those graphs are."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import pyoxigraph as ox

from termhub.graph.describing import describe, own_triples
from termhub.graph.snapshot import Snapshot
from termhub.rdf.namespaces import DCT
from termhub.rdf.nodes import name_of
from termhub.rdf.walks import grouped

_OURS = ("origin", "modelLabelled", "pairsFrom")


def describe_in_graphs(snapshot: Snapshot, subjects: Iterable[str]) -> list[ox.Quad]:
    """The triples of `describe`, grouped by graph and subject."""
    quads = list(_placed(snapshot, describe(snapshot, subjects)))
    described: set[ox.NamedNode] = set()
    for quad in quads:  # It grows, since one graph may be described in another.
        if isinstance(graph := quad.graph_name, ox.NamedNode) and graph not in described:
            described.add(graph)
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
    found = (triple for predicate in predicates for triple in snapshot.triples(name, predicate))
    triples = own_triples(snapshot, name, found)
    blanks = [name_of(t.object) for t in triples if isinstance(t.object, ox.BlankNode)]
    for triple in (*triples, *describe(snapshot, blanks)):
        yield from _in_graphs(triple, _graphs_with(snapshot, triple))
    if all(triple.predicate != origin for triple in triples):
        value = snapshot.ours(snapshot.manifest.origins[name].title())
        yield ox.Quad(graph, origin, ox.NamedNode(value))


def _placed(snapshot: Snapshot, triples: Iterable[ox.Triple]) -> Iterator[ox.Quad]:
    """The index has the spellings and the store has the graphs, at one scan for each subject."""
    for subject, own in groupby(triples, key=lambda triple: triple.subject):
        stored = snapshot.store.quads_for_pattern(subject, None, None)
        graphs = grouped(
            (q.triple, g) for q in stored if isinstance(g := q.graph_name, ox.NamedNode)
        )
        for triple in own:
            names = graphs.get(triple) or _graphs_with(snapshot, triple)
            if len(names) > 1 and _has_respellings(snapshot, triple):
                names = _graphs_spelling(snapshot, triple) or names
            yield from _in_graphs(triple, names)


def _in_graphs(triple: ox.Triple, graphs: Iterable[ox.NamedNode]) -> Iterator[ox.Quad]:
    return (ox.Quad(triple.subject, triple.predicate, triple.object, graph) for graph in graphs)


def _graphs_with(snapshot: Snapshot, triple: ox.Triple) -> list[ox.NamedNode]:
    """The store finds a typed literal by its value, however it is spelt."""
    found = snapshot.store.quads_for_pattern(triple.subject, triple.predicate, triple.object)
    return [graph for quad in found if isinstance(graph := quad.graph_name, ox.NamedNode)]


def _has_respellings(snapshot: Snapshot, triple: ox.Triple) -> bool:
    sql = "SELECT 1 FROM spelling WHERE subject = ? AND predicate = ?"
    names = name_of(triple.subject), triple.predicate.value
    return snapshot.has_respellings and bool(snapshot.index.rows(sql, *names))


def _graphs_spelling(snapshot: Snapshot, triple: ox.Triple) -> list[ox.NamedNode]:
    """To the store `1.50` is `1.5`. But a run of lines is from one graph, which has all of them."""
    found: set[ox.NamedNode] = set()
    sql = "SELECT lines FROM said WHERE subject = ?"
    for (lines,) in snapshot.index.rows(sql, str(triple.subject).encode()):
        run = [quad.triple for quad in ox.parse(lines, ox.RdfFormat.N_TRIPLES, lenient=True)]
        if triple in run:
            found |= set.intersection(*(set(_graphs_with(snapshot, other)) for other in run))
    return list(found)
