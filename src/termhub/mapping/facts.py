"""The stated mapping triples, each with the graph that states it. Nothing inferred is here."""

from functools import lru_cache
from typing import NamedTuple

from termhub.graph.hierarchy import grouped
from termhub.graph.labels import Languages
from termhub.graph.manifest import Origin
from termhub.graph.snapshot import Snapshot


class Fact(NamedTuple):
    subject: str
    predicate: str
    value: str
    graph: str


class Facts:
    """Facts come in the order of loading, so the bundled ones are first."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.index = snapshot, snapshot.index
        self.label = lru_cache(maxsize=20_000)(self._label)

    def about(self, subject: str) -> list[Fact]:
        return self._where("subject", subject)

    def pointing_at(self, value: str) -> list[Fact]:
        return self._where("value", value)

    def using(self, predicate: str) -> list[Fact]:
        return self._where("predicate", predicate)

    def ours(self, name: str) -> dict[str, list[str]]:
        """The values of one of termhub's own properties, by subject."""
        return grouped((fact.subject, fact.value) for fact in self.using(self.snapshot.ours(name)))

    def numbers(self, name: str) -> dict[str, int]:
        return {s: int(values[0]) for s, values in self.ours(name).items() if values[0].isdecimal()}

    def origin(self, fact: Fact) -> Origin:
        return self.snapshot.manifest.origins[fact.graph]

    def _label(self, uri: str, languages: Languages = ()) -> str:
        label = self.index.label(uri, languages)
        return label.text if label else self.snapshot.prefixes.shorten(uri)

    def _where(self, column: str, value: str) -> list[Fact]:
        rows = self.index.rows(f"SELECT * FROM fact WHERE {column} = ? ORDER BY rowid", value)
        return list(dict.fromkeys(map(Fact._make, rows)))
