"""Add the 336, 337 and 338 that a record lacks, and complete those that are partial."""

from functools import lru_cache

from termhub.records.clues import CLUE_TAGS, read_clues
from termhub.records.completing import completed
from termhub.records.entries import Entry, read_entry
from termhub.records.gmd import remove_gmd
from termhub.records.keying import Keyer
from termhub.records.lists import CARRIER, MEDIA, TAGS
from termhub.records.model import Edit, Field, Record, Subfields
from termhub.records.notes import CHANGED, Note
from termhub.records.rules import Rules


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
            entry, fuller = self._read(field.tag, field.subfields)
            if not entry.is_foreign and not entry.is_empty:
                present.setdefault(field.tag, []).append(entry)
            if fuller and not field.flaw:
                edit.changed[field.place] = new = field._replace(subfields=fuller)
                notes.append(Note("info", CHANGED, field.tag, f"{new}: completes {field}"))
        if len(present) < len(TAGS):
            self._add(record, present, edit, notes)
        if self.remove_gmd:
            remove_gmd(record, edit, notes)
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
        return entry, completed(entry, self.keyer)
