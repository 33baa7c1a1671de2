"""termhub site"""

from pathlib import Path
from typing import Annotated

import typer

from termhub.cli.loading import Loading, loads
from termhub.cli.options import BaseUri, Language, Sources
from termhub.cli.output import say, warn
from termhub.cli.progress import progress_bar


@loads
def site(
    loading: Loading,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FOLDER", help="A new folder, or an earlier site."),
    ],
    sources: Sources = None,
    base_uri: BaseUri = None,
    lang: Language = "en",
) -> None:
    """Write all pages and RDF documents as static files, with rules for nginx and Apache."""
    with loading.open(sources, base_uri) as hub, progress_bar() as progress:
        omissions = hub.site(output, language=lang, progress=progress)
    warn(omissions)
    say(f"Wrote {output}. Its nginx.conf and .htaccess add content negotiation.")
