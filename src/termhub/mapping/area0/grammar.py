"""The terms of ISBD Area 0 and how they combine, as ontology/area0-grammar.ttl gives them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from termhub.mapping.maps.facts import Facts
from termhub.rdf.labels import Label, Languages, best_label, language_rank
from termhub.rdf.text import fold
from termhub.rdf.walks import grouped
from termhub.spelling import nearest

FORM, QUALIFIER, MEDIA = "ContentForm", "Qualifier", "MediaType"
MARKS = "():;,.+"


@dataclass(frozen=True, order=True)
class Word:
    """A term of Area 0. Words sort in the order in which they are written."""

    position: tuple[int, int]
    uri: str
    role: str = field(compare=False)
    scheme: str = field(compare=False)
    labels: tuple[Label, ...] = field(compare=False, repr=False)
    only_with: tuple[str, ...] = field(compare=False, default=())
    is_repeatable: bool = field(compare=False, default=False)
    stands_alone: bool = field(compare=False, default=False)
    kind: str = field(compare=False, default="")
    expects: tuple[str, ...] = field(compare=False, default=())
    implies: tuple[str, ...] = field(compare=False, default=())
    not_with: tuple[str, ...] = field(compare=False, default=())

    def label(self, languages: Languages = ()) -> str:
        best = best_label(self.labels, languages)
        return best.text if best else self.uri

    def goes_with(self, form: "Word") -> bool:
        return not form.stands_alone and (not self.only_with or form.uri in self.only_with)


@dataclass(frozen=True)
class Part:
    """One content form with its qualifiers and its media type. A fragment lacks one or other."""

    form: Word | None = None
    qualifiers: tuple[Word, ...] = ()
    media: Word | None = None

    @classmethod
    def from_words(cls, words: Iterable[Word]) -> "Part":
        by_role = grouped((word.role, word) for word in sorted(words))
        form, media = (next(iter(by_role.get(role, ())), None) for role in (FORM, MEDIA))
        return cls(form, tuple(by_role.get(QUALIFIER, ())), media)

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for word in (self.form, *self.qualifiers, self.media) if word)

    def readings(self) -> Iterator[tuple[str, ...]]:
        """The terms of each category that it has: `(visual ; tactile)` has two."""
        choices = grouped((word.scheme, word.uri) for word in self.words)
        return product(*choices.values())

    def content(self, languages: Languages = ()) -> str:
        if self.form is None:
            return ""
        name = self.form.label(languages)
        qualifiers = " ; ".join(word.label(languages) for word in self.qualifiers)
        return name[:1].upper() + name[1:] + (qualifiers and f" ({qualifiers})")

    def written(self, languages: Languages = ()) -> str:
        return write([self], languages)


def write(parts: Iterable[Part], languages: Languages = ()) -> str:
    """A statement in normal form: the forms of one media type stand together."""
    groups = []
    for media, contents in grouped((part.media, part.content(languages)) for part in parts).items():
        halves = (". ".join(filter(None, contents)), media.label(languages) if media else "")
        groups.append(" : ".join(filter(None, halves)))
    return " + ".join(groups)


def _can_be_written(label: str) -> bool:
    """IFLA's files have some whole definitions as labels, and those hold Area 0's punctuation."""
    return not set(label) & set(MARKS)


def spelling(text: str) -> str:
    return fold(text).replace(" ", "")


class Grammar:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.words = {word.uri: word for word in sorted(self._read_words())}
        self._spellings: dict[tuple[str, str], Word] = {}
        named = [(label, word) for word in self.words.values() for label in word.labels]
        for label, word in sorted(
            named, key=lambda n: (language_rank(n[0].language, ()), n[0].role)
        ):
            self._spellings.setdefault((word.role, spelling(label.text)), word)

    def find(self, text: str, role: str) -> Word | None:
        """The word with this label in any language, English first."""
        return self._spellings.get((role, spelling(text)))

    def nearest(self, text: str, role: str) -> Word | None:
        known = [name for word_role, name in self._spellings if word_role == role]
        close = nearest(spelling(text), known)
        return self._spellings[role, close[0]] if close else None

    def with_role(self, role: str) -> list[Word]:
        return [word for word in self.words.values() if word.role == role]

    @cached_property
    def parts(self) -> dict[str, Part]:
        """What has a URI: each content form and media type, and some whole statements."""
        single = {uri: [uri] for uri, word in self.words.items() if word.role != QUALIFIER}
        return {
            uri: Part.from_words(self.words[term] for term in terms)
            for uri, terms in (single | self.facts.ours("composedOf")).items()
            if all(term in self.words for term in terms)
        }

    @cached_property
    def uris(self) -> dict[Part, str]:
        return {part: uri for uri, part in reversed(self.parts.items())}

    def contents(self) -> Iterator[Part]:
        """Every content form with every choice of at most one qualifier of each kind."""
        for form in self.with_role(FORM):
            kinds = grouped((q.scheme, q) for q in self.with_role(QUALIFIER) if q.goes_with(form))
            for chosen in product(*([None, *words] for words in kinds.values())):
                yield Part(form, tuple(word for word in chosen if word))

    def _read_words(self) -> Iterator[Word]:
        facts, index = self.facts, self.facts.index
        place, only_with = facts.numbers("position"), facts.ours("onlyWith")
        repeatable, alone = facts.ours("repeatable"), facts.ours("standsAlone")
        roles, kinds = facts.ours("area0Role"), facts.ours("kindName")
        expects, implies, not_with = map(facts.ours, ("expects", "implies", "notWith"))
        for scheme in index.schemes.values():
            uri = scheme.resource.uri
            if uri not in roles:
                continue
            members = index.members(scheme)
            labels = index.labels_of(member.id for member in members)
            for member in members:
                yield Word(
                    (place.get(uri, 0), place.get(member.uri, 0)),
                    member.uri,
                    roles[uri][0].rpartition("/")[2],
                    scheme.id,
                    tuple(n for n in labels.get(member.id, ()) if _can_be_written(n.text)),
                    tuple(only_with.get(uri, ())),
                    uri in repeatable,
                    member.uri in alone,
                    kinds.get(uri, [scheme.id])[0],
                    tuple(expects.get(member.uri, ())),
                    tuple(implies.get(member.uri, ())),
                    tuple(not_with.get(member.uri, ())),
                )
