"""Where a result is written: to a file that appears whole or not at all, or to an open stream."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO

from termhub.files import replacing

PathName = str | PathLike[str]
Output = PathName | IO[bytes]


def path_of(output: object) -> Path | None:
    return Path(output) if isinstance(output, str | PathLike) else None


@contextmanager
def destination(path: Output | None) -> Iterator[IO[bytes]]:
    """None and `-` are standard output."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif isinstance(path, str | PathLike):
        with replacing(Path(path)) as file:
            yield file
    else:
        yield path
        path.flush()
