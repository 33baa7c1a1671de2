"""Find the terms that a name or a code may stand for, however it is spelt."""

import json
import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from termhub.graph.index import Resource, Scheme
from termhub.mapping.targets import MAX_SCHEME_TERMS, Targets
from termhub.rdf.labels import Role, language_rank
from termhub.rdf.text import fold
from termhub.rdf.walks import grouped
from termhub.spelling import nearest

EVERYDAY, GMD = "everyday", "gmd"
_MAX_NAMESAKES = 200
_UNRANKED = 99
_LABELS = """
    SELECT l.role, l.language, l.text, s.name, r.* FROM label l
    JOIN resource r ON r.id = l.resource JOIN member m ON m.concept = r.id
    JOIN scheme s ON s.resource = m.scheme
"""
_IN_SCHEMES = """
    SELECT l.role, l.language, l.text, s.name, r.* FROM json_each(?) j
    CROSS JOIN scheme s ON s.resource = j.value CROSS JOIN member m ON m.scheme = s.resource
    CROSS JOIN label l ON l.resource = m.concept CROSS JOIN resource r ON r.id = m.concept
"""
_WORDY = re.compile(r"[A-Z][a-z]{2}[A-Za-z]*")
"""A notation such as `MovingImage` is a name."""
_PLURAL = re.compile(r"(?<=\w\w)(?:ies|ie|y|e?s+e?s|es|e|s)\b")


Kind = Literal["best-known name", "name", "code"]
"""The best-known names are those of ISBD, RDA, MARC's lists, loaded terms and everyday use."""


class _Group(IntEnum):
    BEST_KNOWN, BEST_KNOWN_LOOSELY, OTHER, CODE, OTHER_LOOSELY = range(5)


_KINDS: tuple[Kind, ...] = ("best-known name", "best-known name", "name", "code", "name")


class Hit(NamedTuple):
    """The lower its `rank`, the likelier."""

    rank: tuple[float, ...]
    term: Resource
    scheme: str
    kind: Kind


class _Name(NamedTuple):
    role: int
    language: str
    text: str
    scheme: str
    term: Resource

    @classmethod
    def from_row(cls, row: Sequence[Any]) -> "_Name":
        return cls(row[0], row[1], row[2], row[3], Resource(*row[4:]))


def loosely(folded: str) -> str:
    """A name without its spaces and the endings that English plurals change.

    >>> [loosely(name) for name in ("e books", "ebook", "atlases", "atlas", "floppy disks")]
    ['ebook', 'ebook', 'atla', 'atla', 'floppdisc']
    """
    return _PLURAL.sub("", folded).replace("disk", "disc").replace(" ", "")


class Names:
    def __init__(self, targets: Targets) -> None:
        self.targets, self.index = targets, targets.index
        places = targets.facts.numbers("precedence")
        self._places = {
            s.id: places.get(s.resource.uri, _UNRANKED) for s in self.index.schemes.values()
        }
        self._by_initial = lru_cache(maxsize=1000)(self._names_from)
        self._spellings = lru_cache(maxsize=64)(self._spellings_in)

    def find(self, text: str, ids: set[str]) -> list[Hit]:
        """A code has no best-known vocabulary, so all its readings rank alike."""
        folded = fold(text)
        forms = filter(
            None, (folded, re.sub(r"(?<=\w{3})e?s$", "", folded), folded.removesuffix("s"))
        )
        sql = _LABELS + "WHERE l.folded = ? LIMIT ?"
        rows = (
            row
            for form in dict.fromkeys(forms)
            for row in self.index.rows(sql, form, _MAX_NAMESAKES)
        )
        names = [*map(_Name.from_row, rows), *self.like(folded)]
        hits: dict[tuple[Resource, str], Hit] = {}
        for name in (name for name in names if name.scheme in ids or not ids):
            is_notation, is_loose = name.role == Role.NOTATION, fold(name.text) != folded
            is_code, place = (
                is_notation and not _WORDY.fullmatch(name.text),
                self._place(name, text),
            )
            if is_code:
                group = _Group.CODE
            elif place <= self._places.get(EVERYDAY, 0):
                group = _Group.BEST_KNOWN_LOOSELY if is_loose else _Group.BEST_KNOWN
            else:
                group = _Group.OTHER_LOOSELY if is_loose else _Group.OTHER
            rank = (
                is_code and name.text != text,
                0 if is_notation else language_rank(name.language, ())[0],
                group,
                0 if is_code else place,
                name.role > Role.PLAIN,
                name.text.casefold() != text.casefold(),
            )
            if not (is_code and is_loose):
                hit, key = (
                    Hit(rank, name.term, name.scheme, _KINDS[group]),
                    (name.term, name.scheme),
                )
                hits[key] = min(hit, hits.get(key, hit))
        return sorted(hits.values(), key=lambda hit: (hit.rank, hit.term.id))

    def like(self, folded: str) -> list[_Name]:
        """The English names of mapped terms that are the same but for spaces and plurals."""
        return self._by_initial(folded[:1]).get(loosely(folded), [])

    def all_of(self, id: str) -> list[str]:
        schemes = [self.index.schemes[id]] if id in self.index.schemes else []
        return [name.text for name in self._of(schemes, "true")]

    def nearest(self, text: str, within: Sequence[Scheme]) -> str | None:
        """Among the names that start or end as it does, since a table may have many misses."""
        folded, by_end = fold(text), self._spellings(tuple(within or self.targets.mapped))
        labels = by_end.get((0, folded[:1]), {}) | by_end.get((-1, folded[-2:]), {})
        return next((labels[name] for name in nearest(folded, labels, 0.75)), None)

    def _place(self, name: _Name, typed: str) -> float:
        """Brackets mark a GMD, and a library's own mapped term outranks our everyday one."""
        if name.scheme == GMD and typed.startswith("["):
            return 0
        place = self._places[name.scheme]
        facts, uri = self.targets.facts, name.term.uri
        is_own = place == _UNRANKED and not all(map(facts.is_bundled, facts.about(uri)))
        if is_own and uri in self.targets.uris:
            return self._places.get(EVERYDAY, place) - 0.5
        return place

    def _names_from(self, initial: str) -> dict[str, list[_Name]]:
        condition = "substr(folded, 1, 1) = ? AND language LIKE 'en%'"
        names = self._of(self.targets.mapped, condition, initial)
        return grouped((loosely(fold(name.text)), name) for name in names)

    def _spellings_in(self, schemes: tuple[Scheme, ...]) -> dict[tuple[int, str], dict[str, str]]:
        names = [(fold(name.text), name.text) for name in self._of(schemes, "true")]
        ends = [((0, n[0][:1]), n) for n in names] + [((-1, n[0][-2:]), n) for n in names]
        return {end: dict(own) for end, own in grouped(ends).items()}

    def _of(self, schemes: Sequence[Scheme], condition: str, *values: str) -> Iterator[_Name]:
        modest = json.dumps([s.resource.id for s in schemes if s.size <= MAX_SCHEME_TERMS])
        rows = self.index.rows(f"{_IN_SCHEMES} WHERE {condition}", modest, *values)
        return (_Name.from_row(row) for row in rows)
