"""termhub fetch"""

from typing import Annotated

import typer

from termhub.cli.output import say
from termhub.cli.progress import progress_bar
from termhub.errors import TermhubError
from termhub.sources.releases import releases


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
    from termhub.publish import fetching

    pinned, wanted = releases(), [name.lower() for name in names or ()]
    if unknown := set(wanted) - set(pinned):
        raise TermhubError(f"no release is called {min(unknown)!r}; use {' or '.join(pinned)}")
    for release in (pinned[name] for name in dict.fromkeys(wanted or pinned)):
        say(f"{release.title} ({release.repository}). Licence: {release.licence}.")
        if not fetching.is_intact(release):
            with progress_bar() as progress:
                fetching.fetch(release, progress, mirror)
        print(release.folder)
    say("Other commands now load these. To do without, use --no-fetched or remove the folders.")
