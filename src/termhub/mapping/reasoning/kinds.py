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
from termhub.rdf.walks import grouped, reachable


class _Below(NamedTuple):
    """The terms of one list, to be found from above."""

    places: dict[str, list[int]]
    """In the list, by head."""
    under: dict[str, list[str]]
    """The heads that one link leads up from, by the head that it leads to."""
    by_values: dict[Values, list[int]]


class Kinds:
    """Goes by a term's own links and values, which for a whole list is quicker than profiles."""

    def __init__(self, profiles: Profiles) -> None:
        self.profiles, self.targets, self.knowledge = profiles, profiles.targets, profiles.knowledge
        self.framework, self.categorizer = self.knowledge.framework, self.knowledge.categorizer
        self.synonyms = self.categorizer.synonyms
        self.chains = lru_cache(maxsize=20_000)(self._chains_from)
        self._categories = lru_cache(maxsize=20_000)(self._categories_of)
        self._below = lru_cache(maxsize=256)(self._index_below)
        self._heads_below = lru_cache(maxsize=64)(self._find_heads_below)

    def is_below(self, given: Given, candidate: Candidate, derived_only: bool) -> bool:
        above = self.profiles.of_term(candidate.uri or "", derived_only).chains
        is_above = given.is_term and self.synonyms.head(given.starts[0].end) in above
        return is_above or self.way_back(given, candidate, derived_only) is not None

    def maybe_below(self, given: Given, scheme: Scheme, derived_only: bool) -> Iterator[Candidate]:
        """The terms of a list that are worth asking `way_back` about."""
        by_head, _, by_values = self._below(scheme, derived_only)
        is_linked = given.is_term and not derived_only
        heads = self._heads_below(given.starts[0].end, scheme.id) if is_linked else ()
        places = {place for head in heads for place in by_head.get(head, ())}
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
        term = given.starts[0].end if given.is_term else ""
        heads = self._heads_below(term, candidate.scheme) if term and not derived_only else ()
        if self.synonyms.head(candidate.uri) in heads and (
            chain := self.chains(candidate.uri).get(self.synonyms.head(term))
        ):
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
            for certainty, own in self._categories(candidate.uri, derived_only):
                if self.framework.entails(own, category) and self._is_of(rival, own, category):
                    facts = category.evidence + own.evidence
                    return Chain.through_hub(candidate.uri, "broadMatch", certainty, facts)
        return None

    def _is_of(self, type: str, own: Category, category: Category) -> bool:
        """Values are not enough if they are generic, or are those of a rival type as well."""
        if type:
            return self.synonyms.head(type) in self.profiles.definitions.met_by(own)
        return self.framework.is_telling(category)

    def _find_heads_below(self, term: str, scheme: str) -> frozenset[str]:
        under = self._below(self.knowledge.index.schemes[scheme], False).under
        return frozenset(reachable([self.synonyms.head(term)], lambda head: under.get(head, ())))

    def _usual(self, term: str) -> list[Chain]:
        usual = (c for c in self.knowledge.frequencies.hedged(term) if c.certainty == "usual")
        lists = self.targets.type_lists
        return [chain for chain in usual if lists(chain.end) or not lists(term)]

    def _chains_from(self, term: str) -> dict[str, Chain]:
        """To each concept that the term certainly or usually is, by its head."""
        chains: dict[str, Chain] = {}
        for waiting in ([Chain.start(term)], self._usual(term)):
            for chain in waiting:
                if chains.setdefault(self.synonyms.head(chain.end), chain) is chain:
                    upward = map(chain.join, self.categorizer.links(chain.end).upward)
                    waiting += (longer for longer in upward if not longer.is_too_loose)
        return chains

    def _categories_of(self, term: str, derived_only: bool) -> list[tuple[Certainty, Category]]:
        likely = category = self.categorizer.of(term)
        if derived_only:
            return [("certain", category)]
        for link in self._usual(term):
            if self.framework.agree(likely, more := self.categorizer.of(link.end)):
                likely |= Category(evidence=link.facts) | more
        return [("certain", category), ("usual", self.categorizer.refined(likely))]

    def _index_below(self, scheme: Scheme, derived_only: bool) -> _Below:
        listed = enumerate(self.targets.listed(scheme))
        terms = [(c.uri or "", place) for place, c in listed if not c.qualifier]
        by_values = grouped((self._categories(t, derived_only)[-1][1].values, n) for t, n in terms)
        if derived_only:
            return _Below({}, {}, by_values)
        head, links = self.synonyms.head, self.categorizer.links
        steps = [(link.end, term) for term, _ in terms for link in self._usual(term)]
        starts = (*(term for term, _ in terms), *(end for end, _ in steps))
        above = reachable(starts, lambda term: (link.end for link in links(term).upward))
        steps += ((link.end, term) for term in above for link in links(term).upward)
        under = grouped((head(high), head(low)) for high, low in steps)
        return _Below(grouped((head(term), n) for term, n in terms), under, by_values)
