"""The errors that termhub expects; each message can be shown to a user as it is."""

from collections.abc import Sequence


class TermhubError(Exception):
    """The input or the call cannot be used."""


class SourceError(TermhubError):
    """A file cannot be read.

    >>> str(SourceError("terms.ttl", "a dot is missing", line=7))
    'terms.ttl, line 7: a dot is missing'
    """

    def __init__(self, file: object, cause: str, line: int | None = None, place: str = "") -> None:
        place = f"line {line}" if line else place
        super().__init__(f"{file}, {place}: {cause}" if place else f"{file}: {cause}")
        self.file, self.cause, self.line = str(file), cause, line


class BrokenSourcesError(TermhubError):
    """One or more sources cannot be read; `errors` has them all."""

    def __init__(self, errors: Sequence[SourceError]) -> None:
        count = f"{len(errors)} files cannot be read:\n  " if len(errors) > 1 else ""
        advice = "\n--skip-broken loads the other files without them." if len(errors) > 1 else ""
        super().__init__(count + "\n  ".join(map(str, errors)) + advice)
        self.errors = tuple(errors)


class CacheError(TermhubError):
    """The snapshot cannot be written or opened."""


class NotFoundError(TermhubError, LookupError):
    """No loaded term or scheme goes by that name."""


class FormatError(TermhubError):
    """The data cannot be written in the format that was asked for."""
