"""Apply the rules of mappings/refinements.ttl to a category."""

from dataclasses import dataclass, replace

from termhub.graph.hierarchy import grouped
from termhub.mapping.category import Category, Value
from termhub.mapping.facts import Fact
from termhub.mapping.framework import Framework


@dataclass(frozen=True)
class Refinement:
    when: frozenset[str]
    sets_aside: frozenset[str]
    gives: Category


class Refinements:
    def __init__(self, framework: Framework) -> None:
        self.framework = framework
        facts = framework.facts
        self._rules = [self._read(facts.about(name)) for name in facts.ours("when")]
        self._rules.sort(key=lambda rule: not rule.sets_aside)
        self.usual = frozenset(uri for uris in facts.ours("assumes").values() for uri in uris)
        """The values that are likeliest when none is stated."""

    def apply(self, category: Category) -> Category:
        waiting = self._rules
        while True:
            present = category.terms | {value.uri for value in category.values}
            rule = next((rule for rule in waiting if rule.when <= present), None)
            if rule is None:
                return category
            waiting = [other for other in waiting if other is not rule]
            kept = frozenset(v for v in category.values if v.attribute not in rule.sets_aside)
            refined = replace(category, values=kept) | rule.gives
            # Values may be read past a general rule, but not past one about the term itself.
            is_about_term = bool(rule.when & category.terms) or bool(rule.gives.ruled_out)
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

        added = frozenset().union(*(self.framework.values(*value) for value in values("adds")))
        evidence = tuple(
            f for name in ("setsAside", "adds", "rulesOut") for f in said.get(name, ())
        )
        gives = Category(added, values("rulesOut"), evidence=evidence)
        return Refinement(uris("when"), uris("setsAside"), gives)
