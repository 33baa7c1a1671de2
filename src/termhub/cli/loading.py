"""The options of every command that loads data, declared once."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from termhub.cli.guarding import PRINTING, Files
from termhub.cli.output import say, warn
from termhub.cli.progress import progress_bar
from termhub.hub import Hub, Selection
from termhub.sources.options import ReadOptions
from termhub.sources.releases import fetched_releases


def _option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Loading", **settings)


@dataclass(frozen=True)
class Loading:
    no_bundled: Annotated[bool, _option("--no-bundled", help="Load only your sources.")] = False
    no_fetched: Annotated[
        bool, _option("--no-fetched", help="Leave out what `termhub fetch` downloaded.")
    ] = False
    skip_broken: Annotated[
        bool, _option("--skip-broken", help="Warn of files that cannot be read, and load the rest.")
    ] = False
    encoding: Annotated[
        str | None,
        _option(metavar="NAME", help="Of text files that are not Unicode, such as cp1252."),
    ] = None
    max_unpacked: Annotated[
        int, _option(metavar="MB", min=1, help="The most that one archive may unpack to.")
    ] = ReadOptions.max_unpacked_mb
    sheet: Annotated[
        str | None, _option(metavar="NAME", help="Read only this sheet of a workbook.")
    ] = None
    prefix: Annotated[
        list[str] | None,
        _option(metavar="NAME=URI", help="A prefix that spreadsheets use. Repeatable."),
    ] = None

    @property
    def options(self) -> ReadOptions:
        pairs = (text.partition("=") for text in self.prefix or ())
        prefixes = tuple((prefix.removesuffix(":"), uri) for prefix, _, uri in pairs)
        return ReadOptions(
            self.encoding, self.skip_broken, self.max_unpacked, sheet=self.sheet, prefixes=prefixes
        )

    def select(self, sources: Sequence[Path] | None, base_uri: str | None = None) -> Selection:
        if not (self.no_bundled or self.no_fetched) and (fetched := fetched_releases()):
            titles = " and ".join(release.title for release in fetched)
            say(f"Using the fetched {titles}; --no-fetched leaves that out.")
        paths = tuple(sources or ())
        return Selection(paths, not self.no_bundled, not self.no_fetched, base_uri, self.options)

    def open(
        self, sources: Sequence[Path] | None, base_uri: str | None = None, files: Files = PRINTING
    ) -> Hub:
        return opened(self.select(sources, base_uri), files)


def opened(selection: Selection, files: Files = PRINTING) -> Hub:
    files.check(selection)
    with progress_bar() as progress:
        hub = Hub(selection.snapshot(progress))
    warn(hub.warnings)
    return hub


def loads(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of `Loading`, gathered into its first argument."""
    shared = inspect.signature(Loading).parameters
    own = list(inspect.signature(command).parameters.values())[1:]

    @wraps(command)
    def run(**options: Any) -> None:
        command(Loading(**{name: options.pop(name) for name in shared}), **options)

    parameters = [*own, *shared.values()]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run
