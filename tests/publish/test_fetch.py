"""`termhub fetch`, against a local server of the owners' files."""

import os
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from support import TERMHUB, run, shared

VICTIM = "mediatype.nt"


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


@pytest.fixture
def mirror(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=shared("data"))) as http:
        http.faults, http.stalled, http.data = [], threading.Event(), tmp_path / "data"
        url = f"http://127.0.0.1:{http.server_port}"
        http.env = os.environ | {"TERMHUB_DATA": str(http.data), "TERMHUB_MIRROR": url}
        threading.Thread(target=http.serve_forever).start()
        yield http
        http.shutdown()


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_later_commands_use_what_was_fetched_despite_a_bad_line(mirror):
    mirror.faults += [503, "cut", "wrong"]
    done = run("fetch", env=mirror.env)
    assert (done.returncode, "CC BY 4.0" in done.stderr, "MIT" in done.stderr) == (0, True, True)
    query = "SELECT ?l { rdaco:1020 skos:prefLabel ?l FILTER (LANG(?l) = 'fr') }"
    later = run("query", query, env=mirror.env)
    assert ("texte" in later.stdout, "--no-fetched" in later.stderr) == (True, True)
    assert "texte" not in run("query", query, "--no-fetched", env=mirror.env).stdout


@pytest.mark.parametrize(("faults", "cause"), [(["wrong"] * 4, "checksum"), ([404], "404")])
def test_a_failure_names_the_file_and_keeps_nothing(mirror, faults, cause):
    mirror.faults += faults
    done = run("fetch", "isbd", env=mirror.env)
    assert (done.returncode, VICTIM in done.stderr, cause in done.stderr) == (2, True, True)
    assert contents(mirror.data) == {}


def test_an_interrupted_download_leaves_the_former_state(mirror):
    run("fetch", "isbd", env=mirror.env)
    licence = next(mirror.data.glob("*/LICENSE"))
    licence.write_text("changed, so that the release is fetched again")
    before = contents(mirror.data)
    mirror.faults.append("stall")
    with subprocess.Popen([*TERMHUB, "fetch", "isbd"], env=mirror.env) as process:
        assert mirror.stalled.wait(60)
        process.terminate()
    assert contents(mirror.data) == before
    assert run("fetch", "isbd", env=mirror.env).returncode == 0
    assert licence.read_bytes() == shared("data/isbd/LICENSE").read_bytes()
