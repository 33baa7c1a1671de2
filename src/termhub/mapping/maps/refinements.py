"""Apply the rules of mappings/refinements.ttl to a category."""

from dataclasses import dataclass, replace
from functools import lru_cache

from termhub.mapping.maps.category import Category, Value
from termhub.mapping.maps.facts import Fact
from termhub.mapping.maps.framework import Framework
from termhub.rdf.walks import grouped


@dataclass(frozen=True)
class Refinement:
    when: frozenset[str]
    sets_aside: frozenset[str]
    gives: Category
    assumes: Category


class Refinements:
    def __init__(self, framework: Framework) -> None:
        self.framework = framework
        facts = framework.facts
        rules = [self._read(facts.about(name)) for name in facts.ours("when")]
        self._rules = [rule for rule in rules if rule.sets_aside or rule.gives != Category()]
        self._rules.sort(key=lambda rule: not rule.sets_aside)
        self._assumptions = [rule for rule in rules if rule.assumes.values]
        self._named = frozenset().union(*(rule.when for rule in self._rules))
        self._applied = lru_cache(maxsize=20_000)(self._apply)
        self.usual = frozenset(uri for uris in facts.ours("assumes").values() for uri in uris)
        """The values that are likeliest when none is stated."""

    def assumed(self, category: Category) -> Category:
        """With the values that such resources usually have, where it has no others."""
        for rule in self._assumptions:
            if rule.when <= category.terms | {value.uri for value in category.values}:
                fuller = self.apply(category | rule.assumes)
                if fuller != category and not self.framework.clashes(fuller):
                    category = fuller
        return category

    def apply(self, category: Category) -> Category:
        """Many terms share their values, so the outcome is remembered."""
        bare = Category(category.values, category.ruled_out)
        refined = self._applied(bare, category.terms & self._named)
        if refined == bare:
            return category
        return Category(
            refined.values,
            refined.ruled_out,
            category.is_partial,
            category.terms,
            category.evidence + refined.evidence,
        )

    def _apply(self, category: Category, terms: frozenset[str]) -> Category:
        waiting = self._rules
        while True:
            present = terms | {value.uri for value in category.values}
            rule = next((rule for rule in waiting if rule.when <= present), None)
            if rule is None:
                return category
            waiting = [other for other in waiting if other is not rule]
            kept = frozenset(v for v in category.values if v.attribute not in rule.sets_aside)
            refined = replace(category, values=kept) | rule.gives
            # Values may be read past a general rule, but not past one about the term itself.
            is_about_term = bool(rule.when & terms) or bool(rule.gives.ruled_out)
            fits = is_about_term or not self.framework.clashes(refined)
            if fits and refined != category:
                category = refined

    def _read(self, facts: list[Fact]) -> Refinement:
        ours = self.framework.facts.snapshot.ours("")
        said = grouped((fact.predicate.removeprefix(ours), fact) for fact in facts)

        def uris(name: str) -> frozenset[str]:
            return frozenset(fact.value for fact in said.get(name, ()))

        def values(name: str) -> frozenset[Value]:
            return frozenset(filter(None, map(self.framework.value, uris(name))))

        def with_lineage(name: str) -> frozenset[Value]:
            return frozenset().union(*(self.framework.values(*value) for value in values(name)))

        evidence = tuple(
            f for name in ("setsAside", "adds", "rulesOut") for f in said.get(name, ())
        )
        gives = Category(with_lineage("adds"), values("rulesOut"), evidence=evidence)
        assumes = Category(with_lineage("assumes"), evidence=tuple(said.get("assumes", ())))
        return Refinement(uris("when"), uris("setsAside"), gives, assumes)
