"""A record's types as Area 0, and in the fields of the other MARC."""

from typing import NamedTuple

from termhub.mapping.area0.grammar import Part, write
from termhub.records.clues import CLUE_TAGS, read_clues
from termhub.records.components import Component, marc21_components
from termhub.records.entries import read_entry
from termhub.records.keying import Keyer
from termhub.records.lists import CARRIER, MEDIA, TAGS, Type
from termhub.records.model import Edit, Field, Record
from termhub.records.notes import Note
from termhub.records.rules import Rules
from termhub.records.unimarc import UNIMARC_TAGS, Style, UnimarcFields


class Description(NamedTuple):
    components: list[Component]
    parts: list[Part]
    statement: str
    notes: list[Note]


class Converter:
    def __init__(self, keyer: Keyer, style: Style = "ifla", replace: bool = False) -> None:
        self.keyer, self.lists, self.style, self.replace = keyer, keyer.lists, style, replace
        self.rules, self.unimarc = Rules(self.lists), UnimarcFields(self.lists)

    def describe(self, record: Record) -> Description:
        components, notes = self._marc21(record, infer=UNIMARC_TAGS[0] not in record.tags)
        if not components:
            components, notes = self.unimarc.read(record)
        parts = list(dict.fromkeys(p for c in components for p in self.unimarc.isbd.parts(c)))
        if not parts:
            notes.append(Note("warning", "abstained", "", "No content and media type are known."))
        return Description(components, parts, write(parts, (self.keyer.language,)), notes)

    def _marc21(self, record: Record, infer: bool) -> tuple[list[Component], list[Note]]:
        """What a record does not say is inferred as `enrich` would, and noted."""
        if record.is_unimarc:
            return [], []
        components = marc21_components(record, self.lists)
        if not infer or len(components) > 1:
            return components, []
        [whole] = components or [Component()]
        whole.types = [type for type in whole.types if self._is_telling(type)]
        clues = read_clues(record.leader, record.fields(CLUE_TAGS), self.rules.places)
        found = self.rules.conclude(clues, tuple(whole.of(MEDIA)), tuple(whole.of(CARRIER)))
        new = [c for tag in TAGS if not whole.of(tag) for c in found[tag]]
        new = new if clues.type in self.rules.places else []
        whole.types += (conclusion.type for conclusion in new)
        notes = [Note("info", "inferred", type.tag, f"{type}: {why}") for type, why in new]
        return [whole] if whole.types else [], notes

    def _is_telling(self, type: Type) -> bool:
        """As "unspecified" is not."""
        if type.tag == CARRIER:
            return bool(self.lists.media_of([type]))
        return self.unimarc.isbd.part(type) != Part()

    def to_unimarc(self, record: Record) -> tuple[Edit, list[Note]]:
        if self.unimarc.read(record)[0]:
            return Edit(), []
        components, notes = self._marc21(record, infer=not set(TAGS) & set(record.tags))
        edit = Edit(self.unimarc.write(components, self.style, self.keyer.language))
        # Only 183 can name a part, so without a carrier the old fields are the name's only home.
        is_all_said = all(c.of(CARRIER) or not c.name for c in components)
        old = [f for f in record.fields(TAGS) if read_entry(f, self.lists).is_sound(self.lists)]
        return self._finished(edit, notes, old if is_all_said else [])

    def to_marc21(self, record: Record) -> tuple[Edit, list[Note]]:
        present = {t.tag for c in marc21_components(record, self.lists) for t in c.types}
        components, notes = self.unimarc.read(record)
        edit = Edit()
        for number, component in enumerate(components, 1):
            part = component.name or (f"part {number}" if len(components) > 1 else "")
            types = (t for tag in TAGS if tag not in present for t in component.of(tag))
            edit.added += (self.keyer.field(type, part) for type in types)
        if present and not edit:
            return edit, []
        return self._finished(edit, notes, [] if present else record.fields(UNIMARC_TAGS))

    def _finished(self, edit: Edit, notes: list[Note], old: list[Field]) -> tuple[Edit, list[Note]]:
        """The old fields are removed only if all that they say was understood."""
        if not edit:
            notes.append(Note("warning", "abstained", "", "There is nothing to convert."))
        elif self.replace and not notes:
            edit.changed = dict.fromkeys(field.place for field in old)
        return edit, notes
