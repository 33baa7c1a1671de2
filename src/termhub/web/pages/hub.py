"""A term's place at the hub: its ROF values, its counterparts, and the terms that use it."""

from itertools import islice
from typing import Any, NamedTuple

from termhub.graph.index import Resource
from termhub.graph.manifest import Origin
from termhub.mapping.knowledge import STATEMENTS
from termhub.mapping.maps.direct import RELATIONS
from termhub.mapping.results import Match, Translation
from termhub.rdf.labels import Label
from termhub.rdf.nodes import name_of
from termhub.rdf.walks import grouped
from termhub.web.pages.picture import draw
from termhub.web.site import Site
from termhub.web.view import Link, View

_SHOWN_TIES = 3
_MAX_USERS = 500


class AttributeValue(NamedTuple):
    attribute: Link
    name: str
    value: Link
    origin: Origin
    source: Link
    reason: str = ""


class Counterpart(NamedTuple):
    """The best matches in one vocabulary. They are equally good, and share a relation."""

    scheme: Link
    links: list[Link]
    match: Match
    more: int
    all_href: str


def counterparts(site: Site, view: View, translation: Translation, part: int) -> list[Counterpart]:
    found = []
    family = "isbd" if translation.source == STATEMENTS else None
    matches = (
        m
        for m in translation.matches
        if m.part == part and m.scheme != translation.source and m.scheme.split("-")[0] != family
    )
    for id, group in grouped((match.scheme, match) for match in matches).items():
        rivals = (m for m in group if m.certainty == group[0].certainty)
        best = [m for m in rivals if m.tier == 0 or group[0].is_guess][:_SHOWN_TIES]
        everything = view.urls.page(
            "map", input=translation.input, to=id, **{"from": translation.source}
        )
        scheme = view.link(site.index.schemes[id].resource)
        links = [match_link(view, match) for match in best]
        found.append(Counterpart(scheme, links, best[0], len(group) - len(best), everything))
    return found


def match_link(view: View, match: Match) -> Link:
    link = (
        view.link(match.uri)
        if match.uri
        else Link("", Label(match.label), view.urls.page("map", input=match.label))
    )
    label = link.label if link.label.text == match.label else Label(match.label)
    is_telling = match.notation not in (None, match.label) and not match.scheme.startswith("rda-")
    return link._replace(label=label, notation=match.notation if is_telling else None)


def hub_section(site: Site, view: View, resource: Resource) -> dict[str, Any]:
    crosswalk, found, values = site.crosswalk, [], []
    if crosswalk.knows(resource.uri):
        translation = crosswalk.translate(resource.uri, None, languages=view.languages)
        found = [c for c in counterparts(site, view, translation, 0) if c.match.uri != resource.uri]
        values = _values(site, view, resource)
    steps = crosswalk.knowledge.direct.steps(resource.uri)
    outward = [(view.link(s.to), s.relation) for s in steps if not crosswalk.knows(s.to)]
    closest = sorted(
        (c for c in found if c.match.certainty == "certain"),
        key=lambda c: max(RELATIONS.index(c.match.relation), 1),
    )
    return {
        "values": values,
        "counterparts": found,
        "outward": outward[:_MAX_USERS],
        "picture": values
        and draw(
            view.link(resource),
            [(value.name, value.value, value.origin) for value in values],
            [(c.scheme.label.text, c.links[0], c.match.relation) for c in closest],
        ),
        "users": _users(site, view, resource),
    }


def _values(site: Site, view: View, term: Resource) -> list[AttributeValue]:
    knowledge = site.crosswalk.knowledge
    framework, category = knowledge.framework, knowledge.categorizer.of(term.uri)
    values = []
    for attribute, uri in framework.narrowest(category):
        fact = next(f for f in category.evidence if uri in framework.lineage(f.value))
        reason = "".join(site.snapshot.values(fact.subject, site.snapshot.ours("reason"))[:1])
        origin = knowledge.facts.origin(fact)
        if fact.subject != term.uri and origin != "editorial":
            origin, reason = "inferred", reason or f"From {knowledge.facts.label(fact.subject)}."
        name, source = framework.name(attribute), view.link(fact.graph)
        values.append(
            AttributeValue(view.link(attribute), name, view.link(uri), origin, source, reason)
        )
    return values


def _users(site: Site, view: View, resource: Resource) -> list[tuple[Link, list[Link]]]:
    """The terms that are mapped to an ROF value, or to a sub-value of it, by vocabulary."""
    value = site.crosswalk.knowledge.framework.value(resource.uri)
    if value is None:
        return []
    triples = islice(site.snapshot.triples(None, value.attribute, value.uri), _MAX_USERS)
    uris = {name_of(triple.subject) for triple in triples}
    targets = site.crosswalk.targets
    uris.update(
        candidate.uri or ""
        for scheme in targets.mapped
        if scheme.size <= _MAX_USERS
        for candidate in targets.listed(scheme)
        if value in candidate.category.values and not candidate.qualifier
    )
    terms = filter(None, map(site.index.resource, uris))
    by_scheme = grouped((scheme, term) for term in terms for scheme in site.index.schemes_of(term))
    order = {scheme: place for place, scheme in enumerate(targets.mapped)}
    return [
        (view.link(scheme.resource), view.links(by_scheme[scheme]))
        for scheme in sorted(by_scheme, key=lambda s: (order.get(s, len(order)), s.id))
    ]
