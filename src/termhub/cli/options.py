"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

_SOURCE_HELP = "A file or folder to load beside the bundled data."

Sources = Annotated[list[Path] | None, typer.Argument(metavar="[SOURCE]...", help=_SOURCE_HELP)]
SourceOptions = Annotated[
    list[Path] | None,
    typer.Option("--source", metavar="SOURCE", help=_SOURCE_HELP + " Repeatable."),
]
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
