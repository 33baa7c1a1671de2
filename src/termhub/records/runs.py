"""Take a file's records through a step, so that no one record can stop the run."""

from collections.abc import Callable, Iterator
from pathlib import Path

from termhub.build.recipe import Progress
from termhub.errors import SourceError
from termhub.records.formats.streams import RecordFile, Writer
from termhub.records.model import Edit, Other, Record, RecordError
from termhub.records.notes import CHANGED, Note
from termhub.records.report import Report

_PROGRESS_EVERY = 256


class Run:
    def __init__(self, file: RecordFile, size: int, report: Report, progress: Progress) -> None:
        self.file, self.size, self.report, self.progress = file, size, report, progress
        self.changed = 0
        self.rejected: Path | None = None

    def records(self, writer: Writer | None = None) -> Iterator[Record]:
        """What is not a readable record goes straight to `writer`."""
        report, offset = self.report, 0
        for piece in self.file:
            if isinstance(piece, Other):
                if piece.fault:
                    report.count += 1
                    message = f"At byte {offset:,}: {piece.fault}."
                    report.add(None, [Note("error", "unreadable", "", message)])
                if writer:
                    writer.keep(piece.raw, is_record=bool(piece.fault) or piece.is_rest)
            else:
                report.count += 1
                if report.count % _PROGRESS_EVERY == 0:
                    self.progress(f"{report.count:,} records", offset / max(self.size, offset))
                yield piece
            offset += len(piece.raw)
        if not report.count:
            raise SourceError(self.file.name, "there are no MARC records in it")

    def rewrite(self, step: Callable[[Record], tuple[Edit, list[Note]]], writer: Writer) -> None:
        for record in self.records(writer):
            edit, notes = step(record)
            try:
                writer.write(record, edit)
                self.changed += bool(edit)
            except RecordError as error:
                writer.keep(record.raw, is_record=True)
                notes = [note for note in notes if note.rule != CHANGED]
                notes.append(Note("error", "not-written", "", f"Left as it was: {error}."))
            self.report.add(record, notes)
        writer.finish()
