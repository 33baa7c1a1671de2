"""The home page, the health check and the dataset's description."""

from fastapi import APIRouter, Response

from termhub.rdf.syntaxes import GRAPH_FORMATS, serialize
from termhub.web.negotiation import HTML, choose
from termhub.web.pages.home import home_page
from termhub.web.replies import Reply
from termhub.web.routes.context import ThisRequest, ThisSite, respond

router = APIRouter()


@router.get("/health")
async def health() -> dict[str, str]:
    """200 once the data is loaded."""
    return {"status": "ok"}


@router.get("/", include_in_schema=False)
def home(site: ThisSite, request: ThisRequest) -> Response:
    """For a client that wants RDF: the resource that the base URI names, else the dataset."""
    format = choose(request.header(b"accept"), (HTML, *GRAPH_FORMATS)) or HTML
    if format is HTML:
        return respond(home_page(site, request))
    named = site.index.resource(site.snapshot.base) or site.index.resource(site.snapshot.base[:-1])
    address = site.urls.document(named, format) if named else site.urls.to(".well-known/void")
    location = {"location": site.urls.for_header(address)}
    return respond(Reply(status=303, headers=location, vary="Accept"))


@router.get("/.well-known/void")
def void(site: ThisSite, request: ThisRequest) -> Response:
    """The dataset in VoID: its graphs, their sources and sizes, the dumps and the endpoint."""
    format = request.negotiate(GRAPH_FORMATS)
    body = serialize(site.description.void(site.home(request)), format, site.snapshot.prefixes)
    return respond(Reply(body, format.media_type, vary="Accept"))
