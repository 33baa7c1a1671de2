"""termhub query"""

import os
import re
import sys
from pathlib import Path
from typing import Annotated, Literal

import pyoxigraph as ox
import typer

from termhub.cli.guarding import Files
from termhub.cli.loading import Loading, loads
from termhub.cli.options import (
    MaxResult,
    QueryMemory,
    QueryTimeout,
    SourceOptions,
)
from termhub.cli.output import print_table, printing, warn
from termhub.errors import TermhubError
from termhub.files import decode, read_bytes
from termhub.rdf.namespaces import Prefixes
from termhub.rdf.nodes import Term, name_of
from termhub.sparql.guard import outline
from termhub.sparql.hints import hints
from termhub.sparql.messages import Limits, Query, QueryError
from termhub.sparql.once import run_once

_GRAPH_FORMATS = {"table": "turtle", "turtle": "turtle", "json": "jsonld", "xml": "rdfxml"}


@loads
def query(
    loading: Loading,
    query: Annotated[
        str,
        typer.Argument(metavar="QUERY|FILE", help="SPARQL, a file of it, or - for standard input."),
    ],
    format: Annotated[
        Literal["table", "csv", "tsv", "json", "xml", "turtle"],
        typer.Option(help="For CONSTRUCT and DESCRIBE, json is JSON-LD and xml is RDF/XML."),
    ] = "table",
    source: SourceOptions = None,
    query_timeout: QueryTimeout = Limits.seconds,
    query_memory: QueryMemory = Limits.memory_mb,
    max_result: MaxResult = Limits.result_mb,
) -> None:
    """Run a SPARQL query over the union of all graphs. Known prefixes need no declaring."""
    text, file = _text_of(query)
    try:
        request = _request(text, format)
        with loading.open(source, files=Files(reads=[Path(file)] if file else ())) as hub:
            answer = run_once(
                hub.snapshot, request, Limits(query_timeout, query_memory, max_result)
            )
            warn(hints(hub.snapshot, text))
    except QueryError as error:
        raise TermhubError(f"{file}: {error}" if file else str(error)) from None
    if format == "table" and answer.format == "json":
        _print_solutions(answer.body, hub.snapshot.prefixes)
    else:
        with printing(format) as output:
            output.write(answer.body + b"\n" * (not answer.body.endswith(b"\n")))


def _text_of(argument: str) -> tuple[str, str]:
    """The query, and the file it came from if it did."""
    if argument == "-":
        return decode(sys.stdin.buffer.read(), "standard input"), ""
    if re.search(
        r"[{<\n]|^\s*(describe|select|ask|construct|clear|drop)\s", argument, re.IGNORECASE
    ) and not os.path.isfile(argument):  # noqa: PTH113
        return argument, ""
    return decode(read_bytes(Path(argument)), argument), argument


def _request(text: str, format: str) -> Query:
    if not outline(text).gives_graph:
        if format == "turtle":
            raise QueryError("SELECT and ASK give no graph: use table, csv, tsv, json or xml.")
        return Query(text, table_format="json" if format == "table" else format)
    if format not in _GRAPH_FORMATS:
        raise QueryError("CONSTRUCT and DESCRIBE give a graph: use turtle, json or xml.")
    return Query(text, graph_format=_GRAPH_FORMATS[format])


def _print_solutions(body: bytes, prefixes: Prefixes) -> None:
    def cell(term: Term | None) -> str:
        if isinstance(term, ox.NamedNode):
            return prefixes.shorten(term.value)
        return "" if term is None else name_of(term)

    result = ox.parse_query_results(body, ox.QueryResultsFormat.JSON)
    if isinstance(result, ox.QueryBoolean):
        print("true" if result else "false")
    else:
        columns = [variable.value for variable in result.variables]
        print_table(columns, ([cell(term) for term in row] for row in result))
