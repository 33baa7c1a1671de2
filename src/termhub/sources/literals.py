"""Make the best of an ill-formed literal, whatever the syntax, and say what was done."""

import re
from collections import Counter
from functools import lru_cache

import pyoxigraph as ox

from termhub.rdf.namespaces import RDF

MAX_TERM_BYTES = 1 << 24
SURELY_SHORT = MAX_TERM_BYTES // 4
"""So many characters are within the limit, whichever they are."""
TOO_LONG = "one literal or IRI is longer than 16 MB"
MAX_NAMED = 10
"""Places named for one cause in one file; the rest are counted."""
MAX_CAUSES = 50

NEED_A_TAG = (RDF + "langString", RDF + "dirLangString")
NO_TAG = "it is an rdf:langString without a language tag, and was loaded as plain text"
TAG_AND_TYPE = "it has both a language tag and a datatype, and was loaded with the tag"
DIRECTION = "RDF 1.1 has no text direction, so it was loaded without one"
HALF_CHARACTER = "it has half of a UTF-16 pair, which was loaded as U+FFFD"


def is_too_long(text: str) -> bool:
    return len(text) > SURELY_SHORT and len(text.encode(errors="replace")) > MAX_TERM_BYTES


def quoted(text: str) -> str:
    """Enough of a literal to find it by, and safe to print."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


@lru_cache(maxsize=1000)
def read_tag(written: str) -> tuple[str, str | None]:
    """The language tag to use, which may be empty, and the flaw if there is one.

    >>> [read_tag(tag)[0] for tag in ("en-GB", "en_US.UTF-8", "ar--rtl", "en, fr")]
    ['en-gb', 'en-us', 'ar', '']
    """
    if _is_tag(written):
        return written.lower(), None
    if written.endswith(("--ltr", "--rtl")) and _is_tag(written[:-5]):
        return written[:-5].lower(), DIRECTION
    meant = re.sub(r"\.utf-?8$", "", written.strip().lower()).replace("_", "-").strip("-")
    tag = meant if _is_tag(meant) else ""
    outcome = f"as {tag}" if tag else "without one"
    return tag, f"{quoted(written)} is not a language tag, so it was loaded {outcome}"


def _is_tag(text: str) -> bool:
    try:
        ox.Literal("", language=text)
    except ValueError:
        return False
    return True


class Flaws:
    """What was mended or left out in one file."""

    def __init__(self, source: object) -> None:
        self.source = source
        self._counts: Counter[str] = Counter()
        self._places: dict[str, list[str]] = {}

    def note(self, place: str, cause: str) -> None:
        places = self._places.setdefault(cause, [])
        if place in places:
            return
        self._counts[cause] += 1
        if len(places) < MAX_NAMED:
            places.append(place)

    def note_literal(self, line: int, text: str, cause: str) -> None:
        self.note(f"line {line}, {quoted(text)}", cause)

    def warnings(self) -> list[str]:
        found = []
        for cause, places in list(self._places.items())[:MAX_CAUSES]:
            rest = self._counts[cause] - len(places)
            others = [*places[1:], *([f"and {rest:,} more"] if rest else [])]
            also = f" (likewise {'; '.join(others)})" if others else ""
            found.append(f"{self.source}, {places[0]}: {cause}{also}")
        if unnamed := sum(list(self._counts.values())[MAX_CAUSES:]):
            found.append(f"{self.source}: {unnamed:,} more values were mended or left out")
        return found
