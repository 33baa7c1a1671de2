"""Translate one column of a table, and add the results as new columns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from termhub.errors import SourceError, TermhubError
from termhub.files import read_bytes
from termhub.mapping.results import Match, Translation
from termhub.tables.reading import NoHeaderError, read_table
from termhub.tables.table import Table, heading

_FIELDS = ("label", "code", "uri", "relation", "basis", "certainty")
_NAMED_RIVALS = 5


@dataclass
class MappedColumn:
    table: Table
    added: dict[int, list[str]]
    """The new cells, by the index of their row."""
    mapped: int
    unmapped_rows: list[int]


def map_column(
    path: Path,
    column: str,
    schemes: list[str],
    translate: Callable[[str], Translation],
    encoding: str | None = None,
) -> MappedColumn:
    table, place = _open(path, column, encoding)

    @cache
    def results(text: str) -> tuple[list[str], bool]:
        try:
            translation = translate(text)
        except TermhubError as error:
            return [*[""] * len(_FIELDS) * len(schemes), str(error)], False
        return _cells(translation, schemes), not translation.unmapped

    names = [f"{scheme} {field}" for scheme in schemes for field in _FIELDS] + ["mapping note"]
    result = MappedColumn(table, {table.header: _unused(names, table.rows[table.header])}, 0, [])
    for number, row in table.body():
        text = row[place].strip() if place < len(row) else ""
        cells, is_mapped = results(text) if text else ([""] * len(names), None)
        result.added[number - 1] = cells
        result.mapped += bool(is_mapped)
        if is_mapped is False:
            result.unmapped_rows.append(number)
    return result


def _open(path: Path, column: str, encoding: str | None) -> tuple[Table, int]:
    wanted = heading(column)
    try:
        table = read_table(
            read_bytes(path), path, lambda row: wanted in map(heading, row), encoding
        )
    except NoHeaderError as error:
        found = f"; its columns are: {', '.join(error.first_row)}" if error.first_row else ""
        raise SourceError(path, f"there is no column {column!r}{found}") from None
    header = table.rows[table.header]
    places = [n for n, cell in enumerate(header) if heading(cell) == wanted]
    places = [n for n in places if header[n] == column] or places
    if len(places) > 1:
        numbers = " and ".join(str(place + 1) for place in places)
        raise SourceError(
            path, f"columns {numbers} are both {column!r}; rename one", table.header + 1
        )
    return table, places[0]


def _unused(names: list[str], header: list[str]) -> list[str]:
    taken, number = set(map(heading, header)), 1
    fresh = names
    while taken.intersection(map(heading, fresh)):
        number += 1
        fresh = [f"{name} {number}" for name in names]
    return fresh


def _cells(translation: Translation, schemes: list[str]) -> list[str]:
    cells: list[str] = []
    notes = [unmapped.reason for unmapped in translation.unmapped]
    if translation.other_readings:
        notes.append(f"Read as '{translation.read_as}' in {translation.source}.")
    for scheme in schemes:
        best = [match for match in translation.best() if match.scheme == scheme]
        rows = dict.fromkeys(
            (m.label, m.notation or "", m.uri or "", m.relation, m.basis, m.certainty) for m in best
        )
        cells += (" | ".join(row[n] for row in rows) for n in range(len(_FIELDS)))
        notes += filter(None, (_doubt(match, translation) for match in best))
    return [*cells, " ".join(dict.fromkeys(notes))]


def _doubt(best: Match, translation: Translation) -> str:
    rivals = [
        match.label
        for match in translation.matches
        if match is not best and (best.certainty != "certain" or match.tier == 0)
        if (match.part, match.scheme) == (best.part, best.scheme)
    ]
    more = f" and {len(rivals) - _NAMED_RIVALS} more" if len(rivals) > _NAMED_RIVALS else ""
    return f"Also possible: {', '.join(rivals[:_NAMED_RIVALS])}{more}." if rivals else ""
