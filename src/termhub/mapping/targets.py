"""The vocabularies that can be translated into, and their candidates."""

import json
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property, lru_cache

from termhub.errors import NotFoundError
from termhub.graph.hierarchy import grouped
from termhub.graph.index import Resource, Scheme
from termhub.graph.labels import Role, best_label
from termhub.graph.namespaces import MATCHES, SKOS
from termhub.mapping.codes import UNKNOWN
from termhub.mapping.framework import CARRIER, CONTENT
from termhub.mapping.grammar import MEDIA, Part
from termhub.mapping.knowledge import CODES, STATEMENTS, Knowledge
from termhub.mapping.sides import Candidate, Given

_ALIASES = {"rof": CODES}
_IS_MAPPED = """
    SELECT subject FROM fact WHERE predicate IN (SELECT value FROM json_each(?1))
    UNION SELECT subject FROM fact WHERE predicate IN (SELECT value FROM json_each(?2))
        AND fact.value IN (SELECT uri FROM resource)
    UNION SELECT fact.value FROM fact WHERE predicate IN (SELECT value FROM json_each(?3))
"""


class Targets:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge, self.index, self.facts = knowledge, knowledge.index, knowledge.facts
        self.listed = lru_cache(maxsize=256)(self._listed)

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
            near = get_close_matches(id[:50], ids, n=1)
            advice = f"did you mean {near[0]}? " if near else ""
            message = f"no vocabulary is called {name!r}; {advice}the ids are {', '.join(ids)}"
            raise NotFoundError(message)
        return found

    @cached_property
    def members(self) -> dict[str, list[Resource]]:
        """The terms that have an ROF value or a link to a loaded term, by scheme id."""
        ours = self.knowledge.snapshot.ours
        describing = [*self.knowledge.framework.attribute, ours("composedOf")]
        lists = map(json.dumps, (describing, MATCHES, [*MATCHES, ours("when")]))
        rows = self.index.rows(
            "SELECT name, r.* FROM resource r JOIN member ON concept = r.id "
            "JOIN scheme ON scheme.resource = member.scheme "
            f"WHERE uri IN ({_IS_MAPPED}) ORDER BY r.id",
            *lists,
        )
        return grouped((name, Resource(*resource)) for name, *resource in rows)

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

    def composed(self, scheme: Scheme, given: Given) -> list[Candidate]:
        """The statements, or the category codes, that might answer an input."""
        return self._statements(given) if scheme.id == STATEMENTS else self._codes(scheme, given)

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
            category = self.knowledge.categorizer.of_terms((plain.uri, qualifier))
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

    @cached_property
    def _contents(self) -> list[Candidate]:
        """One statement for each category: one with a URI, else one that names its type."""
        best: dict[object, Candidate] = {}
        for found in sorted(map(self.statement, self.knowledge.grammar.contents()), key=_plainness):
            if found.category.values and not self.knowledge.framework.clashes(found.category):
                best.setdefault(found.category, found)
        return list(best.values())

    def _statements(self, given: Given) -> list[Candidate]:
        grammar, framework = self.knowledge.grammar, self.knowledge.framework
        category = given.categories[0]
        media = [self.statement(Part(media=word)) for word in grammar.with_role(MEDIA)]
        if CONTENT not in framework.sides(category):
            return media
        fitting = [
            m.part.media
            for m in media
            if m.part and frozenset() < m.category.values <= category.values
        ]
        if not fitting:
            return self._contents
        return [self.statement(replace(c.part, media=fitting[0])) for c in self._contents if c.part]

    def _codes(self, scheme: Scheme, given: Given) -> list[Candidate]:
        codes, named = self.knowledge.codes, {c.notation: c for c in self.listed(scheme)}
        found = {}
        for category in given.categories:
            for side in (CONTENT, CARRIER):
                code = codes.write(category, side)
                if base := codes.read(code):
                    refined = self.knowledge.categorizer.refined(base)
                    found[code] = named.get(code) or Candidate(code, refined, CODES, notation=code)
        whole = [candidate for code, candidate in found.items() if UNKNOWN not in code]
        return whole or list(found.values())


def _plainness(candidate: Candidate) -> tuple[bool, bool, int]:
    assert candidate.part is not None
    names_type = any(word.position[0] == 1 for word in candidate.part.qualifiers)
    return candidate.uri is None, not names_type, len(candidate.part.words)
