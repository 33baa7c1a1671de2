"""A draft is a hidden file or folder that a run keeps locked. One without a lock was abandoned."""

import fcntl
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from termhub.stopping import finally_even_if_stopped

_NAME_BYTES = 230


@contextmanager
def draft_of(target: Path, is_folder: bool = False) -> Iterator[Path]:
    """A new, empty draft beside `target`. It is removed afterwards, unless it has been renamed."""
    clear_abandoned(target)
    while True:
        draft = target.with_name(f"{_stem(target)}.{os.urandom(4).hex()}.part")
        with ExitStack() as stack:
            stack.enter_context(finally_even_if_stopped(partial(_remove, draft)))
            if is_folder:
                draft.mkdir(parents=True)
            else:
                draft.touch(exist_ok=False)
            with suppress(FileNotFoundError):
                stack.enter_context(locked(draft))
            if draft.exists():  # Another run may have cleared it before it was locked.
                yield draft
                return


def beside(target: Path, suffix: str) -> list[Path]:
    """What runs have put beside `target`, under its name and this suffix."""
    pattern = re.compile(rf"{re.escape(_stem(target))}\.[0-9a-f]{{8}}\.{suffix}")
    try:
        return sorted(path for path in target.parent.iterdir() if pattern.fullmatch(path.name))
    except OSError:
        return []


def clear_abandoned(target: Path) -> None:
    for draft in beside(target, "part"):
        with suppress(OSError), ExitStack() as stack:
            descriptor = os.open(draft, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            _remove(draft)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait for the lock. A file system that has no locks is written to all the same."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def _stem(target: Path) -> str:
    return "." + os.fsdecode(os.fsencode(target.name)[:_NAME_BYTES])


def _remove(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()
    shutil.rmtree(draft, ignore_errors=True)
