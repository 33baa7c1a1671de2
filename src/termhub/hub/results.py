"""What the work on records and tables gives."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from termhub.findings import Finding, Severity

if TYPE_CHECKING:
    import pymarc


@dataclass(frozen=True)
class RecordFinding(Finding):
    """A fault or a change. `focus` is the record's 001, and `record` its number from 1."""

    record: int
    tag: str
    suggestion: str


@dataclass(frozen=True)
class RecordResult:
    record: "pymarc.Record"
    """A copy, with any changes."""
    changed: bool
    findings: tuple[RecordFinding, ...]
    text: str = ""
    """The Area 0 statement or the Turtle, when that was asked for."""


@dataclass(frozen=True)
class FileResult:
    records: int
    changed: int
    findings: tuple[RecordFinding, ...]
    severities: tuple[Severity, ...]
    """Those of the faults that were found, the gravest first."""
    summary: tuple[str, ...]
    """Lines to print: each kind of fault, with its count and an example."""
    rejected: Path | None
    """The file of the records that the new format cannot hold, if there are any."""


@dataclass(frozen=True)
class TableResult:
    mapped: int
    unmapped_rows: tuple[int, ...]
    formulas: int
    """How many formulas were written as plain values or text."""
    warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """What was guessed, passed over or not carried over."""
    unmapped_by_sheet: dict[str, tuple[int, ...]] = field(
        default_factory=dict, repr=False, compare=False
    )
    """The `unmapped_rows` of each sheet that was mapped. A text table's has no name."""
