"""The rules of mappings/record-rules.ttl, and what they conclude from a record's clues."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from termhub.errors import TermhubError
from termhub.mapping.maps.facts import Fact
from termhub.rdf.text import fold
from termhub.rdf.walks import grouped
from termhub.records.clues import Clues
from termhub.records.lists import CARRIER, CONTENT, MEDIA, Lists, Type

_NAMES = Clues(*[""] * len(Clues._fields)).by_name().keys()
_ADDS = 0
"""The rank of a rule that adds to what the others give."""

Test = tuple[str, re.Pattern[str]]


@dataclass(frozen=True)
class Rule:
    name: str
    reason: str
    tag: str
    rank: int
    when: list[Test]
    unless: list[Test]
    gives: list[Type]
    looks_up: str


class Conclusion(NamedTuple):
    type: Type
    why: str


class Rules:
    def __init__(self, lists: Lists) -> None:
        self.lists, facts = lists, lists.facts
        rules = sorted(map(self._read, facts.ours("rank")), key=lambda rule: rule.rank)
        self._ranked = {
            tag: grouped((rule.rank, rule) for rule in rules if rule.tag == tag)
            for tag in lists.source
        }
        forms, kinds = facts.ours("formPlace"), facts.ours("kindPlace")
        self.places = {
            uri[-1]: (_place(forms[uri][0]), _place(kinds.get(uri, [""])[0])) for uri in forms
        }
        carriers = (t for t in lists.types if t.tag == CARRIER and t.code and t.rda_uri)
        self._units = {fold(label.text): type for type in carriers for label in type.labels}
        names = "|".join(sorted(self._units, key=len, reverse=True))
        self._unit = re.compile(rf"(?:^|9 )({names})s?\b")
        self.conclude = lru_cache(maxsize=20_000)(self._conclude)

    def _conclude(
        self, clues: Clues, media: tuple[Type, ...] = (), carriers: tuple[Type, ...] = ()
    ) -> dict[str, list[Conclusion]]:
        """By tag. `media` and `carriers` are what the record has already, and are respected."""
        named = clues.by_name()
        hinted = self._first(MEDIA, named)
        found = self._first(CARRIER, named, set(media or (hint.type for hint in hinted)))
        implied = [
            Conclusion(type, f"the carrier is {carrier.name}")
            for carrier in carriers or [conclusion.type for conclusion in found]
            for type in self.lists.media_of([carrier])
        ]
        firsts = {CONTENT: self._first(CONTENT, named), MEDIA: implied or hinted, CARRIER: found}
        return {
            tag: first and _distinct([*first, *self._given(tag, _ADDS, named)])
            for tag, first in firsts.items()
        }

    def _first(
        self, tag: str, clues: dict[str, str], media: set[Type] | None = None
    ) -> list[Conclusion]:
        """What the best rank gives that gives anything, of these media types if there are any."""
        for rank in self._ranked[tag]:
            given = self._given(tag, rank, clues) if rank != _ADDS else []
            if media and given:
                given = [c for c in given if media.intersection(self.lists.media_of([c.type]))]
            if given:
                return _distinct(given)
        return []

    def _given(self, tag: str, rank: int, clues: dict[str, str]) -> list[Conclusion]:
        given = []
        for rule in self._ranked[tag].get(rank, ()):
            for name, pattern in rule.when:
                if not pattern.search(clues[name]):
                    break
            else:
                if not any(pattern.search(clues[name]) for name, pattern in rule.unless):
                    types = rule.gives or self._looked_up(rule, clues[rule.looks_up])
                    given += [Conclusion(type, f"{rule.reason} ({rule.name})") for type in types]
        return given

    def _looked_up(self, rule: Rule, text: str) -> Iterator[Type]:
        translated = self.lists.translated
        if rule.looks_up == "007":
            for code in text.split():
                own = translated(code, rule.tag, "marc-007")
                yield from own if len(own) == 1 else ()
        elif rule.looks_up == "245$h":
            gmd = text.partition("]")[0].strip("[ .,:;/=")
            yield from translated(gmd, rule.tag, "gmd", rule.tag == CONTENT)[:1] if gmd else ()
        else:
            yield from (self._units[name] for name in self._unit.findall(fold(text)))

    def _read(self, uri: str) -> Rule:
        facts = self.lists.facts
        name, said = facts.snapshot.prefixes.shorten(uri), _by_local_name(facts.about(uri))
        try:
            gives = [self.lists.by_uri[type] for type in said.get("gives", ())]
            looks_up = "" if gives else said["looksUp"][0]
            tag = gives[0].tag if gives else said["marcField"][0]
            when, unless = ([_test(t) for t in said.get(p, ())] for p in ("when", "unless"))
            if looks_up:
                _test(looks_up)
            reason = said.get("reason", ["a rule says so"])[0]
            return Rule(name, reason, tag, int(said["rank"][0]), when, unless, gives, looks_up)
        except (KeyError, ValueError, re.error) as error:
            cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
            raise TermhubError(f"the rule {name} cannot be used: {cause}") from None


def _by_local_name(facts: list[Fact]) -> dict[str, list[str]]:
    return grouped((fact.predicate.rpartition("/")[2], fact.value) for fact in facts)


def _test(text: str) -> Test:
    name, _, pattern = text.partition(" ")
    if name not in _NAMES:
        raise ValueError(f"{name!r} is no clue; use one of {', '.join(_NAMES)}")
    return name, re.compile(pattern)


def _place(text: str) -> slice:
    """
    >>> _place("008/30-31")
    slice(30, 32, None)
    """
    numbers = [int(number) for number in re.findall(r"\d+", text)[1:]]
    return slice(numbers[0], numbers[-1] + 1) if numbers else slice(0)


def _distinct(conclusions: Iterable[Conclusion]) -> list[Conclusion]:
    return [same[0] for same in grouped((c.type, c) for c in conclusions).values()]
