"""Printing results and messages."""

import json
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import typer

from termhub.findings import Finding, as_json, tally
from termhub.hub.escaping import BACKSLASH, XML, Escaper, escaped
from termhub.hub.outputs import destination as destination

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WITHOUT_ESCAPES = ("csv", "sssom", "area0")


def printable(text: str) -> str:
    """Text from a file must not be able to steer the terminal."""
    return _CONTROLS.sub(lambda control: f"\\x{ord(control[0]):02x}", text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        say(f"warning: {message}")


def print_json(value: object) -> None:
    print(escaped(json.dumps(value, indent=2, ensure_ascii=False)))


def print_table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Cells are folded on a terminal, and never cut."""
    from rich import box, console, table, text

    grid = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in columns:
        grid.add_column(text.Text(column), overflow="fold")
    for row in rows:
        grid.add_row(*(text.Text(printable(cell)) for cell in row))
    console.Console(width=None if sys.stdout.isatty() else 1 << 20).print(grid)


def report_findings(findings: Sequence[Finding], format: str) -> None:
    """Print findings as text or JSON, and end with status 1 if there are any."""
    if format == "json":
        print_json(as_json(findings))
    elif format == "text":
        for finding in findings:
            print(
                printable(
                    f"{finding.severity} [{finding.rule}] {finding.focus}\n    {finding.message}"
                )
            )
    say(tally(findings))
    if findings:
        raise typer.Exit(1)


@contextmanager
def text_output(format: str | None, path: Path | None = None) -> Iterator[Path | IO[bytes]]:
    """`path`, or else standard output as `printing` gives it."""
    if path:
        yield path
    else:
        with printing(format) as stream:
            yield stream


@contextmanager
def printing(format: str | None) -> Iterator[IO[bytes]]:
    """Standard output for text. A pipe may end at a terminal, so only a file gets raw controls."""
    if _prints_to_file():
        yield sys.stdout.buffer
        return
    escaper = Escaper(sys.stdout.buffer, XML if format in ("xml", "rdfxml") else BACKSLASH)
    with escaper.stream() as stream:
        yield stream
    if escaper.has_escaped and format in _WITHOUT_ESCAPES:
        warn(["control characters are shown as \\uXXXX; redirect to a file to keep them"])


def _prints_to_file() -> bool:
    with suppress(OSError, ValueError):
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    return False


def or_standard_output(path: Path | None) -> Path | IO[bytes]:
    return path or sys.stdout.buffer
