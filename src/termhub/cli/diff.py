"""termhub diff"""

from pathlib import Path
from typing import Annotated

import typer

from termhub.cli.guarding import Files
from termhub.cli.loading import Loading, loads, opened
from termhub.cli.options import TextOrJson
from termhub.cli.output import print_json, printable, say
from termhub.hub import Selection
from termhub.hub.releases import compare


@loads
def diff(
    loading: Loading,
    old: Annotated[Path, typer.Argument(help="The earlier release: a file or folder.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    format: TextOrJson = "text",
) -> None:
    """Compare two releases. The status is 1 if a URI has stopped resolving."""
    Files(reads=[new]).check(Selection((old,), bundled=False))
    found, prefixes = compare(old, new, loading.options, opened)
    short = prefixes.shorten
    kinds = {
        kind: changes for kind, changes in vars(found).items() if kind != "findings" and changes
    }
    if format == "json":
        print_json(found.as_json())
    else:
        for kind, changes in kinds.items():
            for change in changes:
                was, now = (", ".join(map(short, side)) for side in (change.old, change.new))
                detail = (
                    f"{short(change.what)}: {was or 'none'} -> {now or 'none'}"
                    if change.what or was
                    else now
                )
                print(printable(f"{kind:11} {change.uri}  {change.label}  {detail}".rstrip()))
        for finding in found.findings:
            print(printable(f"{finding.severity:11} {finding.focus}  {finding.message}"))
    say(", ".join(f"{len(changes)} {kind}" for kind, changes in kinds.items()) or "no changes")
    if found.findings:
        raise typer.Exit(1)
