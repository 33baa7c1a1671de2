"""Audit the loaded maps. Every rule is general, and judges the maps as their sources state them."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from termhub.findings import Finding, Severity, in_order
from termhub.graph.nearness import near_miss
from termhub.graph.snapshot import graph_of
from termhub.mapping.crosswalk import Crosswalk
from termhub.mapping.maps.categorizing import Categorizer
from termhub.mapping.maps.category import Category
from termhub.mapping.maps.facts import Fact
from termhub.rdf.namespaces import MATCHES, split
from termhub.rdf.walks import grouped

_EQUIVALENCES = MATCHES[:2]
_NAMED_TWINS = 10
_RESOLVED = " A refinement resolves this for the crosswalk."


def audit(crosswalk: Crosswalk) -> list[Finding]:
    check = _Audit(crosswalk)
    rules = (
        check.undefined_terms,
        check.disagreeing_values,
        check.disagreeing_links,
        check.unmapped_terms,
        check.twins,
        check.contradicted_links,
    )
    return in_order(finding for rule in rules for finding in rule())


class _Audit:
    def __init__(self, crosswalk: Crosswalk) -> None:
        knowledge = crosswalk.knowledge
        self.facts, self.index, self.framework = (
            knowledge.facts,
            knowledge.index,
            knowledge.framework,
        )
        self.direct, self.refined = knowledge.direct, knowledge.categorizer
        self.stated = Categorizer(self.framework, knowledge.direct, refinements=None)
        self.label, self.meant = self.facts.label, cache(self._meant)
        self.members = {
            scheme: [member for member in self.index.members(scheme) if not member.deprecated]
            for scheme in crosswalk.targets.mapped
        }
        self.values = [f for name in self.framework.attribute for f in self.facts.using(name)]
        self.links = [f for name in MATCHES for f in self.facts.using(name)]

    def _meant(self, uri: str) -> str | None:
        """The URI if it is defined, else its near miss, so that a mistyped map is still checked."""
        if self._is_defined(uri):
            return uri
        near = near_miss(self.index, uri)
        return near.uri if near and self._is_defined(near.uri) else None

    def _is_defined(self, uri: str) -> bool:
        resource = self.index.resource(uri)
        return bool(resource and (resource.kind != "other" or self.index.labels(resource)))

    def _scheme(self, uri: str) -> str | None:
        resource = self.index.resource(uri)
        schemes = self.index.schemes_of(resource) if resource else []
        return schemes[0].id if schemes else None

    def undefined_terms(self) -> Iterator[Finding]:
        """A link may point out of the loaded vocabularies, but not at a gap in one of them."""
        loaded = {split(m.uri)[0] for members in self.members.values() for m in members}
        suspects = [(f.subject, f.graph, "subject") for f in self.values]
        suspects += (
            (f.value, f.graph, "object") for f in self.values if f.value.startswith("http")
        )
        foreign = set()
        for fact in self.links:
            if (
                self.meant(fact.subject)
                or self.meant(fact.value)
                or split(fact.subject)[0] in loaded
            ):
                suspects.append((fact.subject, fact.graph, "subject"))
            else:
                foreign.add(fact)
            if self.meant(fact.value) or split(fact.value)[0] in loaded:
                suspects.append((fact.value, fact.graph, "object"))
        for uri, graph, place in set(suspects):
            meant = self.meant(uri)
            if meant != uri and not uri.startswith("_:"):
                advice = f" Near miss: {meant} ('{self.label(meant)}')." if meant else ""
                message = f"{self.label(graph)} maps this, but no loaded vocabulary defines it."
                yield Finding("error", f"undefined-{place}", uri, message + advice)
        for graph, facts in grouped((fact.graph, fact) for fact in foreign).items():
            message = (
                f"{len(facts)} links of {self.label(graph)} join terms that no loaded vocabulary "
                f"defines, such as {min(facts).subject}. Load those vocabularies to check them."
            )
            yield Finding("warning", "undefined-subject", graph, message)

    def disagreeing_values(self) -> Iterator[Finding]:
        attribute = self.framework.attribute
        claims = grouped(((self.meant(f.subject), attribute[f.predicate]), f) for f in self.values)
        for (term, name), facts in claims.items():
            for one, other in combinations(facts, 2):
                values = (self.framework.values(name, fact.value) for fact in (one, other))
                if term and self.framework.clashes(Category(frozenset().union(*values))):
                    yield self._disagreement(
                        term, f"the {self.framework.name(name)} of", one, other
                    )

    def disagreeing_links(self) -> Iterator[Finding]:
        """Two maps give one term different equivalents in one vocabulary."""
        claims = grouped(
            ((self.meant(f.subject), self._scheme(f.value)), f)
            for f in self.links
            if f.predicate in _EQUIVALENCES
        )
        for (term, scheme), facts in claims.items():
            by_graph = grouped((fact.graph, fact) for fact in facts)
            for one, other in combinations(by_graph.values(), 2):
                if term and scheme and not {f.value for f in one} & {f.value for f in other}:
                    yield self._disagreement(term, f"the {scheme} match of", one[0], other[0])

    def _disagreement(self, term: str, what: str, *facts: Fact) -> Finding:
        claims = "; ".join(f"{self.label(f.graph)} says '{self.label(f.value)}'" for f in facts)
        message = f"Sources disagree on {what} '{self.label(term)}': {claims}."
        return Finding("warning", "sources-disagree", term, message)

    def unmapped_terms(self) -> Iterator[Finding]:
        """The gaps in a map that covers most of a scheme, and terms that nothing maps at all."""
        equivalences = (fact for fact in self.links if fact.predicate in _EQUIVALENCES)
        maps = grouped(
            (fact.graph, self.meant(fact.subject))
            for fact in (*self.values, *equivalences)
            if self.facts.origin(fact) != "editorial"
        )
        covered = {graph: set(terms) for graph, terms in maps.items()}
        for scheme, members in self.members.items():
            uris = {member.uri for member in members}
            lacking = [g for g, terms in covered.items() if len(terms & uris) * 2 > len(uris)]
            for uri in uris:
                is_reached = bool(
                    self.refined.of(uri).values or self.direct.steps(uri) or self.direct.hedged(uri)
                )
                gaps = [graph for graph in lacking if uri not in covered[graph]]
                name = f"'{self.label(uri)}' ({scheme.id})"
                for graph in gaps:
                    message = f"{name} is not mapped in {self.label(graph)}."
                    yield self._gap(uri, message + " Another graph covers it." * is_reached, graph)
                if not gaps and not is_reached:
                    yield self._gap(uri, f"{name} is not mapped by any graph.", self._home(uri))

    def _home(self, uri: str) -> str:
        snapshot = self.facts.snapshot
        return min(graph_of(quad) for quad in snapshot.quads(uri) if snapshot.is_stated(quad))

    def _gap(self, uri: str, message: str, graph: str) -> Finding:
        """The bundled maps' gaps are known and kept, since their owners published them so."""
        is_loaded = self.facts.snapshot.manifest.origins[graph] == "loaded"
        return Finding("warning" if is_loaded else "info", "unmapped-term", uri, message)

    def twins(self) -> Iterator[Finding]:
        for members in self.members.values():
            mapped = (m.uri for m in members if self.stated.own(m.uri).values)
            categories = grouped((self.stated.of(uri), uri) for uri in mapped)
            for category, uris in categories.items():
                if len(uris) > 1 and not category.is_partial:
                    names = " and ".join(f"'{self.label(u)}' ({u})" for u in uris[:_NAMED_TWINS])
                    is_resolved = len(set(map(self.refined.of, uris))) == len(uris)
                    message = (
                        f"The hub cannot tell apart {len(uris)} terms of one category: {names}."
                    )
                    yield _unless_resolved("same-category", uris[0], message, is_resolved)

    def contradicted_links(self) -> Iterator[Finding]:
        for fact in self.links:
            subject, value = self.meant(fact.subject), self.meant(fact.value)
            if not (subject and value) or fact.predicate == MATCHES[-1]:
                continue
            one, other = self.stated.of(subject), self.stated.of(value)
            if clashes := self.framework.clashes(one | other):
                words = self.framework.in_words
                details = "; ".join(
                    f"{self.framework.name(a)} is {words(one, a)} against {words(other, a)}"
                    for a in sorted(clashes)
                )
                message = (
                    f"{self.label(fact.graph)} links '{self.label(subject)}' to "
                    f"'{self.label(value)}' ({value}), but the hub contradicts it: {details}."
                )
                refined = self.refined.of(subject) | self.refined.of(value)
                is_resolved = not self.framework.clashes(refined)
                yield _unless_resolved("contradicted-map", subject, message, is_resolved)


def _unless_resolved(rule: str, focus: str, message: str, is_resolved: bool) -> Finding:
    severity: Severity = "info" if is_resolved else "warning"
    return Finding(severity, rule, focus, message + _RESOLVED * is_resolved)
