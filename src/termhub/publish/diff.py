"""What changed between two releases of a vocabulary."""

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from typing import Any

from termhub.findings import Finding
from termhub.graph.snapshot import Snapshot
from termhub.rdf.labels import Label, Role, best_label
from termhub.rdf.namespaces import MATCHES, ROF, SKOS
from termhub.sources.sheets.bundled_terms import names


@dataclass(frozen=True)
class Change:
    uri: str
    label: str
    what: str = ""
    """The language of a label, or the property of a link."""
    old: tuple[str, ...] = ()
    new: tuple[str, ...] = ()


@dataclass
class Diff:
    added: list[Change] = field(default_factory=list)
    removed: list[Change] = field(default_factory=list)
    deprecated: list[Change] = field(default_factory=list)
    reinstated: list[Change] = field(default_factory=list)
    relabelled: list[Change] = field(default_factory=list)
    translated: list[Change] = field(default_factory=list)
    """Concepts with a preferred label in a language that they lacked; `new` has the languages."""
    remapped: list[Change] = field(default_factory=list)
    moved: list[Change] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


class _Release:
    """What the files state, by URI."""

    def __init__(self, snapshot: Snapshot) -> None:
        rows, own = snapshot.index.rows, snapshot.base + "graph/"
        self.resources = {
            r.uri: r for r in snapshot.index.resources("1") if not r.uri.startswith(own)
        }
        self.concepts = {uri for uri, r in self.resources.items() if r.kind == "concept"}
        self.labels: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        self.links: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        labels = "label JOIN resource r ON r.id = resource WHERE role <= ?"
        for uri, language, text in rows(f"SELECT uri, language, text FROM {labels}", Role.PLAIN):
            self.labels[uri][language].add(text)
        for subject, predicate, value in rows("SELECT subject, predicate, value FROM fact"):
            if predicate in MATCHES or predicate.startswith(ROF):
                self.links[subject][names().canonical.get(predicate, predicate)].add(value)
        hierarchy = "broader JOIN resource c ON c.id = child JOIN resource p ON p.id = parent"
        for child, parent in rows(f"SELECT c.uri, p.uri FROM {hierarchy}"):
            self.links[child][SKOS + "broader"].add(parent)

    def name(self, uri: str) -> str:
        label = best_label(Label(t, tag) for tag, texts in self.labels[uri].items() for t in texts)
        return label.text if label else ""


def diff(old_snapshot: Snapshot, new_snapshot: Snapshot) -> Diff:
    old, new, found = _Release(old_snapshot), _Release(new_snapshot), Diff()
    found.added = [Change(uri, new.name(uri)) for uri in sorted(new.concepts - old.concepts)]
    found.removed = [Change(uri, old.name(uri)) for uri in sorted(old.concepts - new.concepts)]
    for uri in sorted(old.concepts & new.concepts):
        name = new.name(uri)
        if new.resources[uri].deprecated != old.resources[uri].deprecated:
            is_gone = new.resources[uri].deprecated
            (found.deprecated if is_gone else found.reinstated).append(Change(uri, name))
        changes = _differences(uri, name, old.labels[uri], new.labels[uri])
        found.relabelled += (change for change in changes if change.old)
        if languages := tuple(change.what for change in changes if not change.old):
            found.translated.append(Change(uri, name, new=languages))
    # A map may come alone, so its subjects need not be concepts here.
    for uri in sorted({*old.links, *new.links} - (old.concepts ^ new.concepts)):
        for change in _differences(uri, new.name(uri), old.links[uri], new.links[uri]):
            (found.moved if change.what == SKOS + "broader" else found.remapped).append(change)
    for uri in sorted(old.resources.keys() - new.resources.keys()):
        if old.resources[uri].kind != "other" or old.labels[uri]:
            message = (
                "This URI no longer resolves. Keep it, with owl:deprecated, if others may use it."
            )
            found.findings.append(Finding("warning", "uri-gone", uri, message))
    return found


def _differences(
    uri: str, name: str, old: dict[str, set[str]], new: dict[str, set[str]]
) -> list[Change]:
    return [
        Change(uri, name, key, tuple(sorted(old.get(key, ()))), tuple(sorted(new.get(key, ()))))
        for key in sorted(old.keys() | new.keys())
        if old.get(key) != new.get(key)
    ]
