"""The SPARQL page: the editor, and a result as a table of links."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import pyoxigraph as ox

from termhub.rdf.labels import Label
from termhub.rdf.nodes import Term, name_of
from termhub.rdf.syntaxes import Format
from termhub.sparql.examples import examples
from termhub.sparql.hints import hints
from termhub.sparql.messages import Answer, Query, QueryError
from termhub.web.replies import Reply
from termhub.web.request import Request
from termhub.web.site import Site
from termhub.web.view import Value, View

SHOWN_ROWS = 500
_FIRST_QUERY = "SELECT * WHERE {\n  ?term skos:prefLabel ?label .\n}\nLIMIT 20"


def sparql_page(
    site: Site,
    request: Request,
    query: Query | None = None,
    outcome: Answer | QueryError | None = None,
    formats: Sequence[Format] = (),
) -> Reply:
    """`outcome` is JSON results or N-Triples; `formats` are those it can be downloaded in."""
    view = site.view(request)
    samples = examples(site.snapshot.base) if site.crosswalk.knowledge.grammar.words else []
    context: dict[str, Any] = {
        "examples": samples,
        "text": query.text if query else samples[0].text if samples else _FIRST_QUERY,
        "error": outcome if isinstance(outcome, QueryError) else None,
        "result": None,
        "dataset": {},
    }
    if query:
        context["dataset"] = {
            "default-graph-uri": query.default_graphs,
            "named-graph-uri": query.named_graphs,
        }
    if query and isinstance(outcome, Answer):
        asked = {"query": query.text, **context["dataset"]}
        context |= {
            "result": _table(view, outcome),
            "hints": hints(site.snapshot, query.text),
            "share": view.urls.page("sparql", **asked),
            "downloads": {f: view.urls.to("sparql", **asked, format=f.name) for f in formats},
        }
    status = outcome.status if isinstance(outcome, QueryError) else 200
    return site.render(request, "sparql.html", status, **context)


def _table(view: View, answer: Answer) -> dict[str, Any]:
    rows: Iterable[Iterable[Term | None]]
    if answer.format == "json":
        result = ox.parse_query_results(answer.body, ox.QueryResultsFormat.JSON)
        if isinstance(result, ox.QueryBoolean):
            return {
                "columns": ["answer"],
                "rows": [[_cell(view, ox.Literal(bool(result)))]],
                "total": 1,
            }
        columns, rows = [variable.value for variable in result.variables], result
    else:
        columns = ["subject", "predicate", "object"]
        rows = (quad.triple for quad in ox.parse(answer.body, ox.RdfFormat.N_TRIPLES))
    shown = [[_cell(view, term) for term in row] for row in islice(rows, SHOWN_ROWS)]
    return {"columns": columns, "rows": shown, "total": len(shown) + sum(1 for _ in rows)}


def _cell(view: View, term: Term | None) -> Value | None:
    if isinstance(term, ox.NamedNode):
        return Value("loaded", link=view.link(term.value))
    language = getattr(term, "language", None) or ""
    return None if term is None else Value("loaded", text=Label(name_of(term), language))
