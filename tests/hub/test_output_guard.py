"""No output destroys an input or another output, and no label steers the terminal."""

import json
import os
import pty
import subprocess

import pytest

import termhub
from marc import BOOK, iso
from support import TERMHUB, run, turtle
from termhub.files import replacing
from termhub.hub.escaping import Escaper
from termhub.hub.outputs import destination

LABEL = "a\x1b[2Jb\x9bc"
LABELS = "SELECT ?label { ?term skos:prefLabel ?label }"


@pytest.fixture
def source(tmp_path):
    (tmp_path / "terms").mkdir()
    body = f":a a skos:Concept ; skos:prefLabel {json.dumps(LABEL)} ; skos:exactMatch :b ."
    return turtle(tmp_path / "terms", body)


@pytest.fixture
def own(source):
    with termhub.open(source.parent, bundled=False) as hub:
        yield hub


def appending(file, *arguments):
    with file.open("ab") as output:
        command = [*TERMHUB, *map(str, arguments)]
        return subprocess.run(command, stdout=output, stderr=subprocess.PIPE, check=False)


def test_a_source_is_refused_under_any_name(own, source, tmp_path):
    before = source.read_bytes()
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for name in (source, "terms/../terms/vocabulary.ttl", "soft", "hard"):
        with pytest.raises(termhub.TermhubError, match="which this run reads"):
            own.export(tmp_path / name)
    with source.open("ab") as stream, pytest.raises(termhub.TermhubError, match="destroy"):
        own.export(stream)
    assert source.read_bytes() == before


def test_no_command_writes_onto_what_it_reads(source, tmp_path):
    query, table, marc = (tmp_path / name for name in ("q.rq", "t.csv", "r.mrc"))
    query.write_text(LABELS)
    table.write_text("type\nvolume\n")
    marc.write_bytes(iso(*BOOK))
    (terms := tmp_path / "terms.csv").write_text("label\nBook\n")
    shapes = turtle(tmp_path, "", "shapes.ttl")
    mapping = ("map", "--file", table, "--column", "type", "--to", "rda")
    for file, *arguments in (
        (source, "export", source),
        (source, "diff", shapes, source),
        (terms, *mapping, "--source", terms, "-o", terms),
        (query, "query", query),
        (shapes, "validate", source, "--shapes", shapes),
        (table, *mapping),
        (marc, "records", "enrich", marc, "-o", "/dev/stdout"),
    ):
        before = file.read_bytes()
        done = appending(file, *arguments)
        assert (done.returncode, file.read_bytes()) == (2, before)
        assert b"would destroy" in done.stderr


def test_records_replace_their_file_only_when_nothing_is_lost(hub, tmp_path):
    file, link, new = (tmp_path / name for name in ("r.xml.rejected", "link", "new"))
    file.write_bytes(iso(*BOOK))
    link.hardlink_to(file)
    for output, options in (
        (link, {"format": "marcxml"}),
        (new, {"report": link}),
        (new, {"report": tmp_path / "." / "new"}),
        (tmp_path / "r.xml", {"format": "marcxml"}),
    ):
        with pytest.raises(termhub.TermhubError, match="destroy"):
            hub.records.enrich_file(file, output, **options)
    assert sorted(tmp_path.iterdir()) == [link, file]
    assert hub.records.enrich_file(file, file, report="/dev/null").changed == 1
    assert b"rdacarrier" in file.read_bytes()


@pytest.mark.parametrize("name", ["/dev/fd/{}", "/proc/self/fd/{}", "link"])
def test_an_open_file_is_appended_to(name, tmp_path):
    if not os.path.exists(name.format(0)) and name != "link":  # noqa: PTH110
        pytest.skip("this system has no /proc")
    log = tmp_path / "log"
    log.write_text("old\n")
    with log.open("ab") as file:
        (tmp_path / "link").symlink_to(f"/dev/fd/{file.fileno()}")
        with destination(tmp_path / name.format(file.fileno())) as output:
            output.write(b"new\n")
    assert log.read_text() == "old\nnew\n"


def test_an_output_in_a_source_folder_is_warned_of_and_then_spared(source):
    call = ("export", source.parent, "--no-bundled", "-o", source.with_name("all.nq"))
    assert "the next run will load it" in run(*call).stderr
    assert run(*call).returncode == 2


def test_targets_that_cannot_be_written_are_named(own, tmp_path):
    (tmp_path / "kept").touch(0o444)
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "lost").symlink_to("nowhere/file")
    causes = {"kept": "read-only", "loop": "links", "lost": "no folder", "terms": "a folder"}
    for name, cause in causes.items():
        with pytest.raises(termhub.TermhubError, match=f"{name}: cannot write.*{cause}"):
            own.export(tmp_path / name)


def test_a_dangling_link_is_written_through(own, tmp_path):
    (tmp_path / "link").symlink_to("n" * 255)
    own.export(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert b"prefLabel" in (tmp_path / ("n" * 255)).read_bytes()


def test_an_abandoned_draft_is_cleared_and_one_in_use_is_not(tmp_path):
    target, mine = tmp_path / "out", tmp_path / ".out.mine.part"
    for file in (mine, tmp_path / ".out.0123abcd.part"):
        file.touch()
    with replacing(target) as slow:
        slow.write(b"slow")
        with replacing(target) as quick:
            quick.write(b"quick")
    assert (sorted(tmp_path.iterdir()), target.read_bytes()) == ([mine, target], b"slow")


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "sssom"])
def test_controls_are_escaped_in_a_pipe_and_kept_in_a_file(format, source, tmp_path):
    call = ("export",) if format == "sssom" else ("query", LABELS, "--source")
    call += (source, "--no-bundled", "--format", format)
    assert "a\\u001b[2jb\\u009bc" in run(*call).stdout.lower()
    if format in ("csv", "sssom"):
        appending(tmp_path / "out", *call)
        assert LABEL in (tmp_path / "out").read_text("utf-8")


def test_a_terminal_gets_no_controls_whatever_it_is_called():
    screen, terminal = pty.openpty()
    with destination(os.ttyname(terminal)) as output:
        output.write(LABEL.encode())
    assert os.read(screen, 100) == b"a\\u001B[2Jb\\u009Bc"
    os.close(screen)
    os.close(terminal)


def test_escaping_does_not_depend_on_where_the_text_is_cut(tmp_path):
    with (tmp_path / "out").open("wb") as file, Escaper(file).stream() as output:
        for byte in "é\x9b\r\n\ra\r".encode():
            output.write(bytes([byte]))
    assert (tmp_path / "out").read_bytes() == "é\\u009B\r\n\\u000Da\\u000D".encode()
