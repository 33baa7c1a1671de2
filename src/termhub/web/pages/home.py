"""The home page."""

from termhub.graph.index import Scheme
from termhub.rdf.namespaces import DC, DCT
from termhub.rdf.walks import grouped
from termhub.web.replies import Reply
from termhub.web.request import Request
from termhub.web.site import Site

_LONG_SHELF = 25


def home_page(site: Site, request: Request) -> Reply:
    """Vocabularies by owner: the operator's own first, the best known next, long lists last."""
    view, rank = site.view(request), site.crosswalk.knowledge.facts.numbers("precedence")

    def shelf(scheme: Scheme) -> tuple[bool, str]:
        uri = scheme.resource.uri
        is_bundled = any(
            view.origin(q) != "loaded" for q in site.snapshot.quads(uri, DCT + "identifier")
        )
        if is_bundled and scheme.id.startswith("rof-"):
            return True, "The hub: RDA/ONIX Framework"
        owners = [owner for p in (DCT, DC) for owner in site.snapshot.values(uri, p + "publisher")]
        return is_bundled, site.crosswalk.knowledge.facts.label(
            owners[0]
        ) if owners else "Loaded here"

    schemes = sorted(site.index.schemes.values(), key=lambda s: rank.get(s.resource.uri, 99))
    shelves = grouped((shelf(scheme), scheme) for scheme in schemes)
    ordered = sorted(shelves, key=lambda key: (len(shelves[key]) > _LONG_SHELF, key[0]))
    return site.render(
        request,
        "home.html",
        shelves=[
            (key[1], [(view.link(s.resource), s.size) for s in shelves[key]]) for key in ordered
        ],
        terms=sum(scheme.size for scheme in site.index.schemes.values()),
        sample=site.index.resource(site.snapshot.prefixes.expand("rdaco:1004")),
    )
