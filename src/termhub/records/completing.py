"""Complete a partial 336, 337 or 338."""

from collections.abc import Sequence

from termhub.records.entries import Entry
from termhub.records.keying import Keyer
from termhub.records.lists import speaks
from termhub.records.model import Subfields

_ORDER = "ab01237"


def completed(entry: Entry, keyer: Keyer) -> Subfields:
    """Its subfields with those that it lacks; none if it lacks none, or is in doubt."""
    missing = _missing(entry, keyer) if entry.is_sound(keyer.lists) else []
    return _merged(entry.field.subfields, missing) if missing else ()


def _missing(entry: Entry, keyer: Keyer) -> list[tuple[str, str]]:
    types, has = entry.types, entry.field.values
    if entry.terms:
        language = _language_of(entry)
    elif entry.source:
        language = keyer.languages.tag(entry.language_code) or "en"
    else:
        language = keyer.language
    labels = [type.label(language) for type in types]
    missing = []
    if not entry.terms and all(speaks(n, language) or not entry.source for n in labels):
        missing += [("a", label.text) for label in labels]
    is_marcs = entry.source in ("", keyer.lists.source[entry.field.tag])
    if not entry.codes and is_marcs:
        missing += [("b", type.code) for type in types]
    if keyer.uris and not has("0") and not has("1"):
        missing += [("0", type.uri if is_marcs else type.rda_uri) for type in types]
    if not has("2"):
        missing.append(("2", keyer.source(types[0].tag, labels[0].language)))
    return [(code, text) for code, text in missing if text]


def _language_of(entry: Entry) -> str:
    term = next(iter(entry.terms)).casefold().strip(" .")
    tags = {n.language for t in entry.types for n in t.labels if n.text.casefold() == term}
    return tags.pop() if len(tags) == 1 else "en"


def _merged(subfields: Subfields, missing: Sequence[tuple[str, str]]) -> Subfields:
    """$a before $b, and both before $0, $2 and $3; nothing that is there moves."""
    merged = list(subfields)
    for code, text in missing:
        later = _ORDER.partition(code)[2]
        places = (n for n, (own, _) in enumerate(merged) if own in later and (n or own != "3"))
        merged.insert(next(places, len(merged)), (code, text))
    return tuple(merged)
