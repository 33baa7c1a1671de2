"""Find the category of a term: from its own values, its components, or a term it is mapped to."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from termhub.mapping.maps.category import Category
from termhub.mapping.maps.direct import EQUIVALENCES, Chain, DirectMaps
from termhub.mapping.maps.framework import Framework
from termhub.mapping.maps.refinements import Refinements
from termhub.mapping.maps.synonyms import Synonyms


class Links(NamedTuple):
    """The stated links of a term and its synonyms."""

    upward: list[Chain]
    """To what it certainly is, and takes values from."""
    loose: list[Chain]
    """To equivalents that lend it nothing."""
    others: list[Chain]
    """To narrower and related terms."""


class Categorizer:
    """Without `refinements`, it gives categories exactly as their maps state them."""

    def __init__(
        self, framework: Framework, direct: DirectMaps, refinements: Refinements | None
    ) -> None:
        self.framework, self.facts = framework, framework.facts
        self._direct, self._refinements = direct, refinements
        ours = self.facts.snapshot.ours
        self._composed_of, self._rules_out = ours("composedOf"), ours("rulesOut")
        self._partial = ours("narrowerThanCategory")
        self.own = lru_cache(maxsize=20_000)(self._own)
        self._described = lru_cache(maxsize=20_000)(self._describe)
        self.synonyms = Synonyms(direct, self._described)
        self.defined = lru_cache(maxsize=20_000)(self._defined)
        self.links = lru_cache(maxsize=20_000)(self._links)
        self._is_in_bundle = lru_cache(maxsize=20_000)(self._has_bundled_facts)
        self._leading_on = lru_cache(maxsize=20_000)(self._links_leading_on)
        self._climbs: dict[str, Chain] = {}
        self.of = lru_cache(maxsize=20_000)(self._borrowing)
        self.of_terms = lru_cache(maxsize=20_000)(self._of_terms)

    def qualified(self, term: str, qualifier: str) -> Category:
        """A qualifier such as `(tactile)` replaces the generic value that the term is read with."""
        plain, added = self.of(term), self.of(qualifier)
        generic = {v for v in plain.values if v.uri in self.framework.generic}
        kept = plain.values - {value for value in generic if value.attribute in added.attributes}
        return self.refined(replace(plain, values=kept) | added)

    def refined(self, category: Category) -> Category:
        return self._refinements.apply(category) if self._refinements else category

    def _of_terms(self, terms: tuple[str, ...]) -> Category:
        """The category of a thing that all of `terms` describe. A qualifier outlasts a rule."""
        first, *rest = map(self.of, terms)
        return self.refined(_union([first, *rest])) if rest else first

    def _own(self, term: str) -> Category:
        """Of two sources that disagree, the one loaded first is believed; `audit` tells of it."""
        category = Category(terms=frozenset([term]))
        for fact in self.facts.about(term):
            if attribute := self.framework.attribute.get(fact.predicate):
                value = Category(self.framework.values(attribute, fact.value), evidence=(fact,))
                if category | value != category and self.framework.agree(category, value):
                    category |= value
            elif fact.predicate == self._partial and fact.value in ("true", "1"):
                category |= Category(is_partial=True, evidence=(fact,))
            elif fact.predicate == self._rules_out and (barred := self.framework.value(fact.value)):
                category |= Category(ruled_out=frozenset([barred]), evidence=(fact,))
        return category

    def _describe(self, term: str) -> Category:
        parts = [f.value for f in self.facts.about(term) if f.predicate == self._composed_of]
        first, *rest = map(self.own, parts or [term])
        return self.refined(_union([self.refined(first), *rest])) if rest else self.refined(first)

    def _defined(self, term: str) -> Category:
        """The values of the term itself, or of a synonym."""
        for synonym, path in self.synonyms.paths(term).items():
            if (category := self._described(synonym)).values:
                return Category(evidence=path.facts) | category
        return self._described(term)

    def _links(self, term: str) -> Links:
        links = Links([], [], [])
        for chain in self.synonyms.onward(term, self._direct.steps):
            if chain.relation == "broadMatch" or self._lends(term, chain):
                links.upward.append(chain)
            else:
                (links.loose if chain.relation in EQUIVALENCES else links.others).append(chain)
        links.upward.sort(key=lambda chain: chain.relation == "broadMatch")
        parents = self.synonyms.onward(term, self._direct.parents)
        links.upward.extend(chain._replace(hops=2) for chain in parents)  # No file maps them so.
        return links

    def _lends(self, term: str, chain: Chain) -> bool:
        """An equivalent lends a side that the term lacks, but a loaded term none to a bundled."""
        if chain.relation not in EQUIVALENCES:
            return False
        is_own_claim, sides = chain.facts[-1].value == chain.end, self.framework.sides
        if have := sides(self.defined(term)):
            lent = sides(self.defined(chain.end))
            return is_own_claim and bool(lent) and not have & lent
        return is_own_claim or not self._is_in_bundle(term)

    def _has_bundled_facts(self, term: str) -> bool:
        about = (*self.facts.about(term), *(step.fact for step in self._direct.steps(term)))
        return any(map(self.facts.is_bundled, about))

    def _borrowing(self, term: str) -> Category:
        """A term takes a side that it lacks from equivalent and broader terms."""
        category, framework = self.defined(term), self.framework
        own_sides = framework.sides(category)
        for chain in self._lenders(term):
            lent = self.defined(chain.end)
            if not own_sides & framework.sides(lent) and framework.agree(category, lent):
                is_narrower = chain.relation == "broadMatch" and not own_sides
                category |= Category(is_partial=is_narrower, evidence=chain.facts) | lent
        return self.refined(category)

    def _lenders(self, term: str) -> Iterator[Chain]:
        """Nearest first. Our links add nothing to a category that its owner has published."""
        waiting = [self._climb(term)]
        seen = {self.synonyms.head(term), self.synonyms.head(waiting[0].end)}
        for chain in waiting:
            category = self.defined(chain.end)
            if chain.facts and category.values:
                yield chain
            values = (f for f in category.evidence if f.predicate in self.framework.attribute)
            if any(self.facts.origin(fact) == "published" for fact in values):
                continue
            for longer in map(chain.join, self._leading_on(chain.end)):
                if (head := self.synonyms.head(longer.end)) not in seen and not longer.is_too_loose:
                    seen.add(head)
                    waiting.append(longer)

    def _links_leading_on(self, term: str) -> list[Chain]:
        """The upward links, but for the points of a star: those lend nothing and lead only back."""
        return [
            link
            for link in self.links(term).upward
            if self.defined(link.end).values
            or any(onward.end != term for onward in self.links(link.end).upward)
        ]

    def _climb(self, term: str) -> Chain:
        """Up past the terms with one parent and nothing said of their values, each only once."""
        passed: dict[str, Chain] = {}
        while term not in self._climbs and term not in passed and not self.defined(term).evidence:
            upward = self.links(term).upward
            if len(upward) != 1 or upward[0].relation != "broadMatch":
                break
            passed[term], term = upward[0], upward[0].end
        chain = self._climbs.get(term, Chain.start(term))
        for below, link in reversed(passed.items()):
            chain = self._climbs[below] = link.join(chain)
        return chain


def _union(categories: Iterable[Category]) -> Category:
    return reduce(or_, categories)
