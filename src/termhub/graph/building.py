"""Build a snapshot: one pass over the sources feeds the store, the index and the reasoner."""

import shutil
from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pyoxigraph as ox

from termhub.errors import BrokenSourcesError, SourceError
from termhub.graph.indexing import Indexer
from termhub.graph.inference import Reasoner
from termhub.graph.loading import Loader, respellings
from termhub.graph.manifest import Manifest, Origin
from termhub.graph.namespaces import (
    DCT,
    MINTED,
    STANDARD_PREFIXES,
    TYPE,
    URI_SCHEMES,
    VANN,
    VOID,
    XSD,
)
from termhub.graph.nodes import Link, as_triple, name_of
from termhub.graph.reading import Reader
from termhub.graph.recipe import Progress, Recipe
from termhub.graph.snapshot import INDEX, STORE, Snapshot
from termhub.graph.sources import Source
from termhub.graph.tidying import tidied

_BATCH = 100_000
_READING_SHARE = 0.7
_STRING = ox.NamedNode(XSD + "string")
_PREFIX = VANN + "preferredNamespacePrefix"
_MAX_ODD_IRIS = 1000
_USUAL_STARTS = (*URI_SCHEMES, "_:")


def build(recipe: Recipe, folder: Path, progress: Progress) -> Manifest:
    """Write the store and the index of a snapshot into `folder`."""
    try:
        return _attempt(recipe, folder, progress)
    except BrokenSourcesError as broken:
        bad = {error.file for error in broken.errors}
        rest = tuple(s for s in recipe.sources if not {str(s), str(s.path)} & bad)
        if not recipe.options.skip_broken or rest in ((), recipe.sources):
            raise
        skipped = [f"skipped {error}" for error in broken.errors]
    # Start afresh, since part of a broken file may be in the store already.
    shutil.rmtree(folder / STORE)
    (folder / INDEX).unlink()
    manifest = build(replace(recipe, sources=rest), folder, progress)
    manifest.warnings[:0] = skipped
    return manifest


def _attempt(recipe: Recipe, folder: Path, progress: Progress) -> Manifest:
    with (
        closing(Loader(folder / STORE)) as loader,
        closing(Indexer(folder / INDEX, recipe.base)) as indexer,
    ):
        return _Build(recipe, folder, loader, indexer, progress).run()


class _Build:
    def __init__(
        self, recipe: Recipe, folder: Path, loader: Loader, indexer: Indexer, progress: Progress
    ) -> None:
        self.recipe, self.folder, self.base = recipe, folder, recipe.base
        self.loader, self.indexer, self.progress = loader, indexer, progress
        self.reader = Reader(recipe.base, recipe.options, recipe.sources)
        self.reasoner = Reasoner(recipe.base, folder.parent)
        self.manifest = Manifest(recipe.base, warnings=self.reader.warnings)
        self.predicates: set[str] = set()
        self.mapping_predicates: set[str] = set()
        self.stated_prefixes: dict[str, str] = {}
        self.typed: list[ox.Triple] = []

    def run(self) -> Manifest:
        self.read_sources()
        self.progress("Inferring", _READING_SHARE)
        inferred = self.describe_graph("inferred", "Inferred by OWL RL")
        self.add_links(inferred, self.reasoner.entailments())
        self.manifest.warnings += self.reasoner.warnings
        graphs = [self.describe_graph(d.name, d.title) for d in self.recipe.derivations]
        self.progress("Indexing", 0.8)
        self.indexer.finish(respellings(self.typed))
        self.progress("Storing", 0.9)
        self.loader.merge(self.indexer.shared_subjects)
        self.fill_manifest()
        for graph, derivation in zip(graphs, self.recipe.derivations, strict=True):
            self.progress(derivation.title, 0.95)
            with closing(Snapshot(self.folder, self.manifest, self.loader.store)) as snapshot:
                self.add_links(graph, set(derivation.links(snapshot)))
            self.loader.merge()
        self.loader.store.flush()
        self.loader.store.optimize()
        self.fill_manifest()
        return self.manifest

    def read_sources(self) -> None:
        """Read on after a broken file, so that one run reports them all."""
        sizes = [source.path.stat().st_size + 1 for source in self.recipe.sources]
        total, done = sum(sizes), 0
        errors: list[SourceError] = []
        for number, (source, size) in enumerate(zip(self.recipe.sources, sizes, strict=True)):
            statements = tidied(self.reader.quads(source), source, number, self.base)
            try:
                while batch := list(islice(statements, _BATCH)):
                    share = (done + size * self.reader.share_read()) / total
                    self.progress(f"Reading {source.name}", _READING_SHARE * share)
                    if not errors:
                        self.add(batch, source)
            except SourceError as error:
                errors.append(error)
            done += size
            if not source.bundled and source.graph(self.base) in self.loader.sizes:
                self.describe(
                    source.graph(self.base), source.name, "loaded" if source.is_own else "published"
                )
        if errors:
            raise BrokenSourcesError(list({str(error): error for error in errors}.values()))

    def add(self, batch: list[tuple[str, ox.Triple]], source: Source | None = None) -> None:
        by_graph = defaultdict(list)
        for graph, triple in batch:
            by_graph[graph].append(triple)
        for graph, triples in by_graph.items():
            self.manifest.origins.setdefault(graph, "loaded")
            self.loader.add(graph, triples)
            self.observe(graph, triples, source)
        self.indexer.flush()

    def observe(self, graph: str, triples: list[ox.Triple], source: Source | None) -> None:
        """The inner loop of the build."""
        indexer, last, subject, number = self.indexer, None, "", 0
        for triple in triples:
            if triple.subject != last:
                last = triple.subject
                subject = name_of(last)
                number = indexer.subject(subject, graph)
                self.check_iri(subject, source)
            predicate, value = triple.predicate.value, triple.object
            if predicate not in self.predicates:
                self.predicates.add(predicate)
                self.check_iri(predicate, source)
                if indexer.is_mapping_fact(predicate):
                    self.mapping_predicates.add(predicate)
            if predicate in self.mapping_predicates:
                indexer.fact(subject, predicate, name_of(value), graph)
            if isinstance(value, ox.Literal):
                indexer.literal(number, subject, predicate, value)
                if value.language is None and value.datatype != _STRING:
                    self.typed.append(triple)
                elif predicate == _PREFIX:
                    namespace = subject if subject.endswith(("/", "#")) else subject + "/"
                    self.stated_prefixes.setdefault(value.value, namespace)
                continue
            target = name_of(value)
            indexer.link(number, predicate, target)
            self.reasoner.add((subject, predicate, target))
            self.check_iri(target, source)
            if subject == graph and source and source.bundled:
                self.note_origin(graph, predicate, target)

    def check_iri(self, iri: str, source: Source | None) -> None:
        odd = self.manifest.odd_iris
        if not iri.startswith(_USUAL_STARTS) and "://" not in iri and len(odd) < _MAX_ODD_IRIS:
            odd.setdefault(iri, source.name if source else "")

    def note_origin(self, graph: str, predicate: str, value: str) -> None:
        if predicate == self.base + "ns/origin":
            published = value == self.base + "ns/Published"
            self.manifest.origins[graph] = "published" if published else "editorial"

    def describe_graph(self, name: str, title: str) -> str:
        graph = f"{self.base}graph/{name}"
        self.describe(graph, title, "inferred")
        return graph

    def describe(self, graph: str, title: str, origin: Origin) -> None:
        """State in a graph what it is, as the bundled files do for theirs."""
        self.manifest.origins[graph] = origin
        ours = self.base + "ns/"
        links = [(graph, TYPE, VOID + "Dataset"), (graph, ours + "origin", ours + origin.title())]
        text = ox.Literal(title.encode(errors="replace").decode())
        titled = ox.Triple(ox.NamedNode(graph), ox.NamedNode(DCT + "title"), text)
        self.add([(graph, triple) for triple in (*map(as_triple, links), titled)])

    def add_links(self, graph: str, links: Iterable[Link]) -> None:
        ordered = sorted(links)
        self.predicates.update(predicate for _, predicate, _ in ordered)
        for start in range(0, len(ordered), _BATCH):
            self.loader.add(graph, [as_triple(link) for link in ordered[start : start + _BATCH]])

    def fill_manifest(self) -> None:
        manifest = self.manifest
        manifest.prefixes = STANDARD_PREFIXES | {"th": self.base + "ns/"}
        for prefix, namespace in (*self.reader.prefixes.items(), *self.stated_prefixes.items()):
            manifest.prefixes.setdefault(prefix, namespace.replace(MINTED, self.base))
        manifest.large_graph = self.loader.large_graph
        manifest.statements = sum(self.loader.sizes.values())
        manifest.predicates = sorted(self.predicates)
        manifest.languages = sorted(self.indexer.languages - {""})
