"""The options that several commands share, and opening the hub from them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from termhub.cli.output import warn
from termhub.cli.progress import progress_bar
from termhub.graph.cache import open_snapshot
from termhub.graph.recipe import Recipe
from termhub.hub import Hub, recipe_for

_SOURCE_HELP = "A file or folder to load beside the bundled data."

Sources = Annotated[list[Path] | None, typer.Argument(metavar="[SOURCE]...", help=_SOURCE_HELP)]
SourceOptions = Annotated[
    list[Path] | None,
    typer.Option("--source", metavar="SOURCE", help=_SOURCE_HELP + " Repeatable."),
]
NoBundled = Annotated[bool, typer.Option("--no-bundled", help="Leave the bundled data out.")]
BaseUri = Annotated[
    str | None,
    typer.Option(metavar="URL", help="Your public address; replaces https://termhub.example/."),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output."),
]
TextOrJson = Annotated[
    Literal["text", "json"], typer.Option("--format", help="How to print the result.")
]
Language = Annotated[
    str, typer.Option("--lang", metavar="TAG", help="The language of the labels in the result.")
]
QueryTimeout = Annotated[
    float, typer.Option(metavar="SECONDS", min=0.01, max=86400, help="The time one query may take.")
]
QueryMemory = Annotated[
    int, typer.Option(metavar="MB", min=16, max=1 << 20, help="The memory one query may take.")
]
MaxResult = Annotated[
    int, typer.Option(metavar="MB", min=1, max=2048, help="The size of one result.")
]


def open_recipe(recipe: Recipe) -> Hub:
    with progress_bar() as progress:
        return Hub(open_snapshot(recipe, progress))


def open_hub(sources: Sequence[Path] | None, no_bundled: bool, base_uri: str | None = None) -> Hub:
    hub = open_recipe(recipe_for(sources or (), not no_bundled, base_uri))
    warn(hub.snapshot.manifest.warnings)
    return hub
