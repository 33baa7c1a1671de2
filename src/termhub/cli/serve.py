"""termhub serve"""

import threading
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from termhub.cli.options import (
    BaseUri,
    MaxResult,
    NoBundled,
    QueryMemory,
    QueryTimeout,
    Sources,
    open_recipe,
)
from termhub.cli.output import say, warn
from termhub.errors import TermhubError
from termhub.findings import tally
from termhub.graph.cache import folder_for, open_folder, try_open
from termhub.graph.recipe import Recipe
from termhub.graph.snapshot import Snapshot
from termhub.hub import recipe_for
from termhub.processes import run_apart
from termhub.quality.saved import validation_findings
from termhub.sparql.messages import Limits
from termhub.web.settings import Settings

VALIDATED_BEFORE_SERVING = 200_000
"""More statements than this are validated while they are already being served."""


def serve(
    sources: Sources = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    base_uri: BaseUri = None,
    workers: Annotated[int, typer.Option(metavar="N", min=1, help="Server processes.")] = 1,
    query_timeout: QueryTimeout = Limits.seconds,
    query_memory: QueryMemory = Limits.memory_mb,
    max_result: MaxResult = Limits.result_mb,
    query_workers: Annotated[
        int, typer.Option(metavar="N", min=1, help="Queries that run at once, in each process.")
    ] = Settings.query_workers,
    query_queue: Annotated[
        int, typer.Option(metavar="N", min=0, help="Queries that may wait, in each process.")
    ] = Settings.query_queue,
    cache: Annotated[
        int, typer.Option(metavar="MB", min=0, help="Memory for finished replies, in each process.")
    ] = Settings.cache_mb,
    no_bundled: NoBundled = False,
) -> None:
    """Serve the vocabularies by content negotiation and SPARQL."""
    from termhub.web import server

    recipe = recipe_for(sources or (), not no_bundled, base_uri)
    port = server.free_port(host, port)
    limits = Limits(query_timeout, query_memory, max_result)
    settings = Settings(limits, query_workers, query_queue, cache)
    with closing(_prepared(recipe)) as snapshot:
        address = f"[{host}]" if ":" in host else host
        say(f"Serving {len(snapshot.index.schemes)} vocabularies at http://{address}:{port}/")
        server.serve(snapshot.folder, settings, host, port, workers)


def _prepared(recipe: Recipe) -> Snapshot:
    snapshot = try_open(folder_for(recipe)) or open_folder(run_apart(_build, recipe))
    warn(snapshot.manifest.warnings)
    if not all(source.bundled for source in recipe.sources):
        if snapshot.manifest.statements <= VALIDATED_BEFORE_SERVING:
            _warn_of_findings(snapshot)
        else:
            threading.Thread(target=_warn_of_findings, args=[snapshot], daemon=True).start()
    return snapshot


def _build(recipe: Recipe) -> Path:
    with open_recipe(recipe) as hub:
        return hub.snapshot.folder


def _warn_of_findings(snapshot: Snapshot) -> None:
    try:
        findings = validation_findings(snapshot)
    except TermhubError as error:
        warn([f"the sources were not validated: {error}"])
        return
    if findings:
        warn(
            [f"validation found {tally(findings)}; serving anyway. `termhub validate` lists them."]
        )
