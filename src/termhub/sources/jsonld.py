"""What Oxigraph makes of JSON-LD: the literals that RDF 1.1 lacks, and what it leaves out."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import pyoxigraph as ox

from termhub.rdf.nodes import is_iri
from termhub.sources.literals import DIRECTION, NEED_A_TAG, NO_TAG, Flaws, quoted


def checked(quads: Iterable[ox.Quad], data: bytes, base: str, flaws: Flaws) -> Iterator[ox.Quad]:
    """`quads` are those of `data`."""
    if b"@direction" in data or b"angString" in data:
        quads = (_as_rdf_11(quad, flaws) for quad in quads)
    kept = 0
    for quad in quads:
        kept += 1
        yield quad
    # A lenient parser keeps what JSON-LD drops, and may then trip on what a dropped key holds.
    with suppress(SyntaxError):
        if sum(1 for _ in _leniently(data, base)) == kept:
            return
    try:
        for quad in _leniently(data, base):
            _name_if_dropped(quad, flaws)
    except SyntaxError as error:
        cause = f"its value was left out, and is not JSON-LD either: {error.msg[:200]}"
        flaws.note("a key that the context does not define", cause)


def _leniently(data: bytes, base: str) -> Iterator[ox.Quad]:
    return ox.parse(data, ox.RdfFormat.JSON_LD, base_iri=base, lenient=True)


def _as_rdf_11(quad: ox.Quad, flaws: Flaws) -> ox.Quad:
    value = quad.object
    if not isinstance(value, ox.Literal) or value.datatype.value not in NEED_A_TAG:
        return quad
    if value.language and not value.direction:
        return quad
    place = f"{quoted(value.value)} of {_subject(quad)}"
    flaws.note(place, DIRECTION if value.direction else NO_TAG)
    plain = ox.Literal(value.value, language=value.language)
    return ox.Quad(quad.subject, quad.predicate, plain, quad.graph_name)


def _name_if_dropped(quad: ox.Quad, flaws: Flaws) -> None:
    if not is_iri(key := quad.predicate.value):
        cause = f"the context gives the key {quoted(key)} no IRI, so its value was left out"
        flaws.note(_subject(quad), cause)
        return
    for term in (quad.subject, quad.object, quad.graph_name):
        if isinstance(term, ox.NamedNode) and not is_iri(term.value):
            flaws.note(repr(term.value[:200]), "it is not an IRI, so its statements were left out")


def _subject(quad: ox.Quad) -> str:
    is_named = isinstance(quad.subject, ox.NamedNode)
    return repr(str(quad.subject)[1:-1][:200]) if is_named else "a node without an @id"
