"""`termhub fetch`, against a local server of small releases made for the tests."""

import hashlib
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pyoxigraph as ox
import pytest

from support import TRANSLATIONS, run, shared
from termhub.sources import releases

VICTIM = "mediatype.nt"
FILES = {
    "rda": {"terms.nt": ox.serialize(ox.parse(path=TRANSLATIONS), format=ox.RdfFormat.N_TRIPLES)},
    "isbd": {
        "LICENSE": b"Free for any test.\n",
        VICTIM: b'<urn:a> <urn:p> "a" .\n<urn:a> <urn:p> "b" .\n',
    },
}


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        faults = self.server.faults
        match faults.pop(0) if faults and self.path.endswith(VICTIM) else None:
            case None:
                super().do_GET()
            case "stall":
                self.server.stalled.set()
                self.rfile.read()
            case "wrong" | "cut" as fault:
                self.send_response(200)
                self.send_header("content-length", "5" if fault == "wrong" else "500")
                self.end_headers()
                self.wfile.write(b"wrong")
            case status:
                self.send_error(status)

    def log_message(self, *_):
        pass


@contextmanager
def mirroring(folder, tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as http:
        http.faults, http.stalled, http.data = [], threading.Event(), tmp_path / "data"
        monkeypatch.setenv("TERMHUB_DATA", str(http.data))
        monkeypatch.setenv("TERMHUB_MIRROR", f"http://127.0.0.1:{http.server_port}")
        threading.Thread(target=http.serve_forever, args=[0.01]).start()
        try:
            yield http
        finally:
            http.shutdown()


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """The real releases' names and licences, pinned to our own files."""
    pins = []
    for name, release in releases.releases().items():
        pins.append(f"[{name}]")
        pins += (
            f'{key} = "{getattr(release, key)}"'
            for key in ("title", "repository", "commit", "licence")
        )
        (tmp_path / "mirror" / name).mkdir(parents=True)
        for file, content in FILES[name].items():
            (tmp_path / "mirror" / name / file).write_bytes(content)
            pins.append(
                f'files."{file}" = [{len(content)}, "{hashlib.sha256(content).hexdigest()}"]'
            )
    (tmp_path / "releases.toml").write_text("\n".join(pins), "utf-8")
    monkeypatch.setattr(releases, "__file__", str(tmp_path / "releases.py"))
    with mirroring(tmp_path / "mirror", tmp_path, monkeypatch) as http:
        yield http


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_later_commands_use_what_was_fetched_despite_a_bad_line(mirror):
    mirror.faults += [503, "cut", "wrong"]
    done = run("fetch")
    assert (done.returncode, "CC BY 4.0" in done.stderr, "MIT" in done.stderr) == (0, True, True)
    query = "SELECT ?l { rdaco:1020 skos:prefLabel ?l FILTER (LANG(?l) = 'fr') }"
    later = run("query", query)
    assert "écriture" in later.stdout, later.stderr
    assert "--no-fetched" in later.stderr
    assert "écriture" not in run("query", query, "--no-fetched").stdout


@pytest.mark.parametrize(("faults", "cause"), [(["wrong"] * 4, "checksum"), ([404], "404")])
def test_a_failure_names_the_file_and_keeps_nothing(mirror, faults, cause):
    mirror.faults += faults
    done = run("fetch", "isbd")
    assert (done.returncode, VICTIM in done.stderr, cause in done.stderr) == (2, True, True)
    assert contents(mirror.data) == {}


def test_an_interrupted_download_leaves_the_former_state(mirror):
    run("fetch", "isbd")
    licence = next(mirror.data.glob("*/LICENSE"))
    licence.write_text("changed, so that the release is fetched again")
    before = contents(mirror.data)
    mirror.faults.append("stall")
    pinned = f"import {releases.__name__} as r; r.__file__ = {releases.__file__!r}"
    command = [sys.executable, "-c", pinned + "; from termhub.cli import main; main()"]
    with subprocess.Popen([*command, "fetch", "isbd"]) as process:
        assert mirror.stalled.wait(60)
        process.terminate()
    assert contents(mirror.data) == before
    assert run("fetch", "isbd").returncode == 0
    assert licence.read_bytes() == FILES["isbd"]["LICENSE"]


def test_the_pins_are_those_of_the_owners_files(tmp_path, monkeypatch):
    with mirroring(shared("data"), tmp_path, monkeypatch) as mirror:
        assert run("fetch").returncode == 0
    assert (
        next(mirror.data.glob("isbd*/LICENSE")).read_bytes()
        == shared("data/isbd/LICENSE").read_bytes()
    )


@pytest.mark.long
def test_the_owners_releases_load(tmp_path, monkeypatch):
    with mirroring(shared("data"), tmp_path, monkeypatch):
        run("fetch")
    query = "SELECT ?l { rdaco:1020 skos:prefLabel ?l FILTER (LANG(?l) = 'fr') }"
    assert "texte" in run("query", query).stdout
