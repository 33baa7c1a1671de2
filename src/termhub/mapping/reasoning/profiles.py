"""All that follows from an input: what it certainly is, what it usually is, and what it may be.

Three things move the reasoning on. A stated link leads to a broader term; the hub leads to each
term whose ROF values the input has; and a usual link or an assumption fills in what is still
open. ROF alone never makes anything usual.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

from termhub.mapping.knowledge import Knowledge
from termhub.mapping.maps.category import Category
from termhub.mapping.maps.direct import EQUIVALENCES, Certainty, Chain, Relation
from termhub.mapping.maps.framework import CARRIER, CONTENT
from termhub.mapping.reasoning.comparing import Definitions
from termhub.mapping.sides import Given
from termhub.mapping.targets import Targets

Halves = dict[str, tuple[Category, ...]]
"""The categories of the content and of the carrier. A resource may have several of each."""


@dataclass(frozen=True)
class Profile:
    chains: dict[str, Chain]
    """To each concept that it certainly or usually is, by its head, the nearest first."""
    options: list[Chain]
    """To the concepts that it is said to be possibly, the commonest first."""
    certain: Halves
    likely: Halves
    """What is certain, filled in with what is usual."""

    @cached_property
    def categories(self) -> list[tuple[Certainty, Category]]:
        levels: dict[Certainty, Halves] = {"certain": self.certain, "usual": self.likely}
        return [(level, whole) for level, halves in levels.items() for whole in wholes(halves)]


def wholes(halves: Halves) -> list[Category]:
    """Each content with each carrier."""
    both = (halves[side] or (Category(),) for side in (CONTENT, CARRIER))
    return [content | carrier for content, carrier in product(*both)]


class Profiles:
    def __init__(self, knowledge: Knowledge, targets: Targets) -> None:
        self.knowledge, self.targets = knowledge, targets
        self.definitions = Definitions(knowledge, targets)
        self._of = lru_cache(maxsize=20_000)(self._reason)

    def of(self, given: Given, derived_only: bool = False) -> Profile:
        """With `derived_only`, by the hub alone."""
        return self._of(Given("", given.categories, given.starts, part=given.part), derived_only)

    def of_term(self, term: str, derived_only: bool = False) -> Profile:
        category = self.knowledge.categorizer.of(term)
        return self._of(Given("", (category,), (Chain.start(term),)), derived_only)

    def allows(self, halves: Halves, category: Category) -> bool:
        """Whether on each side something that is known agrees with the category."""
        framework = self.knowledge.framework
        for side in framework.sides(category):
            if halves[side] and not any(framework.agree(k, category) for k in halves[side]):
                return False
        return True

    def _reason(self, given: Given, derived_only: bool) -> Profile:
        return _Reasoning(self, given, derived_only).conclude()


class _Reasoning:
    def __init__(self, profiles: Profiles, given: Given, derived_only: bool) -> None:
        self.profiles, self.targets, self.given = profiles, profiles.targets, given
        self.knowledge, self.follows_links = profiles.knowledge, not derived_only
        self.framework, self.categorizer = self.knowledge.framework, self.knowledge.categorizer
        self.head = self.categorizer.synonyms.head
        self.chains: dict[str, Chain] = {}
        self.options: list[Chain] = []
        self.unasked: deque[Chain] = deque()
        """Reached, but not yet asked what they usually are."""
        self.halves: Halves = {side: self._halves_on(side) for side in (CONTENT, CARRIER)}
        self.consulted: Halves = {}
        self.loose: list[Chain] = []
        """Answers that nothing further follows from."""

    def conclude(self) -> Profile:
        starts = self.given.starts if self.follows_links else ()
        self.climb([start for start in starts if start.certainty == "certain"])
        self.consult_hub("certain")
        certain = dict(self.halves)
        self.climb([start for start in starts if start.certainty == "usual"])
        self.add_the_usual()
        if (
            sum(option.hops == 1 and self._is_open_content(option.end) for option in self.options)
            < 2
        ):
            self.assume()
            self.add_the_usual()
        for chain in self.loose:
            self.note(chain)
        options = [
            o for o in self.options if self.profiles.allows(certain, self.categorizer.of(o.end))
        ]
        return Profile(self.chains, options, certain, self.halves)

    def climb(self, waiting: list[Chain]) -> None:
        """Take in these terms, and all that they certainly are."""
        for chain in waiting:
            if self.head(chain.end) in self.chains:
                self.note(chain)
            elif self.absorb(chain):
                self.note(chain)
                if self.follows_links:
                    self.unasked.append(chain)
                    waiting += self._onward(chain)

    def note(self, chain: Chain) -> None:
        """Keep the surest way to a term, and of those the shortest."""
        known = self.chains.setdefault(self.head(chain.end), chain)
        if (chain.certainty != "certain", chain.hops) < (known.certainty != "certain", known.hops):
            self.chains[self.head(chain.end)] = chain

    def _onward(self, chain: Chain) -> Iterator[Chain]:
        links = self.categorizer.links(chain.end)
        # Past the input's own links, the hub is the judge of a term that has values.
        loose = (
            c for c in links.loose if not (chain.hops and self.categorizer.defined(c.end).values)
        )
        self.loose += map(chain.join, loose)
        if self.targets.type_lists(chain.end):  # The hub's reasons are plainer than a detour's.
            self.consult_hub(chain.certainty)
        return (c for c in map(chain.join, links.upward) if not c.is_too_loose)

    def absorb(self, chain: Chain) -> bool:
        """Add a term's values to what is known, unless they contradict it.

        A term's own links are believed even so: a comic is both text and still image.
        """
        category = self.categorizer.of(chain.end)
        if chain.hops == 0 or (not chain.facts and chain.certainty == "certain"):
            sides = self.framework.sides(category)
            return not any(self.framework.clashes(k) for side in sides for k in self.halves[side])
        if not self.profiles.allows(self.halves, category):
            if not (self.given.is_term and chain.hops == 1):
                return False
            if not self.targets.type_lists(chain.end):
                self.note(chain)
                return False
        for side in self.framework.sides(category):
            half, known = self.framework.on_sides(category, (side,)), self.halves[side]
            if not any(half.values <= k.values for k in known):
                half = Category(evidence=chain.facts) | half
                merged = tuple(self._merged(k, half) for k in known)
                self.halves[side] = (*known, half) if merged == known else merged
        return True

    def consult_hub(self, certainty: Certainty) -> None:
        """Take in each term that the known values define, until they grow no more."""
        while self.consulted != self.halves:
            self.consulted = dict(self.halves)
            for whole in wholes(self.consulted):
                self.climb(list(self._defined_by(whole, certainty)))

    def add_the_usual(self) -> None:
        """What is usual for a nearer term outranks what is usual for a broader one."""
        self.consult_hub("usual")
        while self.unasked:
            chain = self.unasked.popleft()
            is_own = self.given.is_term and chain.hops == 0
            links = self.knowledge.frequencies.hedged(chain.end)
            passed = filter(
                None, (link if is_own else self._passed_down(chain, link) for link in links)
            )
            found = sorted(
                map(chain.join, passed), key=lambda c: not self.targets.type_lists(c.end)
            )
            for link in found:
                if link.certainty == "possible":
                    self.options.append(link)
                elif self.targets.type_lists(link.end) or not self.targets.type_lists(chain.end):
                    self.climb([link])
                else:  # That a map is usually ONIX's sheet map does not make it a sheet.
                    self.note(link)
            self.consult_hub("usual")

    def assume(self) -> None:
        carrier = next(iter(self.halves[CARRIER]), Category())
        assumed = (self.knowledge.refinements.assumed(c | carrier) for c in self.halves[CONTENT])
        self.halves[CONTENT] = tuple(self.framework.on_sides(c, (CONTENT,)) for c in assumed)

    def _passed_down(self, chain: Chain, link: Chain) -> Chain | None:
        """What a broader term's link is worth: most cassettes hold music, but not all kinds."""
        is_same = chain.relation in EQUIVALENCES and chain.certainty == "certain"
        if not is_same and self.targets.type_lists(link.end):
            link, is_valid = link._replace(certainty="possible"), chain.certainty == "certain"
        else:
            is_classified = self.targets.schemes_of(link.end) & self.targets.classifying
            is_valid = is_same or bool(is_classified)
        return link if is_valid and self._is_open(link.end) else None

    def _is_open(self, term: str) -> bool:
        """Whether nothing nearer has spoken for the lists that this term is in."""
        above, all_lists = self.targets.above(term), self.targets.all_lists
        if lists := self.targets.type_lists(term):
            rivals = [*self.chains, *(self.head(option.end) for option in self.options)]
        else:  # Each of two contents has a Leader/06, so only a firmer claim bars one.
            lists = self.targets.schemes_of(term)
            rivals = [
                head
                for head, chain in self.chains.items()
                if chain.certainty == "certain"
                or (chain.hops <= 1 and lists & self.targets.schemes_of(chain.end))
            ]
        is_spoken_for = any(r not in above and not lists.isdisjoint(all_lists(r)) for r in rivals)
        return not is_spoken_for and self.profiles.allows(self.halves, self.categorizer.of(term))

    def _defined_by(self, whole: Category, certainty: Certainty) -> Iterator[Chain]:
        definitions = self.profiles.definitions
        for head, category in definitions.met_by(whole).items():
            if head not in self.chains:
                is_same = certainty == "certain" and definitions.is_same(self.given, category)
                relation: Relation = "closeMatch" if is_same else "broadMatch"
                facts = whole.evidence + category.evidence
                yield Chain.through_hub(head, relation, certainty, facts)

    def _is_open_content(self, term: str) -> bool:
        """Whether the input may still be this content type. Two such bar the assumptions."""
        category = self.categorizer.of(term)
        is_content = self.framework.sides(category) == {CONTENT} and self.targets.type_lists(term)
        return bool(is_content) and self.profiles.allows(self.halves, category)

    def _merged(self, known: Category, half: Category) -> Category:
        agree = self.framework.agree(known, half)
        return self.categorizer.refined(known | half) if agree else known

    def _halves_on(self, side: str) -> tuple[Category, ...]:
        halves = (self.framework.on_sides(c, (side,)) for c in self.given.categories)
        return tuple(dict.fromkeys(half for half in halves if half.values))
