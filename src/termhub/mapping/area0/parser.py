"""Parse and check an ISBD Area 0 statement.

statement = group { "+" group }
group     = content { "." content } ":" media-type
content   = content-form [ "(" qualifier { ";" qualifier } ")" ]
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from termhub.errors import TermhubError
from termhub.findings import Finding, Severity
from termhub.mapping.area0.advice import Adviser, Content, Note, Span
from termhub.mapping.area0.grammar import FORM, MARKS, MEDIA, QUALIFIER, Grammar, Part, Word, write
from termhub.rdf.labels import Languages

MAX_LENGTH = 1000
_TOKEN = re.compile(r"[():;,.+]|[^():;,.+\s](?:[^():;,.+]*[^():;,.+\s])?")
_LOOKALIKES = {"\u3002": ".", "\u3001": ",", "\u060c": ",", "\u061b": ";", "[": " ", "]": " "}
_NOUNS = {FORM: "content form", QUALIFIER: "qualifier", MEDIA: "media type"}
_PLACES = {FORM: "comes first", QUALIFIER: "goes in parentheses", MEDIA: "follows a colon"}


@dataclass(frozen=True)
class Fault(Finding):
    """A finding at `start` to `end` of what was typed, counted in characters from 0."""

    start: int
    end: int
    suggestion: str | None = None


@dataclass(frozen=True)
class Statement:
    typed: str
    parts: tuple[Part, ...]
    findings: tuple[Fault, ...]

    @property
    def errors(self) -> list[Fault]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def written(self, languages: Languages = ()) -> str | None:
        """The normal form, or None if there are errors."""
        return None if self.errors else write(self.parts, languages)

    def as_json(self, languages: Languages = ()) -> dict[str, Any]:
        def named(word: Word | None) -> dict[str, str] | None:
            return {"uri": word.uri, "label": word.label(languages)} if word else None

        parts = [
            {
                "statement": part.written(languages),
                "content_form": named(part.form),
                "qualifiers": [named(word) for word in part.qualifiers],
                "media_type": named(part.media),
            }
            for part in self.parts
        ]
        findings = [asdict(finding) for finding in self.findings]
        return {"statement": self.written(languages), "parts": parts, "findings": findings}


def check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        raise TermhubError(f"the input is longer than the limit of {MAX_LENGTH:,} characters")


def parse(text: str, grammar: Grammar, fragment: bool = False) -> Statement:
    """With `fragment`, a content part or a media type may stand alone, and no advice is given."""
    check_length(text)
    if not grammar.words:
        raise TermhubError("Area 0 statements need the bundled data; leave out --no-bundled")
    text = text.encode(errors="replace").decode()
    parser = _Parser(text, grammar, fragment)
    try:
        parser.statement()
    except _StopError:
        parser.parts.clear()
    if parser.parts and not fragment:
        for severity, rule, (start, end), message, suggestion in list(parser.advice()):
            parser.note(severity, rule, _Token(text[start:end], start, end), message, suggestion)
    faults = sorted(parser.faults, key=lambda fault: fault.start)
    return Statement(text, tuple(dict.fromkeys(parser.parts)), tuple(faults))


class _Token(NamedTuple):
    text: str
    start: int
    end: int

    @property
    def is_word(self) -> bool:
        return self.text not in MARKS


class _StopError(Exception):
    """The punctuation is broken, so nothing further can be trusted."""


def _plain(character: str) -> str:
    """One character for one, so that places stay true: full-width marks become ASCII."""
    normal = _LOOKALIKES.get(character) or unicodedata.normalize("NFKC", character)
    if unicodedata.category(character) == "Cf":
        return " "
    return normal if len(normal) == 1 else character


class _Parser:
    def __init__(self, text: str, grammar: Grammar, fragment: bool) -> None:
        self.grammar, self.fragment = grammar, fragment
        found = _TOKEN.finditer("".join(map(_plain, text)))
        self.tokens = [_Token(match[0], *match.span()) for match in found]
        while self.tokens and self.tokens[-1].text in ".,;":
            self.tokens.pop()
        end = self.tokens[-1].end if self.tokens else 0
        self.tokens.append(_Token("", end, end))
        self.parts: list[Part] = []
        self.faults: list[Fault] = []
        self.places: dict[Word, _Token] = {}
        self.spans: list[tuple[Span, dict[Word, Span]]] = []
        self.end = end

    def statement(self) -> None:
        if self.fragment and (media := self.lone_media_type()):
            self.parts.append(Part(media=media))
            return
        contents = self.contents()
        while True:
            if self.take(":"):
                media = self.word(MEDIA)
                self.parts += (replace(content, media=media) for content in contents)
                if not self.take("+"):
                    break
                contents = self.contents()
            elif plus := self.take("+"):
                message = "No media type comes before +, so the next one is taken for both sides."
                self.note("info", "shared-media-type", plus, message)
                contents += self.contents()
            else:
                self.parts += contents
                if not self.fragment and not self.tokens[0].text:
                    message = "The media type is mandatory: add one, such as ': unmediated'."
                    self.note("error", "missing-media-type", self.tokens[0], message)
                break
        if self.tokens[0].text:
            self.stop(
                "'+' or the end" if self.parts and self.parts[-1].media else "':', '.' or '('"
            )
        self.check_lone_terms()

    def lone_media_type(self) -> Word | None:
        words = [token for token in self.tokens if token.text not in ("", ":")]
        return self.grammar.find(words[0].text, MEDIA) if len(words) == 1 else None

    def contents(self) -> list[Part]:
        found = [self.content()]
        while self.take(".") or self.take(","):
            found.append(self.content())
        return found

    def content(self) -> Part:
        first = last = self.tokens[0]
        form = self.word(FORM)
        typed: list[tuple[_Token, Word | None]] = []
        while self.take("("):
            typed.append((self.tokens[0], self.word(QUALIFIER)))
            while self.take(";") or self.take(","):
                typed.append((self.tokens[0], self.word(QUALIFIER)))
            last = self.tokens[0]
            if not self.take(")"):
                self.stop("';' or ')'")
        known = [(token, word) for token, word in typed if word]
        self.check_qualifiers(form, known)
        if not self.fragment:
            self.spans.append(((first.start, last.end), {w: (t.start, t.end) for t, w in known}))
        return Part(form, tuple(sorted({word for _, word in known})))

    def check_qualifiers(self, form: Word | None, typed: list[tuple[_Token, Word]]) -> None:
        for count, (token, word) in enumerate(typed):
            before = [earlier for _, earlier in typed[:count]]
            rivals = [w.label() for w in before if w.scheme == word.scheme and w != word]
            if form and not word.goes_with(form):
                allowed = " or ".join(self.grammar.words[uri].label() for uri in word.only_with)
                message = f"'{word.label()}' cannot qualify '{form.label()}'"
                message += f": it is for {allowed} only." if allowed else "."
                self.note("error", "misplaced-qualifier", token, message)
            elif rivals and not word.is_repeatable:
                message = f"'{word.label()}' contradicts '{rivals[0]}'. For both, repeat the form."
                self.note("error", "conflicting-qualifiers", token, message)
            elif word in before:
                self.note("info", "repeated-qualifier", token, f"'{word.label()}' is given twice.")
            elif later := [w for w in before if w.position[0] > word.position[0]]:
                message = f"'{word.label()}' belongs before '{later[0].label()}', and was moved."
                self.note("info", "qualifier-order", token, message)

    def check_lone_terms(self) -> None:
        for word, token in self.places.items():
            parts = self.parts
            if word.role == FORM:
                parts = [p for p in parts if p.media in {q.media for q in parts if q.form == word}]
            others = {w for part in parts for w in part.words if w.role == word.role} - {word}
            if word.stands_alone and others:
                message = (
                    f"'{word.label()}' replaces a list of three or more, so it cannot stand "
                    f"beside '{min(others).label()}'."
                )
                self.note("error", "multiple-with-others", token, message)

    def advice(self) -> Iterator[Note]:
        """Nothing is said of a part with an error in it, which may be the cause of the rest."""
        adviser = Adviser(self.grammar, {word: token.text for word, token in self.places.items()})
        errors = [f.start for f in self.faults if f.severity == "error" and f.start < f.end]
        for part, (span, places) in zip(self.parts, self.spans, strict=True):
            if not any(span[0] <= start < span[1] for start in errors):
                yield from adviser.missing(content := Content(part, span, places))
                yield from adviser.contradictions(content)
        if not errors:
            (start, _), _ = self.spans[0]
            yield from adviser.order(list(dict.fromkeys(self.parts)), (start, self.end))

    def word(self, role: str) -> Word | None:
        if not self.tokens[0].is_word:
            self.stop(f"a {_NOUNS[role]}")
        token = self.tokens.pop(0)
        if word := self.grammar.find(token.text, role):
            self.places.setdefault(word, token)
            return word
        message, suggestion = f"'{token.text}' is not a {_NOUNS[role]}", None
        if other := next((r for r in _NOUNS if self.grammar.find(token.text, r)), None):
            message += f" but a {_NOUNS[other]}, which {_PLACES[other]}."
        elif near := self.grammar.nearest(token.text, role):
            message, suggestion = f"{message}. Did you mean '{near.label()}'?", near.label()
        else:
            message += (
                f". Use one of: {', '.join(w.label() for w in self.grammar.with_role(role))}."
            )
        self.note("error", "unknown-term", token, message, suggestion)
        return None

    def take(self, mark: str) -> _Token | None:
        return self.tokens.pop(0) if self.tokens[0].text == mark else None

    def stop(self, expected: str) -> None:
        token = self.tokens[0]
        found = f"'{token.text}'" if token.text else "the end"
        self.note("error", "punctuation", token, f"Expected {expected}, but found {found}.")
        raise _StopError

    def note(
        self, severity: Severity, rule: str, at: _Token, message: str, suggestion: str | None = None
    ) -> None:
        message = f"Character {at.start + 1}: {message}"
        self.faults.append(Fault(severity, rule, at.text, message, at.start, at.end, suggestion))
