"""Rank one vocabulary's candidates for one input, by the hub and by the direct maps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from termhub.graph.index import Scheme
from termhub.graph.text import fold
from termhub.mapping.category import Category
from termhub.mapping.comparing import Comparison
from termhub.mapping.direct import EQUIVALENCES, Chain, Relation
from termhub.mapping.knowledge import CODES, STATEMENTS, Knowledge
from termhub.mapping.sides import Candidate, Given
from termhub.mapping.targets import Targets

Basis = Literal["published", "derived", "both"]

# A direct map's place on the hub's scale of distances: equivalences come before all.
_DIRECT_DISTANCE: dict[Relation, float] = {
    "exactMatch": -3.0,
    "closeMatch": -2.0,
    "broadMatch": 0.2,
    "narrowMatch": 1.0,
    "relatedMatch": 6.0,
}
_CHAIN_PENALTY = 0.5


@dataclass(frozen=True)
class Fit:
    candidate: Candidate
    relation: Relation
    basis: Basis
    distance: float
    category: Category | None
    """The input's category, if the hub supports the match."""
    chain: Chain | None


class Matcher:
    def __init__(self, knowledge: Knowledge, targets: Targets) -> None:
        self.knowledge, self.targets = knowledge, targets
        self._chains = lru_cache(maxsize=64)(knowledge.direct.chains)
        self._hub_fits = lru_cache(maxsize=20_000)(self._find_hub_fits)
        self._verdict = lru_cache(maxsize=100_000)(self._compare)

    def fits(self, given: Given, scheme: Scheme, derived_only: bool = False) -> list[Fit]:
        """Best first. Among equals, a name like the input's comes first, then a plainer term."""
        chains = {} if derived_only else self._chains(given.starts)
        candidates = self._candidates(given, scheme, chains)
        fits = [fit for candidate in candidates if (fit := self._fit(given, candidate, chains))]
        words, oddness = set(_stems(given.label)), self.knowledge.comparer.oddness
        fits.sort(
            key=lambda fit: (
                fit.candidate.is_deprecated,
                fit.distance,
                fit.chain is None,
                -len(words.intersection(_stems(fit.candidate.label))),
                oddness(fit.candidate.category),
            )
        )
        return list(_without_noise(fits, scheme))

    def conflicts(self, given: Given, candidate: Candidate) -> frozenset[str]:
        hub, _ = self._verdict(given.categories, given.part is not None, candidate.category)
        return hub.conflicts

    def _compare(
        self, categories: tuple[Category, ...], is_statement: bool, other: Category
    ) -> tuple[Comparison, int]:
        """The best verdict, and which category gave it. A statement counts on the other's sides."""
        framework, found = self.knowledge.framework, []
        for category in categories:
            if is_statement:
                category = framework.on_sides(category, framework.sides(other))
            found.append(self.knowledge.comparer.compare(category, other))
        best = min(found, key=lambda c: (c.relation is None, len(c.conflicts), c.distance))
        number = found.index(best)
        if best.relation == "closeMatch" and any(c.relation != "closeMatch" for c in found):
            best = best._replace(relation="broadMatch")
        return best, number

    def _candidates(
        self, given: Given, scheme: Scheme, chains: dict[str, Chain]
    ) -> list[Candidate]:
        """With the named statements and categories that only a direct map leads to."""
        if scheme.id == STATEMENTS:
            parts = self.knowledge.grammar.parts
            reached = (uri for uri, chain in chains.items() if chain.facts)
            named = [self.targets.statement(parts[uri]) for uri in reached if uri in parts]
        elif scheme.id == CODES:
            named = [c for c in self.targets.listed(scheme) if c.uri in chains]
        else:
            listed = self.targets.listed(scheme)
            by_hub = self._hub_fits(given.categories, given.part is not None, scheme)
            return [c for n, c in enumerate(listed) if n in by_hub or c.uri in chains]
        return list(dict.fromkeys(named + self.targets.composed(scheme, given)))

    def _find_hub_fits(
        self, categories: tuple[Category, ...], is_statement: bool, scheme: Scheme
    ) -> frozenset[int]:
        """Many terms share a category, so this is worth remembering."""
        verdicts = (
            self._verdict(categories, is_statement, c.category) for c in self.targets.listed(scheme)
        )
        return frozenset(n for n, (hub, _) in enumerate(verdicts) if hub.relation)

    def _fit(self, given: Given, candidate: Candidate, chains: dict[str, Chain]) -> Fit | None:
        hub, number = self._verdict(given.categories, given.part is not None, candidate.category)
        chain = None if candidate.qualifier else chains.get(candidate.uri or "")
        if chain is None and hub.relation is None:
            return None
        category = given.categories[number] if hub.relation else None
        if chain and chain.is_stated:
            origins = {self.knowledge.facts.origin(fact) for fact in chain.facts}
            basis: Basis = "both" if hub.relation else "published"
            if "editorial" in origins or not origins:
                basis = "derived"
            distance = _DIRECT_DISTANCE[chain.relation]
            return Fit(candidate, chain.relation, basis, distance, category, chain)
        if chain and not hub.conflicts and (chain.relation in EQUIVALENCES or not hub.relation):
            distance = _DIRECT_DISTANCE[chain.relation] + _CHAIN_PENALTY
            return Fit(candidate, chain.relation, "derived", distance, category, chain)
        if hub.relation:
            return Fit(candidate, hub.relation, "derived", hub.distance, category, chain)
        return None


@lru_cache(maxsize=20_000)
def _stems(label: str) -> tuple[str, ...]:
    return tuple(word.removesuffix("s") for word in fold(label).split())


def _without_noise(fits: list[Fit], scheme: Scheme) -> Iterator[Fit]:
    """Leave out mere overlaps behind a better match, and all but the best composed forms."""
    seen: set[str | None] = set()
    has_better = False
    is_settled = any(fit.relation in EQUIVALENCES for fit in fits)
    least = 0 if is_settled else min((fit.distance for fit in fits if not fit.chain), default=0)
    for fit in fits:
        if scheme.id == STATEMENTS and not fit.chain and fit.distance > least:
            continue
        if fit.relation == "relatedMatch" and has_better and fit.basis == "derived":
            continue
        if fit.candidate.qualifier and fit.candidate.uri in seen:
            continue
        seen.add(fit.candidate.uri)
        has_better |= fit.relation != "relatedMatch"
        yield fit
