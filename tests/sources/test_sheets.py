"""Spreadsheets as vocabularies and as maps."""

import csv
import io

import openpyxl
import pyoxigraph as ox
import pytest

import termhub
from sheets import Read
from support import ROOT, run, serving, shared
from termhub.rdf.namespaces import SKOS

EXAMPLE = ROOT / "examples" / "local-types.csv"
ROWS = list(csv.reader(EXAMPLE.read_text().splitlines()))


def read(path):
    return Read(path).triples


def test_the_example_is_validated_published_and_crosswalked():
    assert run("validate", EXAMPLE).returncode == 0
    with serving(EXAMPLE) as server:
        assert "Books read aloud." in server.get("/local-types/talking-book.html").text
        for name, to, code in (("Braille", "marc-content", "tct"), ("DVD", "marc-carrier", "vd")):
            found = server.get("/map", params={"input": name, "from": "local-types", "to": to})
            assert found.json()["matches"][0]["uri"].endswith("/" + code)


@pytest.mark.parametrize(("separator", "encoding"), [(";", "utf-8-sig"), ("\t", "utf-16")])
def test_a_sheet_as_people_save_it(tmp_path, separator, encoding):
    text, header = io.StringIO(), [f" {name.title()}" for name in ROWS[0]]
    csv.writer(text, delimiter=separator).writerows([["Our types"], [], header, [], *ROWS[1:], []])
    (tmp_path / "local-types.txt").write_bytes(text.getvalue().encode(encoding))
    (tmp_path / "local-types.txt").rename(tmp_path / "local-types.tsv")
    assert read(tmp_path / "local-types.tsv") == read(EXAMPLE)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(tmp_path / "local-types.xlsx")
    assert read(tmp_path / "local-types.xlsx") == read(EXAMPLE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,label,character\na,A,langauge", "line 2: character: .*did you mean 'language'"),
        ("id,label,broader\na,A,\nb,B,c", "line 3: broader: 'c' is no URI"),
        ("id,label\na,A\na,B", "line 3: row 2 is also 'a'"),
        ("id,label\na,A,B", "line 2: there are more cells"),
        ("id,label,definition\na,,A thing.", "line 2: this row needs a label"),
        ("colour,size\nred,1", "no row names the columns"),
    ],
)
def test_a_fault_is_named_with_its_row(tmp_path, text, message):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(termhub.TermhubError, match=f"a.csv.*{message}"):
        read(tmp_path / "a.csv")


@pytest.mark.parametrize("owner", ["rda", "isbd"])
def test_the_owners_sheets_name_their_terms_as_their_rdf_does(owner):
    def names(triples):
        labels = (t for t in triples if t.predicate.value == SKOS + "prefLabel")
        return {t.subject: t.object.value for t in labels if t.object.language == "en"}

    sheets = names(read(shared(f"data/{owner}/csv")))
    files = shared(f"data/{owner}/nt").glob("**/term*/**/*.nt")
    rdf = names(quad for file in files for quad in ox.parse(path=file))
    common = sheets.keys() & rdf.keys()
    assert len(common) > 20
    assert {term: sheets[term] for term in common} == {term: rdf[term] for term in common}
