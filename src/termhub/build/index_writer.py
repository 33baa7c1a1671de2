"""Write the SQLite index: what pages and search need and a triple store finds slowly."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from termhub.rdf.addresses import own_path
from termhub.rdf.labels import Role
from termhub.rdf.namespaces import (
    DC,
    DCT,
    MATCHES,
    OWL,
    RDF,
    RDFS,
    REGAP,
    ROF,
    SKOS,
    SKOSXL,
    TYPE,
    VANN,
    split,
)
from termhub.rdf.text import fold
from termhub.rdf.walks import grouped, reachable, roots

_TABLES = """
PRAGMA page_size = 8192;
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -32000;
CREATE TABLE resource (id INTEGER PRIMARY KEY, uri, kind, deprecated, path);
CREATE TABLE label (id INTEGER PRIMARY KEY, resource INTEGER, role, language, text, folded);
CREATE TABLE scheme (resource INTEGER PRIMARY KEY, name, size);
CREATE TABLE member (
    scheme INTEGER, concept INTEGER, top, PRIMARY KEY (scheme, concept)) WITHOUT ROWID;
CREATE TABLE broader (child INTEGER, parent INTEGER, PRIMARY KEY (child, parent)) WITHOUT ROWID;
CREATE TABLE fact (subject, predicate, value, graph);
CREATE TABLE said (subject, lines);
CREATE TABLE spelling (subject, predicate, stored, text, datatype);
CREATE VIRTUAL TABLE word USING fts5 (
    folded, content=label, content_rowid=id, tokenize=ascii, detail=none, columnsize=0);
"""
_INDEXES = """
CREATE UNIQUE INDEX resource_uri ON resource (uri);
CREATE INDEX resource_path ON resource (path);
CREATE INDEX resource_kind ON resource (kind) WHERE kind != 'concept';
CREATE INDEX member_concept ON member (concept);
CREATE INDEX member_top ON member (scheme) WHERE top;
CREATE INDEX broader_parent ON broader (parent);
CREATE INDEX fact_subject ON fact (subject);
CREATE INDEX fact_value ON fact (value);
CREATE INDEX fact_predicate ON fact (predicate);
CREATE INDEX said_subject ON said (subject);
CREATE INDEX spelling_subject ON spelling (subject);
"""
_LABEL_INDEXES = """
CREATE INDEX label_resource ON label (resource);
CREATE INDEX label_folded ON label (folded);
INSERT INTO word (word, rank) VALUES ('hashsize', 32000000);
INSERT INTO word (word) VALUES ('rebuild');
"""

_SUBJECTS_LINES = re.compile(rb"([^ ]++) .*+\n(?:\1 .*+\n)*+")
_ROLES = {
    SKOS + "prefLabel": Role.PREFERRED.value,
    DCT + "title": Role.TITLE.value,
    DC + "title": Role.TITLE.value,
    RDFS + "label": Role.PLAIN.value,
    SKOS + "altLabel": Role.ALTERNATIVE.value,
    SKOS + "notation": Role.NOTATION.value,
    SKOS + "hiddenLabel": Role.HIDDEN.value,
}
XL_ROLES = {SKOSXL + p: _ROLES[SKOS + p] for p in ("prefLabel", "altLabel", "hiddenLabel")}
_KINDS = {
    SKOS + "Concept": "concept",
    SKOS + "ConceptScheme": "scheme",
    SKOS + "Collection": "collection",
    SKOS + "OrderedCollection": "collection",
    OWL + "Ontology": "ontology",
    OWL + "Class": "class",
    RDFS + "Class": "class",
    RDF + "Property": "property",
    OWL + "ObjectProperty": "property",
    OWL + "DatatypeProperty": "property",
    OWL + "AnnotationProperty": "property",
}
_ID_PROPERTIES = (DCT + "identifier", VANN + "preferredNamespacePrefix")
_REGISTRY_DEPRECATED = "http://metadataregistry.org/uri/RegStatus/1008"
_XL_FORM, _DEPRECATED, _STATUS = SKOSXL + "literalForm", OWL + "deprecated", REGAP + "status"
_ALIAS = REGAP + "lexicalAlias"
_FOR_MAPPING = {*MATCHES, _ALIAS, SKOS + "member", RDFS + "domain"}
_BROADER, _NARROWER = SKOS + "broader", SKOS + "narrower"
_MEMBERSHIP, _HAS_TOP = (SKOS + "inScheme", SKOS + "topConceptOf"), SKOS + "hasTopConcept"


class Indexer:
    """Is told of every statement once, and writes the index at `finish`."""

    def __init__(self, file: Path, base: str) -> None:
        self.base = base
        self.languages: set[str] = set()
        self.shared_subjects: set[str] = set()
        self._database = sqlite3.connect(file, check_same_thread=False)
        self._thread = ThreadPoolExecutor(1)
        self._database.executescript(_TABLES)
        self._ids: dict[str, int] = {}
        self._graph_of: dict[int, str] = {}
        self._kinds: dict[int, str] = {}
        self._deprecated: set[int] = set()
        self._names: dict[tuple[int, str], str] = {}
        self._labels: list[tuple[int, int, str, str, str]] = []
        self._facts: list[tuple[str, str, str, str]] = []
        self._said: list[tuple[bytes, bytes]] = []
        self._xl_links: list[tuple[int, int, str]] = []
        self._xl_forms: dict[str, tuple[str, str]] = {}
        self._broader: set[tuple[int, int]] = set()
        self._members: set[tuple[int, int]] = set()

    def subject(self, name: str, graph: str) -> int:
        """Note that `graph` describes a resource; the number stands for it in the other calls."""
        number = self._id(name)
        if self._graph_of.setdefault(number, graph) != graph:
            self.shared_subjects.add(name)
        return number

    def literal(self, number: int, subject: str, predicate: str, text: str, language: str) -> None:
        role = _ROLES.get(predicate)
        if role is not None:
            self._labels.append((number, role, language, text, fold(text)))
        elif predicate == _XL_FORM:
            self._xl_forms[subject] = text, language
        elif predicate == _DEPRECATED and text.lower() in ("true", "1"):
            self._deprecated.add(number)
        elif predicate in _ID_PROPERTIES:
            self._names.setdefault((number, predicate), text)

    def link(self, number: int, predicate: str, value: str) -> None:
        if predicate == TYPE and value in _KINDS:
            self._kinds.setdefault(number, _KINDS[value])
        elif predicate in _MEMBERSHIP:
            self._members.add((self._id(value), number))
        elif predicate == _BROADER:
            self._broader.add((number, self._id(value)))
        elif predicate == _NARROWER:
            self._broader.add((self._id(value), number))
        elif predicate == _HAS_TOP:
            self._members.add((number, self._id(value)))
        elif predicate in XL_ROLES:
            self._xl_links.append((number, XL_ROLES[predicate], value))
        elif predicate == _ALIAS:  # An alias is a resource, though nothing else is said of it.
            self._kinds.setdefault(self._id(value), "alias")
        elif predicate == _STATUS and value == _REGISTRY_DEPRECATED:
            self._deprecated.add(number)

    def is_mapping_fact(self, predicate: str) -> bool:
        """Whether the crosswalk reads this property, and so wants `fact` told of it."""
        is_ours = predicate.startswith(self.base + "ns/") and not predicate.endswith("/summary")
        return is_ours or predicate.startswith(ROF) or predicate in _FOR_MAPPING

    def fact(self, subject: str, predicate: str, value: str, graph: str) -> None:
        self._facts.append((subject, predicate, value, graph))

    def lines(self, text: bytes) -> None:
        """Keep N-Triples by subject: a document is then one lookup, with its literals as spelt."""
        self._said += ((run[1], run[0]) for run in _SUBJECTS_LINES.finditer(text))

    def flush(self) -> None:
        self._database.executemany("INSERT INTO said VALUES (?, ?)", self._said)
        self._said.clear()
        self._database.executemany("INSERT INTO fact VALUES (?, ?, ?, ?)", self._facts)
        self._facts.clear()
        self.languages.update(label[2] for label in self._labels if label[1] == Role.PREFERRED)
        self._database.executemany("INSERT INTO label VALUES (NULL, ?, ?, ?, ?, ?)", self._labels)
        self._labels.clear()
        self._database.commit()

    def start_on_labels(self) -> None:
        """Once all statements are in: SQLite indexes the labels while Python does other work."""
        for number, role, label in self._xl_links:
            if label in self._xl_forms:
                text, language = self._xl_forms[label]
                self._labels.append((number, role, language, text, fold(text)))
        self.flush()
        self._labelling = self._thread.submit(self._database.executescript, _LABEL_INDEXES)

    def finish(self, spellings: Iterable[tuple[str, ...]]) -> None:
        self._labelling.result()
        insert = self._database.executemany
        insert("INSERT INTO spelling VALUES (?, ?, ?, ?, ?)", spellings)
        insert("INSERT INTO broader VALUES (?, ?)", broader := sorted(self._broader))
        schemes = self._schemes()
        parents = grouped(broader)
        for scheme, name in self._scheme_names(schemes):
            tops = set(roots(schemes[scheme] - self._deprecated, parents))
            rows = ((scheme, concept, concept in tops) for concept in sorted(schemes[scheme]))
            insert("INSERT INTO member VALUES (?, ?, ?)", rows)
            insert("INSERT INTO scheme VALUES (?, ?, ?)", [(scheme, name, len(schemes[scheme]))])
        insert("INSERT INTO resource VALUES (?, ?, ?, ?, ?)", self._resources())
        self._database.executescript(_INDEXES)

    def close(self) -> None:
        self._thread.shutdown()
        self._database.close()

    def _id(self, name: str) -> int:
        return self._ids.setdefault(name, len(self._ids) + 1)

    def _schemes(self) -> dict[int, set[int]]:
        """Each scheme's concepts. One that names none joins its parent's, or is given a home."""
        for scheme, _ in self._members:
            self._kinds.setdefault(scheme, "scheme")
        blank = {number for name, number in self._ids.items() if name.startswith("_:")}
        for number in {c for _, c in self._members} | {c for link in self._broader for c in link}:
            if number in self._graph_of:
                self._kinds.setdefault(number, "concept")
        concepts = {n for n, kind in self._kinds.items() if kind == "concept"} - blank
        members = grouped(p for p in self._members if p[1] in concepts and p[0] not in blank)
        unplaced = concepts.difference(*members.values())
        below = grouped((parent, child) for child, parent in self._broader if child in unplaced)
        schemes = {s: set(reachable(m, lambda c: below.get(c, ()))) for s, m in members.items()}
        empty = (n for n, kind in self._kinds.items() if kind == "scheme" and n not in blank)
        schemes = {n: set() for n in empty} | schemes
        for concept, holder in self._homes(unplaced.difference(*schemes.values()), list(schemes)):
            self._kinds[holder] = "scheme"
            schemes.setdefault(holder, set()).add(concept)
        return schemes

    def _homes(self, strays: set[int], schemes: list[int]) -> Iterator[tuple[int, int]]:
        """The file's scheme whose URI starts the concept's; if it has none, the file itself."""
        uris = ["", *self._ids]
        declared = grouped((self._graph_of.get(scheme), scheme) for scheme in schemes)
        for concept in sorted(strays):
            graph = self._graph_of[concept]
            if graph not in declared:
                yield concept, self._id(graph)
            for scheme in declared.get(graph, ()):
                if uris[concept].startswith(uris[scheme].partition("#")[0]):
                    yield concept, scheme
                    break

    def _scheme_names(self, schemes: Iterable[int]) -> Iterator[tuple[int, str]]:
        """Short unique ids: a scheme's identifier or prefix, else the end of its URI."""
        uris, taken = ["", *self._ids], set()
        for scheme in sorted(schemes):
            stated = [self._names.get((scheme, p), "") for p in _ID_PROPERTIES]
            end = split(uris[scheme].removesuffix("#scheme").rstrip("/#"))[1]
            stem = next((n for n in stated if n and "/" not in n), end)
            name = stem = fold(stem).replace(" ", "-") or "scheme"
            number = 1
            while name in taken:
                number += 1
                name = f"{stem}-{number}"
            taken.add(name)
            yield scheme, name

    def _resources(self) -> Iterator[tuple[int, str, str, bool, str | None]]:
        for uri, number in self._ids.items():
            if (number in self._graph_of or number in self._kinds) and not uri.startswith("_:"):
                kind = self._kinds.get(number, "other")
                yield number, uri, kind, number in self._deprecated, own_path(uri, self.base)
