"""The two ends of a translation, and what joins them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from termhub.mapping.area0.grammar import Part
from termhub.mapping.maps.category import Category
from termhub.mapping.maps.direct import Certainty, Chain, Relation

Basis = Literal["published", "derived", "both"]


@dataclass(frozen=True)
class Given:
    """One part of an input."""

    label: str
    categories: tuple[Category, ...]
    """One, or one for each sense or type where a statement lists several."""
    starts: tuple[Chain, ...] = ()
    """Where direct maps may be followed from."""
    uri: str | None = None
    scheme: str | None = None
    part: Part | None = None

    @cached_property
    def is_term(self) -> bool:
        """Whether it is one term as it stands, rather than something composed of terms."""
        return len(self.starts) == 1 and self.starts[0].hops == 0

    @cached_property
    def is_whole(self) -> bool:
        """Whether its ROF values say all that it means."""
        return all(c.values and not c.is_partial for c in self.categories)


@dataclass(frozen=True)
class Candidate:
    """A term of the target vocabulary, or something composed from its terms."""

    label: str
    category: Category
    scheme: str
    uri: str | None = None
    notation: str | None = None
    part: Part | None = None
    qualifier: str | None = None
    is_deprecated: bool = False


class Fit(NamedTuple):
    """A candidate that answers an input."""

    candidate: Candidate
    relation: Relation
    certainty: Certainty
    chain: Chain
    rank: tuple[float, ...] = ()
    """Among the equally certain, the lower the better."""
    tier: int = 0
    twins: tuple[str, ...] = ()
    """The labels of the other terms that the hub cannot tell from this one."""
