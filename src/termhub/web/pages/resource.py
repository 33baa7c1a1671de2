"""The page of a term, a scheme or anything else that has a URI."""

from typing import Any

from termhub.graph.describing import MAX_INLINE_MEMBERS, with_members
from termhub.graph.index import Resource, Scheme
from termhub.graph.sorting import language_name
from termhub.rdf.labels import Label, Role, in_best_language
from termhub.rdf.namespaces import DC, DCT, RDF, RDFS, SKOS
from termhub.rdf.syntaxes import GRAPH_FORMATS, N_QUADS, TRIG
from termhub.web.pages.hub import hub_section
from termhub.web.pages.paging import PAGE_SIZE, Page
from termhub.web.pages.tree import tree
from termhub.web.replies import Reply
from termhub.web.request import Request
from termhub.web.site import Site
from termhub.web.view import Link, Value, View

_NOTES = {
    SKOS + "definition": "Definition",
    DCT + "description": "Description",
    DC + "description": "Description",
    RDFS + "comment": "Comment",
    SKOS + "scopeNote": "Scope note",
    SKOS + "example": "Example",
    SKOS + "note": "Note",
}
_LINKS = {
    SKOS + "related": "Related",
    SKOS + "member": "Members",
    RDFS + "subClassOf": "Subclass of",
    RDFS + "domain": "Describes",
    DCT + "source": "Source",
}
_FORMATS = (*GRAPH_FORMATS, TRIG, N_QUADS)
_MAX_ANCESTORS = 20


def resource_page(
    site: Site, request: Request, resource: Resource, siblings: list[Resource]
) -> Reply:
    """`siblings` are the hash URIs that share the resource's document."""
    view, scheme = site.view(request), site.index.as_scheme(resource)
    statements = view.statements(resource.uri)
    said = {statement.predicate.uri: statement.values for statement in statements}
    labels = site.index.labels(resource)
    inside = [] if scheme else with_members(site.snapshot, resource)[1:]
    others = (r.uri for r in siblings if r != resource and not (scheme and r.kind == "concept"))
    context: dict[str, Any] = {
        "resource": resource,
        "this": view.link(resource),
        "notations": sorted({label.text for label in labels if label.role == Role.NOTATION}),
        "notes": _notes(view, said),
        "replacements": [v.link for v in said.get(DCT + "isReplacedBy", ()) if v.link],
        "relations": {name: said[p] for p, name in _LINKS.items() if p in said},
        "publisher": said.get(DCT + "publisher") or said.get(DC + "publisher") or [],
        "names": _names(labels),
        "members": view.links([*inside, *others][:MAX_INLINE_MEMBERS]),
        "statements": statements,
        "formats": view.urls.documents(resource, _FORMATS),
    }
    if scheme:
        return site.render(
            request, "scheme.html", **context, **_scheme(site, view, request, scheme)
        )
    context |= _hierarchy(view, request, resource) | hub_section(site, view, resource)
    return site.render(request, "term.html", **context)


def _notes(view: View, said: dict[str, list[Value]]) -> list[tuple[str, Value]]:
    """The owner's words, then ours, each in the best language on offer."""
    notes = []
    for predicate, name in (_NOTES | {view.snapshot.ours("summary"): "Summary"}).items():
        texts = {text: v for v in said.get(predicate, ()) for text in _texts(v)}
        shown = in_best_language(list(texts), view.languages)
        notes += [(name, Value(texts[text].origin, text)) for text in shown]
    return notes


def _texts(value: Value) -> list[Label]:
    inner = (v for s in value.nested or () if s.predicate.uri == RDF + "value" for v in s.values)
    return [v.text for v in (value, *inner) if v.text]


def _names(labels: list[Label]) -> list[tuple[str, str, list[Label], list[Label]]]:
    """For each language: its tag, its name, the preferred labels and the alternative ones."""
    shown = [label for label in labels if label.role <= Role.ALTERNATIVE]
    return [
        (
            tag,
            language_name(tag) if tag else "no language",
            sorted(
                {
                    n._replace(role=Role.PLAIN)
                    for n in shown
                    if n.language == tag and n.role <= Role.PLAIN
                }
            ),
            sorted(n for n in shown if n.language == tag and n.role == Role.ALTERNATIVE),
        )
        for tag in sorted({label.language for label in shown})
    ]


def _hierarchy(view: View, request: Request, resource: Resource) -> dict[str, Any]:
    index, trail = view.index, [resource]
    while len(trail) < _MAX_ANCESTORS and (
        up := [r for r in index.broader(trail[-1]) if r not in trail]
    ):
        trail.append(up[0])
    schemes = index.schemes_of(resource)
    children = view.browser.children(resource, view.languages)
    page = Page.from_request(request, len(children), lambda n: view.urls.document(resource, page=n))
    holders = [s.resource for s in schemes[:1]] or view.snapshot.values(
        resource.uri, RDFS + "isDefinedBy"
    )
    return {
        "schemes": view.links(scheme.resource for scheme in schemes),
        "scheme_id": schemes[0].id if schemes else "",
        "trail": [view.link(step) for step in (*holders[:1], *reversed(trail[1:]))],
        "broader": view.links(index.broader(resource)),
        "narrower": tree(view, children[page.span]),
        "page": page,
    }


def _scheme(site: Site, view: View, request: Request, scheme: Scheme) -> dict[str, Any]:
    by_letter = request.parameter("view") == "a-z"
    alphabet = view.browser.alphabet(scheme, view.languages) if by_letter else None
    ids = alphabet.ids if alphabet else view.browser.tops(scheme, view.languages)
    tab = "a-z" if by_letter else ""
    page = Page.from_request(
        request, len(ids), lambda n: view.urls.document(scheme.resource, view=tab, page=n)
    )
    context: dict[str, Any] = {
        "scheme": scheme,
        "page": page,
        "by_letter": by_letter,
        "is_mapped": scheme in site.crosswalk.targets.principal,
        "downloads": view.urls.documents(scheme.resource, _FORMATS)
        if scheme.size <= MAX_INLINE_MEMBERS
        else {f: view.urls.to(f"dump.{f.extension}", scheme=scheme.id) for f in GRAPH_FORMATS},
    }
    if alphabet is None:
        return context | {"nodes": tree(view, ids[page.span])}
    links = [link for _, link in view.entries(ids[page.span])]
    sections: dict[int, tuple[str, list[Link]]] = {}
    for place, link in enumerate(links, page.span.start):
        letter, start = next(
            initial for initial in reversed(alphabet.initials) if initial[1] <= place
        )
        sections.setdefault(start, (letter, []))[1].append(link)
    letters = [
        (n, f"{page.href(start // PAGE_SIZE + 1)}#from-{start}") for n, start in alphabet.initials
    ]
    return context | {"sections": sections, "letters": letters}
