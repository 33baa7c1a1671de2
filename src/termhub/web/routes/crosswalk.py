"""/area0 and /map: the command line's JSON, or a page."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from termhub.web.negotiation import HTML, JSON
from termhub.web.pages.crosswalk import crosswalk_page
from termhub.web.replies import Problem
from termhub.web.routes.context import ThisRequest, ThisSite, respond, respond_json

router = APIRouter()


@router.get("/area0")
def area0(site: ThisSite, request: ThisRequest, statement: str = "") -> Response:
    """Check an ISBD Area 0 statement, and give its normal form."""
    format = request.negotiate((JSON, HTML))
    if format is JSON and not statement:
        raise Problem(400, "Give a statement: /area0?statement=Text : unmediated")
    parsed = site.crosswalk.area0(statement) if statement else None
    if parsed and format is JSON:
        return respond_json(parsed.as_json((request.chosen_language or "en",)), vary="Accept")
    return respond(site.render(request, "area0.html", typed=statement, statement=parsed))


@router.get("/map")
def map(
    site: ThisSite,
    request: ThisRequest,
    input: str = "",
    to: str = "",
    source: Annotated[str, Query(alias="from")] = "",
    derived_only: bool = False,
) -> Response:
    """Translate a term, code, URI or Area 0 statement; without `to`, into every vocabulary."""
    if request.negotiate((JSON, HTML)) is HTML:
        return respond(crosswalk_page(site, request, input, to, source, derived_only))
    if not input:
        raise Problem(400, "Give an input: /map?input=videodisc&to=marc-carrier")
    languages = (request.chosen_language or "en",)
    translation = site.crosswalk.translate(input, to, source, derived_only, languages)
    return respond_json(translation.as_json(), vary="Accept")
