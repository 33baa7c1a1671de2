"""What a translation gives."""

from dataclasses import asdict, dataclass
from typing import Any

from termhub.graph.manifest import Origin
from termhub.mapping.maps.direct import Certainty, Relation
from termhub.mapping.sides import Basis


@dataclass(frozen=True)
class Evidence:
    """A triple behind a match, with the graph that states it and that graph's publications."""

    triple: tuple[str, str, str]
    text: str
    graph: str
    origin: Origin
    source: str
    reason: str | None = None


@dataclass(frozen=True)
class Match:
    part: int
    scheme: str
    uri: str | None
    label: str
    notation: str | None
    relation: Relation
    """From the input to this match: broadMatch means that the match is the broader."""
    basis: Basis
    tier: int
    """0 for the best of its part and vocabulary; matches of one tier are equally good."""
    is_guess: bool
    """The input leaves open whether this match or a rival is right: it is only `possible`."""
    why: str
    evidence: tuple[Evidence, ...]
    certainty: Certainty = "possible"
    """True of every such resource, of most, or of some."""


@dataclass(frozen=True)
class Field:
    """A line for a cataloguer to key: 336, 337, 338, Area 0, 181, 182 or 183."""

    part: int
    format: str
    """`MARC 21`, `ISBD` or `UNIMARC`."""
    tag: str
    text: str
    """As it is keyed, with `#` for a blank."""
    certainty: Certainty
    why: str


@dataclass(frozen=True)
class OtherReading:
    """Another term that the input is the name or the code of."""

    label: str
    scheme: str | None
    uri: str | None


@dataclass(frozen=True)
class Conflict:
    attribute: str
    name: str
    input: str
    nearest: str
    """What the nearest term of the target has instead."""


@dataclass(frozen=True)
class Unmapped:
    part: int
    input: str
    reason: str
    conflicts: tuple[Conflict, ...] = ()


@dataclass(frozen=True)
class Translation:
    input: str
    read_as: str | None
    source: str | None
    """The id of the vocabulary that the input was found in."""
    parts: tuple[str, ...]
    matches: tuple[Match, ...]
    """Best first within each part."""
    unmapped: tuple[Unmapped, ...]
    fields: tuple[Field, ...] = ()
    """What to key, if no one vocabulary was asked for."""
    other_readings: tuple[OtherReading, ...] = ()

    def best(self) -> list[Match]:
        """The first match of each part in each vocabulary."""
        first: dict[tuple[int, str], Match] = {}
        for match in self.matches:
            first.setdefault((match.part, match.scheme), match)
        return list(first.values())

    def sure(self, part: int, scheme: str) -> list[Match]:
        """The best matches, if they are certain or usual."""
        own = (match for match in self.matches if (match.part, match.scheme) == (part, scheme))
        return [match for match in own if match.tier == 0 and not match.is_guess]

    def as_json(self) -> dict[str, Any]:
        return asdict(self)
