"""What a route is given, and how it hands back a `Reply`."""

import json
from typing import Annotated

import fastapi

from termhub.web.replies import Reply
from termhub.web.request import Request
from termhub.web.site import Site


async def _site(routed: fastapi.Request) -> Site:
    site: Site = routed.scope["site"]
    return site


async def _request(routed: fastapi.Request) -> Request:
    request: Request = routed.scope["own"]
    return request


ThisSite = Annotated[Site, fastapi.Depends(_site)]
ThisRequest = Annotated[Request, fastapi.Depends(_request)]


def respond(reply: Reply) -> fastapi.Response:
    return fastapi.Response(reply.body, reply.status, reply.headers | {"vary": reply.vary})


def respond_json(value: object, vary: str = "") -> fastapi.Response:
    body = json.dumps(value, ensure_ascii=False).encode(errors="replace")
    return respond(Reply(body, "application/json", vary=vary))
