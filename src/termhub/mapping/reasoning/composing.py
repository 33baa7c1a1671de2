"""Answer with what is composed rather than listed: Area 0 statements and category codes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache

from termhub.graph.index import Scheme
from termhub.mapping.area0.grammar import FORM, MEDIA, Part, Word
from termhub.mapping.knowledge import CODES
from termhub.mapping.maps.category import Category
from termhub.mapping.maps.category_codes import UNKNOWN
from termhub.mapping.maps.direct import EQUIVALENCES, Certainty, Chain, Relation
from termhub.mapping.maps.framework import CARRIER, CONTENT
from termhub.mapping.reasoning.profiles import Halves, Profile, Profiles
from termhub.mapping.sides import Candidate, Fit, Given


class Composer:
    def __init__(self, profiles: Profiles) -> None:
        self.profiles, self.targets, self.knowledge = profiles, profiles.targets, profiles.knowledge
        self.framework, self.categorizer = self.knowledge.framework, self.knowledge.categorizer
        self.synonyms = self.categorizer.synonyms
        self._form = lru_cache(maxsize=20_000)(self._fullest_form)

    def fits(self, given: Given, profile: Profile, scheme: Scheme) -> list[Fit]:
        if scheme.id == CODES:
            return [
                *self._named(profile, self.targets.listed(scheme)),
                *self._codes(given, profile, scheme),
            ]
        named = list(self._named(profile, self._named_statements))
        if given.part and not given.uri:
            own = Chain.through_hub("", "closeMatch", "certain", ())
            named = [Fit(self.targets.statement(given.part), "closeMatch", "certain", own)]
        elif given.part:
            named = [
                fit for fit in named if fit.chain.hops == 0 and fit.candidate.part == given.part
            ]
        if any(fit.candidate.part and fit.candidate.part.form for fit in named):
            return named
        return [*named, *self._statements(given, profile)]

    def _named(self, profile: Profile, candidates: list[Candidate]) -> Iterator[Fit]:
        """Those with a URI that a file gives as equivalents."""
        for candidate in candidates:
            chain = profile.chains.get(self.synonyms.head(candidate.uri or ""))
            if chain and chain.hops <= 1 and chain.relation in EQUIVALENCES:
                chain = self.synonyms.along(chain, candidate.uri or "")
                yield Fit(candidate, chain.relation, chain.certainty, chain, (0,))

    def _statements(self, given: Given, profile: Profile) -> Iterator[Fit]:
        """Half a statement answers an input that is itself one half, or else is a last resort."""
        sure = self._parts(profile, profile.certain, "certain")
        likely = self._parts(profile, profile.likely, "usual")
        for part, facts in sure.items():
            if given.is_whole or part in likely or (part.form and part.media and not likely):
                yield self._fit(given, self.targets.statement(part), "certain", facts)
        for part, facts in likely.items():
            yield self._fit(given, self.targets.statement(part), "usual", facts)
        if not any(part.form for part in likely):
            media = next((part.media for part in likely), None)
            for place, option in enumerate(profile.options):
                category = Category(evidence=option.facts) | self.categorizer.of(option.end)
                if self.targets.type_lists(option.end) and (form := self._form(category)):
                    found = self.targets.statement(replace(form, media=media))
                    yield self._fit(given, found, "possible", category)._replace(rank=(place,))

    def _parts(self, profile: Profile, halves: Halves, level: Certainty) -> dict[Part, Category]:
        """Each content form with each media type, and what was known of them."""
        words = [
            (word, Category(evidence=chain.facts))
            for word in self.knowledge.grammar.words.values()
            if (chain := profile.chains.get(self.synonyms.head(word.uri)))
            if chain.certainty in ("certain", level)
        ]
        forms = [(form, half) for half in halves[CONTENT] if (form := self._form(half))]
        forms = forms or [(Part(word), known) for word, known in words if word.role == FORM]
        media: list[tuple[Word | None, Category]] = [w for w in words if w[0].role == MEDIA]
        parts = {
            replace(form, media=word): content | carrier
            for form, content in forms or [(Part(), Category())]
            for word, carrier in media or [(None, Category())]
        }
        return {part: known for part, known in parts.items() if part.words}

    def _fullest_form(self, content: Category) -> Part | None:
        met = [c for c in self._contents if self.framework.entails(content, c.category)]
        return max(met, key=lambda found: len(found.category.values)).part if met else None

    def _codes(self, given: Given, profile: Profile, scheme: Scheme) -> Iterator[Fit]:
        codes, named = self.knowledge.codes, {c.notation: c for c in self.targets.listed(scheme)}
        levels: dict[Certainty, Halves] = {"certain": profile.certain, "usual": profile.likely}
        for certainty, halves in levels.items():
            for side in (CONTENT, CARRIER):
                for half in halves[side]:
                    code = codes.write(half, side)
                    if not self.framework.clashes(half) and (base := codes.read(code)):
                        category = self.categorizer.refined(base)
                        found = named.get(code) or Candidate(code, category, CODES, notation=code)
                        fit = self._fit(given, found, certainty, half)
                        yield fit._replace(rank=(1, code.count(UNKNOWN)))

    def _fit(self, given: Given, found: Candidate, certainty: Certainty, known: Category) -> Fit:
        relation: Relation = "broadMatch"
        if certainty == "certain" and self.profiles.definitions.is_same(given, found.category):
            relation = "closeMatch"
        elif certainty != "certain":
            is_under = any(self.framework.entails(found.category, c) for c in given.categories)
            if given.is_whole and is_under:
                relation = "narrowMatch"
            elif certainty == "possible":
                relation = "relatedMatch"
        facts = known.evidence + found.category.evidence
        return Fit(
            found,
            relation,
            certainty,
            Chain.through_hub(found.uri or "", relation, certainty, facts),
            (1,),
        )

    @cached_property
    def _named_statements(self) -> list[Candidate]:
        parts = self.knowledge.grammar.parts
        return [replace(self.targets.statement(part), uri=uri) for uri, part in parts.items()]

    @cached_property
    def _contents(self) -> list[Candidate]:
        """One statement for each category: one with a URI, else one that names its type."""
        best: dict[Category, Candidate] = {}
        statements = map(self.targets.statement, self.knowledge.grammar.contents())
        for found in sorted(statements, key=_plainness):
            if found.category.values and not self.framework.clashes(found.category):
                best.setdefault(found.category, found)
        return list(best.values())


def _plainness(candidate: Candidate) -> tuple[bool, bool, int]:
    assert candidate.part is not None
    names_type = any(word.position[0] == 1 for word in candidate.part.qualifiers)
    return candidate.uri is None, not names_type, len(candidate.part.words)
