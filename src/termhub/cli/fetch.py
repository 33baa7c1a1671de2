"""termhub fetch"""

from typing import Annotated

import typer

from termhub.cli.output import say
from termhub.cli.progress import progress_bar
from termhub.hub import releases


def fetch(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[rda] [isbd]", help="By default, both.")
    ] = None,
    mirror: Annotated[
        str | None,
        typer.Option(metavar="URL", envvar="TERMHUB_MIRROR", help="A copy, with rda/ and isbd/."),
    ] = None,
) -> None:
    """Download the official releases, with their definitions and translations."""
    for release in releases.named_releases(names or ()):
        say(f"{release.title} ({release.repository}). Licence: {release.licence}.")
        with progress_bar() as progress:
            releases.fetch(release.name, mirror=mirror, progress=progress)
        print(release.folder)
    say("Other commands now load these. To do without, use --no-fetched or remove the folders.")
