"""Labels, and the one order of languages in which they are chosen."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

Languages = tuple[str, ...]
"""A reader's language tags in lower case, the most wanted first."""


class Role(IntEnum):
    """What a label is to its resource, the strongest first."""

    PREFERRED = 0
    TITLE = 1
    PLAIN = 2
    ALTERNATIVE = 3
    NOTATION = 4
    HIDDEN = 5


class Label(NamedTuple):
    text: str
    language: str = ""
    role: Role = Role.PREFERRED


@lru_cache(maxsize=4096)
def language_rank(tag: str, languages: Languages) -> tuple[int, int, str]:
    """Order: each wanted language and its variants, English, no language, the rest by tag."""
    subtags = tag.split("-")
    for place, wanted in enumerate((*languages, "en")):
        wanted_subtags = wanted.split("-")
        if subtags[0] == wanted_subtags[0]:
            shared = len(set(subtags) & set(wanted_subtags))
            return place, -shared, tag
    return len(languages) + 1, 0, tag


def best_label(labels: Iterable[Label], languages: Languages = ()) -> Label | None:
    """The name to show. Of two in one language the shorter wins: the other is often a note.

    >>> best_label([Label("väri", "fi"), Label("colour", "en-gb")], ("en",)).text
    'colour'
    """
    return min(
        (label for label in labels if label.role <= Role.PLAIN),
        key=lambda n: (language_rank(n.language, languages), n.role, len(n.text), n.text),
        default=None,
    )


def in_best_language(texts: Sequence[Label], languages: Languages) -> list[Label]:
    """All of `texts` that are in the best language on offer."""
    tags = {text.language for text in texts}
    best = min(tags, key=lambda tag: language_rank(tag, languages), default="")
    return [text for text in texts if text.language == best]
