"""Statements in bulk, as N-Triples: Oxigraph loads text fastest, and Python scans it fastest."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, Self

import pyoxigraph as ox

from termhub.build.tidying import Tidier
from termhub.rdf.namespaces import MINTED
from termhub.rdf.nodes import Link, as_triple
from termhub.rdf.walks import grouped

SIZE = 50_000
_NODE = r"<?((?<=<)[^>]*|_:\S+)>?"
_LINE = re.compile(
    rf'^{_NODE} <([^>]*)> (?:{_NODE}|"(.*)"(?:@(\w+(?:-\w+)*)|\^\^<[^>]*>)?) \.$', re.MULTILINE
)

Row = tuple[str, str, str, str, str]
"""Subject, predicate, node; or for a literal no node, but escaped text and language."""


class Batch(NamedTuple):
    """Triples of one graph. Loading text renames its blank nodes, so those stay objects."""

    graph: str
    text: bytes
    ground: bytes
    blank: list[ox.Triple]

    @classmethod
    def from_triples(cls, graph: str, triples: Sequence[ox.Triple]) -> Self:
        text = _lines(triples)
        if b"_:" not in text:
            return cls(graph, text, text, [])
        parts = grouped((ox.BlankNode in (type(t.subject), type(t.object)), t) for t in triples)
        return cls(graph, text, _lines(parts.get(False, [])), parts.get(True, []))

    @classmethod
    def from_links(cls, graph: str, links: Sequence[Link]) -> Self:
        text = "".join(f"<{s}> <{p}> <{o}> .\n" for s, p, o in links).encode()
        if b"<_:" in text:
            return cls.from_triples(graph, list(map(as_triple, links)))
        return cls(graph, text, text, [])

    def rows(self) -> list[Row]:
        return _LINE.findall(self.text.decode())


def batches(quads: Iterator[ox.Quad], tidier: Tidier) -> Iterator[tuple[Batch, list[Row]]]:
    """Most batches need no tidying, and then no term of theirs becomes a Python object."""
    while listed := list(islice(quads, SIZE)):
        text = _lines(listed)
        must_rename = b"_:" in text or (tidier.base != MINTED and MINTED.encode() in text)
        whole = Batch(tidier.own_graph, text, text, [])
        rows = [] if must_rename else whole.rows()
        if len(rows) == len(listed):  # So none names a graph or needs RDF 1.2.
            yield whole, rows
        else:
            for graph, triples in grouped(map(tidier.tidy, listed)).items():
                batch = Batch.from_triples(graph, triples)
                yield batch, batch.rows()


def unescaped(text: str) -> str:
    """Oxigraph writes only the escapes that JSON has too."""
    return json.loads(f'"{text}"', strict=False) if "\\" in text else text


def _lines(statements: Iterable[ox.Triple] | Iterable[ox.Quad]) -> bytes:
    return ox.serialize(statements, format=ox.RdfFormat.N_QUADS) or b""
