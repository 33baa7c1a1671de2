"""Find resources by any label, code or URI, without regard to case, accents or word order."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from termhub.errors import TermhubError
from termhub.graph.index import RESOURCE, Resource, Scheme
from termhub.graph.snapshot import Snapshot
from termhub.rdf.labels import Label, Languages, Role, language_rank
from termhub.rdf.text import fold

MAX_LENGTH = 1000
MAX_HITS = 10_000
"""The offset and the limit together."""
_RANKED_LABELS = 1000
_MAX_WORDS = 20
_LAST = "\U0010ffff"

Mode = Literal["words", "start", "exact", "inside", "end"]
"""`words`: each typed word starts a word of the label. `start`: the label, left to right."""
TERMS = ("concept", "collection")
EVERYTHING = (*TERMS, "scheme", "ontology", "class", "property")
EXACT, START, OTHER = range(3)


@dataclass(frozen=True)
class Search:
    text: str
    mode: Mode = "words"
    schemes: Sequence[Scheme] = ()
    kinds: Sequence[str] = TERMS
    languages: Languages = ()
    """These rank labels; with `only_language`, the first also limits them."""
    only_language: bool = False
    among: Sequence[int] | None = None
    offset: int = 0
    limit: int = 100


class Hit(NamedTuple):
    resource: Resource
    label: Label
    """The label that matched."""
    closeness: int


def search(snapshot: Snapshot, wanted: Search) -> list[Hit]:
    """One hit for each resource, the best first. Of very many matches, the first are ranked."""
    if len(wanted.text) > MAX_LENGTH:
        raise TermhubError(f"a search may have {MAX_LENGTH:,} characters at most")
    if wanted.offset + wanted.limit > MAX_HITS:
        raise TermhubError(f"a search gives its first {MAX_HITS:,} hits at most; narrow it")
    text = wanted.text.encode(errors="replace").decode().strip()
    hits = list(_by_uri(snapshot, wanted, text)) or list(_by_label(snapshot, wanted, text))
    if not hits and text.isalnum() and any(map(str.isdigit, text)):
        hits = list(_find(snapshot, wanted, "r.uri LIKE ?", ["%/" + text], None))
    hits.sort(
        key=lambda hit: (
            hit.closeness,
            hit.resource.deprecated,
            hit.label.role > Role.PLAIN,
            language_rank(hit.label.language, wanted.languages)[0],
            len(hit.label.text),
            snapshot.index.precedence.get(hit.resource.id, 99),
            hit.resource.id,
        )
    )
    best: dict[int, Hit] = {}
    for hit in hits:
        best.setdefault(hit.resource.id, hit)
    return list(best.values())[wanted.offset : wanted.offset + wanted.limit]


def _by_uri(snapshot: Snapshot, wanted: Search, text: str) -> Iterator[Hit]:
    if ":" in text and " " not in text:
        uri = snapshot.prefixes.expand(text.strip("<>"))
        spellings = [uri, uri.replace("https://", "http://", 1)]
        yield from _find(snapshot, wanted, "r.uri IN (?, ?)", spellings, None)


def _by_label(snapshot: Snapshot, wanted: Search, text: str) -> Iterator[Hit]:
    folded = fold(text)
    if text and not folded:
        return
    if wanted.mode in ("inside", "end"):
        pattern = "*" + folded + "*" * (wanted.mode == "inside")
        yield from _find(snapshot, wanted, "l.folded GLOB ?", [pattern], folded)
        return
    end = folded + _LAST * (wanted.mode != "exact")
    yield from _find(snapshot, wanted, "l.folded BETWEEN ? AND ?", [folded, end], folded)
    if wanted.mode == "words" and folded:
        query = " ".join(f'"{word}"*' for word in folded.split()[:_MAX_WORDS])
        yield from _find(snapshot, wanted, "word MATCH ?", [query], folded)


def _find(
    snapshot: Snapshot, wanted: Search, condition: str, values: list[str], folded: str | None
) -> Iterator[Hit]:
    tables = "label l CROSS JOIN resource r ON r.id = l.resource"
    if condition.startswith("word"):
        tables = f"word CROSS JOIN {tables} AND l.id = word.rowid"
    elif folded is None:
        tables = "resource r CROSS JOIN label l ON r.id = l.resource"
    filters = {"+r.kind IN (SELECT value FROM json_each(?))": json.dumps(list(wanted.kinds))}
    if wanted.schemes:
        numbers = json.dumps([scheme.resource.id for scheme in wanted.schemes])
        filters[_IN_SCHEMES] = numbers
    if wanted.among is not None:
        filters["+r.id IN (SELECT value FROM json_each(?))"] = json.dumps(list(wanted.among))
    if wanted.only_language and folded is not None:
        filters[_IN_LANGUAGE] = wanted.languages[0].partition("-")[0] + "-*"
    rows = snapshot.index.rows(
        f"SELECT l.text, l.language, l.role, l.folded, {RESOURCE} FROM {tables} "
        f"WHERE {' AND '.join([condition, *filters])} LIMIT ?",
        *values,
        *filters.values(),
        max(_RANKED_LABELS, 5 * (wanted.offset + wanted.limit)),
    )
    for text, language, role, own, *resource in rows:
        closeness = EXACT if folded in (None, own) else START if own.startswith(folded) else OTHER
        yield Hit(Resource(*resource), Label(text, language, Role(role)), closeness)


_IN_SCHEMES = """EXISTS (SELECT 1 FROM member m WHERE m.concept = r.id
    AND +m.scheme IN (SELECT value FROM json_each(?)))"""
# A term with no label in the language is shown, and so is found, in another.
_IN_LANGUAGE = """(SELECT l.language = '' OR l.language || '-' GLOB tag OR NOT EXISTS (
    SELECT 1 FROM label o WHERE o.resource = r.id AND o.language || '-' GLOB tag)
    FROM (SELECT ? AS tag))"""
