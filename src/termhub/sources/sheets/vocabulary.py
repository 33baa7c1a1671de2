"""Read a spreadsheet as a vocabulary, or as a map to ROF."""

import re
from collections.abc import Iterator, Sequence
from urllib.parse import quote

import pyoxigraph as ox

from termhub.errors import SourceError
from termhub.rdf.namespaces import DCT, MINTED, RDFS, SKOS, TYPE, split
from termhub.rdf.text import fold
from termhub.sources.finding import Source
from termhub.sources.sheets.bundled_terms import names
from termhub.sources.sheets.cells import ELEMENT_TYPES, Cell, Cells
from termhub.sources.sheets.columns import IFLA_PREFIXES, column
from termhub.tables.table import Table

_LABEL, _IN_SCHEME = SKOS + "prefLabel", SKOS + "inScheme"

Row = list[Cell]
Said = list[tuple[str, ox.NamedNode | ox.Literal]]


def is_header(row: Sequence[str]) -> bool:
    """A label column, or a key and one more column that is understood."""
    known = [found for found in map(column, row) if found]
    has_key = any(found.kind in ("uri", "id", "subject") for found in known)
    return any(found.predicate == _LABEL for found in known) or (has_key and len(known) > 1)


class Sheet:
    def __init__(self, table: Table, source: Source, warnings: list[str]) -> None:
        self.source = source
        header = table.rows[table.header]
        self.columns = list(map(column, header))
        if unknown := [h for h, c in zip(header, self.columns, strict=True) if h.strip() and not c]:
            warnings.append(f"{source}: these columns are not understood: {', '.join(unknown)}")
        self.id = fold(source.file.stem).replace(" ", "-") or "sheet"
        self.scheme = MINTED + quote(self.id)
        rows = (self._row(line, texts) for line, texts in table.body() if texts != header)
        self.rows = [row for row in rows if row]
        is_iflas = any(cell.text.startswith("isbd:terms/") for row in self.rows for cell in row)
        self.cells = Cells(source, names().prefixes | (IFLA_PREFIXES if is_iflas else {}))
        self._bundled = self._likeliest_terms()

    def quads(self) -> Iterator[ox.Quad]:
        subjects = self._subjects()
        for predicate in (_LABEL, SKOS + "notation", ""):  # The id, which has none, wins.
            for subject, row in zip(subjects, self.rows, strict=True):
                keys = (fold(cell.text) for cell in row if cell.column.predicate == predicate)
                self.cells.rows |= dict.fromkeys(keys, subject)
        schemes: set[str] = set()
        for subject, row in zip(subjects, self.rows, strict=True):
            said = self._said(subject, row)
            schemes.update(value.value for predicate, value in said if predicate == _IN_SCHEME)
            yield from _quads(subject, said)
        title = re.sub(r"[-_]+", " ", self.source.file.stem).capitalize()
        for scheme in sorted(schemes - {*names().scheme_ids, *subjects}):
            about: Said = [
                (TYPE, ox.NamedNode(SKOS + "ConceptScheme")),
                (DCT + "title", ox.Literal(title)),
                (DCT + "identifier", ox.Literal(self.id)),
            ]
            yield from _quads(scheme, about)

    def _row(self, line: int, texts: list[str]) -> Row:
        if any(text.strip() for text in texts[len(self.columns) :]):
            cause = "there are more cells than columns; put text that has a separator in quotes"
            raise SourceError(self.source, cause, line)
        clean = (text.replace("\0", "").strip() for text in texts)
        return [
            Cell(c, text, line) for c, text in zip(self.columns, clean, strict=False) if c and text
        ]

    def _likeliest_terms(self) -> dict[str, str]:
        """For a map by label: the family's terms, and of namesakes, the best-covered scheme's."""
        keys = [cell for row in self.rows for cell in row if cell.column.kind == "subject"]
        families = {cell.column.predicate for cell in keys}
        lists = [terms for id, terms in names().terms.items() if id.split("-")[0] in families]
        lists.sort(key=lambda terms: sum(fold(cell.text) in terms for cell in keys))
        return {label: uri for terms in lists for label, uri in terms.items()}

    def _subjects(self) -> list[str]:
        subjects, minted = [], dict[str, int]()
        for row in self.rows:
            keys, line = {cell.column.kind: cell for cell in row}, row[0].line
            named = keys.get("subject")
            if "uri" in keys:
                subjects.append(self.cells.uri(keys["uri"]))
            elif named and not self._is_new_compound(named):
                subjects.append(self.cells.chosen(named, fold(named.text), self._bundled))
            else:
                name = self._local_name(row)
                if minted.setdefault(name, line) != line:
                    cause = f"row {minted[name]} is also {name!r}; give each row an id of its own"
                    raise SourceError(self.source, cause, line)
                subjects.append(f"{self.scheme}/{quote(name, safe='')}")
        return subjects

    def _is_new_compound(self, cell: Cell) -> bool:
        """The Registry maps some qualified forms to which IFLA gave no URI."""
        return "compound" in fold(cell.column.heading) and fold(cell.text) not in self._bundled

    def _local_name(self, row: Row) -> str:
        ids = [cell.text for cell in row if cell.column.kind == "id"]
        labels = [
            fold(c.text) for c in row if c.column.predicate == _LABEL or c.column.kind == "subject"
        ]
        name = "-".join(next(iter(ids + labels), "").split())
        if not labels or not name.strip("."):
            raise SourceError(self.source, "this row needs a label, or a term's URI", row[0].line)
        return name

    def _said(self, subject: str, row: Row) -> Said:
        """A row with a label and no type is a concept; one without a label only adds to a term."""
        said: Said = [(cell.column.predicate, v) for cell in row for v in self.cells.values(cell)]
        compounds = (c for c in row if c.column.kind == "subject" and self._is_new_compound(c))
        said += ((_LABEL, ox.Literal(cell.text, language="en")) for cell in compounds)
        if any(p == TYPE and value.value in ELEMENT_TYPES.values() for p, value in said):
            return [(RDFS + "label" if p == _LABEL else p, value) for p, value in said]
        predicates = {predicate for predicate, _ in said}
        if _LABEL in predicates and TYPE not in predicates:
            said.append((TYPE, ox.NamedNode(SKOS + "Concept")))
            if _IN_SCHEME not in predicates:
                namespace = split(subject)[0][:-1]
                said.append((_IN_SCHEME, ox.NamedNode(namespace or self.scheme)))
        return said


def _quads(subject: str, said: Said) -> Iterator[ox.Quad]:
    return (ox.Quad(ox.NamedNode(subject), ox.NamedNode(p), value) for p, value in said)
