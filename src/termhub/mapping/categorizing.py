"""Find the category of a term: from its own values, its components, or a term it is mapped to."""

from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import or_

from termhub.mapping.category import Category
from termhub.mapping.direct import EQUIVALENCES, LONGEST_CHAIN, Chain, DirectMaps
from termhub.mapping.framework import Framework
from termhub.mapping.refinements import Refinements


class Categorizer:
    """Without `refinements`, it gives categories exactly as their maps state them."""

    def __init__(
        self, framework: Framework, direct: DirectMaps, refinements: Refinements | None
    ) -> None:
        self.framework, self.facts = framework, framework.facts
        self._direct, self._refinements = direct, refinements
        self._composed_of = self.facts.snapshot.ours("composedOf")
        self._partial = self.facts.snapshot.ours("narrowerThanCategory")
        self.own = lru_cache(maxsize=20_000)(self._own)
        self._with_borrowed = lru_cache(maxsize=20_000)(self._borrowing)
        self.of_terms = lru_cache(maxsize=20_000)(self._of_terms)

    def of(self, term: str) -> Category:
        return self.of_terms((term,))

    def refined(self, category: Category) -> Category:
        return self._refinements.apply(category) if self._refinements else category

    def _of_terms(self, terms: tuple[str, ...]) -> Category:
        """The category of a thing that all of `terms` describe. A qualifier outlasts a rule."""
        first, *rest = map(self._with_borrowed, terms)
        return self.refined(_union([self.refined(first), *rest]))

    def _own(self, term: str) -> Category:
        """Of two sources that disagree, the one loaded first is believed; `audit` tells of it."""
        category = Category(terms=frozenset([term]))
        for fact in self.facts.about(term):
            if attribute := self.framework.attribute.get(fact.predicate):
                value = Category(self.framework.values(attribute, fact.value), evidence=(fact,))
                if category | value != category and not self.framework.clashes(category | value):
                    category |= value
            elif fact.predicate == self._partial and fact.value in ("true", "1"):
                category |= Category(is_partial=True, evidence=(fact,))
        return category

    def _composed(self, term: str) -> Category:
        parts = [f.value for f in self.facts.about(term) if f.predicate == self._composed_of]
        if not parts:
            return self.own(term)
        return _union([self.refined(self.own(parts[0])), *map(self.own, parts[1:])])

    def _borrowing(self, term: str) -> Category:
        """A term takes a side that it lacks from an equivalent or broader term."""
        category = self._composed(term)
        has_own = bool(self._sides(category))
        for chain in self._lenders(term):
            lent, have = self._composed(chain.end), self._sides(category)
            is_own_claim = chain.facts[0].subject == term
            if not have & self._sides(lent) and (is_own_claim or not have):
                is_narrower = chain.relation == "broadMatch" and not has_own
                category |= Category(is_partial=is_narrower, evidence=chain.facts) | lent
        return category

    def _sides(self, category: Category) -> frozenset[str]:
        return self.framework.sides(self.refined(category))

    def _lenders(self, term: str) -> list[Chain]:
        """The nearest terms with values of their own, equivalents first."""
        found, seen, waiting = [], {term}, [Chain.start(term)]
        for chain in waiting:
            if chain.facts and self._sides(self._composed(chain.end)):
                found.append(chain)
            elif len(chain.facts) < LONGEST_CHAIN:
                for longer in map(chain.then, self._direct.steps(chain.end)):
                    if longer and longer.end not in seen and longer.relation in _LENDING:
                        seen.add(longer.end)
                        waiting.append(longer)
        return sorted(found, key=lambda chain: chain.relation == "broadMatch")


_LENDING = (*EQUIVALENCES, "broadMatch")


def _union(categories: Iterable[Category]) -> Category:
    return reduce(or_, categories)
