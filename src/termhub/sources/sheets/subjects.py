"""Each row's URI: the one that it gives, a bundled term's, or one minted from its id or label.

A minted URI stays what format version 1 made it. So the headings of that version name a row
before any other does, and a number is taken as it is stored, whatever its format shows.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from urllib.parse import quote

from termhub.rdf.text import fold
from termhub.sources.sheets.bundled_terms import names
from termhub.sources.sheets.cells import chosen
from termhub.sources.sheets.ledger import Cell
from termhub.sources.sheets.prefixes import SheetPrefixes
from termhub.sources.sheets.rows import Row


class Subjects:
    """`minted` has the first row of each URI that was minted."""

    def __init__(self, prefixes: SheetPrefixes, rows: list[Row], has_scheme: bool) -> None:
        self.prefixes, self._bundled = prefixes, _likeliest_terms(rows)
        self._has_scheme = has_scheme
        self.minted: dict[str, Row] = {}

    def name_given(self, rows: list[Row]) -> list[Row]:
        """Give their URIs to the rows that say them. The others are returned."""
        for row in rows:
            _check_one_key(row)
            uris, named = row.of_kind("uri"), row.of_kind("subject")
            ids = [cell for cell in row.of_kind("id") if self._is_uri(cell)]
            if cell := next(iter(uris[-1:] + ids), None):
                row.subject = self._uri(cell)
                cell.use()
            elif named and not self.is_new_compound(named[-1]):
                row.subject = chosen(named[-1], fold(named[-1].text), self._bundled)
                named[-1].use()
        return [row for row in rows if not row.subject]

    def is_new_compound(self, cell: Cell) -> bool:
        """The Registry maps some qualified forms to which IFLA gave no URI."""
        return "compound" in fold(cell.column.heading) and fold(cell.text) not in self._bundled

    def rival(self, rows: list[Row], scheme: str) -> tuple[Row, Row] | None:
        """A row, and a different term of another sheet that has the URI which it would get."""
        for row in rows:
            other = self.minted.get(_under(scheme, _name(row)[0]))
            if other and _differ(row, other):
                return row, other
        return None

    def knows(self, rows: list[Row], scheme: str) -> bool:
        return all(_under(scheme, _name(row)[0]) in self.minted for row in rows)

    def mint(self, rows: list[Row], scheme: str) -> None:
        namesakes: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            name, cell = _name(row)
            if not cell or not name.strip("."):
                raise row.ledger.error(row.number, "this row needs a label, or a term's URI")
            if cell.column.kind == "id" and cell.at in row.ledger.grid.dates:
                raise cell.error(
                    "was made a date by the spreadsheet; format it as text and retype it"
                )
            namesakes[name].append(row)
        _advise_on_ids(rows)
        for name, group in namesakes.items():
            group.sort(key=lambda row: _spelt(row) != name)  # `C` comes before `C++`.
            for row in group:
                self._mint(row, name, scheme, namesakes)

    def _mint(self, row: Row, name: str, scheme: str, reserved: dict[str, list[Row]]) -> None:
        first = self.minted.setdefault(uri := _under(scheme, name), row)
        cell = _name(row)[1]
        assert cell is not None
        if first is row and not row.labels and not row.of_kind("subject"):
            raise row.ledger.error(row.number, "this row needs a label, or a term's URI")
        if first is not row and not _is_same(row, first, cell):
            free = (n for n in _other_names(row, first, cell) if n not in reserved)
            if not (other := next((n for n in free if _under(scheme, n) not in self.minted), "")):
                cause = f"{first.place(row)} is also {name!r}; give each row an id of its own"
                raise row.ledger.error(row.number, cause)
            self.minted[uri := _under(scheme, other)] = row
            cell.name(
                "a concept of its own, though another row is named alike; an id would be safer"
            )
        row.subject, row.scheme = uri, scheme
        cell.use()

    def _is_uri(self, id: Cell) -> bool:
        prefix, _, rest = id.text.partition(":")
        if rest.startswith("//") and id.column.is_original and not self._has_scheme:
            id.name("taken for the end of a URI; if it is the whole, head the column 'uri'")
            return False
        return bool(rest) and (rest.startswith("//") or prefix in self.prefixes.own)

    def _uri(self, cell: Cell) -> str:
        if uri := self.prefixes.uri(cell.text):
            return uri
        raise cell.error(self.prefixes.why_not(cell.text) or "is no URI, and has no known prefix")


def _under(scheme: str, name: str) -> str:
    return f"{scheme}/{quote(name, safe='')}"


def _name(row: Row) -> tuple[str, Cell | None]:
    """The end of the row's URI, and the cell that it is made from."""
    labels = [c for c in row.cells if c.column.is_label or c.column.kind == "subject"]
    cells = sorted(row.of_kind("id") + labels, key=lambda cell: not cell.column.is_original)
    if not cells:
        return "", None
    text = cells[0].ledger.grid.unformatted.get(cells[0].at, cells[0].text)
    if cells[0].column.kind != "id":
        text = fold(text) or text.casefold()
    return "-".join(text.split()), cells[0]


def _spelt(row: Row) -> str:
    """The name with its signs and accents, and a number as it is shown."""
    cell = _name(row)[1]
    assert cell is not None
    return "-".join((cell.text if cell.column.kind == "id" else cell.text.casefold()).split())


def _other_names(row: Row, first: Row, cell: Cell) -> Iterator[str]:
    """What tells a row from an earlier one of the same name."""
    if _spelt(row) != _spelt(first):
        yield _spelt(row)
    if cell.column.kind == "id":
        return
    for kind in ("id", "code"):
        theirs = {other.text for other in first.of_kind(kind)}
        yield from ("-".join(c.text.split()) for c in row.of_kind(kind) if c.text not in theirs)
    if row.parents != first.parents:
        path, above = _name(row)[0], row
        while above.parents:
            above = above.parents[0]
            yield (path := f"{_name(above)[0]}-{path}")


def _is_same(row: Row, first: Row, cell: Cell) -> bool:
    """A term may take several rows: by merged cells, by its id, or on another sheet."""
    if cell.at in row.ledger.grid.merged:
        return True
    if _spelt(row) != _spelt(first) or _differ(row, first):
        return False
    if cell.column.kind == "id" or row.ledger is not first.ledger:
        return True
    said, before = ([(c.column, c.text) for c in r.cells] for r in (row, first))
    return said == before and row.parents == first.parents


def _differ(row: Row, other: Row) -> bool:
    """They have different labels, in what may be one language."""

    def labels(row: Row) -> dict[str | None, str]:
        language = next((cell.text for cell in row.of_kind("language")), None)
        return {cell.column.language or language: cell.text for cell in row.labels}

    ours, theirs = labels(row), labels(other)
    if shared := ours.keys() & theirs.keys():
        return any(ours[language] != theirs[language] for language in shared)
    is_unsure = bool(ours and theirs) and None in ours.keys() | theirs.keys()
    return is_unsure and not {*ours.values()} & {*theirs.values()}


def _advise_on_ids(rows: list[Row]) -> None:
    for row in rows[:1]:
        ids, source = row.of_kind("id"), _name(row)[1]
        if ids and source and source.column.is_label:
            advice = f"to make them from {ids[0].column.heading!r}, head that column 'id'"
            row.ledger.note(f"the URIs are made from the labels; {advice}")


def _check_one_key(row: Row) -> None:
    """A path may come twice in a sheet of levels, but not with two ids."""
    for kind in ("uri", "id"):
        for first, cell in pairwise(sorted(row.of_kind(kind), key=lambda cell: cell.at[1])):
            if cell.at[1] == first.at[1] and cell.text != first.text:
                raise cell.error(
                    f"names the term of row {first.at[0] + 1}, which is {first.text!r}"
                )


def _likeliest_terms(rows: list[Row]) -> dict[str, str]:
    """For a map by label: the family's terms, and of namesakes, the best-covered scheme's."""
    keys = [cell for row in rows for cell in row.of_kind("subject")]
    families = {cell.column.predicate for cell in keys}
    lists = [terms for id, terms in names().terms.items() if id.split("-")[0] in families]
    lists.sort(key=lambda terms: sum(fold(cell.text) in terms for cell in keys))
    return {label: uri for terms in lists for label, uri in terms.items()}
