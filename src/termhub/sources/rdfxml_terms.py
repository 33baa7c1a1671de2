"""The IRIs, blank nodes and literals of one RDF/XML file, checked and spelt as in N-Triples."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import count
from json.encoder import encode_basestring

import pyoxigraph as ox

from termhub.errors import SourceError
from termhub.sources.literals import (
    NEED_A_TAG,
    NO_TAG,
    SURELY_SHORT,
    TOO_LONG,
    Flaws,
    is_too_long,
    quoted,
    read_tag,
)

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"\\]')
_NEED_A_TAG = {f"<{iri}>" for iri in NEED_A_TAG}


class Terms:
    def __init__(self, flaws: Flaws, line: Callable[[], int]) -> None:
        self._flaws, self._line = flaws, line
        self._numbers = count()
        self._labelled: dict[str, str] = {}
        self._ids: set[str] = set()
        self.iri = lru_cache(maxsize=4096)(self._iri)

    def fault(self, cause: str) -> SourceError:
        return SourceError(self._flaws.source, cause, self._line())

    def _iri(self, reference: str, base: str) -> str:
        if is_too_long(reference):
            raise self.fault(TOO_LONG)
        try:
            if _SCHEME.match(reference):
                ox.NamedNode(reference)
                return f"<{reference}>"
            if unfit := _NOT_IN_IRI.search(reference):
                raise ValueError(f"Invalid IRI code point {unfit[0]!r}")
            # Oxigraph resolves a relative reference only while it parses.
            [quad] = ox.parse(f"<{reference}> a 0 .", ox.RdfFormat.TURTLE, base_iri=base)
            return str(quad.subject)
        except (ValueError, SyntaxError) as error:
            cause = str(error.args[0]).rpartition(": ")[2]
            raise self.fault(f"{reference[:200]!r} is not an IRI: {cause}") from None

    def identified(self, id: str, base: str) -> str:
        iri = self.iri("#" + id, base)
        if iri in self._ids:
            raise self.fault(f"the rdf:ID {quoted(id)} is used twice")
        self._ids.add(iri)
        return iri

    def blank(self, label: str | None = None) -> str:
        new = f"_:b{next(self._numbers)}"
        return new if label is None else self._labelled.setdefault(label, new)

    def literal(self, text: str, language: str, datatype: str = "") -> str:
        if len(text) > SURELY_SHORT and is_too_long(text):
            raise self.fault(TOO_LONG)
        string = encode_basestring(text)  # N-Triples has all of JSON's escapes.
        if datatype and datatype not in _NEED_A_TAG:
            return f"{string}^^{datatype}"
        tag, flaw = read_tag(language) if language else ("", NO_TAG if datatype else None)
        if flaw:
            self._flaws.note_literal(self._line(), text, flaw)
        return f"{string}@{tag}" if tag else string
