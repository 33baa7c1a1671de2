"""Notes on an Area 0 statement that parses: what is missing, contradictory or out of order."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from termhub.findings import Severity
from termhub.mapping.area0.grammar import QUALIFIER, Grammar, Part, Word, spelling, write
from termhub.rdf.labels import language_rank
from termhub.rdf.walks import grouped

Span = tuple[int, int]


class Content(NamedTuple):
    """A part as it was typed: where its form and qualifiers stand, together and one by one."""

    part: Part
    span: Span
    places: Mapping[Word, Span]


class Note(NamedTuple):
    """The suggestion is a replacement for the text of the span."""

    severity: Severity
    rule: str
    span: Span
    message: str
    suggestion: str | None


class Adviser:
    """Names terms in the language of the statement, which `typed` gives away."""

    def __init__(self, grammar: Grammar, typed: Mapping[Word, str]) -> None:
        self.grammar = grammar
        self.possible_languages = _languages_of(typed)
        self.languages = (self.possible_languages[0],)

    def missing(self, content: Content) -> Iterator[Note]:
        part = content.part
        own = _own_words(part)
        implied = [q for q in self._qualifiers() if any(q.uri in w.implies for w in own)]
        settled = {word.scheme for word in (*part.qualifiers, *implied)}
        for scheme, choices in self._expected(part).items():
            if scheme in settled:
                continue
            message = (
                f"'{part.content(self.languages)}' lacks a qualifier of {choices[0].kind}: "
                f"{self._either(choices)}."
            )
            suggestion = None
            if likely := self._likely(part, choices):
                fuller = replace(part, qualifiers=tuple(sorted((*part.qualifiers, likely))))
                suggestion = fuller.content(self.languages)
                message += f" Did you mean '{suggestion}'?"
            yield Note("info", "missing-qualifier", content.span, message, suggestion)

    def contradictions(self, content: Content) -> Iterator[Note]:
        part = content.part
        for word in part.qualifiers:
            if not (rival := _rival(word, part)):
                continue
            choices: list[Word] = []
            if not any(q.scheme == word.scheme and not _rival(q, part) for q in part.qualifiers):
                implied = [q for q in self._qualifiers() if q.uri in rival.implies]
                choices = self._expected(part).get(word.scheme, [])
                choices = choices or [q for q in implied if q.scheme == word.scheme]
            name, other = word.label(self.languages), rival.label(self.languages)
            remedy = f"Use {self._either(choices)}" if choices else "Leave it out"
            message = f"'{name}' contradicts '{other}'. {remedy}, or change '{other}'."
            likely = self._likely(part, choices)
            suggestion = likely.label(self.languages) if likely else None
            span = content.places[word]
            yield Note("warning", "contradictory-qualifier", span, message, suggestion)

    def order(self, parts: Sequence[Part], span: Span) -> Iterator[Note]:
        """Quiet if the order is alphabetical in any language that the statement could be in."""
        found = [pair for tag in self.possible_languages if (pair := _inversion(parts, tag))]
        if len(found) < len(self.possible_languages):
            return
        (first, second), [language] = found[0], self.languages
        key = _alphabet(language)
        suggestion = write(sorted(parts, key=lambda p: key(_name(p, language))), self.languages)
        message = (
            f"'{second}' comes before '{first}' in the alphabet. "
            f"Unless one part predominates, write '{suggestion}'."
        )
        yield Note("info", "content-form-order", span, message, suggestion)

    def _qualifiers(self) -> list[Word]:
        return self.grammar.with_role(QUALIFIER)

    def _expected(self, part: Part) -> dict[str, list[Word]]:
        """The choices of each kind of qualifier that applies, less those that would not fit."""
        wanted = {uri for word in _own_words(part) for uri in word.expects}
        sound = replace(part, qualifiers=tuple(q for q in part.qualifiers if not _rival(q, part)))
        fitting = (q for q in self._qualifiers() if q.uri in wanted and _fits(q, sound))
        return grouped((word.scheme, word) for word in fitting)

    def _likely(self, part: Part, choices: list[Word]) -> Word | None:
        """The only choice, or the only one that the media type implies."""
        if len(choices) > 1:
            choices = [word for word in choices if part.media and word.uri in part.media.implies]
        return choices[0] if len(choices) == 1 else None

    def _either(self, words: list[Word]) -> str:
        *others, last = (word.label(self.languages) for word in words)
        return f"{', '.join(others)} or {last}" if others else last


def _own_words(part: Part) -> list[Word]:
    """The form, and those qualifiers that do not contradict it."""
    return [word for word in part.words if word != part.media and not _rival(word, part)]


def _rival(word: Word, part: Part) -> Word | None:
    """What `word` contradicts. Music that is both notated and performed may be aural."""
    if part.form and part.form.uri in word.not_with:
        return part.form
    others = (q for q in part.qualifiers if not (part.form and part.form.uri in q.not_with))
    for kind in grouped((other.scheme, other) for other in others).values():
        if all(other.uri in word.not_with for other in kind):
            return kind[0]
    return None


def _fits(word: Word, part: Part) -> bool:
    fuller = replace(part, qualifiers=(*part.qualifiers, word))
    return not any(_rival(qualifier, fuller) for qualifier in fuller.qualifiers)


def _languages_of(typed: Mapping[Word, str]) -> list[str]:
    """The languages that have the most of these spellings, English first."""
    counts = Counter[str]()
    for word, text in typed.items():
        wanted = spelling(text)
        counts.update({n.language for n in word.labels if spelling(n.text) == wanted})
    most = max(counts.values(), default=0)
    best = [language for language, count in counts.items() if count == most]
    return sorted(best, key=lambda language: language_rank(language, ())) or ["en"]


def _name(part: Part, language: str) -> str:
    return part.form.label((language,)) if part.form else ""


def _inversion(parts: Sequence[Part], language: str) -> tuple[str, str] | None:
    """Two forms out of order: within one media type, or at the head of two."""
    key = _alphabet(language)
    groups = list(grouped((part.media, _name(part, language)) for part in parts).values())
    runs = (*groups, [names[0] for names in groups])
    return next(((a, b) for run in runs for a, b in pairwise(run) if key(a) > key(b)), None)


def _alphabet(language: str) -> Callable[[str], bytes]:
    from termhub.graph.sorting import label_key  # ICU is slow to import, and seldom needed here.

    return label_key(language)
