"""The dataset described in VoID, and the endpoint in the SPARQL service description vocabulary."""

from collections.abc import Iterator
from functools import cached_property

import pyoxigraph as ox

from termhub.graph.describing import describe
from termhub.graph.snapshot import Snapshot
from termhub.rdf.namespaces import DCT, SKOS, TYPE
from termhub.rdf.syntaxes import FORMATS
from termhub.sparql.messages import RESULT_TYPES


class DatasetDescription:
    """`site` is always the absolute address of the home page."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot

    @cached_property
    def _sizes(self) -> dict[str, int]:
        """The triples of each named graph, and under the empty name, of their union."""
        sizes = self.snapshot.select(
            "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g"
        )
        [(total,)] = self.snapshot.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
        return {graph: int(size) for graph, size in sizes} | {"": int(total)}

    def void(self, site: str, has_endpoint: bool = True) -> Iterator[ox.Triple]:
        whole = self._dataset(site)
        schemes = self.snapshot.index.schemes.values()
        [(concepts,)] = self.snapshot.index.rows("SELECT COUNT(DISTINCT concept) FROM member")
        graphs = sorted(self.snapshot.manifest.origins)
        services = [
            ("void:sparqlEndpoint", site + "sparql"),
            ("void:uriLookupEndpoint", site + "resource?uri="),
        ]
        yield from self._about(
            whole,
            (TYPE, "void:Dataset"),
            (DCT + "title", ox.Literal("termhub vocabularies", language="en")),
            ("foaf:homepage", site),
            *(services if has_endpoint else ()),
            ("void:vocabulary", SKOS),
            ("void:triples", ox.Literal(self._sizes[""])),
            ("void:entities", ox.Literal(concepts)),
            *(("void:dataDump", f"{site}dump.{format.extension}") for format in FORMATS.values()),
            *(("void:rootResource", scheme.resource.uri) for scheme in schemes),
            *(("void:subset", graph) for graph in graphs),
        )
        for graph in graphs:
            size = ox.Literal(self._sizes.get(graph, 0))
            yield from self._about(graph, ("void:triples", size))
            yield from describe(self.snapshot, [graph])

    def service(self, site: str) -> Iterator[ox.Triple]:
        endpoint, whole = site + "sparql", self._dataset(site)
        formats = [ox.RdfFormat.from_extension(format.extension) for format in FORMATS.values()]
        results = [ox.QueryResultsFormat.from_extension(name) for name in RESULT_TYPES]
        yield from self._about(
            endpoint,
            (TYPE, "sd:Service"),
            ("sd:endpoint", endpoint),
            ("sd:supportedLanguage", "sd:SPARQL11Query"),
            ("sd:feature", "sd:UnionDefaultGraph"),
            *(("sd:resultFormat", format.iri) for format in (*results, *formats) if format),
            ("sd:defaultDataset", whole),
        )
        graphs = {
            f"{endpoint}#graph-{n}": g for n, g in enumerate(sorted(self.snapshot.manifest.origins))
        }
        yield from self._about(
            whole,
            (TYPE, "sd:Dataset"),
            ("sd:defaultGraph", endpoint + "#union"),
            *(("sd:namedGraph", entry) for entry in graphs),
        )
        yield from self._about(endpoint + "#union", (TYPE, "sd:Graph"))
        for entry, graph in graphs.items():
            yield from self._about(entry, (TYPE, "sd:NamedGraph"), ("sd:name", graph))

    def _dataset(self, site: str) -> str:
        return site + ".well-known/void#dataset"

    def _about(self, subject: str, *facts: tuple[str, str | ox.Literal]) -> Iterator[ox.Triple]:
        expand = self.snapshot.prefixes.expand
        for predicate, value in facts:
            term = ox.NamedNode(expand(value)) if isinstance(value, str) else value
            yield ox.Triple(ox.NamedNode(subject), ox.NamedNode(expand(predicate)), term)
