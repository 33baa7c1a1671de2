"""Find the faults in a record's 336, 337 and 338."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from termhub.graph.sorting import language_name
from termhub.rdf.text import fold
from termhub.records.clues import CLUE_TAGS, Clues, read_clues
from termhub.records.entries import Entry, read_entry
from termhub.records.languages import LanguageCodes
from termhub.records.lists import CARRIER, CONTENT, MEDIA, TAGS, Lists, Type, speaks
from termhub.records.model import Field, Record, Subfields
from termhub.records.notes import Note
from termhub.records.rules import Rules
from termhub.records.unimarc import UnimarcFields


class Checker:
    def __init__(self, lists: Lists) -> None:
        self.lists, self.rules, self.unimarc = lists, Rules(lists), UnimarcFields(lists)
        self._languages = LanguageCodes(lists.facts)
        is_translated = any(n.language != "en" for type in lists.types for n in type.labels)
        self._advice = "" if is_translated else " (`termhub fetch rda` adds other languages.)"
        self._field = lru_cache(maxsize=4096)(self._check_field)
        self._fixed = lru_cache(maxsize=4096)(self._check_fixed_fields)
        self._fitting = cache(self._fit_for_leader)

    def __call__(self, record: Record) -> list[Note]:
        if record.is_unimarc:
            return self.unimarc.read(record)[1]
        language = next((field.value("b") for field in record.fields(("040",))), "")
        notes: list[Note] = []
        types: dict[str, tuple[Type, ...]] = dict.fromkeys(TAGS, ())
        for field in record.fields(TAGS):
            said, found = self._field(field.tag, field.subfields, language.lower())
            types[field.tag] += tuple(said)
            notes += found
            if field.flaw:
                notes.append(Note("warning", "damaged-field", field.tag, f"{field}: {field.flaw}."))
        clues = read_clues(record.leader, record.fields(CLUE_TAGS), self.rules.places)
        if clues.type in self.rules.places:
            if missing := ", ".join(tag for tag in TAGS if tag not in record.tags):
                notes.append(Note("info", "missing-field", missing, "`enrich` may add what lacks."))
            notes += self._fixed(clues, *types.values())
        return notes

    def _check_field(
        self, tag: str, subfields: Subfields, language_code: str
    ) -> tuple[list[Type], list[Note]]:
        entry = read_entry(Field(tag, "  ", subfields), self.lists)
        if entry.is_foreign:
            return [], [Note("info", "other-source", tag, f"{entry.field} is not checked.")]
        language = self._languages.tag(entry.language_code or language_code) or "en"
        notes = [*self._terms(entry, language), *self._codes(entry), *_agreement(entry)]
        if not (notes and self.lists.tag_of_source.get(entry.source) == notes[0].suggestion):
            notes += self._source(entry)
        return entry.types, [n._replace(message=f"{entry.field}: {n.message}") for n in notes]

    def _terms(self, entry: Entry, language: str) -> Iterator[Note]:
        tag, coded = entry.field.tag, next(filter(None, entry.codes.values()), None)
        for text, types in entry.terms.items():
            labels = [n for t in types for n in t.labels if fold(n.text) == fold(text)]
            if not types and (others := self.lists.by_name.get(fold(text))):
                yield _wrong_field(tag, text, others[0])
            elif not types and language != "en" and not self.lists.has_language(language):
                message = f"{text!r} is not checked, as no terms in {language_name(language)} are"
                yield Note("info", "language-not-loaded", tag, message + " loaded.")
            elif not types:
                near = self.lists.nearest(text, tag) or coded
                note = _unknown("term", tag, text, near.label(language).text if near else "")
                yield note._replace(message=note.message + self._advice)
            elif types[0].is_deprecated:
                yield Note("warning", "deprecated-term", tag, f"{text!r} is deprecated.")
            elif not any(speaks(label, wanted) for label in labels for wanted in (language, "en")):
                message = f"{text!r} is {language_name(labels[0].language)} for {types[0].name!r}."
                yield Note("info", "other-language", tag, message, types[0].label(language).text)
            elif language == "en" and text != types[0].name == text.lower().strip(" ."):
                yield Note(
                    "info", "spelling", tag, f"it is spelt {types[0].name!r}.", types[0].name
                )

    def _codes(self, entry: Entry) -> Iterator[Note]:
        tag = entry.field.tag
        named = next((types[0] for types in entry.terms.values() if len(types) == 1), None)
        for text, type in entry.codes.items():
            other = next(
                filter(None, (self.lists.by_code.get((t, fold(text))) for t in TAGS)), None
            )
            if type is None and other and not named:
                yield _wrong_field(tag, text, other)
            elif type is None:
                near = named or self.lists.nearest(text, tag)
                yield _unknown("code", tag, text, near.code if near else "")
            elif text != type.code:
                yield Note("warning", "spelling", tag, f"the code is {type.code!r}.", type.code)
        if entry.is_empty:
            yield Note("error", "empty-field", tag, "it has no term, code or URI.")

    def _source(self, entry: Entry) -> Iterator[Note]:
        tag, written = (
            entry.field.tag,
            [text for code, text in entry.field.subfields if code == "2"],
        )
        right = self.lists.source[tag]
        clean = entry.source + (entry.language_code and "/" + entry.language_code)
        if not entry.source:
            if not entry.linked:
                yield Note("warning", "missing-source", tag, f"$2{right} is missing.", right)
        elif self.lists.tag_of_source.get(entry.source) != tag:
            yield Note("error", "wrong-source", tag, f"$2 should be {right}.", right)
        elif written != [clean]:
            yield Note("warning", "source-spelling", tag, f"$2 is just {clean}, once.", clean)

    def _check_fixed_fields(
        self,
        clues: Clues,
        contents: tuple[Type, ...],
        media: tuple[Type, ...],
        carriers: tuple[Type, ...],
    ) -> list[Note]:
        notes, lists = [], self.lists
        for carrier in carriers:
            needed = lists.media_of([carrier])
            if media and needed and not set(needed) & set(media):
                message = f"The carrier {carrier} needs {needed[0]}, but 337 has {_listed(media)}."
                notes.append(Note("error", "carrier-media", MEDIA, message, needed[0].name))
        expected = [c.type for c in self.rules.conclude(clues)[CONTENT]]
        allowed = self._fitting(clues.type)
        if allowed and contents and not allowed.union(expected[:1]).intersection(contents):
            message = f"Leader/06 is {clues.type!r}, but 336 has only {_listed(contents)}."
            notes.append(Note("warning", "leader", CONTENT, message, _listed(expected[:1])))
        for tag, said in ((MEDIA, media), (CARRIER, carriers)):
            codes = clues.descriptions.split()
            coded = [t for code in codes for t in lists.translated(code, tag, "marc-007", False)]
            if said and coded and not set(said) & set(coded):
                message = f"007 ({' '.join(codes)}) means {_listed(coded)}, not {_listed(said)}."
                return [*notes, Note("warning", "007", tag, message, coded[0].name)]
        return notes

    def _fit_for_leader(self, code: str) -> set[Type]:
        """None for kits and mixed materials, which may hold anything."""
        crosswalk = self.lists.crosswalk
        [reading] = crosswalk.inputs.readings(code, crosswalk.targets.named("marc-leader-06"))[:1]
        pairs = crosswalk.knowledge.facts.pointing_at(reading.parts[0].uri or "")
        contents = (self.lists.by_uri.get(fact.subject) for fact in pairs)
        types = {type for type in contents if type and type.tag == CONTENT}
        return types if any(type.rda_uri for type in types) else set()


def _agreement(entry: Entry) -> Iterator[Note]:
    """With repeated $a and $b, each of the fewer must be among the more."""
    named = [types for types in entry.terms.values() if types]
    coded, tag = [type for type in entry.codes.values() if type], entry.field.tag
    met = [type for type in coded if any(type in types for types in named)]
    if len(met) < min(len(named), len(coded)):
        term = next((types[0] for types in named if not set(types) & set(coded)), named[0][0])
        message = f"the term is {term}, but the code is {_listed(coded)}."
        yield Note("error", "term-code-mismatch", tag, message, term.code)
    elif strays := [type for type in entry.linked if type not in entry.types]:
        yield Note("error", "uri-mismatch", tag, f"the URI is that of {strays[0]}.")


def _wrong_field(tag: str, text: str, type: Type) -> Note:
    return Note("error", "wrong-field", tag, f"{text!r} belongs in {type.tag}.", type.tag)


def _unknown(what: str, tag: str, text: str, near: str) -> Note:
    advice = f" Did you mean {near!r}?" if near else ""
    return Note("error", f"unknown-{what}", tag, f"{text!r} is no {what} of {tag}.{advice}", near)


def _listed(types: Iterable[Type]) -> str:
    return ", ".join(dict.fromkeys(map(str, types)))
