"""Read what a person typed: a URI, a name, a code, a MIME type, a whole field or a statement."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from termhub.errors import NotFoundError
from termhub.graph.index import Resource, Scheme
from termhub.graph.nearness import similar
from termhub.mapping import area0
from termhub.mapping.area0.grammar import FORM, MEDIA, QUALIFIER, Part
from termhub.mapping.knowledge import CODES, STATEMENTS
from termhub.mapping.maps.direct import Chain
from termhub.mapping.reading.names import EVERYDAY, Kind, Names
from termhub.mapping.reading.pasted import PastedFields
from termhub.mapping.reading.phrases import Phrases
from termhub.mapping.sides import Given
from termhub.rdf.text import fold
from termhub.rdf.walks import grouped

if TYPE_CHECKING:
    from termhub.mapping.crosswalk import Crosswalk

MIME = "mime"
_QUALIFIED = re.compile(r"([^()]+)\(([^()]+)\)\W*")
_STATEMENT_LIKE = re.compile(r"\w\W*\s:\s*\w|\(")
_MARKS = re.compile(r"[^\w\s-]")
_MIME_TYPE = re.compile(r"([a-z]+)/[a-z0-9][\w.+-]*(?=\s*(;.*)?$)")


@dataclass(frozen=True)
class Reading:
    """One thing that the input may mean. The lower its `rank`, the likelier."""

    label: str
    scheme: str | None
    parts: tuple[Given, ...]
    rank: tuple[float, ...] = ()
    kind: Kind = "name"


class Inputs:
    def __init__(self, crosswalk: "Crosswalk") -> None:
        self.crosswalk, self.targets = crosswalk, crosswalk.targets
        self.knowledge, self.index = crosswalk.knowledge, crosswalk.knowledge.index
        self.names = Names(self.targets)
        self.phrases = Phrases(self.names, crosswalk.matcher.profiles)
        self._fields = PastedFields(crosswalk, self.names)

    def readings(self, text: str, within: Sequence[Scheme] = ()) -> list[Reading]:
        """Every reading, the likeliest first; raises `NotFoundError` if there is none."""
        area0.check_length(text)
        text = text.encode(errors="replace").decode().strip()
        ids = {scheme.id for scheme in within}
        takes_statements = not ids or any(id.split("-")[0] == STATEMENTS for id in ids)
        found = self._by_uri(text, ids) or self._by_mime_type(text, ids) or self._by_name(text, ids)
        # "text (visual) : audio" is a statement even if its words are someone's label.
        if found and not (
            takes_statements and _STATEMENT_LIKE.search(text) and not found[0].parts[0].part
        ):
            return found
        if pasted := self._fields.read(text, ids):
            return [
                _joined(
                    [self.of_part(p) if isinstance(p, Part) else self.of_term(*p) for p in pasted]
                )
            ]
        if (not ids or CODES in ids) and (category := self.knowledge.codes.read(text)):
            refined = self.knowledge.categorizer.refined(category)
            return [Reading(text, CODES, (Given(text, (refined,), scheme=CODES),))]
        errors: list[area0.Fault] = []
        if takes_statements and self._has_area_0_terms(text):
            statement = area0.parse(text, self.knowledge.grammar, fragment=True)
            if not (errors := statement.errors):
                parts = tuple(map(self.of_part, statement.parts))
                return [Reading(statement.written() or "", STATEMENTS, parts)]
        if found := found or list(self._qualified(text, ids)):
            return found
        if (not ids or EVERYDAY in ids) and (formats := self.phrases.read(text)):
            return [_joined(formats)]
        if errors and re.search(r"[(:+]", text) and "/" not in text and text[0] != "[":
            raise NotFoundError(" ".join(error.message for error in errors))
        raise self._unknown(text, within)

    def of_term(self, term: Resource, scheme: str | None) -> Given:
        knowledge = self.knowledge
        label = knowledge.facts.label(term.uri)
        part = knowledge.grammar.parts.get(term.uri)
        if part and len(part.words) > 1:
            return replace(self.of_part(part), label=label, uri=term.uri, scheme=scheme)
        category = knowledge.categorizer.of(term.uri)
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
        starts.sort(key=lambda start: bool(knowledge.grammar.parts[start.end].form))
        starts += (Chain.start(word.uri, "broadMatch") for word in content.words)
        uri = knowledge.grammar.uris.get(part)
        return Given(part.written(), tuple(possible), tuple(starts), uri, STATEMENTS, part)

    def _has_area_0_terms(self, text: str) -> bool:
        """A quick test, since most of what is no name is no statement either."""
        grammar = self.knowledge.grammar
        pieces = _MARKS.split(text)
        has_terms = any(
            grammar.find(piece, role) for piece in pieces for role in (FORM, QUALIFIER, MEDIA)
        )
        return has_terms or (":" in text and bool(grammar.words))

    def _reading(self, term: Resource, scheme: str | None) -> Reading:
        given = self.of_term(term, scheme)
        return Reading(given.label, scheme, (given,))

    def _by_uri(self, text: str, ids: set[str]) -> list[Reading]:
        if ":" not in text:
            return []
        uri = self.knowledge.snapshot.prefixes.expand(text.removeprefix("<").removesuffix(">"))
        spellings = (
            uri,
            uri.replace("https://", "http://", 1),
            uri.replace("http://", "https://", 1),
        )
        term = next(filter(None, map(self.index.resource, spellings)), None)
        if term is None:
            return []
        schemes = [scheme.id for scheme in self.index.schemes_of(term)]
        return [
            self._reading(term, next((s for s in schemes if s in ids), next(iter(schemes), None)))
        ]

    def _by_name(self, text: str, ids: set[str]) -> list[Reading]:
        return [
            replace(self._reading(hit.term, hit.scheme), rank=hit.rank, kind=hit.kind)
            for hit in self.names.find(text, ids)
        ]

    def _by_mime_type(self, text: str, ids: set[str]) -> list[Reading]:
        """A subtype is the everyday format that claims it, or else its top-level type."""
        match = _MIME_TYPE.match(text.lower())
        if not match or (ids and not ids & {MIME, EVERYDAY}):
            return []
        if not ids and self.names.find(text, {EVERYDAY}) and match[0] not in self._mime_types:
            return []  # "audio/book" is a name, though it has the shape of a type.
        claimed = self._mime_types.get(match[0]) or self._mime_types.get(match[1] + "/*")
        return self._by_uri(claimed, ids) if claimed else self._by_name(match[1] + "/*", {MIME})

    @cached_property
    def _mime_types(self) -> dict[str, str]:
        claims = self.knowledge.facts.ours("mimeType").items()
        return {type.lower(): term for term, types in claims for type in types}

    @cached_property
    def _qualifiers(self) -> dict[str, list[str]]:
        """By their names in any language."""
        uris, index = self.knowledge.facts.ours("qualifies"), self.index
        lists = (scheme for scheme in index.schemes.values() if scheme.resource.uri in uris)
        terms = (term for scheme in lists for term in index.members(scheme))
        return grouped(
            {(fold(n.text), term.uri): None for term in terms for n in index.labels(term)}
        )

    def _qualified(self, text: str, ids: set[str]) -> Iterator[Reading]:
        """A term with a qualifier of its own vocabulary, such as the GMD `music (braille)`."""
        if match := _QUALIFIED.fullmatch(text):
            for qualifier in self._qualifiers.get(fold(match[2]), ()):
                for _, term, id, _ in self.names.find(match[1], ids):
                    if qualifier in self.targets.qualifiers(self.index.schemes[id], term.uri):
                        category = self.knowledge.categorizer.qualified(term.uri, qualifier)
                        label = "{} ({})".format(
                            *map(self.knowledge.facts.label, (term.uri, qualifier))
                        )
                        start = Chain.start(term.uri, "broadMatch")
                        yield Reading(
                            label, id, (Given(label, (category,), (start,), term.uri, id),)
                        )

    def _unknown(self, text: str, within: Sequence[Scheme]) -> NotFoundError:
        near = self.names.nearest(text, within)
        if not near and "://" in text:
            near = next((resource.uri for resource in similar(self.index, text)), None)
        where = f" in {', '.join(scheme.id for scheme in within)}" if within else ""
        advice = f" Did you mean '{near}'?" if near else ""
        if within and (elsewhere := self.names.find(text, {EVERYDAY})):
            advice = f" It is a name in {elsewhere[0].scheme}: read it from there."
        return NotFoundError(f"No term{where} is called '{text}'.{advice}")


def _joined(parts: list[Given]) -> Reading:
    return Reading(" + ".join(part.label for part in parts), parts[0].scheme, tuple(parts))
