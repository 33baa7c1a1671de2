"""Ask the guard before the sources are loaded, which may take minutes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from termhub.cli.output import warn
from termhub.hub import Selection
from termhub.hub.guard import check_outputs
from termhub.hub.selection import inputs_of
from termhub.sources.finding import RDF_SUFFIXES, files_under

_LOADED = {*RDF_SUFFIXES, ".xml", ".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods"}


@dataclass(frozen=True)
class Files:
    """What a command writes, and what it reads beside its sources."""

    output: Path | None = None
    """None is standard output."""
    report: Path | None = None
    reads: Sequence[Path] = ()
    in_place: Path | None = None
    """An input that `output` may replace, if the command finds that nothing is lost."""

    def check(self, selection: Selection) -> None:
        read = [file for path in self.reads for file in (path, *files_under(path))]
        inputs = (*inputs_of(selection.recipe()), *read)
        check_outputs([self.output or "-", self.report], inputs, self.in_place)
        for file in (self.output, self.report):
            if file and file.suffix.lower() in _LOADED:
                warn_if_loaded_next(selection, file)


PRINTING = Files()


def warn_if_loaded_next(selection: Selection, output: Path) -> None:
    if folder := selection.folder_with(output):
        warn([f"{output} is in the source folder {folder}, so the next run will load it too"])
