"""The Framework's attributes and values, as the ontology gives them."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations

from termhub.mapping.maps.category import Category, Value
from termhub.mapping.maps.facts import Facts
from termhub.rdf.namespaces import RDFS, REGAP, ROF
from termhub.rdf.walks import reachable

CONTENT, CARRIER = ROF + "C10005", ROF + "C10004"

Values = frozenset[Value]


class Framework:
    def __init__(self, facts: Facts) -> None:
        self.facts, self.index = facts, facts.index
        domains = facts.using(RDFS + "domain")
        self.side = {f.subject: f.value for f in domains if f.value in (CONTENT, CARRIER)}
        """Whether each attribute describes content or a carrier."""
        aliases = facts.using(REGAP + "lexicalAlias")
        self.attribute = {name: name for name in self.side}
        """Each attribute by its URI and by its alias."""
        self.attribute |= {f.value: f.subject for f in aliases if f.subject in self.side}
        self.closed = frozenset(facts.ours("closed"))
        self.value_lists = {scheme: names[0] for scheme, names in facts.ours("valuesOf").items()}
        self.generic = frozenset(facts.ours("generic"))
        """The values that say too little to make a match alone."""
        self.lineage = lru_cache(maxsize=10_000)(self._lineage)
        self.value = lru_cache(maxsize=10_000)(self._value)
        self._parents = lru_cache(maxsize=50_000)(self._find_parents)
        self._listed_for = lru_cache(maxsize=50_000)(self._attribute_of_list)
        self._clashes = lru_cache(maxsize=100_000)(self._find_clashes)
        self._agree = lru_cache(maxsize=100_000)(self._find_agreement)
        self._sides = lru_cache(maxsize=10_000)(self._find_sides)
        self._only = lru_cache(maxsize=10_000)(self._values_on)

    def _lineage(self, uri: str) -> tuple[str, ...]:
        """A value and those above it, nearest first."""
        return tuple(reachable([uri], self._parents))

    def _find_parents(self, uri: str) -> list[str]:
        resource = self.index.resource(uri)
        return [parent.uri for parent in self.index.broader(resource)] if resource else []

    def values(self, attribute: str, uri: str) -> frozenset[Value]:
        return frozenset(Value(attribute, above) for above in self.lineage(uri))

    def _value(self, uri: str) -> Value | None:
        """A value with its attribute, which is that of its own list or of its parent's."""
        attribute = next(filter(None, map(self._listed_for, self.lineage(uri))), None)
        return Value(attribute, uri) if attribute else None

    def _attribute_of_list(self, uri: str) -> str | None:
        resource = self.index.resource(uri)
        lists = (s.resource.uri for s in self.index.schemes_of(resource)) if resource else ()
        return next(filter(None, map(self.value_lists.get, lists)), None)

    def narrowest(self, category: Category) -> list[Value]:
        """The values that no other value implies, in the order of their attributes."""
        implied = {(a, up) for a, uri in category.values for up in self.lineage(uri)[1:]}
        return sorted(category.values - implied)

    def sides(self, category: Category) -> frozenset[str]:
        return self._sides(category.values)

    def on_sides(self, category: Category, sides: Iterable[str]) -> Category:
        """The content or the carrier of a category alone."""
        wanted = frozenset(sides)
        values, ruled_out = (
            self._only(category.values, wanted),
            self._only(category.ruled_out, wanted),
        )
        return Category(values, ruled_out, category.is_partial, category.terms, category.evidence)

    def clashes(self, category: Category) -> frozenset[str]:
        """The attributes in which a category contradicts itself."""
        return self._clashes(category.values, category.ruled_out)

    def agree(self, one: Category, other: Category) -> bool:
        """Whether one resource can be of both categories."""
        return self._agree(one.values, one.ruled_out, other.values, other.ruled_out)

    def entails(self, one: Category, other: Category) -> bool:
        """Whether all that has the values of `one` has those of `other`, and none that it bars."""
        if not (other.values and other.values <= one.values and self.agree(one, other)):
            return False
        barred = other.ruled_out - one.ruled_out
        return all(one.of(v.attribute) or v.attribute not in self.closed for v in barred)

    def is_telling(self, category: Category) -> bool:
        return any(value.uri not in self.generic for value in category.values)

    def name(self, attribute: str) -> str:
        return self.facts.label(attribute).removeprefix("has ")

    def in_words(self, category: Category, attribute: str) -> str:
        """What a category says of one attribute, such as `sight` or `not hearing`."""
        stated = [v.uri for v in self.narrowest(category) if v.attribute == attribute]
        notable = category.ruled_out & category.values if stated else category.ruled_out
        denied = sorted(v.uri for v in notable if v.attribute == attribute)
        words = [*map(self.facts.label, stated), *(f"not {self.facts.label(v)}" for v in denied)]
        return " and ".join(words) or "unknown"

    def _find_sides(self, values: Values) -> frozenset[str]:
        return frozenset(self.side[value.attribute] for value in values)

    def _values_on(self, values: Values, sides: frozenset[str]) -> Values:
        return frozenset(value for value in values if self.side.get(value.attribute) in sides)

    def _find_agreement(self, one: Values, barred: Values, other: Values, more: Values) -> bool:
        return not self._clashes(one | other, barred | more)

    def _find_clashes(self, values: Values, ruled_out: Values) -> frozenset[str]:
        found = {value.attribute for value in values & ruled_out}
        for one, other in combinations(values, 2):
            if (
                one.attribute == other.attribute
                and one.attribute in self.closed
                and one.uri not in self.lineage(other.uri)
                and other.uri not in self.lineage(one.uri)
            ):
                found.add(one.attribute)
        return frozenset(found)
