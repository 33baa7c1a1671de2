"""Write a spreadsheet, and read it as a vocabulary without building a snapshot."""

from collections import defaultdict

import workbooks
from termhub.rdf.namespaces import MINTED, SKOS, split
from termhub.sources.finding import find_sources
from termhub.sources.options import ReadOptions
from termhub.sources.parsing import Reader


class Read:
    """`said("broader")` gives the pairs of a property, each URI by its end."""

    def __init__(self, *paths, **options):
        sources = find_sources(paths)
        reader = Reader(MINTED, ReadOptions(**options), sources)
        self.triples = {quad.triple for source in sources for quad in reader.quads(source)}
        self.warnings = "\n".join(reader.warnings)

    def said(self, name):
        found = (t for t in self.triples if split(t.predicate.value)[1] == name)
        return {(_short(t.subject), _short(t.object)) for t in found}

    @property
    def labels(self):
        return dict(self.said("prefLabel"))

    @property
    def tree(self):
        """The labels of each concept's parents, by its label."""
        parents, labels = defaultdict(set), self.labels
        for child, parent in self.said("broader") | {(b, a) for a, b in self.said("narrower")}:
            parents[labels[child]].add(labels[parent])
        return {child: " ".join(sorted(above)) for child, above in parents.items()}

    @property
    def concepts(self):
        return {t.subject.value for t in self.triples if t.object.value == SKOS + "Concept"}


def _short(term):
    if hasattr(term, "language"):
        return term.value + (f"@{term.language}" if term.language else "")
    return split(term.value)[1]


def table(folder, text, name="v.csv"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, "utf-8")
    return folder / name


def workbook(folder, edit=None, **sheets):
    """Each sheet is rows of cells. `edit` may format the book before it is saved."""
    book = workbooks.workbook(**{name.replace("_", " "): rows for name, rows in sheets.items()})
    if edit:
        edit(book)
    book.save(folder / "v.xlsx")
    return folder / "v.xlsx"
