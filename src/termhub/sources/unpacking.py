"""Open a source's bytes, through zip and gzip, within a limit."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, cast

from termhub.errors import SourceError
from termhub.sources.finding import Source

_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError)


@contextmanager
def unpacked(source: Source, limit_mb: int) -> Iterator[tuple[IO[bytes], int]]:
    """A seekable stream and its length. Nothing is ever unpacked onto the disk."""
    try:
        with ExitStack() as stack:
            file: IO[bytes] = stack.enter_context(source.path.open("rb"))
            size = source.path.stat().st_size
            if source.member:
                archive = stack.enter_context(zipfile.ZipFile(file))
                _check(source.path, sum(entry.file_size for entry in archive.infolist()), limit_mb)
                file = stack.enter_context(_member(archive, source))
                size = archive.getinfo(source.member).file_size
            if peek(file, 2) == b"\x1f\x8b":
                file = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=file)))
                size = _measured(file, source, limit_mb)
            yield file, size
    except _DAMAGE as error:
        raise SourceError(source, f"the archive is damaged or cut off ({error})") from None
    except OSError as error:
        raise SourceError(source, error.strerror or str(error)) from None


def peek(file: IO[bytes], size: int) -> bytes:
    head = file.read(size)
    file.seek(0)
    return head


def _member(archive: zipfile.ZipFile, source: Source) -> IO[bytes]:
    try:
        return archive.open(source.member or "")
    except RuntimeError:
        raise SourceError(source, "it is encrypted, or packed in an unknown way") from None


def _measured(file: IO[bytes], source: Source, limit_mb: int) -> int:
    """gzip's own note of the size can lie, so the bytes are counted."""
    while file.read(1 << 20):
        _check(source, file.tell(), limit_mb)
    size = file.tell()
    file.seek(0)
    return size


def _check(archive: object, size: int, limit_mb: int) -> None:
    if size > limit_mb << 20:
        cause = f"it unpacks to over {limit_mb:,} MB; if you trust it, raise --max-unpacked"
        raise SourceError(archive, cause)
