"""The bundled terms by their names, for reading spreadsheets before any snapshot exists."""

from collections import defaultdict
from functools import cache

import pyoxigraph as ox

from termhub.rdf.namespaces import DCT, MINTED, RDFS, REGAP, ROF, SKOS, STANDARD_PREFIXES
from termhub.rdf.nodes import name_of
from termhub.rdf.text import fold
from termhub.sources.finding import bundled_sources


class Names:
    """All keys are folded."""

    def __init__(self) -> None:
        self.prefixes = dict(STANDARD_PREFIXES)
        said: dict[str, dict[str, str]] = defaultdict(dict)
        for source in bundled_sources():
            parser = ox.parse(path=source.path)
            for quad in parser:
                said[quad.predicate.value][name_of(quad.subject)] = name_of(quad.object)
            self.prefixes |= parser.prefixes
        label, scheme_of = said[SKOS + "prefLabel"], said[SKOS + "inScheme"]
        self.scheme_ids = said[DCT + "identifier"]
        self.terms: dict[str, dict[str, str]] = defaultdict(dict)
        """By scheme id, then by label."""
        self.values: dict[str, dict[str, str]] = defaultdict(dict)
        """By ROF attribute, then by label."""
        for term, scheme in scheme_of.items():
            self.terms[self.scheme_ids[scheme]][fold(label[term])] = term
            if attribute := said[MINTED + "ns/valuesOf"].get(scheme):
                self.values[attribute][fold(label[term])] = term
        self.labels = label
        self.attributes = {
            fold(said[RDFS + "label"][uri].removeprefix("has ")): uri
            for uri, domain in said[RDFS + "domain"].items()
            if domain.startswith(ROF)
        }
        self.canonical = {alias: uri for uri, alias in said[REGAP + "lexicalAlias"].items()}
        """The numbered URI for each readable alias."""


names = cache(Names)
