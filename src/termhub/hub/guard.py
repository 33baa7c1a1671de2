"""Refuse an output that would destroy an input of its run, or another output."""

import fcntl
import os
import re
import stat
import sys
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import IO, Any

from termhub.errors import TermhubError
from termhub.files import writing_to

Target = str | PathLike[str] | IO[Any]
"""A path or an open stream; `-` is standard output."""

_LINKS_FOLLOWED = 40


def check_outputs(
    outputs: Iterable[Target | None], inputs: Iterable[Path] = (), in_place: Path | None = None
) -> None:
    """Files are compared by what they are, whatever their names. None is an output not asked for.

    The first output may replace the input `in_place`, though not be added to its end.
    """
    read: dict[Hashable, Path] = {_file_id(path): path for path in inputs}
    taken: dict[Hashable, str] = {}
    for number, output in enumerate(outputs):
        if output is None or (place := _place(output)) is None:
            continue
        lost = read.get(place.id)
        if in_place and place.id == _file_id(in_place) and (number or place.is_stream):
            lost = in_place
        if lost:
            what = "it" if str(lost) == place.name else lost
            raise TermhubError(
                f"{place.name}: writing here would destroy {what}, which this run reads; "
                "name another file"
            )
        if place.id in taken:
            raise TermhubError(
                f"{place.name}: writing here would destroy this run's other output, "
                f"{taken[place.id]}; name another file"
            )
        taken[place.id] = place.name


def descriptor_of(path: Path) -> int | None:
    """The open file that a path such as /dev/stdout stands for. To open it anew would empty it.

    >>> descriptor_of(Path("/dev/stderr")), descriptor_of(Path("/dev/null"))
    (2, None)
    """
    for _ in range(_LINKS_FOLLOWED):
        path = Path(os.path.realpath(path.parent), path.name)
        if own := re.fullmatch(
            rf"/(?:dev|proc/{os.getpid()}(?:/task/\d+)?)/fd/(\d{{1,9}})", str(path)
        ):
            return int(own[1])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def same_files(paths: Iterable[Path], others: Iterable[Path]) -> list[Path]:
    """Those of `paths` that are among `others`, under any name."""
    known = set(map(_file_id, others)) - {None}
    return [path for path in paths if _file_id(path) in known]


@dataclass(frozen=True)
class _Place:
    name: str
    id: Hashable
    is_stream: bool


def _place(output: Target) -> _Place | None:
    """None where nothing can be lost: a device, or a stream in memory."""
    if isinstance(output, str | PathLike) and str(output) != "-":
        with writing_to(output):
            descriptor = descriptor_of(Path(output))
            return _file(Path(output)) if descriptor is None else _stream(str(output), descriptor)
    try:
        descriptor = (sys.stdout if isinstance(output, str | PathLike) else output).fileno()
    except (AttributeError, OSError, ValueError):
        return None
    name = "standard output" if descriptor == 1 else str(getattr(output, "name", "the output"))
    with writing_to(name):
        return _stream(name, descriptor)


def _stream(name: str, descriptor: int) -> _Place | None:
    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError("it is open for reading only")
    status = os.fstat(descriptor)
    if stat.S_ISREG(status.st_mode):
        return _Place(name, (status.st_dev, status.st_ino), is_stream=True)
    return None if stat.S_ISCHR(status.st_mode) else _Place(name, descriptor, is_stream=True)


def _file(path: Path) -> _Place | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        real = Path(os.path.realpath(path))
        if not real.parent.is_dir():
            raise OSError(f"there is no folder {real.parent}") from None
        return _Place(str(path), (_file_id(real.parent), real.name), is_stream=False)
    if stat.S_ISDIR(status.st_mode):
        raise OSError("it is a folder")
    if not stat.S_ISREG(status.st_mode):
        return None
    if not (status.st_mode & 0o222 and os.access(path, os.W_OK)):  # A rename would not ask.
        raise OSError("it is read-only")
    return _Place(str(path), (status.st_dev, status.st_ino), is_stream=False)


def _file_id(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
