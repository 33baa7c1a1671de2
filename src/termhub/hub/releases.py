"""Fetch the official releases, and compare two releases of any vocabulary."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from termhub.build.recipe import Progress, silent
from termhub.errors import TermhubError
from termhub.hub.core import Hub
from termhub.hub.outputs import PathName
from termhub.hub.selection import Selection
from termhub.rdf.namespaces import Prefixes
from termhub.sources.options import ReadOptions
from termhub.sources.releases import Release, releases

if TYPE_CHECKING:
    from termhub.publish.diff import Diff


def fetch(*names: str, mirror: str | None = None, progress: Progress = silent) -> dict[str, Path]:
    """Download `rda`, `isbd` or by default both, unless they are there. Gives their folders."""
    from termhub.publish import fetching

    wanted = named_releases(names)
    for release in wanted:
        if not fetching.is_intact(release):
            fetching.fetch(release, progress, mirror or os.environ.get("TERMHUB_MIRROR"))
    return {release.name: release.folder for release in wanted}


def named_releases(names: Iterable[str]) -> list[Release]:
    pinned, wanted = releases(), [name.lower() for name in names]
    if unknown := set(wanted) - set(pinned):
        raise TermhubError(f"no release is called {min(unknown)!r}; use {' or '.join(pinned)}")
    return [pinned[name] for name in dict.fromkeys(wanted or pinned)]


def diff(
    old: PathName,
    new: PathName,
    *,
    encoding: str | None = None,
    skip_broken: bool = False,
    max_unpacked_mb: int = ReadOptions.max_unpacked_mb,
    progress: Progress = silent,
    sheet: str | None = None,
    prefixes: Mapping[str, str] | None = None,
) -> "Diff":
    """Compare two files or folders. What is skipped in reading them is a `UserWarning`."""

    def opened(selection: Selection) -> Hub:
        hub = Hub(selection.snapshot(progress))
        for message in hub.warnings:
            warnings.warn(message, stacklevel=4)
        return hub

    declared = tuple((prefixes or {}).items())
    options = ReadOptions(encoding, skip_broken, max_unpacked_mb, sheet=sheet, prefixes=declared)
    return compare(Path(old), Path(new), options, opened)[0]


def compare(
    old: Path, new: Path, options: ReadOptions, opened: Callable[[Selection], Hub]
) -> tuple["Diff", Prefixes]:
    """The changes, and the prefixes of the later release."""
    from termhub.publish.diff import diff

    later = Selection((new,), bundled=False, options=options)
    # Nobody can mend a past release, so its broken lines are only warned of.
    earlier = replace(later, paths=(old,), options=replace(options, skip_broken_lines=True))
    with opened(earlier) as before, opened(later) as after:
        return diff(before.snapshot, after.snapshot), after.snapshot.prefixes
