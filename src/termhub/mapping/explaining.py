"""Say why a match holds, or why there is none."""

from collections.abc import Sequence
from functools import lru_cache

from termhub.graph.index import Scheme
from termhub.graph.labels import Languages
from termhub.graph.namespaces import DCT
from termhub.mapping.category import Category
from termhub.mapping.facts import Fact
from termhub.mapping.framework import CARRIER
from termhub.mapping.knowledge import Knowledge
from termhub.mapping.matching import Fit, Matcher
from termhub.mapping.results import Conflict, Evidence, Match, Unmapped
from termhub.mapping.sides import Candidate, Given


class Explainer:
    def __init__(self, knowledge: Knowledge, matcher: Matcher) -> None:
        self.facts, self.framework = knowledge.facts, knowledge.framework
        self.snapshot, self.matcher = knowledge.snapshot, matcher
        self._usual = knowledge.comparer.usual
        self._evidence = lru_cache(maxsize=20_000)(self._evidence_of)
        self._source = lru_cache(maxsize=1000)(self._source_of)

    def match(
        self, part: int, given: Given, fit: Fit, rivals: Sequence[Fit], languages: Languages
    ) -> Match:
        found = fit.candidate
        facts = fit.chain.facts if fit.chain else ()
        if fit.category:
            sides = self.framework.sides(found.category)
            own = [f for f in fit.category.evidence if not given.part or self._is_on(f, sides)]
            facts += (*own, *found.category.evidence)
        return Match(
            part,
            found.scheme,
            found.uri,
            self._label(found, languages),
            found.notation,
            fit.relation,
            fit.basis,
            list(dict.fromkeys(rival.distance for rival in rivals)).index(fit.distance),
            self._is_guess(fit, rivals),
            self.why(given, fit, rivals),
            tuple(map(self._evidence, dict.fromkeys(facts))),
        )

    def _is_guess(self, fit: Fit, rivals: Sequence[Fit]) -> bool:
        """Content has a usual reading, but a carrier cannot be told from its media type."""
        others = [rival for rival in rivals if rival is not fit]
        is_tied = any(other.distance == fit.distance for other in others)
        if fit.relation in ("narrowMatch", "relatedMatch") and others:
            found = fit.candidate.category
            claimed = found.values - fit.category.values if fit.category else ()
            is_unusual = any(value.uri not in self._usual for value in claimed)
            return is_tied or is_unusual or CARRIER in self.framework.sides(found)
        return is_tied and fit.relation == "closeMatch" and not fit.chain

    def why(self, given: Given, fit: Fit, rivals: Sequence[Fit]) -> str:
        sentences = []
        if fit.chain and fit.chain.facts:
            titles = dict.fromkeys(self.facts.label(fact.graph) for fact in fit.chain.facts)
            sentences.append(f"Linked by: {', then '.join(titles)}.")
        if fit.category:
            sentences += self._differences(given, fit.category, fit.candidate.category)
        twins = [
            rival.candidate.label
            for rival in rivals
            if rival is not fit and rival.relation == fit.relation == "closeMatch"
            if rival.candidate.category == fit.candidate.category and not fit.chain
        ]
        if twins:
            sentences.append(f"The hub cannot tell it from: {', '.join(twins)}.")
        return " ".join(sentences) or "It is a term of the input itself."

    def unmapped(self, part: int, given: Given, schemes: Sequence[Scheme]) -> Unmapped:
        category, names = given.categories[0], ", ".join(scheme.id for scheme in schemes)
        words = self.framework.in_words
        if not category.values:
            reason = f"'{given.label}' has no ROF values and no direct map to {names}."
            return Unmapped(part, given.label, reason)
        if clashes := self.framework.clashes(category):
            conflicts = [
                Conflict(a, self.framework.name(a), words(category, a), "") for a in sorted(clashes)
            ]
            details = "; ".join(f"its {c.name} is {c.input}" for c in conflicts)
            reason = f"'{given.label}' contradicts itself: {details}."
            return Unmapped(part, given.label, reason, tuple(conflicts))
        rejected = [
            (attributes, candidate)
            for scheme in schemes
            for candidate in self.matcher.targets.listed(scheme)
            if (attributes := self.matcher.conflicts(given, candidate))
        ]
        if not rejected:
            stated = ", ".join(sorted(map(self.framework.name, category.attributes)))
            reason = f"No term of {names} shares anything of note with '{given.label}' ({stated})."
            return Unmapped(part, given.label, reason)
        attributes, nearest = min(
            rejected, key=lambda r: (len(r[0]), -len(r[1].category.values & category.values))
        )
        conflicts = [
            Conflict(a, self.framework.name(a), words(category, a), words(nearest.category, a))
            for a in sorted(attributes)
        ]
        details = "; ".join(f"{c.name} is {c.nearest}, against {c.input}" for c in conflicts)
        reason = f"Nothing in {names} fits. The nearest is '{nearest.label}', whose {details}."
        return Unmapped(part, given.label, reason, tuple(conflicts))

    def _differences(self, given: Given, own: Category, other: Category) -> list[str]:
        if given.part:
            own = self.framework.on_sides(own, self.framework.sides(other))
        groups = {
            "Both have": (own.values & other.values, False),
            "Only the input has": (own.values - other.values, own.is_partial),
            "Only the match has": (other.values - own.values, other.is_partial),
        }
        sentences = []
        for opening, (values, is_partial) in groups.items():
            narrowest = self.framework.narrowest(Category(values))
            named = [f"{self.framework.name(a)} {self.facts.label(uri)}" for a, uri in narrowest]
            named += ["a meaning that ROF cannot express"] * is_partial
            if named:
                sentences.append(f"{opening} {', '.join(named)}.")
        return sentences

    def _label(self, candidate: Candidate, languages: Languages) -> str:
        if candidate.part:
            return candidate.part.written(languages)
        if languages and candidate.uri and not candidate.qualifier:
            return self.facts.label(candidate.uri, languages)
        return candidate.label

    def _is_on(self, fact: Fact, sides: frozenset[str]) -> bool:
        value = self.framework.value(fact.value)
        attribute = value.attribute if value else fact.value
        return attribute not in self.framework.side or self.framework.side[attribute] in sides

    def _evidence_of(self, fact: Fact) -> Evidence:
        label = self.facts.label
        reasons = self.snapshot.values(fact.subject, self.snapshot.ours("reason"))
        triggers = self.snapshot.values(fact.subject, self.snapshot.ours("when"))
        subject = " + ".join(map(label, triggers)) or label(fact.subject)
        value = label(fact.value).removeprefix("has ") if fact.value != "true" else ""
        text = f"{subject}: {label(fact.predicate).removeprefix('skos:')} {value}".rstrip()
        triple, reason = (fact.subject, fact.predicate, fact.value), next(iter(reasons), None)
        return Evidence(
            triple, text, fact.graph, self.facts.origin(fact), self._source(fact.graph), reason
        )

    def _source_of(self, graph: str) -> str:
        title = self.facts.label(graph)
        if self.snapshot.values(graph, self.snapshot.ours("modelLabelled")):
            return f"{title} (termhub, model-labelled)"
        cited = "; ".join(map(self._citation, self.snapshot.values(graph, DCT + "source")))
        return f"{title} ({cited})" if cited else title

    def _citation(self, publication: str) -> str:
        """An article by its author and year; anything else by its title."""
        author, year = (self.snapshot.values(publication, DCT + p) for p in ("creator", "issued"))
        return f"{author[0]}, {year[0]}" if author and year else self.facts.label(publication)
