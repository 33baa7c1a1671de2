"""Write mappings/counted.ttl from the counted half of the records: `make counts`."""

from collections import Counter
from statistics import mean

import termhub
from keyed import COUNTED, LISTS, keyed_records
from support import ROOT
from termhub.rdf.walks import grouped

FILE = ROOT / "mappings" / "counted.ttl"
FEWEST_RECORDS, FEWEST_LIBRARIES, USUAL_SHARE = 8, 2, 2 / 3
HEAD = f"""\
# What is usual and what is common, counted in catalogue records. `make counts` writes this file.
#
# A code is counted in records that have no other of its kind, and one type in the field. It needs
# {FEWEST_RECORDS} such records. A type is listed if {FEWEST_LIBRARIES} libraries key it.
# It is usual if two thirds of the records have it, and most of them in each library. Each library
# weighs the same in a th:commonness, and in the order of the possible types. What the code makes
# certain, or rules out, is not listed.

@prefix dct: <http://purl.org/dc/terms/> .
@prefix f007: <https://termhub.example/marc/007/> .
@prefix gmd: <https://termhub.example/gmd/> .
@prefix graph: <https://termhub.example/graph/> .
@prefix ldr06: <https://termhub.example/marc/leader-06/> .
@prefix marcco: <http://id.loc.gov/vocabulary/contentTypes/> .
@prefix marcct: <http://id.loc.gov/vocabulary/carriers/> .
@prefix marcmt: <http://id.loc.gov/vocabulary/mediaTypes/> .
@prefix pub: <https://termhub.example/publication/> .
@prefix tally: <https://termhub.example/tally/> .
@prefix th: <https://termhub.example/ns/> .
@prefix void: <http://rdfs.org/ns/void#> .

graph:counted a void:Dataset ;
    dct:title "Types counted in catalogue records"@en ;
    th:origin th:Editorial ;
    dct:source pub:counted-records .
"""


def shares(seen):
    """For each type that enough libraries key, its share in each library; the commonest first."""
    libraries = grouped(seen)
    found = {
        type: [types.count(type) / len(types) for types in libraries.values()]
        for type in sorted({type for _, type in seen})
    }
    known = (item for item in found.items() if sum(map(bool, item[1])) >= FEWEST_LIBRARIES)
    return dict(sorted(known, key=lambda item: -mean(item[1])))


def observations(hub, records):
    """The library and the type, by the code and the tag."""
    for record in records:
        for scheme, texts in grouped(record.clues).items():
            try:
                [reading, *_] = hub.crosswalk.inputs.readings(
                    texts[0], hub.crosswalk.targets.named(scheme)
                )
            except termhub.NotFoundError:
                continue
            for tag, types in record.types.items():
                if len(texts) == len(types) == 1:
                    yield (reading.parts[0].uri, tag), (record.library, min(types))


def counted(hub):
    records, short = keyed_records(hub, COUNTED), hub.snapshot.prefixes.shorten
    profiles, categories = hub.crosswalk.matcher.profiles, hub.crosswalk.knowledge.categorizer
    lines = [HEAD]
    for (code, tag), seen in sorted(grouped(observations(hub, records)).items()):
        is_known = any(m.certainty == "certain" for m in hub.map(code, LISTS[tag]).matches)
        counts = Counter(type for _, type in seen)
        for type, each in shares(seen).items() if len(seen) >= FEWEST_RECORDS else ():
            is_usual = counts[type] >= USUAL_SHARE * len(seen) and min(each) > 0.5
            is_slip = not profiles.allows(profiles.of_term(code).certain, categories.of(type))
            if not (is_known or is_slip) and (
                is_usual or tag != "337"
            ):  # The possible carriers give those.
                one, other = short(code), short(type)
                link = f"{one} th:{'usual' if is_usual else 'possible'}Match {other} ."
                name = f"{one.replace(':', '-')}-{other.partition(':')[2]}"
                lines += [
                    f"{link:42}# {hub.term(code).label} / {hub.term(type).label}",
                    f"tally:{name} a th:Tally ; th:given {one} ; th:keyed {other} ;",
                    f"    th:records {counts[type]} ; th:outOf {len(seen)} ;"
                    f" th:libraries {len(each)} .\n",
                ]
    for tag in ("336", "338"):
        seen = [(record.library, type) for record in records for type in record.types[tag]]
        counts = Counter(type for _, type in seen)
        for type, each in shares(seen).items():
            if counts[type] >= FEWEST_RECORDS:
                link = f"{short(type)} th:commonness {round(mean(each), 4)} ."
                lines.append(f"{link:42}# {hub.term(type).label}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    with termhub.open(fetched=False) as hub:
        FILE.write_text(counted(hub), "utf-8")
