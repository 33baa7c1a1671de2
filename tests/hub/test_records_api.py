"""`hub.records`, for a pymarc record and for a file."""

import io
import json

import pymarc
import pytest
from rdflib import Graph, Literal

import termhub
from marc import BOOK, iso

PARTIAL = [*BOOK[:4], "336 $atext$2rdacontent", "500 $aA note."]


def fields(record):
    return [str(field) for field in record.fields]


@pytest.fixture
def file(tmp_path):
    (tmp_path / "in.mrc").write_bytes(iso(*PARTIAL))
    return tmp_path / "in.mrc"


@pytest.mark.parametrize(
    ("step", "options"),
    [
        ("enrich", {"uris": True}),
        ("convert", {"to": "unimarc", "style": "sudoc", "replace": True}),
    ],
)
def test_a_record_gets_what_its_file_would_and_is_left_alone(hub, file, step, options):
    record, output = pymarc.Record(file.read_bytes()), io.BytesIO()
    whole = getattr(hub.records, step + "_file")(file, output, **options)
    one = getattr(hub.records, step)(record, **options)
    assert (one.changed, whole.changed, one.findings) == (True, 1, whole.findings)
    assert one.record.as_marc() == output.getvalue()
    one.record["245"]["a"] = "Another"
    one.record.leader[5] = "d"
    assert record.as_marc() == file.read_bytes()


def test_a_second_enrichment_changes_nothing(hub):
    first = hub.records.enrich(pymarc.Record(iso(*BOOK)))
    second = hub.records.enrich(first.record)
    assert (second.changed, fields(second.record)) == (False, fields(first.record))
    assert hub.records.check(second.record) == ()


def test_findings_are_those_of_the_report(hub, file):
    report = io.StringIO()
    result = hub.records.check_file(file, report=report, report_format="json")
    assert [vars(f) for f in result.findings] == json.loads(report.getvalue())["findings"] != []
    assert hub.records.check(pymarc.Record(file.read_bytes())) == result.findings
    lean = hub.records.check_file(file, keep_findings=False)
    assert (lean.findings, lean.summary) == ((), result.summary)


def test_a_record_as_rdf(hub):
    turtle = hub.records.convert(pymarc.Record(iso(*BOOK)), "rdf").text
    assert Literal("Title é") in Graph().parse(data=turtle, format="turtle").objects()


def test_what_a_format_cannot_hold_is_set_aside(hub, tmp_path):
    (tmp_path / "in.mrc").write_bytes(iso(*BOOK) + iso(*BOOK)[:40])
    result = hub.records.enrich_file(tmp_path / "in.mrc", tmp_path / "out.xml", format="marcxml")
    assert (result.severities, result.rejected) == (("error",), tmp_path / "out.xml.rejected")
    assert result.rejected.read_bytes() == iso(*BOOK)[:40]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda records, _: records.check(None), "pymarc.Record"),
        (lambda records, _: records.check(pymarc.Record(iso(*BOOK), to_unicode=False)), "not text"),
        (lambda records, _: records.check(pymarc.Record()), "no fields"),
        (lambda records, _: records.convert(pymarc.Record(), "mods"), "no conversion"),
        (
            lambda records, _: records.convert(pymarc.Record(iso(*BOOK)), "rdf", style="x"),
            "no style",
        ),
        (lambda records, file: records.enrich_file(file, file, format="pdf"), "no record format"),
        (lambda records, file: records.convert_file(file, str(file), "area0"), "destroy"),
        (lambda records, file: records.check_file(file, report=file), "destroy"),
        (lambda records, file: records.check_file(file.with_name("gone")), "gone"),
    ],
)
def test_an_unusable_call_is_refused(hub, file, call, message):
    with pytest.raises(termhub.TermhubError, match=message):
        call(hub.records, file)
    assert file.read_bytes() == iso(*PARTIAL)
