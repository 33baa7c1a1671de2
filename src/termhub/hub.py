"""The Python API: everything the command line does starts from a `Hub`."""

from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, Self

from termhub.build.cache import open_snapshot
from termhub.build.recipe import Progress, Recipe, silent
from termhub.errors import TermhubError
from termhub.findings import Finding
from termhub.graph.snapshot import Snapshot
from termhub.graph.terms import Term, look_up
from termhub.mapping.area0.parser import Statement
from termhub.mapping.crosswalk import Crosswalk
from termhub.mapping.derived import DERIVED_MAPPINGS
from termhub.mapping.results import Translation
from termhub.rdf.addresses import checked_base
from termhub.sources.finding import bundled_sources, find_sources
from termhub.sources.options import DEFAULTS, ReadOptions
from termhub.sources.releases import fetched_sources

if TYPE_CHECKING:  # rdflib takes longer to import than most commands take to run.
    from rdflib import Graph
    from rdflib.query import Result

    from termhub.quality.validation import Report

PathName = str | PathLike[str]


@dataclass(frozen=True)
class Selection:
    """What to load, as it was asked for. Folders are listed afresh for each `recipe`."""

    paths: tuple[Path, ...] = ()
    bundled: bool = True
    fetched: bool = True
    base_uri: str | None = None
    options: ReadOptions = DEFAULTS

    def recipe(self) -> Recipe:
        sources = find_sources(self.paths)
        if self.bundled:
            sources[:0] = [*bundled_sources(), *(fetched_sources() if self.fetched else ())]
        elif not sources:
            raise TermhubError("there is nothing to load: name a source, or keep the bundled data")
        derivations = (DERIVED_MAPPINGS,) if self.bundled else ()
        return Recipe(tuple(sources), checked_base(self.base_uri), derivations, self.options)

    def snapshot(self, progress: Progress = silent) -> Snapshot:
        return open_snapshot(self.recipe(), progress)


class Hub:
    """The loaded graphs.

    >>> with Hub.open() as hub:
    ...     hub.term("rdaco:1020").label
    'text'
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot

    @classmethod
    def open(
        cls,
        *sources: PathName,
        bundled: bool = True,
        base_uri: str | None = None,
        progress: Progress = silent,
        fetched: bool = True,
        encoding: str | None = None,
        skip_broken: bool = False,
    ) -> Self:
        """Load files or folders beside the bundled data. The result is cached on disk."""
        paths, options = tuple(map(Path, sources)), ReadOptions(encoding, skip_broken)
        return cls(Selection(paths, bundled, fetched, base_uri, options).snapshot(progress))

    def close(self) -> None:
        self.snapshot.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def schemes(self) -> dict[str, str]:
        """Each scheme's URI by its id."""
        return {id: scheme.resource.uri for id, scheme in self.snapshot.index.schemes.items()}

    @property
    def warnings(self) -> list[str]:
        """What was skipped or left out while loading."""
        return list(self.snapshot.manifest.warnings)

    def term(self, name: str, language: str = "en") -> Term:
        """Look a term up by its URI or prefixed name."""
        return look_up(self.snapshot, name, (language.lower(),))

    def query(self, sparql: str, timeout: float = 60.0) -> "Result":
        """Run a read-only SPARQL query over the union of all graphs, as the endpoint would."""
        from rdflib import Graph
        from rdflib.query import Result

        from termhub.sparql.messages import Limits, Query
        from termhub.sparql.once import run_once

        answer = run_once(self.snapshot, Query(sparql, "json", "ntriples"), Limits(timeout))
        if answer.format == "json":
            return Result.parse(BytesIO(answer.body), format="json")
        result = Result("CONSTRUCT")
        result.graph = Graph().parse(data=answer.body, format="nt")
        return result

    def validate(self, *shapes: PathName) -> "Report":
        """Check the data against the bundled shapes, and against `shapes` too."""
        from termhub.quality.validation import validate

        return validate(self.snapshot, [Path(file) for file in shapes])

    @cached_property
    def crosswalk(self) -> Crosswalk:
        return Crosswalk(self.snapshot)

    def area0(self, statement: str) -> Statement:
        """Parse and check an ISBD Area 0 statement.

        >>> Hub.open().area0("image (2D, still): projected").written()
        'Image (still ; 2-dimensional) : projected'
        """
        return self.crosswalk.area0(statement)

    def map(
        self,
        input: str,
        to: str | None = None,
        source: str | None = None,
        derived_only: bool = False,
        language: str = "en",
    ) -> Translation:
        """Translate a term, code, URI or Area 0 statement into the vocabulary `to`, or into all.

        >>> Hub.open().map("Text (tactile) : unmediated", to="marc-content").matches[0].notation
        'tct'
        """
        return self.crosswalk.translate(input, to, source, derived_only, (language.lower(),))

    def audit(self) -> list[Finding]:
        """Look for faults in all the loaded maps."""
        from termhub.quality.audit import audit

        return audit(self.crosswalk)

    def graph(self) -> "Graph":
        """A copy of the union of all graphs, inferences included, as an rdflib Graph."""
        from termhub.graph.bridge import as_graph
        from termhub.publish.dumps import all_triples

        return as_graph(all_triples(self.snapshot), self.snapshot.prefixes.for_writing())

    def export(self, output: IO[bytes], format: str = "nquads") -> None:
        """Write all as nquads, trig, ntriples, turtle, rdfxml or jsonld; or the maps as sssom."""
        from termhub.publish.dumps import write_dump
        from termhub.publish.sssom import write_sssom
        from termhub.rdf.syntaxes import FORMATS

        if format == "sssom":
            write_sssom(self.snapshot, output)
        elif format in FORMATS:
            write_dump(self.snapshot, output, FORMATS[format])
        else:
            names = ", ".join([*FORMATS, "sssom"])
            raise TermhubError(f"no format is called {format!r}; use one of {names}")
