"""What the reconciliation service knows: candidates for a name, and values to extend them with."""

from collections.abc import Sequence
from typing import Any

from termhub.graph.index import Resource, Scheme
from termhub.graph.search import Hit, Search, search
from termhub.rdf.labels import Role
from termhub.rdf.text import fold
from termhub.spelling import likeness, nearest
from termhub.web.site import Site
from termhub.web.view import View

Json = dict[str, Any]

_OWN_PROPERTIES = {"label": "Label", "notation": "Code", "uri": "URI", "description": "Description"}
_SPELLCHECKED_TERMS = 2000


class Reconciler:
    """An entity's id is its URI, and a type is a vocabulary."""

    def __init__(self, site: Site, view: View) -> None:
        self.site, self.view, self.index = site, view, site.index

    def type(self, scheme: Scheme) -> Json:
        return {"id": scheme.id, "name": self.view.link(scheme.resource).label.text}

    def entity(self, resource: Resource) -> Json:
        types = [self.type(scheme) for scheme in self.index.schemes_of(resource)]
        gloss = self.site.gloss(resource.uri, self.view.languages)
        about = [kind["name"] for kind in types[:1]] + ([gloss.text] if gloss else [])
        name = self.view.link(resource).label.text
        return {"id": resource.uri, "name": name, "description": ": ".join(about), "type": types}

    def candidates(
        self, text: str, schemes: Sequence[Scheme], codes: Sequence[str], limit: int
    ) -> list[Json]:
        """`match` is true only for the one current term that has the whole name or code."""
        text = text or next(iter(codes), "")
        hits = self._search(text, schemes) or self._search(self._respelt(text, schemes), schemes)
        if codes:
            hits = [hit for hit in hits if set(codes) & set(self._notations(hit.resource))]
        scores = [self._score(text, hit) for hit in hits]
        sure = [hit for hit, score in zip(hits, scores, strict=True) if score == 100]
        ranked = sorted(zip(hits, scores, strict=True), key=lambda pair: -pair[1])[:limit]
        return [
            self.entity(h.resource) | {"score": score, "match": sure == [h]} for h, score in ranked
        ]

    def _search(self, text: str, schemes: Sequence[Scheme]) -> list[Hit]:
        wanted = Search(text, schemes=schemes, languages=self.view.languages, limit=50)
        return search(self.site.snapshot, wanted) if text.strip() else []

    def _respelt(self, text: str, schemes: Sequence[Scheme]) -> str:
        modest = [
            s
            for s in schemes or self.site.crosswalk.targets.mapped
            if s.size <= _SPELLCHECKED_TERMS
        ]
        names = [name for scheme in modest for name in self.site.folded_labels(scheme)]
        return "".join(nearest(fold(text)[:100], names, 0.75))

    def _score(self, text: str, hit: Hit) -> int:
        is_named = hit.resource.uri == self.site.snapshot.prefixes.expand(text.strip())
        if is_named or fold(text) == fold(hit.label.text):
            return 90 if hit.resource.deprecated else 100
        typed, label = (" ".join(sorted(fold(name).split())) for name in (text, hit.label.text))
        return round(89 * likeness(typed, label))

    def _notations(self, resource: Resource) -> list[str]:
        return [label.text for label in self.index.labels(resource) if label.role == Role.NOTATION]

    def properties(self) -> dict[str, Json]:
        """A term's counterpart in each vocabulary, with code and certainty; and its own texts."""
        found = {}
        for scheme in self.site.crosswalk.targets.principal:
            kind = self.type(scheme)
            found[scheme.id] = kind | {"type": kind}
            if any(candidate.notation for candidate in self.site.crosswalk.targets.listed(scheme)):
                found[f"{scheme.id}:code"] = {
                    "id": f"{scheme.id}:code",
                    "name": f"{kind['name']}: code",
                }
            found[f"{scheme.id}:certainty"] = {
                "id": f"{scheme.id}:certainty",
                "name": f"{kind['name']}: certainty",
            }
        return found | {id: {"id": id, "name": name} for id, name in _OWN_PROPERTIES.items()}

    def values(self, uri: str, property: str, with_guesses: bool) -> list[Json]:
        resource = self.index.resource(uri)
        if resource is None:
            return []
        if property in _OWN_PROPERTIES:
            gloss = self.site.gloss(uri, self.view.languages)
            texts = {
                "label": [self.view.link(resource).label.text],
                "notation": self._notations(resource),
                "uri": [uri],
                "description": [gloss.text] if gloss else [],
            }
            return [{"str": text} for text in texts[property]]
        scheme, _, detail = property.partition(":")
        translation = self.site.crosswalk.translate(uri, scheme, languages=self.view.languages)
        matches = translation.matches if with_guesses else translation.sure(0, scheme)
        if detail == "certainty":
            return [{"str": match.certainty} for match in matches or translation.matches[:1]]
        if detail:
            return [{"str": match.notation} for match in matches if match.notation]
        return [{"id": m.uri, "name": m.label} if m.uri else {"str": m.label} for m in matches]
