"""The triples that describe a resource."""

import re
from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from termhub.graph.index import Resource
from termhub.graph.snapshot import Snapshot
from termhub.rdf.labels import Label
from termhub.rdf.namespaces import RDF, RDFS, REGAP, SKOSXL, TYPE
from termhub.rdf.nodes import name_of
from termhub.rdf.walks import grouped

MAX_INLINE_MEMBERS = 2000
"""A scheme's document holds its concepts too, up to this many."""
_TYPE, _XL = f" <{TYPE}> ".encode(), SKOSXL.encode()
_ONWARD = re.compile(rb"^\S+ (?:\S+ (_:\S+)|<%s\S+ (<\S+>)) \.$" % re.escape(_XL), re.MULTILINE)


def own_triples(snapshot: Snapshot, subject: str, quads: Iterable[ox.Quad]) -> list[ox.Triple]:
    """One subject's triples in a fixed order, with literals as the source spelt them."""
    triples = [quad.triple for quad in quads]
    if snapshot.has_respellings:
        triples = list(_respelt(snapshot, subject, triples))
    return sorted(triples, key=lambda triple: (triple.predicate.value != TYPE, str(triple)))


def _respelt(snapshot: Snapshot, subject: str, triples: list[ox.Triple]) -> Iterator[ox.Triple]:
    sql = "SELECT predicate, stored, text, datatype FROM spelling WHERE subject = ?"
    rows = snapshot.index.rows(sql, subject)
    written = grouped(
        ((p, o), ox.Literal(text, datatype=ox.NamedNode(t))) for p, o, text, t in rows
    )
    for triple in triples:
        for value in written.get((triple.predicate.value, str(triple.object)), [triple.object]):
            yield ox.Triple(triple.subject, triple.predicate, value)


def describe(snapshot: Snapshot, subjects: Iterable[str]) -> Iterator[ox.Triple]:
    for text in descriptions(snapshot, subjects):
        yield from (quad.triple for quad in ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True))


def descriptions(snapshot: Snapshot, subjects: Iterable[str]) -> Iterator[bytes]:
    """In N-Triples, all that is said of `subjects`, their blank nodes and their XL labels."""
    seen: set[bytes] = set()
    for start in subjects:
        waiting = [(start if start.startswith("_:") else f"<{start}>").encode()]
        for subject in waiting:
            if subject not in seen:
                seen.add(subject)
                runs = snapshot.index.rows("SELECT lines FROM said WHERE subject = ?", subject)
                lines = sorted({line for (run,) in runs for line in run.splitlines(keepends=True)})
                typing = subject + _TYPE
                lines.sort(key=lambda line: not line.startswith(typing))
                yield (text := b"".join(lines))
                if b" _:" in text or _XL in text:
                    waiting += (blank or label for blank, label in _ONWARD.findall(text))


def with_members(snapshot: Snapshot, resource: Resource) -> list[str]:
    """A resource, with the terms of a scheme or an element set, or the term behind an alias."""
    members: list[str] = []
    scheme = snapshot.index.as_scheme(resource) if resource.kind == "scheme" else None
    if scheme and scheme.size <= MAX_INLINE_MEMBERS:
        members = [member.uri for member in snapshot.index.members(scheme)]
    elif resource.kind == "ontology":
        members = snapshot.subjects(RDFS + "isDefinedBy", resource.uri)[:MAX_INLINE_MEMBERS]
    elif resource.kind == "alias":
        members = snapshot.subjects(REGAP + "lexicalAlias", resource.uri)
    return [resource.uri, *sorted(members)]


def texts_of(snapshot: Snapshot, subject: str, predicate: str) -> list[Label]:
    """A property's texts; a note that is a node of its own gives its rdf:value."""
    texts: list[Label] = []
    for triple in snapshot.triples(subject, predicate):
        values = [triple.object]
        if not isinstance(triple.object, ox.Literal):
            values = [t.object for t in snapshot.triples(name_of(triple.object), RDF + "value")]
        texts += (Label(v.value, v.language or "") for v in values if isinstance(v, ox.Literal))
    return sorted(texts)
