"""The answers that are one of several: listed alternatives, and terms narrower than the input."""

from collections.abc import Iterator
from functools import lru_cache

from termhub.graph.index import Scheme
from termhub.mapping.maps.direct import EQUIVALENCES, Chain, Relation
from termhub.mapping.reasoning.kinds import Kinds
from termhub.mapping.reasoning.profiles import Halves, Profile, Profiles
from termhub.mapping.sides import Candidate, Fit, Given
from termhub.rdf.walks import depth_first, grouped

_UNLISTED = 1000
"""The place of an answer that is not among the input's listed alternatives."""


class Possibilities:
    def __init__(self, profiles: Profiles) -> None:
        self.profiles, self.targets, self.knowledge = profiles, profiles.targets, profiles.knowledge
        self.framework, self.categorizer = self.knowledge.framework, self.knowledge.categorizer
        self.synonyms = self.categorizer.synonyms
        self.kinds = Kinds(profiles)
        self._commonness = lru_cache(maxsize=20_000)(self._commonness_of)

    def fits(
        self, given: Given, profile: Profile, scheme: Scheme, sure: list[Fit], derived_only: bool
    ) -> list[Fit]:
        """Where the answer is settled, only what a file links to the input is worth adding."""
        is_types = scheme.id in self.targets.exhaustive
        is_settled = any(
            fit.certainty == "certain" and (is_types or fit.relation in EQUIVALENCES)
            for fit in sure
        )
        options = [option for option in profile.options if is_types or option.hops <= 1]
        if is_types and not is_settled:
            options = [*options, *self._left_open(given, profile)]
        found = list(self._alternatives(given, profile, scheme, options, derived_only))
        found += self._linked(given, scheme) if not derived_only else ()
        if not is_settled:
            taken = {fit.candidate.uri for fit in (*sure, *found)}
            found += self._topmost(given, scheme, derived_only, taken)
        return [
            fit._replace(rank=self._rank(fit, profile.certain if sure else profile.likely))
            if fit.certainty == "possible"
            else fit
            for fit in found
            if (fit.chain.hops <= 1 or not is_settled) and not fit.candidate.is_deprecated
        ]

    def _left_open(self, given: Given, profile: Profile) -> Iterator[Chain]:
        """The types that the input's values allow, the commonest first.

        If it means more than its values, they are a last resort: ROF says only what can be.
        """
        sides, definitions = self.framework.sides, self.profiles.definitions
        listed = (self.categorizer.of(option.end) for option in profile.options)
        spoken_for = {side for category in listed for side in sides(category)}
        for category in given.categories:
            for side in sorted(sides(category)):
                if given.is_whole or (
                    side not in spoken_for and profile.likely[side] == profile.certain[side]
                ):
                    half = self.framework.on_sides(category, (side,))
                    for type in sorted(
                        definitions.within(half), key=self._commonness, reverse=True
                    ):
                        if self._can_be(type, profile):
                            facts = half.evidence + self.categorizer.of(type).evidence
                            yield Chain.through_hub(type, "broadMatch", "possible", facts)

    def _can_be(self, type: str, profile: Profile) -> bool:
        """Not if the input is certainly another of its list, nor a filmslip if the input moves."""
        lists = self.targets.type_lists
        sure = (head for head, chain in profile.chains.items() if chain.certainty == "certain")
        implied = map(self.categorizer.of, self.targets.above(type))
        is_taken = any(lists(head) & lists(type) for head in sure)
        return not is_taken and all(self.profiles.allows(profile.certain, c) for c in implied)

    def _alternatives(
        self,
        given: Given,
        profile: Profile,
        scheme: Scheme,
        options: list[Chain],
        derived_only: bool,
    ) -> Iterator[Fit]:
        """Each alternative; and for a type, what it certainly is."""
        by_head, sides = self.targets.by_head(scheme), self.framework.sides
        for place, option in enumerate(options):
            chains = {self.synonyms.head(option.end): Chain.start(option.end)}
            if self.targets.type_lists(option.end):
                chains = self.profiles.of_term(option.end, derived_only).chains
            for head in filter(by_head.__contains__, chains):
                if chains[head].certainty == "certain" and head not in profile.chains:
                    for found in by_head[head]:
                        chain = self.synonyms.along(option.join(chains[head]), found.uri or "")
                        is_narrower = self.kinds.is_below(given, found, derived_only)
                        relation: Relation = "narrowMatch" if is_narrower else "relatedMatch"
                        # A carrier says more of the media type than a content does.
                        is_across = sides(found.category).isdisjoint(
                            sides(self.categorizer.of(option.end))
                        )
                        rank = (place + len(options) * is_across, chains[head].hops)
                        yield Fit(found, relation, "possible", chain, rank)

    def _topmost(
        self, given: Given, scheme: Scheme, derived_only: bool, taken: set[str | None]
    ) -> list[Fit]:
        """The narrower terms that are under no other, which are therefore asked about first."""
        head, above = self.synonyms.head, self.targets.directly_above
        asked = self.kinds.maybe_below(given, scheme, derived_only)
        candidates = [candidate for candidate in asked if candidate.uri not in taken]
        by_head = grouped((head(c.uri or ""), (place, c)) for place, c in enumerate(candidates))
        found: dict[int, Fit] = {}
        covered: set[str] = set()
        for term, _ in depth_first(list(by_head), above):
            if covered.intersection(above(term)):
                covered.add(term)
                continue
            for place, candidate in by_head.get(term, ()):
                if fit := self._as_narrower(given, candidate, derived_only):
                    found[place] = fit
                    covered.add(term)
        return [found[place] for place in sorted(found)]

    def _as_narrower(self, given: Given, candidate: Candidate, derived_only: bool) -> Fit | None:
        if not self._is_worth_offering(given, candidate):
            return None
        back = self.kinds.way_back(given, candidate, derived_only)
        if back and back.relation in EQUIVALENCES and back.certainty == "certain":
            return Fit(candidate, back.relation, "certain", back, (False, 2, 1))
        return Fit(candidate, "narrowMatch", "possible", back) if back else None

    def _linked(self, given: Given, scheme: Scheme) -> Iterator[Fit]:
        """The narrower and related terms that a file links to the input itself."""
        by_head = self.targets.by_head(scheme)
        for link in self.categorizer.links(given.starts[0].end).others if given.is_term else ():
            for found in by_head.get(self.synonyms.head(link.end), ()):
                chain = self.synonyms.along(link, found.uri or "")
                # Between terms that describe no resource, a link has no exceptions.
                is_about_resources = given.categories[0].values or found.category.values
                if link.relation == "relatedMatch" and not is_about_resources:
                    yield Fit(found, link.relation, "certain", chain, (False, 2, 4))
                elif link.relation == "relatedMatch" or self._is_worth_offering(given, found):
                    yield Fit(found, link.relation, "possible", chain)

    def _is_worth_offering(self, given: Given, candidate: Candidate) -> bool:
        """Most microfiches hold text, but they are not therefore the carrier of text."""
        if candidate.scheme not in self.targets.exhaustive | self.targets.classifying:
            return True
        own = self.framework.sides(given.categories[0]) or _sides(self.profiles.of(given))
        theirs = self.framework.sides(candidate.category)
        return not own or own >= (theirs or _sides(self.profiles.of_term(candidate.uri or "")))

    def _rank(self, fit: Fit, known: Halves) -> tuple[float, ...]:
        """What fits the usual reading, then as listed, then the commoner and plainer."""
        category, usual = fit.candidate.category, self.knowledge.refinements.usual
        return (
            not self.profiles.allows(known, category),
            *(fit.rank or (_UNLISTED, 0)),
            -self._commonness(fit.candidate.uri or ""),
            sum(value.uri not in usual for value in category.values),
        )

    def _commonness_of(self, term: str) -> float:
        """A format is at most as common as the rarer of its content and its carrier."""
        commonness = self.knowledge.frequencies.commonness
        if self.targets.type_lists(term):
            return commonness(term) or 0.0
        shares = map(commonness, self.kinds.chains(term))
        return min((share for share in shares if share is not None), default=0.0)


def _sides(profile: Profile) -> frozenset[str]:
    return frozenset(side for side, halves in profile.likely.items() if halves)
