"""A `pymarc.Record` as a file of one record, and back. The caller's own is never changed."""

import copy
import io

import pymarc

from termhub.build.recipe import silent
from termhub.hub.record_files import Findings
from termhub.hub.results import RecordResult
from termhub.records.formats.streams import RecordFile
from termhub.records.model import Edit, Field, Record, RecordError
from termhub.records.notes import Note
from termhub.records.runs import Run


class OneRecord:
    def __init__(self, original: pymarc.Record) -> None:
        if not isinstance(original, pymarc.Record):
            raise RecordError(
                f"this takes a pymarc.Record, not a {type(original).__name__}; "
                "for a file, use check_file, enrich_file or convert_file"
            )
        if not original.fields:
            raise RecordError("the record has no fields")
        try:
            self._json = original.as_json().encode()
        except TypeError:
            raise RecordError("the record is not text: read it with to_unicode=True") from None
        read = next(iter(self._file()))
        if not isinstance(read, Record):
            raise RecordError("the record has a field without a tag or without its text")
        self.original, self.read = original, read

    def _file(self) -> RecordFile:
        return RecordFile(io.BufferedReader(io.BytesIO(self._json)), "the record")

    def run(self) -> Run:
        return Run(self._file(), len(self._json), Findings(None, "text"), silent)

    def findings(self, notes: list[Note]) -> Findings:
        findings = Findings(None, "text")
        findings.count, findings.keeps = 1, True
        findings.add(self.read, notes)
        return findings

    def result(self, edit: Edit, notes: list[Note], text: str = "") -> RecordResult:
        record = copy.deepcopy(self.original)
        record.fields = [
            record.fields[entry] if isinstance(entry, int) else _as_pymarc(entry)
            for entry in edit.layout(self.read.tags)
        ]
        return RecordResult(record, bool(edit), tuple(self.findings(notes).kept), text)


def _as_pymarc(field: Field) -> pymarc.Field:
    if not field.indicators:
        return pymarc.Field(field.tag, data=field.text)
    subfields = [pymarc.Subfield(*pair) for pair in field.subfields]
    return pymarc.Field(field.tag, pymarc.Indicators(*field.indicators), subfields)
