"""How often `enrich` finds again the 336, 337 and 338 that cataloguers gave."""

from collections import Counter

from termhub.records.enriching import Enricher
from termhub.records.formats import iso2709
from termhub.records.formats.streams import RecordFile
from termhub.records.keying import Keyer
from termhub.records.lists import TAGS, Lists
from termhub.records.model import Record


def records(path):
    with path.open("rb") as file:
        return [piece for piece in RecordFile(file, path) if isinstance(piece, Record)]


def codes(fields):
    return [{code for f in fields if f.tag == tag for code in f.values("b")} for tag in TAGS]


def stripped(record):
    rest = record.fields(set(record.tags) - set(TAGS))
    return iso2709.write(record.leader[:9] + "a" + record.leader[10:], rest)


def score(hub, *paths):
    """The number of records, the exact matches in each field, and the kinds of miss."""
    enrich, total, right, misses = Enricher(Keyer(Lists(hub.crosswalk))), 0, [0, 0, 0], Counter()
    for record in (record for path in paths for record in records(path)):
        given = codes(record.fields(TAGS))
        if all(given) and any("rda" in field.values("e") for field in record.fields(["040"])):
            total += 1
            found = codes(enrich(iso2709.IsoRecord(stripped(record)))[0].added)
            for number, (theirs, ours) in enumerate(zip(given, found, strict=True)):
                right[number] += theirs == ours
                if theirs != ours:
                    misses[TAGS[number], "+".join(sorted(theirs)), "+".join(sorted(ours))] += 1
    return total, right, misses
