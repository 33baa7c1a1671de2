"""/rest/v1: search and lookup."""

from collections.abc import Sequence
from dataclasses import replace

from fastapi import APIRouter, Response

from termhub.graph.index import Scheme
from termhub.graph.search import EVERYTHING, TERMS, Hit, Mode, Search, search
from termhub.rdf.labels import Role
from termhub.rdf.namespaces import SKOS, split
from termhub.rdf.walks import reachable
from termhub.web.negotiation import wanted_languages
from termhub.web.replies import Problem
from termhub.web.routes.context import ThisRequest, ThisSite
from termhub.web.routes.skosmos.shapes import (
    TYPES,
    Json,
    Limit,
    Offset,
    Reader,
    Vocabulary,
    answer,
    items,
)
from termhub.web.site import Site
from termhub.web.view import View

router = APIRouter()


@router.get("/search")
@router.get("/{vocid}/search")
def find(
    site: ThisSite,
    view: Reader,
    request: ThisRequest,
    query: str = "",
    vocid: str = "",
    vocab: str = "",
    labellang: str = "",
    type: str = "",
    parent: str = "",
    group: str = "",
    maxhits: Limit = 100,
    offset: Offset = 0,
    match: Mode | None = None,
) -> Response:
    """Words in any order; `text*` reads left to right, and `*text*` looks inside labels."""
    if not (query.strip() or parent or group):
        raise Problem(400, "The query parameter is missing.")
    text = query.strip()
    starred: dict[tuple[bool, bool], Mode] = {
        (False, True): "start",
        (True, True): "inside",
        (True, False): "end",
    }
    mode = match or starred.get((text.startswith("*"), text.endswith("*")), "words")
    types = {site.snapshot.prefixes.shorten(name) for name in type.split()}
    kinds = [kind for kind, name in TYPES.items() if name in types] if types else TERMS
    wanted = Search(
        text.strip("*"),
        mode,
        [site.scheme(id) for id in (vocid or vocab).split()],
        EVERYTHING if type == "*" else kinds,
        view.languages,
        only_language=bool(request.chosen_language),
        among=_among(site, parent, group),
        offset=offset,
        limit=maxhits,
    )
    hits = search(site.snapshot, wanted)
    if not hits and not match and not offset and mode == "start":
        hits = search(site.snapshot, replace(wanted, mode="words"))
    if shown := wanted_languages(labellang):
        view = View(site.snapshot, view.browser, view.urls.in_language(shown[0]), shown)
    return answer("", results=_results(view, hits, wanted.schemes))


def _among(site: Site, parent: str, group: str) -> list[int] | None:
    limits = []
    if parent:
        limits.append({r.id for r in reachable([site.resource(parent)], site.index.narrower)[1:]})
    if group:
        members = site.snapshot.values(site.resource(group).uri, SKOS + "member")
        limits.append({r.id for r in map(site.index.resource, members) if r})
    return sorted(set.intersection(*limits)) if limits else None


def _results(view: View, hits: list[Hit], within: Sequence[Scheme]) -> list[Json]:
    results = []
    keys = {Role.ALTERNATIVE: "altLabel", Role.HIDDEN: "hiddenLabel"}
    for hit, item in zip(hits, items(view, [hit.resource.id for hit in hits]), strict=True):
        item |= {"type": [TYPES[hit.resource.kind]], "localname": split(hit.resource.uri)[1]}
        if hit.label.text not in (item["prefLabel"], item.get("notation")):
            item[keys.get(hit.label.role, "matchedPrefLabel")] = hit.label.text
            item["matchedLang"] = hit.label.language
        schemes = sorted(view.index.schemes_of(hit.resource), key=lambda s: s not in within)
        if schemes:
            item |= {
                "vocab": schemes[0].id,
                "vocabTitle": view.link(schemes[0].resource).label.text,
            }
        results.append(item | ({"deprecated": True} if hit.resource.deprecated else {}))
    return results


@router.get("/{vocid}/lookup")
def lookup(
    site: ThisSite, view: Reader, request: ThisRequest, scheme: Vocabulary, label: str
) -> Response:
    """The concepts that have this whole label."""
    only = bool(request.chosen_language)
    hits = search(site.snapshot, Search(label, "exact", [scheme], TERMS, view.languages, only))
    if not hits:
        raise Problem(404, f"No term of {scheme.id} has the label {label!r}.")
    return answer("", result=_results(view, hits, [scheme]))
