"""/rest/v1: the routes and JSON shapes of Skosmos's REST API, with a few keys added."""

from fastapi import APIRouter

from termhub.web.routes.skosmos import finding, hierarchy, vocabularies

router = APIRouter(prefix="/rest/v1", tags=["Skosmos"])
for _routes in (finding, vocabularies, hierarchy):
    router.include_router(_routes.router)
