"""What only a real process shows. Most other tests call the command line in their own."""

import os

import pytest

from support import run, run_process


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["area0", "text (aural) : audio"], 0),
        (["map", "volume", "--to", "rda-content"], 1),
        (["export", "no-such.ttl"], 2),
    ],
)
def test_a_process_answers_as_a_call_does(hub, arguments, status):
    apart, here = run_process(*arguments), run(*arguments)
    assert (apart.returncode, apart.stdout, apart.stderr) == (status, here.stdout, here.stderr)
    assert here.returncode == status


def test_results_are_utf8_whatever_the_locale():
    query, env = 'SELECT ("文本" AS ?x) {}', os.environ | {"PYTHONIOENCODING": "ascii"}
    assert "文本" in run_process("query", "-", input=query, env=env).stdout
