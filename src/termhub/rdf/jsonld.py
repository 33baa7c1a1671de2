"""Write compact JSON-LD with an inline context, a subject at a time.

Oxigraph writes only the expanded form, and rdflib neither streams nor keeps an order.
"""

import json
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import IO, Any

import pyoxigraph as ox

from termhub.rdf.namespaces import TYPE, XSD, Prefixes
from termhub.rdf.nodes import Term, name_of


def write_jsonld(
    statements: Iterable[ox.Triple | ox.Quad], output: IO[bytes], prefixes: Mapping[str, str]
) -> None:
    context = {p: ns for p, ns in prefixes.items() if ns.endswith(("/", "#"))}
    compactor = _Compactor(context)
    output.write(b'{\n"@context": ' + _json(context) + b',\n"@graph": [')
    separator = b"\n"
    for subject, group in groupby(statements, lambda statement: statement.subject):
        output.write(separator + _json(compactor.node(subject, group)))
        separator = b",\n"
    output.write(b"\n]}\n")


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode()


class _Compactor:
    def __init__(self, context: Mapping[str, str]) -> None:
        self.prefixes = Prefixes(context)

    def node(self, subject: Term, statements: Iterable[ox.Triple | ox.Quad]) -> dict[str, Any]:
        properties: dict[str, list[Any]] = {}
        for statement in statements:
            predicate, value = statement.predicate.value, statement.object
            if predicate == TYPE and isinstance(value, ox.NamedNode):
                properties.setdefault("@type", []).append(self.prefixes.shorten(value.value))
            else:
                properties.setdefault(self.prefixes.shorten(predicate), []).append(
                    self.value(value)
                )
        single = {key: found[0] if len(found) == 1 else found for key, found in properties.items()}
        return {"@id": name_of(subject)} | single

    def value(self, term: Term) -> object:
        if not isinstance(term, ox.Literal):
            return {"@id": name_of(term)}
        if term.language:
            return {"@value": term.value, "@language": term.language}
        if term.datatype.value == XSD + "string":
            return term.value
        return {"@value": term.value, "@type": self.prefixes.shorten(term.datatype.value)}
