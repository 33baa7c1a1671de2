"""The files of a `termhub records` run: its input, its output and its report."""

import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from termhub.cli.output import destination, say
from termhub.cli.progress import progress_bar
from termhub.errors import SourceError, TermhubError
from termhub.records.formats.streams import ConvertingWriter, FormatName, RecordFile, Writer
from termhub.records.report import Report, ReportFormat
from termhub.records.runs import Run


def spare(file: Path | None, target: Path | None) -> None:
    if file and target and file.resolve() == target.resolve():
        raise TermhubError(f"writing this to {target} would destroy the records; name another file")


@contextmanager
def running(file: Path, report: Report) -> Iterator[Run]:
    try:
        stream = cast(io.BufferedReader, file.open("rb", buffering=1 << 17))
    except OSError as error:
        raise SourceError(file, error.strerror or str(error)) from None
    with stream, progress_bar() as progress:
        yield Run(RecordFile(stream, file), file.stat().st_size, report, progress)
    report.finish()


@contextmanager
def reporting(path: Path | None, explain: bool, *records: Path | None) -> Iterator[Report]:
    if path is None:
        yield Report(sys.stderr if explain else None, "text", explain)
        return
    for file in records:
        spare(file, path)
    format: ReportFormat = "json" if path.suffix.lower() == ".json" else "csv"
    with destination(path) as stream:
        text = io.TextIOWrapper(stream, "utf-8", "replace", newline="")
        try:
            yield Report(text, format, explain)
        finally:
            text.detach()


@contextmanager
def writing(
    run: Run, file: Path, output: Path | None, format: FormatName | None
) -> Iterator[Writer]:
    with ExitStack() as stack:
        if format in (None, run.file.format):
            yield Writer(stack.enter_context(destination(output)))
            return
        spare(file, output)
        rejects: list[IO[bytes]] = []

        def reject(raw: bytes) -> None:
            if not rejects:
                path = Path(f"{output or file.name}.rejected")
                say(f"Records that {format} cannot hold go to {path}, as they were.")
                rejects.append(stack.enter_context(destination(path)))
            rejects[0].write(raw)

        yield ConvertingWriter(stack.enter_context(destination(output)), format, reject)
