"""`records enrich`: its speed against pymarc, and its accuracy against the peers' known figures."""

import sys
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import termhub
from accuracy import records, score, stripped
from benchmarks.measuring import Figure, row, timed
from support import TERMHUB, shared
from termhub.records.lists import TAGS

RECORDS = 100_000
_COPY = """import sys, pymarc
with open(sys.argv[1], "rb") as source, open(sys.argv[2], "wb") as target:
    for record in pymarc.MARCReader(source):
        target.write(record.as_marc())
"""
_PEER = "National Library of Finland's fixers 12.0"
_ACCURACY = {
    "diverse.mrc": ((228, 279, 274), (270, 330, 320)),
    "new_records_202602_671_utf8.mrc": ((402, 394, 374), (402, 394, 374)),
}
"""The peer's exact matches, which are not measured here, and our aim."""


def enrich(folder: Path) -> Iterator[str]:
    files = [shared("data/records/gpo/" + name) for name in _ACCURACY]
    samples = [stripped(record) for file in files for record in records(file)]
    source, target = folder / "in.mrc", folder / "out.mrc"
    with source.open("wb") as output:
        output.writelines(islice(cycle(samples), RECORDS))
    with termhub.open() as hub:
        scores = [score(hub, file) for file in files]
    ours = timed(*TERMHUB, "records", "enrich", source, "-o", target)
    assert target.read_bytes().count(b"\x1f2rdamedia") > 0.9 * RECORDS
    theirs = timed(sys.executable, "-c", _COPY, source, target)
    rates = (
        Figure(1 / r.seconds, f"{RECORDS / r.seconds:,.0f}/s, {r.peak_mb:.0f} MB")
        for r in (ours, theirs)
    )
    yield row("`records enrich`, 100,000 records without 33X", "pymarc, read and write", *rates, 3)
    for (name, (peer, aims)), (total, right, _) in zip(_ACCURACY.items(), scores, strict=True):
        for tag, own, other, aim in zip(TAGS, right, peer, aims, strict=True):
            missed = ": **missed**" * (own < aim)
            work, ratio = f"{tag} right, of {total} in `{name}`", f"{own / other:.3g}"
            yield f"| {work} | {_PEER} | {own} | {other} | {ratio} | {aim} right{missed} |"
