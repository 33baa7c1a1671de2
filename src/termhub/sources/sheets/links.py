"""What a cell links to: URIs, or other rows by their id, notation or label."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable

from termhub.rdf.namespaces import SKOS
from termhub.rdf.text import fold
from termhub.sources.sheets.ledger import Cell
from termhub.sources.sheets.prefixes import SheetPrefixes
from termhub.sources.sheets.rows import Row

_SEPARATORS = (r"[|\r\n]", ";", ",")
_BETWEEN_URIS = re.compile(r"[\s|]+|[,;](?=\s|$|<?[A-Za-z][\w.-]*:)")
_SIGNS = re.compile(r"[^\w\s]")
_LISTED_ROWS = 5


class NoLinkError(Exception):
    """Its text says what is wrong with `cell`."""

    def __init__(self, cell: Cell, fault: str) -> None:
        super().__init__(fault)
        self.cell = cell


def _exact(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def _loose(text: str) -> str:
    """Without case, accents and hyphens, but with the signs that tell `C` from `C++`."""
    text = re.sub(r"(?<=[^\W\d])[-_'\u2019](?=[^\W\d])|(?<=[^\W\d])\.$", " ", text.strip())
    return fold(text) + "".join(_SIGNS.findall(unicodedata.normalize("NFC", text)))


_SPELLINGS: tuple[Callable[[str], str], ...] = (
    _exact,
    lambda t: _exact(t).casefold(),
    _loose,
    fold,
)


class Links:
    def __init__(self, rows: list[Row], prefixes: SheetPrefixes) -> None:
        self.prefixes, self._rows = prefixes, rows
        self._indexes: dict[int, dict[str, list[tuple[int, Row, Cell]]]] = {}

    def targets(self, cell: Cell, row: Row | None, level: int = 0) -> list[str]:
        """A separator is taken for one only where the whole text names nothing."""
        if uris := self.uris(cell.text, search=False):
            return uris
        if row and (found := self._row(cell, row)):
            return [found]
        if uris := self.uris(cell.text):
            return uris
        for number, separator in enumerate(_SEPARATORS[level:], level + 1):
            texts = [text.strip() for text in re.split(separator, cell.text) if text.strip()]
            if texts != [cell.text]:
                pieces = (cell._replace(text=text) for text in texts)
                return [uri for piece in pieces for uri in self.targets(piece, row, number)]
        fault = self.prefixes.why_not(cell.text) or "is no URI, nor the id or label of a row"
        if row and (near := self._index(3).get(fold(cell.text))):
            fault += f"; did you mean {near[0][2].text!r} in {near[0][1].place(row)}?"
        raise NoLinkError(cell, fault)

    def uris(self, text: str, search: bool = True) -> list[str]:
        """The URIs of a cell that holds nothing else."""
        found = []
        for piece in filter(None, _BETWEEN_URIS.split(text) if ":" in text else ()):
            if piece not in ",;":
                if not (uri := self.prefixes.uri(piece, search)):
                    return []
                found.append(uri)
        return found

    def _row(self, cell: Cell, row: Row) -> str | None:
        """An id comes before a notation, and that before a label; the exact before the like."""
        for spelling, spell in enumerate(_SPELLINGS):
            found = self._index(spelling).get(spell(cell.text) or "\0", [])
            if spell is fold:  # Other signs are a slip in a phrase, but a meaning in a code.
                is_phrase = len(re.findall(r"[^\W\d]{2,}", cell.text)) > 1
                found = found if is_phrase and not re.search(r"[+#|;\n]", cell.text) else []
            found = [entry for entry in found if entry[1].subject != row.subject] or found
            found = [entry for entry in found if entry[1].ledger is row.ledger] or found
            if found:
                return self._only(found, cell, row, is_sure=spell is not fold)
        return None

    def _only(self, found: list[tuple[int, Row, Cell]], cell: Cell, row: Row, is_sure: bool) -> str:
        rank = min(entry[0] for entry in found)
        best = {other.subject: other for r, other, _ in found if r == rank}
        if len(best) > 1:
            places = " or ".join(other.place(row) for other in [*best.values()][:_LISTED_ROWS])
            raise cell.error(f"is ambiguous: it may be {places}; link by an id instead")
        (target,) = best.values()
        if rival := next((other for _, other, _ in found if other.subject != target.subject), None):
            cell.name(f"taken for {target.place(row)}, though it also names {rival.place(row)}")
        elif not is_sure:
            cell.name(f"taken for {target.place(row)}, which is written otherwise")
        for _, other, key in found:
            if other.subject == target.subject:
                key.use()
        return target.subject

    def _index(self, spelling: int) -> dict[str, list[tuple[int, Row, Cell]]]:
        if spelling not in self._indexes:
            index = self._indexes[spelling] = defaultdict(list)
            for row in self._rows:
                for cell in row.cells:
                    if (rank := _rank(cell)) is not None:
                        stored = cell.ledger.grid.unformatted.get(cell.at, cell.text)
                        for text in {cell.text, stored} if spelling else {cell.text}:
                            index[_SPELLINGS[spelling](text)].append((rank, row, cell))
        return self._indexes[spelling]


def _rank(cell: Cell) -> int | None:
    if cell.column.is_key:
        return 0
    return 1 if cell.column.predicate == SKOS + "notation" else 2 if cell.column.is_label else None
