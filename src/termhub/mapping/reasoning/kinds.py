"""Look down from an input: the terms that are, certainly or usually, kinds of it."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from termhub.graph.index import Scheme
from termhub.mapping.maps.category import Category
from termhub.mapping.maps.direct import Certainty, Chain
from termhub.mapping.maps.framework import Values
from termhub.mapping.reasoning.profiles import Profiles
from termhub.mapping.sides import Candidate, Given
from termhub.rdf.walks import grouped


class Sketch(NamedTuple):
    """What a term's own links and values say: quicker than a profile, for a whole list."""

    chains: dict[str, Chain]
    categories: list[tuple[Certainty, Category]]


class Kinds:
    def __init__(self, profiles: Profiles) -> None:
        self.profiles, self.targets, self.knowledge = profiles, profiles.targets, profiles.knowledge
        self.framework, self.categorizer = self.knowledge.framework, self.knowledge.categorizer
        self.synonyms = self.categorizer.synonyms
        self.sketch = lru_cache(maxsize=20_000)(self._sketch_of)
        self._below = lru_cache(maxsize=256)(self._index_below)

    def is_below(self, given: Given, candidate: Candidate, derived_only: bool) -> bool:
        above = self.profiles.of_term(candidate.uri or "", derived_only).chains
        is_above = given.is_term and self.synonyms.head(given.starts[0].end) in above
        return is_above or self.way_back(given, candidate, derived_only) is not None

    def maybe_below(self, given: Given, scheme: Scheme, derived_only: bool) -> Iterator[Candidate]:
        """The terms of a list that are worth asking `way_back` about."""
        by_head, by_values = self._below(scheme, derived_only)
        places = set(
            by_head.get(self.synonyms.head(given.starts[0].end), ()) if given.is_term else ()
        )
        for category in given.categories if given.is_whole else ():
            halves = [
                self.framework.on_sides(category, (s,)).values
                for s in self.framework.sides(category)
            ]
            places.update(
                *(own for values, own in by_values.items() if any(h <= values for h in halves))
            )
        return map(self.targets.listed(scheme).__getitem__, sorted(places))

    def way_back(self, given: Given, candidate: Candidate, derived_only: bool) -> Chain | None:
        """How the candidate is, certainly or usually, a kind of the input."""
        if candidate.qualifier or candidate.uri is None:
            return None
        sketch, term = (
            self.sketch(candidate.uri, derived_only),
            given.starts[0].end if given.is_term else "",
        )
        if term and (chain := sketch.chains.get(self.synonyms.head(term))):
            return self.synonyms.along(chain, term)
        lists = self.targets.type_lists
        if not given.is_whole or lists(term) & lists(candidate.uri):
            return None
        rival = term if lists(term) and not lists(candidate.uri) else ""
        for category in given.categories:
            if given.part and candidate.category.values and not candidate.category.is_partial:
                category = self.framework.on_sides(
                    category, self.framework.sides(candidate.category)
                )
            for certainty, own in sketch.categories:
                if self.framework.entails(own, category) and self._is_of(rival, own, category):
                    facts = category.evidence + own.evidence
                    return Chain.through_hub(candidate.uri, "broadMatch", certainty, facts)
        return None

    def _is_of(self, type: str, own: Category, category: Category) -> bool:
        """Values are not enough if they are generic, or are those of a rival type as well."""
        if type:
            return self.synonyms.head(type) in self.profiles.definitions.met_by(own)
        return self.framework.is_telling(category)

    def _sketch_of(self, term: str, derived_only: bool) -> Sketch:
        category, head = self.categorizer.of(term), self.synonyms.head
        if derived_only:
            return Sketch({}, [("certain", category)])
        usual = [c for c in self.knowledge.frequencies.hedged(term) if c.certainty == "usual"]
        usual = [
            c for c in usual if self.targets.type_lists(c.end) or not self.targets.type_lists(term)
        ]
        chains: dict[str, Chain] = {}
        for waiting in ([Chain.start(term)], list(usual)):
            for chain in waiting:
                if chains.setdefault(head(chain.end), chain) is chain:
                    upward = map(chain.join, self.categorizer.links(chain.end).upward)
                    waiting += (longer for longer in upward if not longer.is_too_loose)
        likely = category
        for link in usual:
            if self.framework.agree(likely, more := self.categorizer.of(link.end)):
                likely |= Category(evidence=link.facts) | more
        return Sketch(chains, [("certain", category), ("usual", self.categorizer.refined(likely))])

    def _index_below(
        self, scheme: Scheme, derived_only: bool
    ) -> tuple[dict[str, list[int]], dict[Values, list[int]]]:
        """The places of a list's terms, by each concept above them and by their values."""
        listed = enumerate(self.targets.listed(scheme))
        sketches = [
            (n, self.sketch(c.uri or "", derived_only)) for n, c in listed if not c.qualifier
        ]
        return (
            grouped((head, n) for n, sketch in sketches for head in sketch.chains),
            grouped((sketch.categories[-1][1].values, n) for n, sketch in sketches),
        )
