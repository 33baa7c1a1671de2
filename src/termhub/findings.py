"""What a check has to say about a term or a record."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")


@dataclass(frozen=True)
class Finding:
    """One fault: the rule it breaks, the thing at fault, and what to do about it."""

    severity: Severity
    rule: str
    focus: str
    message: str


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """Sort the gravest first, and drop repeats."""
    return sorted(set(findings), key=lambda f: (SEVERITIES.index(f.severity), *asdict(f).values()))


def as_json(findings: Iterable[Finding]) -> dict[str, Any]:
    return {"findings": [asdict(finding) for finding in findings]}


def tally(findings: Iterable[Finding]) -> str:
    """Count findings by severity.

    >>> tally([Finding("error", "S9", "a", ""), Finding("error", "S9", "b", "")])
    '2 errors'
    """
    counts = Counter(finding.severity for finding in findings)
    nouns = {"error": "error", "warning": "warning", "info": "note"}
    parts = [f"{n} {nouns[s]}{'s' * (n > 1)}" for s in SEVERITIES if (n := counts[s])]
    return ", ".join(parts) or "no findings"
