"""The vocabularies that can be translated into, and their candidates."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache

from termhub.errors import NotFoundError
from termhub.graph.index import Resource, Scheme
from termhub.mapping.area0.grammar import Part
from termhub.mapping.knowledge import CODES, STATEMENTS, Knowledge
from termhub.mapping.sides import Candidate
from termhub.rdf.labels import Role, best_label
from termhub.rdf.namespaces import MATCHES, SKOS
from termhub.rdf.walks import grouped, reachable
from termhub.spelling import nearest

MAX_SCHEME_TERMS = 2000
"""The size up to which a scheme is gone through term by term."""
_ALIASES = {"rof": CODES}
_MEMBERS = """
    WITH RECURSIVE mapped (id) AS (
        SELECT id FROM resource WHERE uri IN (
            SELECT subject FROM fact WHERE predicate IN (SELECT value FROM json_each(?1))
            UNION SELECT subject FROM fact WHERE predicate IN (SELECT value FROM json_each(?2))
                AND fact.value IN (SELECT uri FROM resource)
            UNION SELECT fact.value FROM fact WHERE predicate IN (SELECT value FROM json_each(?3)))
        UNION SELECT child FROM mapped CROSS JOIN broader ON parent = mapped.id
            CROSS JOIN member ON concept = child
            CROSS JOIN scheme ON scheme.resource = member.scheme WHERE size <= ?4)
    SELECT name, r.* FROM mapped CROSS JOIN resource r USING (id)
        CROSS JOIN member ON concept = r.id CROSS JOIN scheme ON scheme.resource = member.scheme
        ORDER BY r.id
"""


class Targets:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge, self.index, self.facts = knowledge, knowledge.index, knowledge.facts
        self._synonyms = knowledge.categorizer.synonyms
        self.exhaustive = self._marked("exhaustive")
        """The lists of types: every resource is of one of their terms, and these do not overlap."""
        self.classifying = self._marked("classifies")
        """The lists that code a kind of text as they code text, unless it has a code of its own."""
        self.equipment = self._marked("listsEquipment")
        self.listed = lru_cache(maxsize=256)(self._listed)
        self.by_head = lru_cache(maxsize=256)(self._by_head)
        self.all_lists = lru_cache(maxsize=20_000)(self._all_lists)
        self.type_lists = lru_cache(maxsize=20_000)(self._type_lists)
        self.above = lru_cache(maxsize=20_000)(self._above)

    def _marked(self, property: str) -> frozenset[str]:
        uris = self.facts.ours(property)
        return frozenset(s.id for s in self.index.schemes.values() if s.resource.uri in uris)

    def schemes_of(self, term: str) -> frozenset[str]:
        return frozenset(self._schemes_by_term.get(term, ()))

    def _type_lists(self, term: str) -> frozenset[str]:
        """The lists of types that have the term or a synonym."""
        return self.all_lists(term) & self.exhaustive

    def _all_lists(self, term: str) -> frozenset[str]:
        return frozenset().union(*map(self.schemes_of, self._synonyms.of(term)))

    def _above(self, term: str) -> frozenset[str]:
        """The heads of the term and of all that stated links put above it."""
        return frozenset(reachable([self._synonyms.head(term)], self.directly_above))

    def directly_above(self, term: str) -> list[str]:
        upward = self.knowledge.categorizer.links(term).upward
        return [self._synonyms.head(link.end) for link in upward if link.relation == "broadMatch"]

    def named(self, name: str) -> list[Scheme]:
        """The scheme with this id, URI or prefix; or a family of ids, such as `marc`."""
        schemes, id = self.index.schemes, name.strip().lower()
        id = _ALIASES.get(id, id)
        address = self.knowledge.snapshot.prefixes.namespaces.get(id, name).rstrip("/#")
        found = [s for s in schemes.values() if s.id == id]
        found = found or [s for s in schemes.values() if s.resource.uri.rstrip("/#") == address]
        found = found or [s for s in self.mapped if s.id.startswith(id + "-")]
        if not found:
            ids = [scheme.id for scheme in self.mapped]
            near = nearest(id, ids)
            advice = f"did you mean {near[0]}? " if near else ""
            message = f"no vocabulary is called {name!r}; {advice}the ids are {', '.join(ids)}"
            raise NotFoundError(message)
        return found

    @cached_property
    def members(self) -> dict[str, list[Resource]]:
        """The terms that have an ROF value or a link to a loaded term, by scheme id.

        In a scheme of modest size, so do the terms below them.
        """
        ours = self.knowledge.snapshot.ours
        describing = [*self.knowledge.framework.attribute, ours("composedOf")]
        links = [*MATCHES, ours("usualMatch"), ours("possibleMatch")]
        lists = map(json.dumps, (describing, links, [*links, ours("when")]))
        rows = self.index.rows(_MEMBERS, *lists, MAX_SCHEME_TERMS)
        return grouped((name, Resource(*resource)) for name, *resource in rows)

    @cached_property
    def _schemes_by_term(self) -> dict[str, list[str]]:
        return grouped((term.uri, id) for id, terms in self.members.items() for term in terms)

    @cached_property
    def uris(self) -> frozenset[str]:
        return frozenset(term.uri for scheme in self.mapped for term in self.members[scheme.id])

    @cached_property
    def mapped(self) -> list[Scheme]:
        """The schemes that take part in the crosswalk, the best known first."""
        rank, values = self.facts.numbers("precedence"), self.knowledge.framework.value_lists
        schemes = [self.index.schemes[id] for id in self.members]
        schemes = [scheme for scheme in schemes if scheme.resource.uri not in values]
        return sorted(schemes, key=lambda s: (rank.get(s.resource.uri, 99), s.resource.id))

    @cached_property
    def principal(self) -> list[Scheme]:
        """The same without the lists of qualifiers, whose terms mean little alone."""
        qualifiers = {word.scheme for word in self.knowledge.grammar.with_role("Qualifier")}
        minor = self.facts.ours("qualifies") | self.facts.ours("supplements")
        return [s for s in self.mapped if s.id not in qualifiers and s.resource.uri not in minor]

    def _listed(self, scheme: Scheme) -> list[Candidate]:
        members = self.members.get(scheme.id, [])
        labels = self.index.labels_of(member.id for member in members)
        found = []
        for member in members:
            own = labels.get(member.id, [])
            label = best_label(own)
            notation = min((n.text for n in own if n.role == Role.NOTATION), default=None)
            category = self.knowledge.categorizer.of(member.uri)
            name = label.text if label else member.uri
            plain = Candidate(name, category, scheme.id, member.uri, notation)
            found.append(replace(plain, is_deprecated=bool(member.deprecated)))
        return found + [variant for plain in found for variant in self._qualified(scheme, plain)]

    def _by_head(self, scheme: Scheme) -> dict[str, list[Candidate]]:
        plain = (candidate for candidate in self.listed(scheme) if not candidate.qualifier)
        return grouped((self._synonyms.head(candidate.uri or ""), candidate) for candidate in plain)

    def qualifiers(self, scheme: Scheme, term: str) -> list[str]:
        """The qualifiers that may follow a term, as AACR2's may follow a GMD."""
        allowed: list[str] = []
        for qualifiers, only_with, barred in self._qualifier_lists.get(scheme.resource.uri, ()):
            if not only_with or term in only_with:
                allowed += (uri for uri in qualifiers if term not in barred.get(uri, ()))
        return allowed

    @cached_property
    def _qualifier_lists(self) -> dict[str, list[tuple[list[str], set[str], dict[str, list[str]]]]]:
        lists, barred = self.facts.ours("qualifies"), self.facts.ours("notWith")
        limits, members = self.facts.ours("onlyWith"), self.facts.using(SKOS + "member")
        return grouped(
            (
                lists[uri][0],
                (
                    [member.uri for member in self.index.members(scheme)],
                    {f.value for f in members if f.subject in limits.get(uri, ())},
                    barred,
                ),
            )
            for scheme in self.index.schemes.values()
            if (uri := scheme.resource.uri) in lists
        )

    def _qualified(self, scheme: Scheme, plain: Candidate) -> Iterator[Candidate]:
        assert plain.uri is not None
        for qualifier in self.qualifiers(scheme, plain.uri):
            category = self.knowledge.categorizer.qualified(plain.uri, qualifier)
            if (
                plain.category.values
                and category != plain.category
                and not self.knowledge.framework.clashes(category)
            ):
                label = f"{plain.label} ({self.facts.label(qualifier)})"
                yield replace(plain, label=label, category=category, qualifier=qualifier)

    def statement(self, part: Part) -> Candidate:
        category = self.knowledge.categorizer.of_terms(tuple(word.uri for word in part.words))
        uri = self.knowledge.grammar.uris.get(part)
        return Candidate(part.written(), category, STATEMENTS, uri, part=part)
