"""Which files go into a snapshot."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

from termhub.errors import SourceError

RDF_SUFFIXES = {".ttl", ".nt", ".nq", ".trig", ".rdf", ".xml", ".owl", ".jsonld", ".json", ".n3"}

_PACKAGE = Path(__file__).parents[1]
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parents[1]
"""The folder that holds ontology/, mappings/ and shapes/: in the wheel, or in a checkout."""

ENTAILMENT = DATA / "ontology" / "entailment.ttl"


@dataclass(frozen=True)
class Source:
    """A file to load. `name` names its graph, and tells nothing of the folders above it."""

    path: Path
    name: str
    bundled: bool = False

    def __str__(self) -> str:
        return str(self.path)

    def graph(self, base: str) -> str:
        folder = "graph/" if self.bundled else "graph/source/"
        return base + folder + quote(self.name, errors="replace")


def bundled_sources() -> list[Source]:
    files = [f for part in ("ontology", "mappings") for f in sorted((DATA / part).rglob("*.ttl"))]
    return [Source(file, file.stem, bundled=True) for file in files if file != ENTAILMENT]


def find_sources(paths: Iterable[Path]) -> list[Source]:
    """Every file that `paths` name, directly or as a folder; each once, under its own name."""
    found: dict[Path, Source] = {}
    names: set[str] = set()
    for source in (source for path in paths for source in _expand(path)):
        if source.path.resolve() in found:
            continue
        name, number = source.name, 1
        while name in names:
            number += 1
            name = f"{number}/{source.name}"
        names.add(name)
        found[source.path.resolve()] = replace(source, name=name)
    return list(found.values())


def _expand(path: Path) -> list[Source]:
    if path.is_file():
        return [Source(path, path.name)]
    if not path.is_dir():
        is_url = str(path).startswith(("http:/", "https:/"))
        cause = (
            "termhub reads local files; download it first" if is_url else "no such file or folder"
        )
        raise SourceError(path, "not a regular file" if path.exists() else cause)
    folder = path.resolve().name
    sources = [Source(f, f"{folder}/{f.relative_to(path).as_posix()}") for f in _walk(path)]
    if not sources:
        raise SourceError(path, f"no RDF files here ({' '.join(sorted(RDF_SUFFIXES))})")
    return sources


def _walk(root: Path) -> Iterator[Path]:
    for folder, subfolders, files in os.walk(root):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for file in (Path(folder, name) for name in sorted(files) if not name.startswith(".")):
            if file.suffix.lower() in RDF_SUFFIXES:
                yield file
