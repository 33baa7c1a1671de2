"""Terms that are one concept under several names, such as an RDA term and its MARC code.

All that is said of one holds for the others, so they get the same answers. A close match makes
synonyms only if it is bundled, and if its two ends do not have different ROF values: a loose
link in a loaded file must not change what the bundled terms mean.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache

from termhub.mapping.maps.category import Category
from termhub.mapping.maps.direct import EQUIVALENCES, Chain, DirectMaps, Step
from termhub.mapping.maps.facts import Fact
from termhub.rdf.namespaces import MINTED
from termhub.rdf.walks import reachable


class Synonyms:
    def __init__(self, direct: DirectMaps, own: Callable[[str], Category]) -> None:
        self._direct, self._facts, self._own = direct, direct.facts, own
        self._groups: dict[str, tuple[str, ...]] = {}
        self.head = lru_cache(maxsize=100_000)(self._head)
        self.paths = lru_cache(maxsize=20_000)(self._paths)

    def of(self, term: str) -> tuple[str, ...]:
        """The term and its synonyms, in an order that is the same for each of them."""
        if term not in self._groups:
            if not self._equivalences(term):
                return (term,)
            self._sort_out(term)
        return self._groups[term]

    def _head(self, term: str) -> str:
        """The one that stands for them all."""
        return self.of(term)[0]

    def along(self, chain: Chain, synonym: str) -> Chain:
        """A chain, led on to a synonym of its end."""
        return chain if chain.end == synonym else chain.join(self.paths(chain.end)[synonym])

    def onward(self, term: str, steps: Callable[[str], Iterable[Step]]) -> list[Chain]:
        """From a term along the `steps` of all its synonyms, to other concepts."""
        paths = self.paths(term)
        return [
            paths[s].then(step) for s in self.of(term) for step in steps(s) if step.to not in paths
        ]

    def _paths(self, term: str) -> dict[str, Chain]:
        """The shortest chain to each synonym."""
        group, waiting = self.of(term), [Chain.start(term)]
        found = {term: waiting[0]}
        for chain in waiting:
            for step in self._equivalences(chain.end):
                if step.to in group and step.to not in found:
                    found[step.to] = chain.then(step, hops=0)
                    waiting.append(found[step.to])
        return found

    def _equivalences(self, term: str) -> list[Step]:
        steps = self._direct.steps(term)
        return [s for s in steps if s.relation in EQUIVALENCES and self._facts.is_bundled(s.fact)]

    def _sort_out(self, start: str) -> None:
        """Part all that is linked to `start` into groups, joining by published links first."""
        terms = reachable([start], lambda term: (step.to for step in self._equivalences(term)))
        groups: dict[str, tuple[str, ...]] = {term: (term,) for term in terms}
        links = {step.fact for term in terms for step in self._equivalences(term)}
        for link in sorted(links, key=self._precedence):
            joined = tuple(dict.fromkeys((*groups[link.subject], *groups[link.value])))
            if len({own for own in map(self._own, joined) if own.values}) <= 1:
                groups.update(dict.fromkeys(joined, joined))
        self._groups.update(groups)

    def _precedence(self, link: Fact) -> tuple[bool, list[str]]:
        names = [part.replace(self._facts.snapshot.base, MINTED) for part in link]
        return self._facts.origin(link) != "published", names
