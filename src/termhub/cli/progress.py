"""Progress on standard error: a bar on a terminal, a line now and then in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from termhub.build.recipe import Progress
from termhub.cli.output import printable, say

_QUIET_SECONDS = 2.0


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shows nothing, and imports nothing, until it is first told of progress."""
    with ExitStack() as stack:
        shown: list[Progress] = []

        def report(step: str, done: float) -> None:
            if not shown:
                shown.append(_bar(stack) if sys.stderr.isatty() else _log())
            shown[0](step, done)

        yield report


def _bar(stack: ExitStack) -> Progress:
    from rich import console, markup, progress

    bar = progress.Progress(
        console=console.Console(stderr=True), transient=True, redirect_stdout=False
    )
    task = stack.enter_context(bar).add_task("", total=1)
    bar.console.show_cursor()  # SIGTERM leaves no time to bring it back.

    def report(step: str, done: float) -> None:
        bar.update(task, description=markup.escape(printable(step)), completed=done)

    return report


def _log() -> Progress:
    last = time.monotonic()

    def report(step: str, done: float) -> None:
        nonlocal last
        if time.monotonic() - last > _QUIET_SECONDS:
            last = time.monotonic()
            say(f"{done:4.0%} {step}")

    return report
