"""Proactive negotiation (RFC 9110, section 12): media type, language and gzip."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from termhub.rdf.labels import Languages
from termhub.rdf.syntaxes import Format

HTML = Format("html", "HTML", "html", "text/html", ("application/xhtml+xml",))
JSON = Format("json", "JSON", "json", "application/json")
TEXT = Format("text", "text", "txt", "text/plain")

_MAX_LANGUAGES = 6
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"?')
_WEIGHT = re.compile(r"\d?\.\d*|\d")
_LANGUAGE = re.compile(r"[a-z]{2,3}(-[a-z0-9]{1,8}){0,4}")


class Preference(NamedTuple):
    value: str
    weight: float
    has_parameters: bool


@lru_cache(maxsize=256)
def preferences(header: str) -> tuple[Preference, ...]:
    """The members of an Accept-like header; one with a malformed weight is left out."""
    found = []
    for member in _QUOTED.sub("", header.lower()).split(","):
        value, *parameters = (part.strip() for part in member.split(";"))
        named = {n.strip(): v.strip() for n, _, v in (p.partition("=") for p in parameters if p)}
        weight = named.pop("q", "1")
        if value and weight.isascii() and _WEIGHT.fullmatch(weight) and weight != ".":
            found.append(Preference(value, min(float(weight), 1.0), bool(named)))
    return tuple(found)


def choose(accept: str, offers: Sequence[Format]) -> Format | None:
    """The offer with the highest weight; among equals, one that was named, then the first.

    >>> choose("text/*;q=0.5, application/json", [HTML, JSON]).name
    'json'
    """
    return _choose(accept, tuple(offers))


@lru_cache(maxsize=256)
def _choose(accept: str, offers: tuple[Format, ...]) -> Format | None:
    ranges = [r for r in preferences(accept) if "/" in r.value or r.value == "*"]
    if not ranges:
        return offers[0]
    scores = [_score(offer, ranges) for offer in offers]
    best = max(scores)
    return offers[scores.index(best)] if best[0] > 0 else None


def _score(offer: Format, ranges: list[Preference]) -> tuple[float, int]:
    """The most specific range that covers an offer gives its weight (section 12.5.1)."""
    precedence = {"*": 0, "*/*": 0, offer.media_type.split("/")[0] + "/*": 1, offer.media_type: 3}
    precedence |= dict.fromkeys(offer.also_known_as, 2)
    matching = [
        (precedence[r.value], not r.has_parameters, r.weight)
        for r in ranges
        if r.value in precedence
    ]
    specificity, _, weight = max(matching, default=(0, False, 0.0))
    return weight, specificity


def wanted_languages(header: str) -> Languages:
    """The tags of an Accept-Language header, the most wanted first.

    >>> wanted_languages("en;q=0.5, fr-CA, de;q=0, *")
    ('fr-ca', 'en')
    """
    ranked = sorted(preferences(header), key=lambda preference: -preference.weight)
    tags = (p.value for p in ranked if p.weight and _LANGUAGE.fullmatch(p.value))
    return tuple(dict.fromkeys(tags))[:_MAX_LANGUAGES]


@lru_cache(maxsize=64)
def takes_gzip(header: bytes) -> bool:
    weights = {p.value: p.weight for p in preferences(header.decode("latin-1"))}
    return weights.get("gzip", weights.get("x-gzip", weights.get("*", 0))) > 0
