"""Child processes that do not outlive their parent."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

from termhub.errors import TermhubError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PYTHON = (sys.executable, "-P")
"""-P keeps the current folder, which may hold anything, off the module path."""


def follow_parent() -> None:
    """End this process soon after its parent ends, even when the parent was killed outright."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.25)
        os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, name="follow-parent", daemon=True).start()


def run_apart(
    job: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result:
    """Call a function in a new process, so that a server keeps neither its load nor its memory."""
    child = subprocess.run(
        [*PYTHON, "-c", "from termhub.processes import _do_job; _do_job()"],
        input=pickle.dumps((job, args, kwargs)),
        stdout=subprocess.PIPE,
        check=False,
    )
    if child.returncode:
        raise TermhubError(f"a helper process ended with status {child.returncode}; try again")
    error_type, outcome = pickle.loads(child.stdout)
    if error_type is not None:
        error = error_type.__new__(error_type)
        error.args = outcome
        raise error
    return cast(Result, outcome)


def _do_job() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    follow_parent()
    job, args, kwargs = pickle.load(sys.stdin.buffer)
    try:
        outcome = None, job(*args, **kwargs)
    except TermhubError as error:
        outcome = type(error), error.args  # type: ignore[assignment]
    pickle.dump(outcome, sys.stdout.buffer)
