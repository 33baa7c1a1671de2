"""Vocabularies of extreme shapes, at sizes ten times apart."""

import resource
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from benchmarks.measuring import timed
from shaped import SHAPES, shaped
from support import TERMHUB

SIZES = (20, 200, 2_000, 20_000)
_OPEN = "import sys, termhub; termhub.open(*sys.argv[1:2], bundled=not sys.argv[2:]).close()"
_BUILD, _VALIDATE = (sys.executable, "-c", _OPEN), (*TERMHUB, "validate")


def _seconds(*arguments: object) -> tuple[float, float]:
    """On the processor and by the clock."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = timed(*arguments, patience=120)
    assert not run.is_stopped, arguments
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, run.seconds


def _row(work: str, runs: list[tuple[float, float]]) -> str:
    step = max(larger / smaller for (smaller, _), (larger, _) in pairwise(runs))
    figures = " | ".join(f"{processor:.1f} ({clock:.1f})" for processor, clock in runs)
    return f"| {work} | {figures} | {step:.1f}{': **missed**' * (step > 10)} |"


def growth(folder: Path) -> Iterator[str]:
    """A table of its own. Only the shapes that link to an RDA term have the bundled data."""
    _seconds(*_BUILD)  # What is concluded from the bundled data alone is cached from here on.
    yield f"\n| Shape | {' | '.join(f'{size:,}' for size in SIZES)} | Worst step |"
    yield "|---" * (len(SIZES) + 2) + "|"
    for shape in SHAPES:
        flags = () if "RDA" in shape else ("--no-bundled",)
        files = [shaped(folder, shape, size) for size in SIZES]
        yield _row(f"{shape}: build", [_seconds(*_BUILD, file, *flags) for file in files])
        yield _row(f"{shape}: validate", [_seconds(*_VALIDATE, file, *flags) for file in files])
