"""`map`: how often its first answer is what a cataloguer keyed, and what a miss costs."""

import csv
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import termhub
from benchmarks.measuring import row, timed
from keyed import CLUES, first_answers
from support import TERMHUB

ROWS = 50_000


def agreement(_: Path) -> Iterator[str]:
    with termhub.open() as hub:
        outcomes = first_answers(hub)
    right, total = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for (scheme, _text, _tag, certainty, _code, is_keyed), count in outcomes.items():
        for clue in (CLUES[scheme], "all three"):
            total[certainty, clue] += count
            right[certainty, clue] += count * is_keyed
    for certainty in ("certain", "usual", "possible"):
        for clue in (*CLUES.values(), "all three"):
            own, all = right[certainty, clue], total[certainty, clue]
            work = f"`{certainty}` first answers for {clue}"
            yield f"| {work} | The records' 33X | {own:,} right | of {all:,} | {own / all:.3f} | |"


def misses(folder: Path) -> Iterator[str]:
    """Each text is different, so that none is answered from the cache."""
    texts = {
        "hits": (f"{number} DVDs" for number in range(ROWS)),
        "misses": (f"Item type {number}, misc. (x)" for number in range(ROWS)),
    }
    timed(*TERMHUB, "map", "DVD")
    runs = {}
    for name, column in texts.items():
        table = folder / f"{name}.csv"
        with table.open("w", newline="") as file:
            csv.writer(file).writerows([["type"], *([text] for text in column)])
        runs[name] = timed(
            *TERMHUB, "map", "--file", table, "--column", "type", "--to", "marc-carrier"
        )
        assert (runs[name].output.count("carriers/vd") == ROWS) == (name == "hits")
    work = f"`map --file`, {ROWS:,} different misses"
    yield row(work, "As many different hits", runs["misses"].figure, runs["hits"].figure, most=1)
