"""What became of each cell of a sheet. One that has a value is used, or is named in a warning."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from termhub.errors import SourceError
from termhub.sources.sheets.columns import Column
from termhub.tables.grid import At, Grid, letters
from termhub.tables.headers import filled

_MAX_REASONS = 30
_LISTED_CELLS = 3
_EXCERPT = 40


class Ledger:
    def __init__(self, grid: Grid, source: object) -> None:
        self.grid, self.source = grid, source
        self.passed_over = ""
        """Why the sheet is not read at all."""
        self._settled: set[At] = set()
        self._named: dict[str, list[At]] = {}
        self._notes: list[str] = []

    def rows(self) -> list[tuple[int, list[str]]]:
        """Those that have a value, each with its number. A cell merged across stands once."""
        grid = self.grid
        numbers = (n for n, row in enumerate(grid.rows) if row and filled(row))
        return [(n, grid.unmerged(n) if grid.merged else grid.rows[n]) for n in numbers]

    def use(self, *cells: At) -> None:
        self._settled.update(cells)

    def name(self, at: At, why: str) -> None:
        """Say something of a cell. Those with the same `why` share a warning."""
        if why not in self._named and len(self._named) >= _MAX_REASONS:
            why = "more that were left out or are in doubt"
        self._named.setdefault(why, []).append(at)
        self._settled.add(at)

    def note(self, text: str) -> None:
        self._notes.append(text)

    def error(self, row: int, cause: str) -> SourceError:
        if self.grid.name:
            return SourceError(self.source, cause, place=self.grid.place(row))
        return SourceError(self.source, cause, row + 1)

    def warnings(self) -> list[str]:
        grid = self.grid
        where = f"{self.source}, sheet {grid.name!r}" if grid.name else str(self.source)
        if self.passed_over:
            return [f"{where} was passed over: {self.passed_over}"]
        for at, fault in grid.faults.items():
            if at not in self._settled:
                self.name(at, f"left out, since the cell {fault}")
        for at, first in grid.merged.items():
            if first in self._settled:
                self.use(at)
        reasons = {**self._named, "not used": list(self._unsettled())}
        listed = [f"{why}: {self._listed(cells)}" for why, cells in reasons.items() if cells]
        return [f"{where}: {text}" for text in (*self._notes, *listed)]

    def _unsettled(self) -> Iterator[At]:
        for number, row in self.rows():
            cells = ((number, column) for column, text in enumerate(row) if text.strip())
            yield from (at for at in cells if at not in self._settled)

    def _listed(self, cells: Iterable[At]) -> str:
        """A few cells of a column with their text; many, by the first and last."""
        by_column: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(set(cells)):
            by_column[column].append(row)
        parts: list[str] = []
        for column, rows in sorted(by_column.items()):
            if len(rows) <= _LISTED_CELLS:
                parts += (self._shown(row, column) for row in rows)
            else:
                last = f"{letters(column)}{rows[-1] + 1}"
                parts.append(f"{len(rows):,} cells from {self._shown(rows[0], column)} to {last}")
        return ", ".join(parts)

    def _shown(self, row: int, column: int) -> str:
        rows = self.grid.rows
        text = " ".join("".join(rows[row][column : column + 1] if row < len(rows) else ()).split())
        excerpt = text if len(text) <= _EXCERPT else text[: _EXCERPT - 1] + "…"
        return f"{letters(column)}{row + 1}" + (f" {excerpt!r}" if excerpt else "")


class Cell(NamedTuple):
    column: Column
    text: str
    at: At
    ledger: Ledger

    def use(self) -> None:
        self.ledger.use(self.at)

    def use_with_name(self) -> None:
        """For a fact about the scheme, whose name is in the cell before."""
        self.ledger.use(self.at, (self.at[0], self.at[1] - 1))

    def name(self, why: str) -> None:
        self.ledger.name(self.at, why)

    def error(self, fault: str) -> SourceError:
        return self.ledger.error(self.at[0], f"{self.column.heading}: {self.text!r} {fault}")


def clean(text: str) -> str:
    return text.replace("\0", "").strip()
