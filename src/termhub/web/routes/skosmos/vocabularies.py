"""/rest/v1: vocabularies, their top concepts and groups, labels and data."""

from fastapi import APIRouter, Response

from termhub.graph.describing import describe
from termhub.graph.index import Resource, Scheme
from termhub.rdf.labels import Role, language_rank
from termhub.rdf.namespaces import SKOS
from termhub.rdf.syntaxes import JSON_LD, N_TRIPLES, RDF_XML, TURTLE, serialize
from termhub.web.negotiation import choose
from termhub.web.replies import Problem, Reply
from termhub.web.routes.context import ThisRequest, ThisSite, respond
from termhub.web.routes.skosmos.shapes import (
    Concept,
    Limit,
    Offset,
    Reader,
    Vocabulary,
    answer,
    items,
    linked,
)
from termhub.web.site import Site

router = APIRouter()


@router.get("/vocabularies")
def vocabularies(view: Reader) -> Response:
    """Every loaded scheme."""
    schemes = sorted(view.index.schemes.items())
    listed = [{"uri": id, "id": id, "title": view.link(s.resource).label.text} for id, s in schemes]
    return answer("", vocabularies=listed)


@router.get("/data")
@router.get("/{vocid}/data")
def data(
    site: ThisSite, request: ThisRequest, uri: str = "", vocid: str = "", format: str = ""
) -> Response:
    """A concept's triples; without `uri`, a redirect to the whole vocabulary."""
    scheme, offers = site.scheme(vocid) if vocid else None, (RDF_XML, TURTLE, JSON_LD, N_TRIPLES)
    chosen = (
        choose(format.replace(" ", "+"), offers) if "/" in format else request.negotiate(offers)
    )
    if chosen is None:
        raise Problem(406, f"The format must be one of {', '.join(f.media_type for f in offers)}.")
    if uri:
        triples = describe(site.snapshot, [site.resource(uri).uri])
        body = serialize(triples, chosen, site.snapshot.prefixes)
        return respond(Reply(body, chosen.media_type, vary="Accept"))
    if scheme is None:
        raise Problem(400, "The uri parameter is missing.")
    address = site.urls.for_header(site.urls.to(f"dump.{chosen.extension}", scheme=scheme.id))
    return respond(Reply(status=302, headers={"location": address}, vary="Accept"))


@router.get("/types")
@router.get("/{vocid}/types")
def types(site: ThisSite, vocid: str = "") -> Response:
    """The kinds of term that there are."""
    has_groups = (
        _groups(site, site.scheme(vocid)) if vocid else site.index.resources("kind = 'collection'")
    )
    names = ["Concept", "Collection"] if has_groups else ["Concept"]
    return answer("", types=[{"uri": SKOS + name, "label": name} for name in names])


@router.get("/label")
def any_label(site: ThisSite, view: Reader, uri: str) -> Response:
    """A term's labels in the best language on offer."""
    return label(view, site.resource(uri))


@router.get("/{vocid}")
def vocabulary(view: Reader, scheme: Vocabulary) -> Response:
    """A vocabulary's title and languages."""
    sample = view.index.rows(
        "SELECT DISTINCT language FROM (SELECT concept FROM member WHERE scheme = ? LIMIT 5000) "
        f"CROSS JOIN label ON resource = concept WHERE role = {Role.PREFERRED} AND language != ''",
        scheme.resource.id,
    )
    languages = sorted((tag for (tag,) in sample), key=lambda tag: language_rank(tag, ()))
    title = view.link(scheme.resource).label.text
    own = {"uri": scheme.resource.uri, "type": "skos:ConceptScheme", "label": title, "title": title}
    return answer(
        "",
        id=scheme.id,
        title=title,
        defaultLanguage=next(iter(languages), "en"),
        languages=languages,
        conceptschemes=[own],
        concepts=scheme.size,
    )


@router.get("/{vocid}/topConcepts")
def top_concepts(
    view: Reader, vocabulary: Vocabulary, limit: Limit = 1000, offset: Offset = 0
) -> Response:
    """The top of the tree; `total` tells whether there are more."""
    ids, uri = view.browser.tops(vocabulary, view.languages), vocabulary.resource.uri
    tops = items(view, ids[offset : offset + limit], "label")
    return answer(uri, topconcepts=[item | {"topConceptOf": uri} for item in tops], total=len(ids))


def _groups(site: Site, scheme: Scheme) -> list[Resource]:
    """The collections that are in a scheme, or have a member that is."""
    return [
        group
        for group in site.index.resources("kind != 'concept' AND kind = 'collection'")
        if scheme.resource.uri in site.snapshot.values(group.uri, SKOS + "inScheme")
        or any(scheme in site.index.schemes_of(member) for member in linked(site, group, "member"))
    ]


@router.get("/{vocid}/groups")
def groups(site: ThisSite, view: Reader, scheme: Vocabulary) -> Response:
    """The vocabulary's collections."""
    found = _groups(site, scheme)
    pairs = zip(found, items(view, [group.id for group in found]), strict=True)
    listed = [item | {"hasMembers": bool(linked(site, group, "member"))} for group, item in pairs]
    return answer("", groups=listed)


@router.get("/{vocid}/label")
def label(view: Reader, concept: Concept) -> Response:
    """A term's labels in the best language on offer."""
    shown, labels = view.link(concept).label, view.index.labels(concept)
    variants = {
        name: sorted(n.text for n in labels if (n.role, n.language) == (role, shown.language))
        for name, role in (("altLabel", Role.ALTERNATIVE), ("hiddenLabel", Role.HIDDEN))
    }
    stated = {name: texts for name, texts in variants.items() if texts}
    return answer(concept.uri, prefLabel=shown.text, lang=shown.language, **stated)
