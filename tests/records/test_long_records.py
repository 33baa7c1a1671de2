"""A record past the limit is reported once, and passed on as it was."""

import pytest

from termhub.records.formats import textual

RECORDS = {
    "mrk": "=LDR  00000nam a2200000 a 4500\n=001  1\n=500  \\\\$a%s\n\n",
    "xml": '<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">%s'
    "</controlfield></record>",
    "json": '{"leader": "00000nam a2200000 a 4500", "fields": [{"001": "%s"}]}\n',
}


@pytest.mark.parametrize("size", [10_001, 35_000])
@pytest.mark.parametrize("format", RECORDS)
def test_a_record_past_the_limit(format, size, hub, tmp_path, monkeypatch):
    monkeypatch.setattr(textual, "MAX_CHARACTERS", 10_000)
    monkeypatch.setattr(textual, "_BLOCK", 700)
    short, long = RECORDS[format] % "x", RECORDS[format] % ("x" * size)
    file, output = tmp_path / "in", tmp_path / "out"
    file.write_text(short + long + short)
    result = hub.records.enrich_file(file, output)
    [error] = [finding for finding in result.findings if finding.severity == "error"]
    assert (result.records, result.changed, error.record) == (3, 2, 2)
    assert "over 10,000 characters" in error.message
    assert long in output.read_text()
    assert hub.records.enrich_file(file, output, format="iso2709").rejected.read_text() == long
