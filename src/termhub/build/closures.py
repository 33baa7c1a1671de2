"""Transitive closures within a limit, since n linked terms can make n² pairs."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from termhub.rdf.reach import islands
from termhub.rdf.walks import grouped, reachable

Pair = tuple[str, str]


class Closure(NamedTuple):
    pairs: list[Pair]
    left_out: list[str]
    """The terms whose pairs are not among them."""


def closure(steps: Sequence[Pair], limit: int) -> Closure:
    """A group of linked terms is closed whole or not at all, the smallest groups first."""
    onward, groups = grouped(steps), sorted(islands(steps), key=lambda g: (len(g), min(g)))
    pairs: list[Pair] = []
    for place, group in enumerate(groups):
        more = list(islice(_pairs(group, onward), limit - len(pairs) + 1))
        if len(pairs) + len(more) > limit:
            return Closure(pairs, [term for rest in groups[place:] for term in rest])
        pairs += more
    return Closure(pairs, [])


def _pairs(group: list[str], onward: dict[str, list[str]]) -> Iterator[Pair]:
    for start in group:
        for end in reachable(onward.get(start, ()), lambda term: onward.get(term, ())):
            yield start, end
