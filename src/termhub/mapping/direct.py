"""Direct maps: SKOS mapping links between terms, and short chains of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from termhub.graph.namespaces import MATCHES, SKOS
from termhub.mapping.facts import Fact, Facts

Relation = Literal["exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch"]
RELATIONS = cast(tuple[Relation, ...], tuple(uri.removeprefix(SKOS) for uri in MATCHES))
EQUIVALENCES = RELATIONS[:2]
LONGEST_CHAIN = 3


def inverse(relation: Relation) -> Relation:
    swapped: dict[Relation, Relation] = {"broadMatch": "narrowMatch", "narrowMatch": "broadMatch"}
    return swapped.get(relation, relation)


class Step(NamedTuple):
    to: str
    relation: Relation
    fact: Fact


@dataclass(frozen=True)
class Chain:
    """A way from an input to `end`, in which at most one step is not an equivalence."""

    end: str
    relation: Relation
    facts: tuple[Fact, ...] = ()
    inexact_steps: int = 0

    @classmethod
    def start(cls, term: str, relation: Relation = "exactMatch") -> "Chain":
        return cls(term, relation, (), int(relation != "exactMatch"))

    @property
    def is_stated(self) -> bool:
        """closeMatch is not transitive, so a longer chain is our conclusion, not the source's."""
        return self.inexact_steps <= 1

    def then(self, step: Step) -> "Chain | None":
        if self.relation not in EQUIVALENCES and step.relation not in EQUIVALENCES:
            return None
        relation = max(self.relation, step.relation, key=RELATIONS.index)
        inexact = self.inexact_steps + (step.relation != "exactMatch")
        return Chain(step.to, relation, (*self.facts, step.fact), inexact)


class DirectMaps:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.steps = lru_cache(maxsize=20_000)(self._steps)

    def _steps(self, term: str) -> tuple[Step, ...]:
        """The links of a term, in whichever direction they were stated."""
        relation = dict(zip(MATCHES, RELATIONS, strict=True))
        onward = (f for f in self.facts.about(term) if f.predicate in relation)
        back = (f for f in self.facts.pointing_at(term) if f.predicate in relation)
        return (
            *(Step(f.value, relation[f.predicate], f) for f in onward),
            *(Step(f.subject, inverse(relation[f.predicate]), f) for f in back),
        )

    def chains(self, starts: Iterable[Chain]) -> dict[str, Chain]:
        """The most trustworthy chain to each term that one reaches, the starts included."""
        best: dict[str, Chain] = {}
        waiting = list(starts)
        for chain in waiting:
            if chain.end in best and _doubt(best[chain.end]) <= _doubt(chain):
                continue
            best[chain.end] = chain
            if len(chain.facts) < LONGEST_CHAIN:
                waiting += filter(None, map(chain.then, self.steps(chain.end)))
        return best


def _doubt(chain: Chain) -> tuple[bool, int, int]:
    return not chain.is_stated, RELATIONS.index(chain.relation), len(chain.facts)
