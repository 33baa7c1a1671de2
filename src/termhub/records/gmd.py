"""Remove the general material designation, 245 $h."""

import re

from termhub.records.model import Edit, Record
from termhub.records.notes import CHANGED, Note

_GMD = re.compile(r"[^\]]*\][^\w.,:;/=]*(?P<after>[\s.,:;/=]*)|[^\[\]]*?(?P<bare>[\s.,:;/=]*)")


def remove_gmd(record: Record, edit: Edit, notes: list[Note]) -> None:
    """Its closing punctuation belongs to the title, and stays."""
    for field in record.fields(("245",)):
        kept: list[tuple[str, str]] = []
        cause = field.flaw
        if any(note.rule == "abstained" for note in notes):
            cause = "the fields that replace it are not all there"
        for code, text in field.subfields:
            if code != "h":
                kept.append((code, text))
            elif not kept or (match := _GMD.fullmatch(text)) is None:
                cause = "it holds more than a designation, or follows no title"
            elif marks := "".join((match["after"] or match["bare"] or "").split()):
                kept[-1] = kept[-1][0], _punctuated(kept[-1][1], marks)
        if len(kept) < len(field.subfields):
            if cause:
                notes.append(Note("warning", "gmd-kept", "245", f"$h was kept: {cause}."))
            else:
                edit.changed[field.place] = field._replace(subfields=tuple(kept))
                notes.append(Note("info", CHANGED, "245", f"245 loses $h{field.value('h')}"))


def _punctuated(text: str, marks: str) -> str:
    if text.rstrip().endswith(marks):
        return text
    return text + marks if marks[0] in ".," or text.endswith(" ") else f"{text} {marks}"
