"""Rank one vocabulary's answers to one input: the certain, then the usual, then the possible."""

from collections.abc import Container, Iterator, Sequence
from functools import lru_cache

from termhub.graph.index import Scheme
from termhub.mapping.knowledge import CODES, STATEMENTS, Knowledge
from termhub.mapping.maps.category import Category
from termhub.mapping.maps.direct import CERTAINTIES, RELATIONS, Certainty, Chain, Relation
from termhub.mapping.maps.framework import CARRIER
from termhub.mapping.reasoning.composing import Composer
from termhub.mapping.reasoning.possibilities import Possibilities
from termhub.mapping.reasoning.profiles import Profile, Profiles
from termhub.mapping.sides import Basis, Candidate, Fit, Given
from termhub.mapping.targets import Targets
from termhub.rdf.walks import grouped

__all__ = ["Basis", "Fit", "Matcher"]

_COMPARED = 50
"""Bounds the work where thousands of loaded terms fit alike."""


class Matcher:
    def __init__(self, knowledge: Knowledge, targets: Targets) -> None:
        self.knowledge, self.targets, self.framework = knowledge, targets, knowledge.framework
        self.synonyms = knowledge.categorizer.synonyms
        self.profiles = Profiles(knowledge, targets)
        self._possibilities = Possibilities(self.profiles)
        self._composer = Composer(self.profiles)
        self._unreached = lru_cache(maxsize=256)(self._find_unreached)

    def fits(
        self,
        given: Given,
        scheme: Scheme,
        derived_only: bool = False,
        at_least: Certainty = "possible",
    ) -> list[Fit]:
        """Best first. No time goes on what is less sure than `at_least`."""
        profile, wanted = (
            self.profiles.of(given, derived_only),
            CERTAINTIES[: CERTAINTIES.index(at_least) + 1],
        )
        if scheme.id in (STATEMENTS, CODES):
            fits = self._composer.fits(given, profile, scheme)
        else:
            fits = [
                *self._linked(profile, scheme, wanted),
                *self._by_values(given, profile, scheme),
            ]
            fits = self._ranked(given, _with_twins_doubted(fits), derived_only)
            if at_least == "possible":
                fits += self._possibilities.fits(given, profile, scheme, fits, derived_only)
        if (given.scheme in self.targets.equipment) != (scheme.id in self.targets.equipment):
            fits = list(self._as_equipment(fits, scheme))
        return _in_tiers([fit for fit in fits if fit.certainty in wanted])

    def basis(self, given: Given, fit: Fit) -> Basis:
        origins = {self.knowledge.facts.origin(fact) for fact in fit.chain.facts}
        if not (fit.chain.is_stated and origins) or "editorial" in origins:
            return "derived"
        framework, other = self.framework, fit.candidate.category
        for own in given.categories:
            shared = framework.sides(own) & framework.sides(other)
            one, two = (framework.on_sides(category, shared).values for category in (own, other))
            if shared and (one <= two or two <= one) and framework.agree(own, other):
                return "both"
        return "published"

    def _linked(
        self, profile: Profile, scheme: Scheme, wanted: Sequence[Certainty]
    ) -> Iterator[Fit]:
        by_head = self.targets.by_head(scheme)
        for head in filter(by_head.__contains__, profile.chains):
            current = [c for c in by_head[head] if not c.is_deprecated] or by_head[head]
            for candidate in current if profile.chains[head].certainty in wanted else ():
                chain = self.synonyms.along(profile.chains[head], candidate.uri or "")
                yield Fit(candidate, chain.relation, chain.certainty, chain)

    def _by_values(self, given: Given, profile: Profile, scheme: Scheme) -> Iterator[Fit]:
        """Loaded terms, qualifiers and qualified terms, which no profile has looked at."""
        for category, candidates in self._unreached(scheme):
            for certainty, known in profile.categories:
                if self.framework.entails(known, category):
                    is_same = certainty == "certain" and self.profiles.definitions.is_same(
                        given, category
                    )
                    relation: Relation = "closeMatch" if is_same else "broadMatch"
                    for found in candidates:
                        uri, facts = found.uri or "", known.evidence + found.category.evidence
                        if found.qualifier or self.synonyms.head(uri) not in profile.chains:
                            chain = Chain.through_hub(uri, relation, certainty, facts)
                            yield Fit(found, relation, certainty, chain)
                    break

    def _find_unreached(self, scheme: Scheme) -> list[tuple[Category, list[Candidate]]]:
        is_reached, is_minor = (
            self.profiles.definitions.is_bundled,
            scheme not in self.targets.principal,
        )
        defined = (
            (candidate.category, candidate)
            for candidate in self.targets.listed(scheme)
            if candidate.category.values and not candidate.category.is_partial
            if candidate.qualifier or not is_reached(candidate.uri or "")
            if is_minor or self.framework.is_telling(candidate.category)
        )
        return list(grouped(defined).items())

    def _ranked(self, given: Given, fits: list[Fit], derived_only: bool) -> list[Fit]:
        """A stated link first, then an equivalent, then the term that says the most."""
        ranked, usual = [], self.knowledge.refinements.usual
        main = self._of_main_type(given) if len(fits) > 1 and not derived_only else ()
        for fit in fits:
            relation, is_stated = self._relation(given, fit, derived_only), fit.chain.hops <= 1
            is_implied = any(self._implies(other, fit) for other in fits[:_COMPARED])
            telling = sum(value.uri not in usual for value in fit.candidate.category.values)
            is_secondary = (
                fit.certainty == "usual"
                and fit.candidate.scheme in self.targets.classifying
                and self.synonyms.head(fit.chain.end) not in main
                and (not is_stated or bool(self.targets.type_lists(fit.chain.end)))
            )
            rank = (
                is_secondary,
                min(fit.chain.hops, 2),
                min(RELATIONS.index(relation), 2),
                is_implied,
                0 if is_stated or fit.candidate.scheme in self.targets.exhaustive else -telling,
            )
            ranked.append(fit._replace(relation=relation, rank=rank))
        return ranked

    def _of_main_type(self, given: Given) -> Container[str]:
        """What follows from its first usual type: a music video is classed as a film."""
        links = self.knowledge.frequencies.hedged(given.starts[0].end) if given.is_term else ()
        types = (c.end for c in links if c.certainty == "usual" and self.targets.type_lists(c.end))
        return next((self.profiles.of_term(type).chains for type in types), ())

    def _relation(self, given: Given, fit: Fit, derived_only: bool) -> Relation:
        """A broader term that is also narrower is the same, or is the usual one of its kinds."""
        is_settled = fit.certainty == "certain" and (
            fit.chain.hops <= 1 or len(given.categories) > 1
        )
        if fit.relation == "broadMatch" and not is_settled:
            back = self._possibilities.kinds.way_back(given, fit.candidate, derived_only)
            if back and back.certainty == "certain":
                return "closeMatch" if fit.certainty == "certain" else "narrowMatch"
        return fit.relation

    def _implies(self, one: Fit, other: Fit) -> bool:
        narrow, broad = one.candidate, other.candidate
        if one.certainty != other.certainty or narrow.is_deprecated or narrow is broad:
            return False
        heads = [self.synonyms.head(candidate.uri or "") for candidate in (narrow, broad)]
        if heads[0] != heads[1] and heads[1] in self.targets.above(heads[0]):
            return True
        return (
            not broad.category.is_partial
            and frozenset() < broad.category.values < narrow.category.values
        )

    def _as_equipment(self, fits: list[Fit], scheme: Scheme) -> Iterator[Fit]:
        """A device is something that a carrier needs, so it is neither broader nor narrower."""
        for fit in fits:
            if scheme.id in self.targets.equipment:
                is_needed = fit.relation != "narrowMatch" or fit.certainty != "possible"
            else:
                is_type = scheme.id in self.targets.exhaustive
                is_needed = is_type and CARRIER in self.framework.sides(fit.candidate.category)
            if is_needed:
                yield fit._replace(relation="relatedMatch")


def _with_twins_doubted(fits: list[Fit]) -> list[Fit]:
    """Terms that only the hub leads to, and that it cannot tell apart, are one of several."""
    if len(fits) < 2:
        return fits
    alike = grouped(
        (fit.candidate.category, fit)
        for fit in fits
        if not fit.chain.is_stated and not fit.candidate.category.is_partial
        if fit.candidate.category.values and not fit.candidate.is_deprecated
    )
    doubted = {}
    for same in (same for same in alike.values() if len(same) > 1):
        for fit in same:
            twins = tuple(other.candidate.label for other in same[:_COMPARED] if other is not fit)
            doubted[id(fit)] = fit._replace(certainty="possible", twins=twins)
    return [doubted.get(id(fit), fit) for fit in fits]


def _in_tiers(fits: list[Fit]) -> list[Fit]:
    """Each term once, at its best."""
    if len(fits) < 2:
        return fits

    def merit(fit: Fit) -> tuple[object, ...]:
        return fit.candidate.is_deprecated, CERTAINTIES.index(fit.certainty), fit.rank

    best: dict[str, Fit] = {}
    tiers: dict[object, int] = {}
    for fit in sorted(fits, key=merit):
        if (key := fit.candidate.uri or fit.candidate.label) not in best:
            best[key] = fit._replace(tier=tiers.setdefault(merit(fit), len(tiers)))
    return list(best.values())
