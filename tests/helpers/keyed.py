"""What cataloguers keyed in 336, 337 and 338, beside the codes of the same records.

The records are dealt into two halves. One is counted for mappings/counted.ttl; the crosswalk is
scored on the other.
"""

from collections import Counter
from typing import NamedTuple

from accuracy import records
from support import shared
from termhub.records.entries import read_entry
from termhub.records.lists import TAGS, Lists

FILES = (
    "gpo/diverse.mrc",
    "gpo/new_records_202602_671_utf8.mrc",
    "natlibfi/fennica.converted.xml",
    "rero/documents_small.xml",
    "uw/*.xml",
    "uw/*.mrc",
)
COUNTED, HELD_OUT = 0, 1
CLUES = {"marc-leader-06": "Leader/06", "marc-007": "007", "gmd": "245 $h"}
LISTS = dict(zip(TAGS, ("marc-content", "marc-media", "marc-carrier"), strict=True))


class Keyed(NamedTuple):
    library: str
    id: str
    clues: list[tuple[str, str]]
    """Each clue's scheme and text."""
    types: dict[str, set[str]]
    """The URIs of the types, by tag."""


def keyed_records(hub, half):
    lists, found = Lists(hub.crosswalk), {}
    folder = shared("data/records")
    patterns = [sorted(folder.glob(name)) or [shared(f"data/records/{name}")] for name in FILES]
    for path in (path for paths in patterns for path in paths):
        for number, record in enumerate(records(path)):
            types = [t for f in record.fields(TAGS) for t in read_entry(f, lists).types]
            by_tag = {tag: {t.uri for t in types if t.tag == tag} for tag in TAGS}
            clues = [("marc-leader-06", record.leader[6])]
            clues += [("marc-007", f.text[:2].strip(" |")) for f in record.fields(["007"])]
            clues += [("gmd", text) for f in record.fields(["245"]) for text in f.values("h")]
            library, id = path.parent.name, record.id or f"{path.name} {number}"
            if types:
                found[library, id] = Keyed(library, id, list(dict.fromkeys(clues)), by_tag)
    return list(found.values())[half::2]


def first_answers(hub, half=HELD_OUT):
    """How often each (scheme, text, tag, certainty, code, is it keyed) occurs."""
    cases = Counter(
        (scheme, text, tag, frozenset(uris))
        for record in keyed_records(hub, half)
        for scheme, text in record.clues
        for tag, uris in record.types.items()
        if uris and text
    )
    outcomes = Counter()
    for (scheme, text, tag, uris), count in cases.items():
        first = next(iter(hub.map(text, LISTS[tag], scheme).matches), None)
        answer = (first.certainty, first.notation, first.uri in uris) if first else ("", "", False)
        outcomes[scheme, text, tag, *answer] += count
    return outcomes
