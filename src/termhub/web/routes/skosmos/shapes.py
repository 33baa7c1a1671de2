"""The parameters and JSON shapes that the /rest/v1 routes share."""

from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import Depends, Query, Response

from termhub.graph.index import Resource, Scheme
from termhub.graph.search import MAX_HITS
from termhub.rdf.namespaces import OWL, RDF, SKOS
from termhub.web.routes.context import ThisRequest, ThisSite, respond_json
from termhub.web.site import Site
from termhub.web.view import View

Json = dict[str, Any]
Limit = Annotated[int, Query(ge=1, le=MAX_HITS)]
Offset = Annotated[int, Query(ge=0, lt=1 << 31)]

TYPES = {
    "concept": "skos:Concept",
    "collection": "skos:Collection",
    "scheme": "skos:ConceptScheme",
    "ontology": "owl:Ontology",
    "class": "owl:Class",
    "property": "rdf:Property",
}
_CONTEXT = {
    "owl": OWL,
    "rdf": RDF,
    "skos": SKOS,
    "onki": "http://schema.onki.fi/onki#",
    "uri": "@id",
    "type": "@type",
    "label": "skos:prefLabel",
    "topconcepts": "skos:hasTopConcept",
    "results": {"@id": "onki:results", "@container": "@list"},
    **{p: f"skos:{p}" for p in ("prefLabel", "altLabel", "hiddenLabel", "notation")},
    **{p: {"@id": f"skos:{p}", "@type": "@id"} for p in ("broader", "narrower", "related")},
    **{
        p: {"@id": f"skos:{p}", "@container": "@index"}
        for p in ("broaderTransitive", "narrowerTransitive")
    },
}


async def _reader(site: ThisSite, request: ThisRequest, lang: str = "") -> View:
    """`lang` is read from the request, and is named here for the API's description."""
    return site.view(request)


async def _vocabulary(site: ThisSite, vocid: str) -> Scheme:
    return site.scheme(vocid)


async def _concept(site: ThisSite, vocid: str, uri: str) -> Resource:
    site.scheme(vocid)
    return site.resource(uri)


Reader = Annotated[View, Depends(_reader)]
Vocabulary = Annotated[Scheme, Depends(_vocabulary)]
Concept = Annotated[Resource, Depends(_concept)]


def answer(uri: str, **fields: object) -> Response:
    return respond_json({"@context": _CONTEXT, "uri": uri, **fields}, vary="Accept-Language")


def items(view: View, ids: Sequence[int], name: str = "prefLabel") -> list[Json]:
    return [
        {
            "uri": link.uri,
            name: link.label.text,
            "lang": link.label.language,
            "hasChildren": entry.has_children,
            "href": link.href,
            **({"notation": link.notation} if link.notation else {}),
        }
        for entry, link in view.entries(ids)
    ]


def linked(site: Site, resource: Resource, predicate: str) -> list[Resource]:
    return list(
        filter(None, map(site.index.resource, site.snapshot.values(resource.uri, SKOS + predicate)))
    )
