"""A category of the RDA/ONIX Framework: attribute values, read under the open world."""

from dataclasses import dataclass, field
from typing import NamedTuple

from termhub.mapping.maps.facts import Fact


class Value(NamedTuple):
    attribute: str
    uri: str


@dataclass(frozen=True)
class Category:
    """An attribute without a value is unknown. A sub-value comes with all the values above it."""

    values: frozenset[Value] = frozenset()
    ruled_out: frozenset[Value] = frozenset()
    is_partial: bool = False
    """The term means more than the values say."""
    terms: frozenset[str] = field(default=frozenset(), compare=False)
    """The terms it was made from, to which refinements may apply."""
    evidence: tuple[Fact, ...] = field(default=(), compare=False)

    def __or__(self, other: "Category") -> "Category":
        return Category(
            self.values | other.values,
            self.ruled_out | other.ruled_out,
            self.is_partial or other.is_partial,
            self.terms | other.terms,
            self.evidence + other.evidence,
        )

    def of(self, attribute: str) -> frozenset[str]:
        return frozenset(value.uri for value in self.values if value.attribute == attribute)

    @property
    def attributes(self) -> frozenset[str]:
        return frozenset(value.attribute for value in self.values)
