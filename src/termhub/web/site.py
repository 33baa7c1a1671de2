"""What all routes share: the snapshot, the address maker and the templates."""

import json
from functools import cached_property
from http import HTTPStatus
from typing import Any

import jinja2

from termhub.graph.snapshot import Snapshot
from termhub.mapping.crosswalk import Crosswalk
from termhub.publish.void import DatasetDescription
from termhub.web.negotiation import HTML, JSON, TEXT, choose
from termhub.web.replies import Problem, Reply
from termhub.web.request import Request
from termhub.web.urls import Urls
from termhub.web.view import View

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("termhub.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)


class Site:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.index = snapshot, snapshot.index
        self.urls = Urls(snapshot.index, snapshot.base)
        self.description = DatasetDescription(snapshot)

    @cached_property
    def crosswalk(self) -> Crosswalk:
        return Crosswalk(self.snapshot)

    def view(self, request: Request) -> View:
        return View(
            self.snapshot, self.urls.in_language(request.chosen_language), request.languages
        )

    def home(self, request: Request) -> str:
        """The site's absolute address. A reply that uses it is never cached."""
        request.host_was_used = True
        return self.urls.absolute(self.urls.root, f"{request.scope['scheme']}://{request.host}")

    def render(self, request: Request, template: str, status: int = 200, **context: Any) -> Reply:
        view = self.view(request)
        page = _TEMPLATES.get_template(template).render(context, view=view, urls=view.urls)
        body = page.encode(errors="replace")
        return Reply(body, HTML.media_type, status, vary="Accept, Accept-Language")

    def explain(self, request: Request, problem: Problem) -> Reply:
        """A problem as text, JSON or a page, whichever the client is likeliest to read."""
        format = choose(request.header(b"accept"), (TEXT, JSON, HTML))
        if format is HTML:
            title = HTTPStatus(problem.status).phrase
            reply = self.render(
                request, "problem.html", problem.status, title=title, problem=problem
            )
        elif format is JSON:
            body = json.dumps({"error": str(problem), "suggestions": problem.suggestions})
            reply = Reply(body.encode(), JSON.media_type, problem.status, vary="Accept")
        else:
            text = "\n".join(
                [str(problem), *(f"Did you mean {uri} ?" for uri in problem.suggestions)]
            )
            body = text + "\n"
            reply = Reply(
                body.encode(errors="replace"), TEXT.media_type, problem.status, vary="Accept"
            )
        reply.headers |= problem.headers
        return reply
