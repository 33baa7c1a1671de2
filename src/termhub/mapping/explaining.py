"""Say why a match holds, or why there is none."""

import re
from collections.abc import Sequence
from functools import lru_cache

from termhub.graph.index import Scheme
from termhub.mapping.knowledge import CODES, STATEMENTS, Knowledge
from termhub.mapping.maps.category import Category
from termhub.mapping.maps.facts import Fact
from termhub.mapping.maps.framework import CARRIER, CONTENT
from termhub.mapping.reasoning.matching import Matcher
from termhub.mapping.results import Conflict, Evidence, Match, Unmapped
from termhub.mapping.sides import Candidate, Fit, Given
from termhub.rdf.labels import Languages
from termhub.rdf.namespaces import DCT, MATCHES

_ONE_SIDED = {CONTENT: ", which names only the content", CARRIER: ", which names only the carrier"}
_ASIDE = re.compile(r"(, such as |, other than |, whether |: ).*|\.$")
_ADVERBS = {"certain": "", "usual": "usually ", "possible": "sometimes "}


class Explainer:
    def __init__(self, knowledge: Knowledge, matcher: Matcher) -> None:
        self.knowledge, self.facts, self.framework = knowledge, knowledge.facts, knowledge.framework
        self.snapshot, self.matcher, self.targets = knowledge.snapshot, matcher, matcher.targets
        self._evidence = lru_cache(maxsize=20_000)(self._evidence_of)
        self._source = lru_cache(maxsize=1000)(self._source_of)
        self._is_on = lru_cache(maxsize=20_000)(self._bears_on)
        self._gloss = lru_cache(maxsize=1000)(self._gloss_of)

    def match(self, part: int, given: Given, fit: Fit, languages: Languages) -> Match:
        found, basis = fit.candidate, self.matcher.basis(given, fit)
        facts = fit.chain.facts
        if basis == "both":
            facts += (*given.categories[0].evidence, *found.category.evidence)
        sides = self.framework.sides(found.category) or frozenset((CONTENT, CARRIER))
        relevant = [fact for fact in dict.fromkeys(facts) if self._is_on(fact, sides)] or facts
        return Match(
            part,
            found.scheme,
            found.uri,
            self._label(found, languages),
            found.notation,
            fit.relation,
            basis,
            fit.tier,
            fit.certainty == "possible",
            self.why(given, fit, relevant),
            tuple(map(self._evidence, relevant)),
            fit.certainty,
        )

    def why(self, given: Given, fit: Fit, facts: Sequence[Fact]) -> str:
        """One plain sentence."""
        found, subject, adverb = fit.candidate, f"'{given.label}'", _ADVERBS[fit.certainty]
        if found.uri == given.uri and found.label == given.label:
            return "It is the input itself."
        name = f"what {self.facts.label(self._scheme_uri(found))} calls '{found.label}'"
        if found.scheme in (STATEMENTS, CODES):
            name = f"described as '{found.label}'"
        if fit.twins:
            return (
                f"{subject} may be this, but the hub cannot tell it from: {', '.join(fit.twins)}."
            )
        if found.scheme in self.targets.equipment and given.scheme != found.scheme:
            return f"{subject} {adverb}needs this equipment."
        if given.scheme in self.targets.equipment and given.scheme != found.scheme:
            return f"{subject} is the equipment for '{found.label}'."
        is_half = given.part and given.part.form and given.part.media and not found.part
        if fit.certainty == "certain" and fit.relation != "broadMatch" and not is_half:
            verb = "is related to" if fit.relation == "relatedMatch" else "means the same as"
            return f"{subject} {verb} {name.removeprefix('described as ')}."
        is_type = found.scheme in self.targets.exhaustive
        gloss = self._gloss(found.uri) if found.uri and is_type else ""
        claim = f"{adverb}{gloss}" if gloss.startswith("needs ") else f"is {adverb}{gloss or name}"
        tally = next(filter(None, map(self.knowledge.frequencies.tally, facts)), None)
        is_counted = tally and fit.chain.hops == 1
        counted = (
            ", as in {:,} of {:,} records counted".format(*tally) if tally and is_counted else ""
        )
        return f"{subject} {claim}{counted}."

    def unmapped(self, part: int, given: Given, schemes: Sequence[Scheme]) -> Unmapped:
        category, names = given.categories[0], ", ".join(scheme.id for scheme in schemes)
        words, framework = self.framework.in_words, self.framework
        if clashes := framework.clashes(category):
            conflicts = [
                Conflict(a, framework.name(a), words(category, a), "") for a in sorted(clashes)
            ]
            details = "; ".join(f"its {c.name} is {c.input}" for c in conflicts)
            reason = f"'{given.label}' contradicts itself: {details}."
            return Unmapped(part, given.label, reason, tuple(conflicts))
        if not category.values:
            reason = f"'{given.label}' has no ROF values, and no map leads from it to {names}."
            return Unmapped(part, given.label, reason)
        rejected = [
            (attributes, candidate)
            for scheme in schemes
            for candidate in self.targets.listed(scheme)
            if framework.is_telling(Category(candidate.category.values & category.values))
            if (attributes := framework.clashes(category | candidate.category))
        ]
        if not rejected:
            sides = framework.sides(category)
            limit = _ONE_SIDED[min(sides)] if len(sides) == 1 else ""
            reason = f"No term of {names} shares anything of note with '{given.label}'{limit}."
            return Unmapped(part, given.label, reason)
        attributes, nearest = min(
            rejected, key=lambda r: (len(r[0]), -len(r[1].category.values & category.values))
        )
        conflicts = [
            Conflict(a, framework.name(a), words(category, a), words(nearest.category, a))
            for a in sorted(attributes)
        ]
        details = "; ".join(f"{c.name} is {c.nearest}, against {c.input}" for c in conflicts)
        reason = f"Nothing in {names} fits. The nearest is '{nearest.label}', whose {details}."
        return Unmapped(part, given.label, reason, tuple(conflicts))

    def _scheme_uri(self, candidate: Candidate) -> str:
        return self.snapshot.index.schemes[candidate.scheme].resource.uri

    def _gloss_of(self, term: str) -> str:
        """For a type of 336, 337 or 338, its summary as the end of a sentence."""
        for synonym in self.knowledge.categorizer.synonyms.of(term):
            schemes = (self.snapshot.index.schemes[id] for id in self.targets.schemes_of(synonym))
            if any(
                scheme.resource.uri in self.facts.ours("registrySourceCode") for scheme in schemes
            ):
                for summary in self.snapshot.values(synonym, self.snapshot.ours("summary")):
                    return _ASIDE.sub("", summary[0].lower() + summary[1:])
        return ""

    def _label(self, candidate: Candidate, languages: Languages) -> str:
        if candidate.part:
            return candidate.part.written(languages)
        if languages and candidate.uri and not candidate.qualifier:
            return self.facts.label(candidate.uri, languages)
        return candidate.label

    def _bears_on(self, fact: Fact, sides: frozenset[str]) -> bool:
        """Whether a triple has a bearing on these sides: the carrier has none on the content."""
        value = self.framework.value(fact.value)
        attribute = value.attribute if value else fact.value
        if attribute in self.framework.side:
            return self.framework.side[attribute] in sides
        own = self.framework.sides(self.knowledge.categorizer.of(fact.value))
        return not own or not own.isdisjoint(sides) or fact.predicate not in MATCHES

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
        ours = self.snapshot.ours
        if pairs := "; ".join(map(self._citation, self.snapshot.values(graph, ours("pairsFrom")))):
            return f"{title} (pairs: {pairs}; relations: termhub, model-labelled)"
        if self.snapshot.values(graph, ours("modelLabelled")):
            return f"{title} (termhub, model-labelled)"
        cited = "; ".join(map(self._citation, self.snapshot.values(graph, DCT + "source")))
        return f"{title} ({cited})" if cited else title

    def _citation(self, publication: str) -> str:
        """An article by its author and year; anything else by its title."""
        author, year = (self.snapshot.values(publication, DCT + p) for p in ("creator", "issued"))
        return f"{author[0]}, {year[0]}" if author and year else self.facts.label(publication)
