"""A hierarchy that a sheet shows by its columns, by indentation or by a number for each level."""

import re
from itertools import groupby, takewhile

from termhub.rdf.namespaces import SKOS
from termhub.sources.sheets.layout import Block
from termhub.sources.sheets.ledger import Cell, Ledger
from termhub.sources.sheets.rows import Row
from termhub.tables.grid import letters

_INDENT = re.compile(r"(?:\s|[.\-\u2013\u2014>•·]+\s)*")
_HIERARCHY = (SKOS + "broader", SKOS + "narrower")


def mark_level_columns(block: Block, ledger: Ledger) -> None:
    """Settle which columns are levels, and number them from the left."""
    columns = block.columns
    width = max((len(row) for _, row in block.rows), default=0)
    labels = [n for n, found in enumerate(columns) if found and found.is_label]
    if not labels:
        return
    first = columns[labels[0]]
    assert first is not None
    places = [n for n in labels if (found := columns[n]) and found.language == first.language]
    levels = [found for n in places if (found := columns[n]) and found.kind == "level"]
    texts = block.header[1] + [""] * width
    blank = list(takewhile(lambda n: not texts[n].strip(), range(labels[0] + 1, width)))
    is_plain = any(not found.is_vague or not found.level for found in levels)
    if len(places) == 1 and _is_staircase(block, places + blank):
        places += blank
    elif not is_plain and not (len(places) > 1 and _shows_levels(block, places)):
        block.columns = [None if found and found.kind == "level" else found for found in columns]
        return
    columns += [None] * (places[-1] + 1 - len(columns))
    by_number = {found.level: n for n in places if (found := columns[n]) and found.level}
    for number in sorted({*labels, *places}):
        found = columns[number] or first._replace(is_original=False)
        place = number if number in places else by_number.get(found.level, places[-1])
        columns[number] = found._replace(kind="level", level=places.index(place))
    if len(places) > 1:
        ledger.note(f"columns {', '.join(map(letters, places))} were read as levels of a hierarchy")


def _filled(block: Block, places: list[int]) -> list[list[int]]:
    return [[n for n in places if "".join(row[n : n + 1]).strip()] for _, row in block.rows]


def _is_staircase(block: Block, places: list[int]) -> bool:
    """Each row has one of these columns, and not always the first."""
    filled = _filled(block, places)
    return all(len(row) <= 1 for row in filled) and any(row and row != places[:1] for row in filled)


def _shows_levels(block: Block, places: list[int]) -> bool:
    """Or the first column repeats, as the top of several paths."""
    tops = [row[places[0]].strip() for _, row in block.rows if len(row) > places[0]]
    return _is_staircase(block, places) or len({*tops} - {""}) < len([*filter(None, tops)])


def with_parents(rows: list[Row], block: Block, ledger: Ledger) -> list[Row]:
    """The rows, with one more for each term that only stands above others."""
    if any(found.kind == "level" for found in block.known):
        return _by_columns(rows)
    named = [row for row in rows if row.labels]
    if any(found.kind == "depth" for found in block.known):
        if not any(cell.column.predicate in _HIERARCHY for row in rows for cell in row.cells):
            numbered = [(row, cell) for row in named for cell in row.of_kind("depth")]
            ledger.use(*(cell.at for _, cell in numbered))
            _nest([(row, int(cell.text)) for row, cell in numbered])
    elif not any(cell.column.predicate in _HIERARCHY for row in rows for cell in row.cells):
        _by_indentation(named, ledger)
    return rows


def _by_columns(rows: list[Row]) -> list[Row]:
    """A row gives a whole path, or its end; the rest is that of the row above."""
    made: list[Row] = []
    known: dict[tuple[Row | None, str], Row] = {}
    path: list[tuple[int, Row]] = []
    for row in rows:
        labels = sorted(row.of_kind("level"), key=lambda cell: cell.column.level)
        rest = [cell for cell in row.cells if cell.column.kind != "level"]
        steps = [(level, [*cells]) for level, cells in groupby(labels, lambda c: c.column.level)]
        if not steps:
            made.append(row)
        for level, cells in steps:
            path = [step for step in path if step[0] < level]
            parent = path[-1][1] if path else None
            is_repeated = parent and parent.labels[0].text == cells[0].text
            node = parent if is_repeated else known.get((parent, cells[0].text))
            if node is None:
                node = Row(row.ledger, row.number, [], [parent] if parent else [])
                made.append(known.setdefault((parent, cells[0].text), node))
            node.cells += cells + (rest if level == steps[-1][0] else [])
            path.append((level, node))
    return made


def _by_indentation(rows: list[Row], ledger: Ledger) -> None:
    column = min((row.labels[0].at[1] for row in rows), default=0)
    cells = [(row, row.labels[0]) for row in rows if row.labels[0].at[1] == column]
    depths = [_depth(cell) for _, cell in cells]
    if len(set(depths)) < 2:
        return
    least = min(depths)
    indented = [cell for (_, cell), depth in zip(cells, depths, strict=True) if depth > least]
    if depths[0] > least or max(depths) == least + 1:
        for cell in indented:
            cell.name("not taken for narrower terms, since the indentation may be a slip")
        return
    for row, cell in cells:
        indent = _INDENT.match(cell.text)
        row.cells[row.cells.index(cell)] = cell._replace(
            text=cell.text[indent.end() if indent else 0 :]
        )
    _nest([(row, depth) for (row, _), depth in zip(cells, depths, strict=True)])
    ledger.note(f"the indentation of column {letters(column)} was read as a hierarchy")


def _depth(cell: Cell) -> int:
    """In spaces."""
    grid, (row, column) = cell.ledger.grid, cell.at
    indent = _INDENT.match(grid.rows[row][column])
    spaces = len(indent[0].replace("\u3000", "  ").expandtabs(4)) if indent else 0
    return spaces + 4 * grid.indents.get(cell.at, 0)


def _nest(rows: list[tuple[Row, int]]) -> None:
    """Put each row under the nearest above it that is less deep."""
    path: list[tuple[Row, int]] = []
    for row, depth in rows:
        while path and path[-1][1] >= depth:
            path.pop()
        row.parents += [parent for parent, _ in path[-1:]]
        path.append((row, depth))
