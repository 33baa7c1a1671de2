"""termhub export"""

from typing import Annotated, Literal

import typer

from termhub.cli.guarding import Files
from termhub.cli.loading import Loading, loads
from termhub.cli.options import BaseUri, Output, Sources
from termhub.cli.output import text_output


@loads
def export(
    loading: Loading,
    sources: Sources = None,
    format: Annotated[
        Literal["nquads", "trig", "ntriples", "turtle", "rdfxml", "jsonld", "sssom"] | None,
        typer.Option(help="By default the one that FILE's extension names, else nquads."),
    ] = None,
    output: Output = None,
    base_uri: BaseUri = None,
) -> None:
    """Write all graphs as one file, or the mappings as SSSOM. Same input, same bytes."""
    with loading.open(sources, base_uri, Files(output)) as hub, text_output(format, output) as to:
        hub.export(to, format)
