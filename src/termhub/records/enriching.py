"""Add the 336, 337 and 338 that a record lacks, and complete those that are partial."""

import re
from collections.abc import Sequence
from functools import lru_cache

from termhub.records.clues import CLUE_TAGS, read_clues
from termhub.records.entries import Entry, read_entry
from termhub.records.keying import Keyer
from termhub.records.lists import CARRIER, MEDIA, TAGS, Lists, speaks
from termhub.records.model import Edit, Field, Record, Subfields
from termhub.records.notes import CHANGED, Note
from termhub.records.rules import Rules

_GMD = re.compile(r"[^\]]*\][^\w.,:;/=]*(?P<after>[\s.,:;/=]*)|[^\[\]]*?(?P<bare>[\s.,:;/=]*)")
_LATE_SUBFIELDS = "01237"


class Enricher:
    def __init__(self, keyer: Keyer, remove_gmd: bool = False) -> None:
        self.lists, self.keyer, self.remove_gmd = keyer.lists, keyer, remove_gmd
        self.rules = Rules(self.lists)
        self._read = lru_cache(maxsize=4096)(self._read_field)

    def __call__(self, record: Record) -> tuple[Edit, list[Note]]:
        edit, notes = Edit(), list[Note]()
        if record.is_unimarc:
            message = "This is UNIMARC; `termhub records convert` adds its fields."
            return edit, [Note("warning", "not-marc-21", "", message)]
        present: dict[str, list[Entry]] = {}
        for field in record.fields(TAGS):
            entry, completed = self._read(field.tag, field.subfields)
            if not entry.is_foreign and not entry.is_empty:
                present.setdefault(field.tag, []).append(entry)
            if completed and not field.flaw:
                edit.changed[field.place] = new = field._replace(subfields=completed)
                notes.append(Note("info", CHANGED, field.tag, f"{new}: completes {field}"))
        if len(present) < len(TAGS):
            self._add(record, present, edit, notes)
        if self.remove_gmd:
            _remove_gmd(record, edit, notes)
        return edit, notes

    def _add(
        self, record: Record, present: dict[str, list[Entry]], edit: Edit, notes: list[Note]
    ) -> None:
        clues = read_clues(record.leader, record.fields(CLUE_TAGS), self.rules.places)
        if clues.type not in self.rules.places:
            message = f"The leader {record.leader!r} is not that of a bibliographic record."
            notes.append(Note("warning", "abstained", "LDR", message))
            return
        known = [
            tuple(t for e in present.get(tag, ()) for t in e.types) for tag in (MEDIA, CARRIER)
        ]
        for tag, conclusions in self.rules.conclude(clues, *known).items():
            if tag in present:
                continue
            for type, why in conclusions:
                field, written = self.keyer.shown(type)
                edit.added.append(field)
                notes.append(Note("info", CHANGED, tag, f"{written}: {why}"))
            if not conclusions:
                seen = "; ".join(f"{n} {t!r}" for n, t in clues.by_name().items() if t.strip())
                notes.append(Note("warning", "abstained", tag, f"Too little to go on: {seen}."))

    def _read_field(self, tag: str, subfields: Subfields) -> tuple[Entry, Subfields]:
        entry = read_entry(Field(tag, "  ", subfields), self.lists)
        missing = self._missing(entry) if _is_sound(entry, self.lists) else []
        return entry, _merged(subfields, missing) if missing else ()

    def _missing(self, entry: Entry) -> list[tuple[str, str]]:
        keyer, types, has = self.keyer, entry.types, entry.field.values
        if entry.terms:
            language = _language_of(entry)
        elif entry.source:
            language = keyer.languages.tag(entry.language_code) or "en"
        else:
            language = keyer.language
        labels = [type.label(language) for type in types]
        missing = []
        if not entry.terms and all(speaks(n, language) or not entry.source for n in labels):
            missing += [("a", label.text) for label in labels]
        is_marcs = entry.source in ("", self.lists.source[entry.field.tag])
        if not entry.codes and is_marcs:
            missing += [("b", type.code) for type in types]
        if keyer.uris and not has("0") and not has("1"):
            missing += [("0", type.uri if is_marcs else type.rda_uri) for type in types]
        if not has("2"):
            missing.append(("2", keyer.source(types[0].tag, labels[0].language)))
        return [(code, text) for code, text in missing if text]


def _is_sound(entry: Entry, lists: Lists) -> bool:
    """Whether all its parts agree. If not, which is right is for a cataloguer to say."""
    types = set(entry.types)
    return (
        bool(types)
        and all(type.code and not type.is_deprecated for type in types)
        and lists.tag_of_source.get(entry.source, entry.source and "other") in ("", entry.field.tag)
        and all(types.intersection(named) for named in entry.terms.values())
        and types.issuperset([*entry.codes.values(), *entry.linked])
    )


def _language_of(entry: Entry) -> str:
    term = next(iter(entry.terms)).casefold().strip(" .")
    tags = {n.language for t in entry.types for n in t.labels if n.text.casefold() == term}
    return tags.pop() if len(tags) == 1 else "en"


def _merged(subfields: Subfields, missing: Sequence[tuple[str, str]]) -> Subfields:
    """$a before $b, and both before $0, $2 and $3; nothing that is there moves."""
    merged = list(subfields)
    for code, text in missing:
        later = ("b" + _LATE_SUBFIELDS).partition(code)[2] or "b" + _LATE_SUBFIELDS
        places = (n for n, (own, _) in enumerate(merged) if own in later and (n or own != "3"))
        merged.insert(next(places, len(merged)), (code, text))
    return tuple(merged)


def _remove_gmd(record: Record, edit: Edit, notes: list[Note]) -> None:
    """Its closing punctuation belongs to the title, and stays."""
    for field in record.fields(("245",)):
        kept: list[tuple[str, str]] = []
        cause = field.flaw
        if any(note.rule == "abstained" for note in notes):
            cause = "the fields that replace it are not all there"
        for code, text in field.subfields:
            match = _GMD.fullmatch(text)
            if code != "h":
                kept.append((code, text))
            elif match is None or not kept:
                cause = "it holds more than a designation, or follows no title"
            elif marks := "".join((match["after"] or match["bare"] or "").split()):
                before, ending = kept[-1][1], marks if marks[0] in ".," else " " + marks
                ending = ending.lstrip() if before.endswith(" ") else ending
                kept[-1] = kept[-1][0], before + ending * (not before.rstrip().endswith(marks))
        if len(kept) < len(field.subfields):
            if cause:
                notes.append(Note("warning", "gmd-kept", "245", f"$h was kept: {cause}."))
            else:
                edit.changed[field.place] = field._replace(subfields=tuple(kept))
                notes.append(Note("info", CHANGED, "245", f"245 loses $h{field.value('h')}"))
