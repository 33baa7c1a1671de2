"""Which row of a sheet is its header, and what its columns mean beside each other."""

from collections.abc import Sequence

from termhub.rdf.namespaces import SKOS
from termhub.sources.sheets.columns import Column, Namespace, column, known_namespace
from termhub.tables.headers import TITLE_ROWS, filled

Columns = list[Column | None]
Numbered = tuple[int, list[str]]
"""A row's number from 0, and its cells."""

_LONGEST_TITLE = 3
_OF_VOCABULARIES = {SKOS + name for name in ("broader", "narrower", "altLabel", "notation")}


def columns_of(row: Sequence[str], namespace: Namespace = known_namespace) -> Columns:
    """A vague heading counts only where nothing plainer does its job."""
    columns = [column(heading, namespace) for heading in row]
    known = [found for found in columns if found]
    plain = [found for found in known if found.is_original or not found.is_vague]
    has_label = any(found.is_label for found in plain)
    has_company = any(found.is_key or found.predicate in _OF_VOCABULARIES for found in plain)
    levels = sum(found.kind == "level" for found in known)
    languages = set()
    for number, found in enumerate(columns):
        if not found or found in plain or not found.is_label:
            continue
        if found.kind == "level":
            is_kept = levels > 1 or (has_label and found.level > 0)
        else:
            is_kept = has_company and not has_label and found.language not in languages
            languages.add(found.language)
        columns[number] = found if is_kept else None
    return columns


def score(row: Sequence[str], namespace: Namespace = known_namespace) -> int:
    """How well a row is understood as a header. It needs a label, or a key and one more column."""
    known = [found for found in columns_of(row, namespace) if found]
    meanings = {(found.kind, found.predicate, found.language, found.level) for found in known}
    if any(c.is_label for c in known) or (any(c.is_key for c in known) and len(meanings) > 1):
        return 2 * len(meanings) + any(not found.is_vague for found in known)
    return 0


def is_solid(row: Sequence[str], namespace: Namespace = known_namespace) -> bool:
    """Two different columns are understood."""
    return score(row, namespace) >= 4


def best_header(rows: Sequence[Numbered], namespace: Namespace) -> int | None:
    """The place in `rows` of the best understood; of equals, the first wider than a title."""
    scores = [(score(row, namespace), filled(row) > 1) for _, row in rows[:TITLE_ROWS]]
    if not scores or not max(scores)[0]:
        return None
    best = scores.index(max(scores))
    return None if scores[best][0] < 4 and _is_among_terms(rows, best, namespace) else best


def _is_among_terms(rows: Sequence[Numbered], place: int, namespace: Namespace) -> bool:
    """A list with no header may well have "Name" or "Label" as one of its terms."""
    number, header = rows[place]
    above: list[list[str]] = []
    for other, row in reversed(rows[:place]):
        if other != number - len(above) - 1 or filled(row) < filled(header):
            break
        above.append(row)
    if any(found and not found.is_vague for found in columns_of(header, namespace)):
        return len(above) > _LONGEST_TITLE
    return len(above) > 1 or any(len(" ".join(row).split()) == 1 for row in above)
