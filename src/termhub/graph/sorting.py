"""The order of labels in a language, and the order of notations."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import icu

_NUMBER = re.compile(r"[0-9]+")
_DECIMAL = re.compile(r"([^.]*[0-9])\.([0-9]+[^.]*)")


@lru_cache(maxsize=256)
def _locale(language: str) -> Any:
    return icu.Locale(language.replace("-", "_"))


def label_key(language: str) -> Callable[[str], bytes]:
    """A sort key by the language's own alphabet: in Swedish, ä comes after z."""
    collator = icu.Collator.createInstance(_locale(language))
    collator.setAttribute(icu.UCollAttribute.NUMERIC_COLLATION, icu.UCollAttributeValue.ON)
    key: Callable[[str], bytes] = collator.getSortKey
    return key


def notation_key(notation: str) -> str:
    """Whole numbers by their size; after a single point, digit by digit, as in Dewey.

    >>> sorted(["100", "30.8", "20", "30.11", "3", "30.1"], key=notation_key)
    ['3', '20', '30.1', '30.11', '30.8', '100']
    """
    if notation.isdecimal():
        return notation.zfill(20)
    decimal = _DECIMAL.fullmatch(notation)
    whole, fraction = (decimal[1], "." + decimal[2]) if decimal else (notation, "")
    return _NUMBER.sub(lambda number: number[0].zfill(20), whole.casefold()) + fraction


def initials(labels: Sequence[str], language: str) -> list[tuple[str, int]]:
    """The index letters of sorted labels, each with the place of its first label."""
    alphabet = icu.AlphabeticIndex(_locale(language))
    alphabet.addLabels(_locale("en"))
    index = alphabet.buildImmutableIndex()
    found, start = [], 0
    while start < len(labels):
        bucket = index.getBucketIndex(labels[start])
        letter, kind = index.getBucket(bucket)
        found.append((letter if kind == 0 else "0-9" if bucket == 0 else "Other", start))
        start = bisect_left(labels, bucket + 1, start + 1, key=index.getBucketIndex)
    return found


def language_name(language: str) -> str:
    """A language in its own words."""
    name: str = _locale(language).getDisplayName(_locale(language))
    return name
