"""What is usual and what is common, as mappings/ has it: counted in records, or model-labelled."""

from functools import cached_property, lru_cache

from termhub.mapping.maps.direct import Chain, DirectMaps
from termhub.mapping.maps.facts import Fact
from termhub.mapping.maps.synonyms import Synonyms


class Frequencies:
    def __init__(self, direct: DirectMaps, synonyms: Synonyms) -> None:
        self._direct, self._facts, self._synonyms = direct, direct.facts, synonyms
        self.hedged = lru_cache(maxsize=20_000)(self._hedged)

    def commonness(self, term: str) -> float | None:
        """The share of records that have this content or carrier type."""
        return self._commonness.get(self._synonyms.head(term))

    def tally(self, link: Fact) -> tuple[int, int] | None:
        """For a link that was counted: in how many records, and out of how many."""
        return self._tallies.get((link.subject, link.value, link.graph))

    def _hedged(self, term: str) -> list[Chain]:
        """The usual and possible links: those that were counted first, each file's in its order."""
        links = self._synonyms.onward(term, self._direct.hedged)
        return sorted(links, key=lambda link: self.tally(link.facts[-1]) is None)

    @cached_property
    def _commonness(self) -> dict[str, float]:
        shares = self._facts.ours("commonness").items()
        numbers = ((term, own[0]) for term, own in shares if own[0].replace(".", "", 1).isdecimal())
        return {self._synonyms.head(term): float(share) for term, share in numbers}

    @cached_property
    def _tallies(self) -> dict[tuple[str, str, str], tuple[int, int]]:
        facts = self._facts
        keyed, records, totals = (
            facts.ours("keyed"),
            facts.numbers("records"),
            facts.numbers("outOf"),
        )
        return {
            (given.value, keyed[tally][0], given.graph): (records[tally], totals[tally])
            for given in facts.using(facts.snapshot.ours("given"))
            if (tally := given.subject) in keyed and tally in records and tally in totals
        }
