"""Direct maps: the links that files state between terms, and chains of them."""

from functools import lru_cache
from typing import Literal, NamedTuple, cast

from termhub.mapping.maps.facts import Fact, Facts
from termhub.rdf.namespaces import MATCHES, SKOS

Relation = Literal["exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch"]
RELATIONS = cast(tuple[Relation, ...], tuple(uri.removeprefix(SKOS) for uri in MATCHES))
EQUIVALENCES = RELATIONS[:2]
LONGEST_CHAIN = 3
"""Of close matches, which are not transitive."""

Certainty = Literal["certain", "usual", "possible"]
CERTAINTIES: tuple[Certainty, ...] = ("certain", "usual", "possible")

_RELATION_OF = dict(zip(MATCHES, RELATIONS, strict=True))
_PLACE = {name: place for names in (RELATIONS, CERTAINTIES) for place, name in enumerate(names)}


def inverse(relation: Relation) -> Relation:
    swapped: dict[Relation, Relation] = {"broadMatch": "narrowMatch", "narrowMatch": "broadMatch"}
    return swapped.get(relation, relation)


class Step(NamedTuple):
    to: str
    relation: Relation
    fact: Fact
    certainty: Certainty = "certain"


class Chain(NamedTuple):
    """A way from an input to `end`."""

    end: str
    relation: Relation
    facts: tuple[Fact, ...] = ()
    inexact_steps: int = 0
    certainty: Certainty = "certain"
    hops: int = 0
    """The steps that change the meaning, as one between synonyms does not."""

    @classmethod
    def start(cls, term: str, relation: Relation = "exactMatch") -> "Chain":
        steps = int(relation != "exactMatch")
        return cls(term, relation, (), steps, hops=steps)

    @classmethod
    def through_hub(
        cls, term: str, relation: Relation, certainty: Certainty, facts: tuple[Fact, ...]
    ) -> "Chain":
        """To the hub and out again is two steps, so nothing that follows counts as stated."""
        return cls(term, relation, facts, 2, certainty, 2)

    @property
    def is_stated(self) -> bool:
        """closeMatch is not transitive, so a longer chain is our conclusion, not the source's."""
        return self.inexact_steps <= 1

    @property
    def is_too_loose(self) -> bool:
        return self.relation in EQUIVALENCES and self.hops > LONGEST_CHAIN

    def then(self, step: Step, hops: int = 1) -> "Chain":
        inexact = int(step.relation != "exactMatch")
        return self.join(Chain(step.to, step.relation, (step.fact,), inexact, step.certainty, hops))

    def join(self, onward: "Chain") -> "Chain":
        """As loose and as unsure as the weaker of the two."""
        return Chain(
            onward.end,
            self.relation if _PLACE[self.relation] > _PLACE[onward.relation] else onward.relation,
            self.facts + onward.facts,
            self.inexact_steps + onward.inexact_steps,
            self.certainty
            if _PLACE[self.certainty] > _PLACE[onward.certainty]
            else onward.certainty,
            self.hops + onward.hops,
        )


class DirectMaps:
    def __init__(self, facts: Facts) -> None:
        self.facts, ours = facts, facts.snapshot.ours
        self._hedges: dict[str, Certainty] = {ours(f"{c}Match"): c for c in CERTAINTIES[1:]}
        self._exceptions = facts.ours("exceptionTo")
        self.steps = lru_cache(maxsize=20_000)(self._steps)

    def _steps(self, term: str) -> tuple[Step, ...]:
        """The SKOS mapping links of a term, in whichever direction they were stated."""
        onward = (f for f in self.facts.about(term) if f.predicate in _RELATION_OF)
        back = (f for f in self.facts.pointing_at(term) if f.predicate in _RELATION_OF)
        return (
            *(Step(f.value, _RELATION_OF[f.predicate], f) for f in onward),
            *(Step(f.subject, inverse(_RELATION_OF[f.predicate]), f) for f in back),
        )

    def hedged(self, term: str) -> list[Step]:
        """What a term is said to be usually, or possibly."""
        said = (fact for fact in self.facts.about(term) if fact.predicate in self._hedges)
        return [Step(f.value, "broadMatch", f, self._hedges[f.predicate]) for f in said]

    def parents(self, term: str) -> list[Step]:
        """The terms above it in its own vocabulary, but for those that it is an exception to."""
        excepted = self._exceptions.get(term, ())
        links = self.facts.hierarchy(term)
        return [Step(above, "broadMatch", fact) for above, fact in links if above not in excepted]
