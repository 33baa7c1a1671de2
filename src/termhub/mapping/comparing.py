"""Compare two categories: the honest SKOS relation, and how far apart they are."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from termhub.mapping.category import Category, Value
from termhub.mapping.direct import Relation
from termhub.mapping.framework import Framework

# What one attribute adds to the distance. Claiming what the input does not say is worse than
# dropping what it says, and an open attribute (cartographic) says more than a closed one.
_USUAL, _DROPPED, _DROPPED_OPEN, _CLAIMED = 0.25, 1.0, 2.0, 2.0
_CLAIMED_UNSAYABLE = 7.0


class Comparison(NamedTuple):
    """`relation` is None when the categories conflict or have nothing of note in common."""

    relation: Relation | None
    distance: float = 0.0
    conflicts: frozenset[str] = frozenset()


class Comparer:
    def __init__(self, framework: Framework, usual: frozenset[str]) -> None:
        self.framework, self.usual = framework, usual
        self.compare = lru_cache(maxsize=100_000)(self._compare)

    def _compare(self, given: Category, other: Category) -> Comparison:
        """Equal categories are a close match, never an exact one: different terms can share one."""
        if not given.attributes & other.attributes and not (given.ruled_out or other.ruled_out):
            return Comparison(None)
        if conflicts := self.framework.clashes(given | other):
            return Comparison(None, conflicts=conflicts)
        shared = given.values & other.values
        dropped, claimed = self._beyond(given, other), self._beyond(other, given)
        is_narrower = bool(dropped) or given.is_partial
        is_broader = bool(claimed) or other.is_partial
        if not shared or (is_narrower and is_broader and self._are_usual(shared)):
            return Comparison(None)
        distance = self._weight(dropped, _DROPPED, _DROPPED_OPEN) + _DROPPED * given.is_partial
        distance += (
            self._weight(claimed, _CLAIMED, _CLAIMED) + _CLAIMED_UNSAYABLE * other.is_partial
        )
        if is_narrower and is_broader:
            return Comparison("relatedMatch", distance)
        if is_narrower or is_broader:
            return Comparison("broadMatch" if is_narrower else "narrowMatch", distance)
        return Comparison("closeMatch")

    def oddness(self, category: Category) -> int:
        return sum(value.uri not in self.usual for value in category.values)

    def _beyond(self, one: Category, other: Category) -> set[Value | None]:
        """What `one` says and `other` does not. None stands for a value that it rules out."""
        beyond: set[Value | None] = {*(one.values - other.values)}
        if any(not other.of(value.attribute) for value in one.ruled_out - other.ruled_out):
            beyond.add(None)
        return beyond

    def _weight(self, values: set[Value | None], closed: float, open: float) -> float:
        attributes = {v.attribute: v.uri in self.usual for v in sorted(filter(None, values))}
        return _USUAL * (None in values) + sum(
            _USUAL if is_usual else closed if attribute in self.framework.closed else open
            for attribute, is_usual in attributes.items()
        )

    def _are_usual(self, values: Iterable[Value]) -> bool:
        return all(value.uri in self.usual for value in values)
