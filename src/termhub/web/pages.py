"""The HTML pages."""

from termhub.graph.describing import with_members
from termhub.graph.formats import GRAPH_FORMATS
from termhub.graph.index import Resource
from termhub.web.replies import Reply
from termhub.web.request import Request
from termhub.web.site import Site


def resource_page(site: Site, request: Request, main: Resource, others: list[Resource]) -> Reply:
    members = {*with_members(site.snapshot, main), *(other.uri for other in others)} - {main.uri}
    formats = site.urls.documents(main, GRAPH_FORMATS)
    return site.render(
        request, "resource.html", resource=main, members=sorted(members), formats=formats
    )
