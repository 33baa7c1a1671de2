"""Read a phrase that is built from everyday names: `2 adult DVDs`, `newspaper on microfilm`."""

import re
from collections.abc import Iterator
from functools import cached_property

from termhub.mapping.maps.category import Category
from termhub.mapping.maps.direct import Chain
from termhub.mapping.maps.framework import CARRIER, CONTENT
from termhub.mapping.reading.names import EVERYDAY, Names, loosely
from termhub.mapping.reasoning.profiles import Profiles
from termhub.mapping.sides import Given
from termhub.rdf.text import fold

_MOST_WORDS = 8
_AND = re.compile(r"\s*[+&]\s*|\s+(?:and|with|plus|w/)\s+", re.IGNORECASE)
_ON = ("on", "in", "as")

Words = tuple[str, ...]


class Phrases:
    def __init__(self, names: Names, profiles: Profiles) -> None:
        self.names, self.profiles, self.knowledge = names, profiles, profiles.knowledge
        facts = self.knowledge.facts
        self._carriers, self._barred = facts.ours("carriesAnything"), facts.ours("notWith")

    @cached_property
    def _ignored(self) -> frozenset[str]:
        lists = self.knowledge.facts.ours("ignores").values()
        return frozenset(loosely(fold(word)) for words in lists for word in words)

    @cached_property
    def _words(self) -> frozenset[str]:
        """All that a phrase can be made of, so that most texts are ruled out at a glance."""
        ignored = self.knowledge.facts.ours("ignores").values()
        names = [*self.names.all_of(EVERYDAY), *_ON, *(name for own in ignored for name in own)]
        words = (word for name in map(fold, names) for word in (name, *name.split()))
        return frozenset(map(loosely, words))

    def read(self, text: str) -> list[Given]:
        """One part for each format that it joins with `and` or `+`; none unless all are known."""
        words = fold(_AND.sub(" ", text)).split()
        is_known = (word.isdecimal() or loosely(word) in self._words for word in words)
        if len(words) > _MOST_WORDS or not all(is_known):
            return []
        parts = [self._read(tuple(fold(piece).split())) for piece in _AND.split(text)]
        return [part for part in parts if part] if all(parts) else []

    def _read(self, words: Words) -> Given | None:
        if term := self._named(words):
            category = self.knowledge.categorizer.of(term)
            return Given(
                self.knowledge.facts.label(term), (category,), (Chain.start(term),), term, EVERYDAY
            )
        for cut in range(1, len(words)):
            if first := self._named(words[:cut]):
                second = self._named(words[cut + (words[cut] in _ON) :])
                if second and (first in self._carriers) != (second in self._carriers):
                    return self._carried(*sorted((first, second), key=self._carriers.__contains__))
        return None

    def _named(self, words: Words) -> str | None:
        """The format that is left when counts and words such as `adult` are taken off the ends."""
        spans = [
            words[start:end]
            for start in self._skips(words)
            for end in (len(words) - skip for skip in self._skips(words[::-1], step=-1))
            if any(name.scheme == EVERYDAY for name in self.names.like(" ".join(words[start:end])))
        ]
        span = max(
            spans, key=lambda s: (loosely(" ".join(s)) not in self._ignored, len(s)), default=()
        )
        hits = self.names.find(" ".join(span), {EVERYDAY}) if span else []
        return hits[0].term.uri if hits else None

    def _skips(self, words: Words, step: int = 1) -> Iterator[int]:
        """How many of the first words can be passed over. A `step` of -1 is for reversed words."""
        skips = [0]
        for skip in skips:
            yield skip
            for end in range(skip + 1, len(words)):
                phrase = " ".join(words[skip:end][::step])
                is_count = phrase.isdecimal() and step == 1
                if (is_count or loosely(phrase) in self._ignored) and end not in skips:
                    skips.append(end)

    def _carried(self, what: str, how: str) -> Given | None:
        """The content of one format on the carrier of another; as our own work, only usual."""
        reached = self.profiles.of_term(what).chains
        if any(
            self.knowledge.categorizer.synonyms.head(t) in reached
            for t in self._barred.get(how, ())
        ):
            return None
        types = [self._type(what, CONTENT), self._type(how, CARRIER)]
        starts = tuple(Chain(c.end, "broadMatch", c.facts, 2, "usual", 2) for c in types if c)
        label = self.knowledge.facts.label
        unknown = (Category(is_partial=True),)
        return (
            Given(f"{label(what)} ({label(how)})", unknown, starts, scheme=EVERYDAY)
            if all(types)
            else None
        )

    def _type(self, term: str, side: str) -> Chain | None:
        """Its content type or its carrier type."""
        knowledge, chains = self.knowledge, self.profiles.of_term(term).chains
        for head, chain in chains.items():
            is_on_side = side in knowledge.framework.sides(knowledge.categorizer.of(head))
            if is_on_side and knowledge.frequencies.commonness(head) is not None:
                return chain
        return None
