"""Read what a person typed: a URI, a label, a code, a category code or an Area 0 statement."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from termhub.errors import NotFoundError
from termhub.graph.index import Resource, Scheme
from termhub.graph.labels import Role, language_rank
from termhub.graph.nearness import similar
from termhub.graph.text import fold
from termhub.mapping import area0
from termhub.mapping.direct import Chain
from termhub.mapping.grammar import Part
from termhub.mapping.knowledge import CODES, STATEMENTS, Knowledge
from termhub.mapping.sides import Given
from termhub.mapping.targets import Targets

_QUALIFIED = re.compile(r"([^()]+)\(([^()]+)\)\W*")
_MAX_NAMESAKES = 200


@dataclass(frozen=True)
class Reading:
    """One thing that the input may mean. The lower its `rank`, the likelier."""

    label: str
    scheme: str | None
    parts: tuple[Given, ...]
    rank: tuple[int, ...] = ()


class Inputs:
    def __init__(self, knowledge: Knowledge, targets: Targets) -> None:
        self.knowledge, self.index, self.targets = knowledge, knowledge.index, targets
        self._precedence = knowledge.facts.numbers("precedence")

    def readings(self, text: str, within: Sequence[Scheme] = ()) -> list[Reading]:
        """Every reading, the likeliest first; raises `NotFoundError` if there is none."""
        area0.check_length(text)
        text = text.encode(errors="replace").decode().strip()
        ids = {scheme.id for scheme in within}
        takes_statements = not ids or any(id.split("-")[0] == STATEMENTS for id in ids)
        found = self._by_uri(text, ids) or self._by_name(text, ids)
        # "text (visual) : audio" is a statement even if its words are someone's label.
        if found and not (takes_statements and re.search(r"\w\W*\s:\s*\w", text)):
            return found
        if (not ids or CODES in ids) and (category := self.knowledge.codes.read(text)):
            refined = self.knowledge.categorizer.refined(category)
            return [Reading(text, CODES, (Given(text, (refined,), scheme=CODES),))]
        errors: list[area0.Fault] = []
        if takes_statements and self.knowledge.grammar.words:
            statement = area0.parse(text, self.knowledge.grammar, fragment=True)
            if not (errors := statement.errors):
                parts = tuple(map(self.of_part, statement.parts))
                return [Reading(statement.written() or "", STATEMENTS, parts)]
        if found := found or list(self._qualified(text, ids)):
            return found
        if errors and re.search(r"[(:+]", text) and "/" not in text and text[0] != "[":
            raise NotFoundError(" ".join(error.message for error in errors))
        raise self._unknown(text, within)

    def of_term(self, term: Resource, scheme: str | None) -> Given:
        label = self.knowledge.facts.label(term.uri)
        if part := self.knowledge.grammar.parts.get(term.uri):
            return replace(self.of_part(part), label=label, uri=term.uri, scheme=scheme)
        category = self.knowledge.categorizer.of(term.uri)
        return Given(label, (category,), (Chain.start(term.uri),), term.uri, scheme)

    def of_part(self, part: Part) -> Given:
        knowledge = self.knowledge
        categories = [knowledge.categorizer.of_terms(terms) for terms in part.readings()]
        possible = [c for c in categories if not knowledge.framework.clashes(c)] or categories
        content = replace(part, media=None)
        starts = [
            Chain.start(uri)
            for uri, known in knowledge.grammar.parts.items()
            if known in (part, content, Part(media=part.media))
            or (not part.media and replace(known, media=None) == part)
        ]
        starts += (Chain.start(word.uri, "broadMatch") for word in content.words)
        uri = knowledge.grammar.uris.get(part)
        return Given(part.written(), tuple(possible), tuple(starts), uri, STATEMENTS, part)

    def _reading(self, term: Resource, scheme: str | None, rank: tuple[int, ...] = ()) -> Reading:
        given = self.of_term(term, scheme)
        return Reading(given.label, scheme, (given,), rank)

    def _by_uri(self, text: str, ids: set[str]) -> list[Reading]:
        uri = self.knowledge.snapshot.prefixes.expand(text.removeprefix("<").removesuffix(">"))
        spellings = (uri, uri.replace("https://", "http://", 1))
        term = next(filter(None, map(self.index.resource, spellings)), None)
        if term is None:
            return []
        schemes = [scheme.id for scheme in self.index.schemes_of(term)]
        return [
            self._reading(term, next((s for s in schemes if s in ids), next(iter(schemes), None)))
        ]

    def _by_name(self, text: str, ids: set[str]) -> list[Reading]:
        """A code has no best-known vocabulary, so all its readings rank alike."""
        names = [
            fold(text),
            re.sub(r"(?<=\w{3})e?s$", "", fold(text)),
            fold(text).removesuffix("s"),
        ]
        for name in filter(None, dict.fromkeys(names)):
            rows = self.index.rows(
                "SELECT l.role, l.language, l.text, s.name, r.* FROM label l "
                "JOIN resource r ON r.id = l.resource JOIN member m ON m.concept = r.id "
                "JOIN scheme s ON s.resource = m.scheme WHERE l.folded = ? LIMIT ?",
                name,
                _MAX_NAMESAKES,
            )
            ranked: dict[tuple[Resource, str], tuple[int, ...]] = {}
            for role, language, label, scheme, *term in rows:
                is_code = role == Role.NOTATION
                if (scheme in ids or not ids) and not (is_code and name != names[0]):
                    place = self._precedence.get(self.index.schemes[scheme].resource.uri, 99)
                    rank = (
                        is_code and label != text,
                        0 if is_code else language_rank(language, ())[0],
                        0 if is_code else place,
                        role > Role.PLAIN,
                        label.casefold() != text.casefold(),
                    )
                    key = (Resource(*term), scheme)
                    ranked[key] = min(rank, ranked.get(key, rank))
            if ranked:
                found = (self._reading(*key, rank) for key, rank in ranked.items())
                return sorted(found, key=lambda reading: reading.rank)
        return []

    def _qualified(self, text: str, ids: set[str]) -> Iterator[Reading]:
        """A term with a qualifier of its own vocabulary, such as the GMD `music (braille)`."""
        if match := _QUALIFIED.fullmatch(text):
            qualifiers = [reading.parts[0] for reading in self._by_name(match[2], set())]
            for reading in self._by_name(match[1], ids):
                term, scheme = reading.parts[0].uri or "", self.index.schemes[reading.scheme or ""]
                for qualifier in qualifiers:
                    if qualifier.uri in self.targets.qualifiers(scheme, term):
                        category = self.knowledge.categorizer.of_terms((term, qualifier.uri))
                        label = f"{reading.label} ({qualifier.label})"
                        start = Chain.start(term, "broadMatch")
                        given = Given(label, (category,), (start,), term, scheme.id)
                        yield Reading(label, scheme.id, (given,))

    def _unknown(self, text: str, within: Sequence[Scheme]) -> NotFoundError:
        schemes = within or self.targets.mapped
        ids = (term.id for s in schemes for term in self.targets.members.get(s.id, ())[:2000])
        labels = {fold(n.text): n.text for own in self.index.labels_of(ids).values() for n in own}
        near = [labels[name] for name in get_close_matches(fold(text)[:100], labels, 1, 0.75)]
        near = near or [resource.uri for resource in similar(self.index, text)]
        where = f" in {', '.join(scheme.id for scheme in within)}" if within else ""
        advice = f" Did you mean '{near[0]}'?" if near else ""
        return NotFoundError(f"No term{where} is called '{text}'.{advice}")
