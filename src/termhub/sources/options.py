"""How sources are to be read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    """Of text files that are not Unicode and declare nothing."""
    skip_broken: bool = False
    max_unpacked_mb: int = 1024
    skip_broken_lines: bool = False
    """In N-Triples and N-Quads, where each line stands alone."""


DEFAULTS = ReadOptions()
