"""The layouts of VocExcel, SKOS Play! and the RDA Registry, and where prefixes come from."""

import pyoxigraph as ox
import pytest
from openpyxl.styles import Font

import termhub
from sheets import Read, table, workbook
from support import run, shared
from termhub.rdf.namespaces import SKOS

V = "http://example.org/v"
REGISTRY_SHEET = "*preferred label[0]_en,notation[0]_en,*uri,*status\nfolio,7,zz:7,Published"


def vocexcel(folder):
    return workbook(
        folder,
        Introduction=[["A template"]],
        Concept_Scheme=[
            ["Vocabulary IRI*", V, "Its IRI"],
            ["Title*", "Carriers"],
            ["Created Date*", 44005],
            ["Publisher*", "v:us"],
        ],
        Concepts=[
            ["Concepts"],
            [
                "Concept IRI*",
                "Preferred Label*",
                "Preferred Label Lang code",
                "Alternate Label",
                "Children URI",
            ],
            ["An identifier for it", "Its main label"],
            ["v:disc", "Disc", "eng", "platter, record", f"v:cd,\n {V}/lp"],
            ["v:cd", "Disque compact@fr"],
            ["v:lp", "LP"],
        ],
        Additional_Concept_Properties=[
            ["Concept IRI", "Close Match IRI", "Notation", "Notation Type"],
            ["v:cd", "rdact:1004", "CD", "v:code"],
        ],
        Collections=[
            ["Collection URI", "Preferred Label", "Members"],
            ["v:set", "Set", "v:cd\nv:lp"],
        ],
        Prefixes=[["Prefixes"], ["Prefix", "Namespace", "Notes"], ["v:", V + "/"]],
    )


def test_vocexcel(tmp_path):
    read = Read(vocexcel(tmp_path))
    assert read.labels == {
        "disc": "Disc@en",
        "cd": "Disque compact@fr",
        "lp": "LP@en",
        "set": "Set@en",
    }
    assert read.said("altLabel") == {("disc", "platter@en"), ("disc", "record@en")}
    assert read.said("narrower") == {("disc", "cd"), ("disc", "lp")}
    assert read.said("member") == {("set", "cd"), ("set", "lp")}
    assert {("set", "Collection"), ("v", "ConceptScheme")} < read.said("type")
    assert read.said("inScheme") == {(end, "v") for end in read.labels}
    assert read.said("title") | read.said("created") | read.said("publisher") == {
        ("v", value) for value in ("Carriers@en", "2020-06-23", "us")
    }
    assert f'<{V}/cd> <{SKOS}notation> "CD"^^<{V}/code>' in map(str, read.triples)


def test_vocexcel_on_one_sheet_beside_its_example(tmp_path):
    def rows(uri):
        return [
            ["URI", uri],
            ["Title", "Carriers"],
            ["Concept URI", "Pref. Label", "Alt. Labels", "Provenance"],
            [uri + "/a", "A", "x, y"],
            ["Collection URI", "Pref. Label", "Members"],
            [uri + "/set", "Set", uri + "/a"],
        ]

    read = Read(workbook(tmp_path, vocabulary=rows(V), example_simple=rows(V + "2")))
    assert (read.concepts, read.said("member")) == ({V + "/a"}, {("set", "a")})
    assert read.said("altLabel") == {("a", "x@en"), ("a", "y@en")}
    assert "'example simple' was passed over" in read.warnings


def test_a_scheme_sheet_with_no_uri_is_no_list_of_terms(tmp_path):
    facts = [["Preferred Label*", "Ours"], ["Creator*", "Us"], ["Version", "1"]]
    read = Read(workbook(tmp_path, Scheme=facts, Concepts=[["Concept IRI", "Label"], [V, "A"]]))
    assert read.concepts == {V}


def test_one_sheet_keeps_the_workbooks_prefixes_and_scheme(tmp_path):
    read = Read(vocexcel(tmp_path), sheet="Concepts")
    assert read.said("inScheme") == {("disc", "v"), ("cd", "v"), ("lp", "v")}


def test_skos_play(tmp_path):
    rows = [
        ["URI du thésaurus", V],
        ["PREFIX", "v", V + "/"],
        ["dct:title@fr", "Supports"],
        ["A remark for the editors"],
        ["Identifier", "Label", "Synonyms"],
        [
            *("Ressource", "skos:prefLabel@fr", 'skos:altLabel@fr(separator=",")', "rdf:type"),
            *("skos:broader(lookupColumn=skos:prefLabel)", "^skos:member", "skos:memberList"),
            *("skos:definition", "v:size^^xsd:integer", 'v:name(subjectColumn="F")', "v:x(wrap=1)"),
        ],
        ["v:a", "A", "x, y", None, None, "v:set", None, None, 12, "Ours"],
        ["v:b", "B", None, None, "A", None, None, '[ rdf:value "Bee" ]'],
        ["v:set", "S", None, "skos:Collection"],
        ["v:list", "L", None, "skos:OrderedCollection", None, None, "( v:b v:a )"],
    ]
    other = [["ConceptScheme URI", V + "2"], ["URI", "skos:prefLabel"], ["v:c", "C"]]
    read = Read(workbook(tmp_path, One=rows, Two=other))
    assert read.said("inScheme") == {("c", "v2"), *((n, "v") for n in ("a", "b", "set", "list"))}
    assert ("v", "Supports@fr") in read.said("title")
    assert read.said("altLabel") == {("a", "x@fr"), ("a", "y@fr")}
    assert (read.said("broader"), read.said("member")) == ({("b", "a")}, {("set", "a")})
    assert (read.said("size"), read.said("name")) == ({("a", "12")}, {("set", "Ours")})
    first = dict(read.said("first"))[dict(read.said("memberList"))["list"]]
    assert (first, [text for _, text in read.said("value")]) == ("b", ["Bee"])
    assert "not understood: v:x(wrap=1) (K)" in read.warnings


def test_what_is_struck_through_is_left_out_only_where_the_layout_says_so(tmp_path):
    def strike(book):
        book.active["A4"].font = book.active["C3"].font = Font(strike=True)

    rows = [["URI", "skos:prefLabel", "skos:altLabel"], [V + "/a", "A", "x"], [V + "/b", "B"]]
    read = Read(workbook(tmp_path, strike, S=[["ConceptScheme URI", V], *rows]))
    assert (read.labels, read.said("altLabel")) == ({"a": "A"}, set())
    read = Read(workbook(tmp_path, strike, S=[["Our terms"], *rows]))
    assert read.labels == {"a": "A", "b": "B"}
    assert "kept, though it is struck through: A4" in read.warnings


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.ttl", f"@prefix zz: <{V}/> . zz:x a zz:Y ."),
        ("p.nt", f'<{V}> <http://purl.org/vocab/vann/preferredNamespacePrefix> "zz" .'),
        ("p.csv", f"Prefix,Namespace\nzz,{V}/"),
        ("p.csv", f"dc:title,vann:preferredNamespacePrefix,Namespace URI (formula)\nZ,zz,{V}"),
    ],
)
def test_a_prefix_comes_from_another_source(tmp_path, name, text):
    read = Read(table(tmp_path, REGISTRY_SHEET), table(tmp_path, text, name))
    assert (read.concepts, read.said("notation")) == ({V + "/7"}, {("7", "7")})


def test_a_prefix_comes_from_the_operator_and_rival_ones_are_named(tmp_path):
    files = [table(tmp_path, f"@prefix zz: <{V}{n}/> .", f"{n}.ttl") for n in (1, 2)]
    files.append(table(tmp_path, REGISTRY_SHEET))
    with pytest.raises(termhub.SourceError, match=f"declare as {V}1/ and as {V}2/"):
        Read(*files)
    assert f"<{V}/7>" in run("export", files[2], "--no-bundled", "--prefix", f"zz={V}/").stdout


@pytest.mark.parametrize(
    ("name", "scheme", "concepts", "collections"),
    [
        ("043_simple_valid", "particletype", 5, 1),
        ("070_simple1", "myVocab", 3, 1),
        ("excel2skos-exemple-1", "days", 8, 0),
        ("excel2skos-exemple-2", "days", 8, 0),
    ],
)
def test_the_tools_own_examples(name, scheme, concepts, collections):
    read = Read(shared(f"data/spreadsheets/{name}.xlsx"))
    kinds = [kind for _, kind in read.said("type")]
    assert (kinds.count("Concept"), kinds.count("Collection")) == (concepts, collections)
    assert [found for _, found in read.said("inScheme")] == [scheme] * (concepts + collections)


def test_the_registrys_sheets_say_what_its_n_triples_say():
    ours = Read(shared("data/spreadsheets/rda"))
    schemes = {t.object for t in ours.triples if t.predicate.value == SKOS + "inScheme"}
    subjects = {*map(ox.NamedNode, ours.concepts), *schemes}
    theirs = {
        quad.triple
        for file in shared("data/rda/nt/termList").glob("*.nt")
        if any(f"/{file.stem}>" in str(scheme) for scheme in schemes)
        for quad in ox.parse(path=file)
        if quad.subject in subjects and getattr(quad.object, "language", None) in (None, "en")
    }
    assert len(schemes) == 6

    def spaced(triples):  # Two of the Registry's texts have other spaces in its N-Triples.
        return {str(triple).replace(" ", "") for triple in triples}

    assert spaced(triple for triple in ours.triples if triple.subject in subjects) == spaced(theirs)
