"""Where a result is written: to a file that appears whole or not at all, or to an open stream."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from typing import IO

from termhub.files import replacing, writing_to
from termhub.hub.escaping import Escaper
from termhub.hub.guard import check_outputs, descriptor_of

PathName = str | PathLike[str]
Output = PathName | IO[bytes]


def path_of(output: object) -> Path | None:
    return Path(output) if isinstance(output, str | PathLike) else None


@contextmanager
def destination(path: Output | None, inputs: Iterable[Path] = ()) -> Iterator[IO[bytes]]:
    """Open any result, unless it is one of `inputs`. None and `-` are standard output."""
    check_outputs(["-" if path is None else path], inputs)
    with ExitStack() as stack:
        stream = _opened(path, stack)
        if getattr(stream, "isatty", bool)():
            stream = stack.enter_context(Escaper(stream).stream())
        yield stream
        stream.flush()


def _opened(path: Output | None, stack: ExitStack) -> IO[bytes]:
    if path is None or str(path) == "-":
        return sys.stdout.buffer
    if not isinstance(path, str | PathLike):
        return path
    descriptor = descriptor_of(Path(path))
    if descriptor is None:
        return stack.enter_context(replacing(Path(path)))
    stack.enter_context(writing_to(path))
    if descriptor == 1:
        sys.stdout.flush()
    return stack.enter_context(open(descriptor, "wb", closefd=False))
