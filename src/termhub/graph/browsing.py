"""A scheme's tree and its A-Z index, in the reader's order and a page at a time."""

import json
from array import array
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from termhub.graph.index import Index, Resource, Scheme
from termhub.graph.sorting import initials, label_key, notation_key
from termhub.rdf.labels import Label, Languages, Role, best_label, language_rank

_TOPS = "SELECT concept AS id FROM member WHERE scheme = ? AND top"
_MEMBERS = "SELECT concept AS id FROM member WHERE scheme = ?"
_CHILDREN = """SELECT child AS id FROM broader JOIN resource ON resource.id = child
    WHERE parent = ? AND child != parent AND NOT deprecated"""


class Entry(NamedTuple):
    resource: Resource
    label: Label
    notation: str | None
    has_children: bool


class Listing(NamedTuple):
    ids: Sequence[int]
    initials: list[tuple[str, int]]


class Browser:
    def __init__(self, index: Index) -> None:
        self.index = index
        # Long lists are slow to sort, and must not be pushed out by many short ones.
        self._of_scheme = lru_cache(maxsize=64)(self._listing)
        self._of_concept = lru_cache(maxsize=256)(self._listing)

    def tops(self, scheme: Scheme, languages: Languages) -> Sequence[int]:
        return self._of_scheme(_TOPS, scheme.resource.id, languages, by_notation=True).ids

    def children(self, concept: Resource, languages: Languages) -> Sequence[int]:
        return self._of_concept(_CHILDREN, concept.id, languages, by_notation=True).ids

    def alphabet(self, scheme: Scheme, languages: Languages) -> Listing:
        return self._of_scheme(_MEMBERS, scheme.resource.id, languages, by_notation=False)

    def entries(self, ids: Sequence[int], languages: Languages) -> list[Entry]:
        labels = self.index.labels_of(ids)
        parents = self.index.rows(
            "SELECT j.value FROM json_each(?) j WHERE EXISTS "
            f"({_CHILDREN.replace('?', 'j.value')})",
            json.dumps(list(ids)),
        )
        with_children = {number for (number,) in parents}
        return [
            Entry(
                resource,
                best_label(own := labels.get(resource.id, []), languages) or Label(resource.uri),
                min((label.text for label in own if label.role == Role.NOTATION), default=None),
                resource.id in with_children,
            )
            for resource in self.index.by_ids(ids)
        ]

    def _listing(self, source: str, key: int, languages: Languages, by_notation: bool) -> Listing:
        """By notation if that is asked for and all have one, else by the label that is shown."""
        ids = [number for (number,) in self.index.rows(source, key)]
        if by_notation:
            notations = dict(
                self._texts(source, key, "min(text)", f"role = {Role.NOTATION} GROUP BY resource")
            )
            if len(notations) == len(ids):
                return Listing(
                    array("l", sorted(ids, key=lambda n: notation_key(notations[n]))), []
                )
        best: dict[int, tuple[object, ...]] = {}
        for number, text, tag, role in self._texts(
            source, key, "text, language, role", f"role <= {Role.PLAIN}"
        ):
            rank = (language_rank(tag, languages), role, len(text), text)
            if number not in best or rank < best[number]:
                best[number] = rank
        names = {number: str(rank[-1]) for number, rank in best.items()}
        language = languages[0] if languages else "en"
        collate = label_key(language)
        ids.sort(key=lambda number: collate(names.get(number, "")))
        letters = [] if by_notation else initials([names.get(n, "") for n in ids], language)
        return Listing(array("l", ids), letters)

    def _texts(self, source: str, key: int, columns: str, condition: str) -> list[Any]:
        join = f"({source}) t CROSS JOIN label ON label.resource = t.id"
        return self.index.rows(f"SELECT resource, {columns} FROM {join} WHERE {condition}", key)
