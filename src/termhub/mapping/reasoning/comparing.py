"""Compare an input with the terms that their ROF values define."""

from collections.abc import Iterable
from functools import cached_property, lru_cache

from termhub.mapping.knowledge import CODES, STATEMENTS, Knowledge
from termhub.mapping.maps.category import Category
from termhub.mapping.sides import Given
from termhub.mapping.targets import Targets


class Definitions:
    """A term is defined by its values unless it is marked as meaning more than they say."""

    def __init__(self, knowledge: Knowledge, targets: Targets) -> None:
        self.knowledge, self.targets, self.framework = knowledge, targets, knowledge.framework
        self._categorizer = knowledge.categorizer
        self.is_bundled = lru_cache(maxsize=20_000)(self._is_bundled)
        self.met_by = lru_cache(maxsize=20_000)(self._met_by)
        self.within = lru_cache(maxsize=20_000)(self._within)

    def _is_bundled(self, term: str) -> bool:
        """Whether it is one of the bundled terms that are defined. Reasoning goes on from these."""
        category = self._categorizer.of(term)
        return (
            not category.is_partial
            and self.framework.is_telling(category)
            and any(synonym in self._stated for synonym in self._categorizer.synonyms.of(term))
            and not self._lists.isdisjoint(self.targets.all_lists(term))
        )

    @cached_property
    def _stated(self) -> dict[str, set[str]]:
        """The values that the bundled files give each term: a quick way to pass most terms over."""
        facts = self.knowledge.facts
        ours = facts.snapshot.ours
        stated: dict[str, set[str]] = {}
        for attribute in self.framework.attribute:
            for fact in filter(facts.is_bundled, facts.using(attribute)):
                stated.setdefault(fact.subject, set()).add(fact.value)
        for fact in filter(facts.is_bundled, facts.using(ours("when"))):
            own = stated.setdefault(fact.value, set())
            if fact.subject in facts.ours("setsAside"):
                own.clear()
        for fact in filter(facts.is_bundled, facts.using(ours("composedOf"))):
            stated.setdefault(fact.subject, set()).update(stated.get(fact.value, ()))
        return {term: values for term, values in stated.items() if term in self.targets.uris}

    @cached_property
    def _lists(self) -> set[str]:
        principal = {scheme.id for scheme in self.targets.principal}
        return principal - {CODES, STATEMENTS, *self.targets.equipment}

    def _defined(self, terms: Iterable[str]) -> dict[str, Category]:
        heads = map(self._categorizer.synonyms.head, terms)
        return {head: self._categorizer.of(head) for head in heads if self.is_bundled(head)}

    def is_same(self, given: Given, category: Category) -> bool:
        """A statement is compared on its content, its media type or both, as the term has them."""
        sides = self.framework.sides(category)
        own = (self.framework.on_sides(c, sides) if given.part else c for c in given.categories)
        return given.is_whole and all(
            c.values == category.values and self.framework.entails(category, c) for c in own
        )

    def _met_by(self, category: Category) -> dict[str, Category]:
        """By their heads. The types of one list exclude each other: a map is no `still image`."""
        uris, lists = {value.uri for value in category.values}, self.targets.type_lists
        near = self._defined(term for term, values in self._stated.items() if values <= uris)
        met = {head: own for head, own in near.items() if self.framework.entails(category, own)}
        return {
            head: own
            for head, own in met.items()
            if not any(own.values < met[o].values and lists(head) & lists(o) for o in met)
        }

    def _within(self, half: Category) -> dict[str, Category]:
        """The types that have all of a content's or a carrier's values, and more."""
        types = (t for t in self._stated if self.targets.schemes_of(t) & self.targets.exhaustive)
        return {
            head: own
            for head, own in self._defined(types if self.framework.is_telling(half) else ()).items()
            if half.values < own.values and self.framework.agree(half, own)
        }
