"""The manual's examples run, its links lead somewhere, and it leaves no option out."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import typer

import termhub
from engines import nginx
from support import ROOT, serving
from termhub.cli import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(text, id=page.name)
        for page in PAGES
        for text in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
    ]


@pytest.mark.parametrize("block", blocks("console"))
def test_a_console_example(block, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, _, expected = step.partition("\n")
        done = subprocess.run(
            command, shell=True, capture_output=True, text=True, cwd=tmp_path, env=env, check=False
        )
        messages = re.sub(r"(?m)^ *\d+% .*\n", "", done.stderr)
        shown = done.stdout or messages
        assert doctest.OutputChecker().check_output(expected, shown, doctest.ELLIPSIS), shown


@pytest.mark.parametrize("block", blocks("pycon"))
def test_a_python_example(block):
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(block, {}, "", "", 0))
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("block", blocks("turtle"))
def test_a_turtle_example(block, tmp_path):
    (tmp_path / "example.ttl").write_text(block)
    with termhub.open(tmp_path / "example.ttl") as hub:
        assert hub.validate().findings == []


@pytest.mark.parametrize("block", blocks("nginx"))
def test_the_proxy_example(block, tmp_path):
    with serving("--base-uri", "https://library.example/vocab/") as server:
        rules = block.replace("http://127.0.0.1:8000", server.url)
        with nginx(tmp_path, rules) as proxy, httpx.Client(base_url=proxy.url) as client:
            location = client.get("/vocab/gmd/kit").headers["location"]
            assert location == "https://library.example/vocab/gmd/kit.ttl"
            assert "https://library.example/vocab/" in client.get(httpx.URL(location).path).text


def calls(command, name="termhub"):
    yield name
    yield from (p.opts[0] for p in command.params if p.opts[0].startswith("-"))
    for own, below in getattr(command, "commands", {}).items():
        yield from calls(below, f"{name} {own}")


def test_the_commands_and_options_are_those_that_are_documented():
    manual = "".join((ROOT / "docs" / name).read_text() for name in ("commands.md", "limits.md"))
    offered = set(calls(typer.main.get_command(app)))
    assert [call for call in offered if not re.search(rf"`{call}(?![\w-])", manual)] == []
    assert set(re.findall(r"`(--[a-z-]+)", manual)) - {"--help"} <= offered


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_page_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [heading.replace(" ", "-") for heading in headings]
