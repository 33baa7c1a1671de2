"""Translate one column of a table, and add the results as new columns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from termhub.errors import TermhubError
from termhub.mapping.results import Match, Translation
from termhub.tables.columns import Column, find_columns
from termhub.tables.grid import Book
from termhub.tables.table import Additions, unused

_FIELDS = ("label", "code", "uri", "relation", "basis", "certainty")
_NAMED_RIVALS, _NAMED_FAULTS = 5, 10


@dataclass
class MappedColumn:
    additions: list[Additions] = field(default_factory=list)
    mapped: int = 0
    unmapped_rows: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """By the name of their sheet."""
    warnings: list[str] = field(default_factory=list)


def map_column(
    book: Book,
    file: object,
    name: str,
    schemes: list[str],
    translate: Callable[[str], Translation],
    sheet: str | None = None,
) -> MappedColumn:
    names = [f"{scheme} {part}" for scheme in schemes for part in _FIELDS] + ["mapping note"]
    blank = [""] * (len(names) - 1)

    @cache
    def results(text: str) -> tuple[list[str], bool]:
        try:
            translation = translate(text)
        except TermhubError as error:
            return [*blank, str(error)], False
        return _cells(translation, schemes), not translation.unmapped

    columns, warnings = find_columns(book, file, name, sheet, lambda text: results(text)[1])
    result = MappedColumn(warnings=warnings)
    for column in columns:
        grid, unmapped = column.grid, []
        added = {column.header: unused(names, grid.rows[column.header])}
        for number, text in column.values():
            if fault := grid.faults.get((number, column.index)):
                added[number], is_mapped = [*blank, f"The cell {fault}."], False
            else:
                added[number], is_mapped = results(text) if text else ([*blank, ""], False)
            result.mapped += is_mapped
            if (text or fault) and not is_mapped:
                unmapped.append(number + 1)
        result.additions.append(Additions(grid, column.header, added))
        result.unmapped_rows[grid.name] = tuple(unmapped)
        result.warnings += _faults(column, file)
    return result


def _faults(column: Column, file: object) -> list[str]:
    grid = column.grid
    cells = sorted(at for at in grid.faults if at[1] == column.index and at[0] > column.header)
    named = [f"{file}, {grid.place(*at)} {grid.faults[at]}" for at in cells[:_NAMED_FAULTS]]
    more = len(cells) - len(named)
    return named + [f"{file}: {more} more such cells are named in the mapping note"] * bool(more)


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
