"""termhub push"""

from typing import Annotated

import typer

from termhub.cli.loading import Loading, loads
from termhub.cli.options import BaseUri, SourceOptions
from termhub.cli.output import say
from termhub.cli.progress import progress_bar


@loads
def push(
    loading: Loading,
    url: Annotated[
        str, typer.Argument(metavar="GRAPH_STORE_URL", help="Such as http://localhost:7878/store.")
    ],
    default_graph: Annotated[
        bool,
        typer.Option(
            "--default-graph", help="Also replace the store's default graph with the union."
        ),
    ] = False,
    base_uri: BaseUri = None,
    source: SourceOptions = None,
) -> None:
    """Load all graphs into a triplestore. Reads TERMHUB_USER and _PASSWORD, or TERMHUB_TOKEN."""
    from termhub.credentials import checked_url

    checked_url(url)
    with loading.open(source, base_uri) as hub, progress_bar() as progress:
        counts = hub.push(url, default_graph=default_graph, progress=progress)
    for graph, count in counts.items():
        print(f"{count}\t{graph}")
    say(f"Pushed and verified {len(counts)} graphs, {sum(counts.values()):,} triples.")
