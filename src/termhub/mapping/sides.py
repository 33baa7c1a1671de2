"""The two ends of a translation: what was given, and what might answer it."""

from dataclasses import dataclass

from termhub.mapping.category import Category
from termhub.mapping.direct import Chain
from termhub.mapping.grammar import Part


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
