"""The derived mappings: each term's best matches in every other vocabulary."""

from collections.abc import Iterator

from termhub.graph.index import Scheme
from termhub.graph.memo import remembered
from termhub.graph.namespaces import SKOS
from termhub.graph.nodes import Link
from termhub.graph.recipe import Derivation
from termhub.graph.snapshot import Snapshot
from termhub.mapping.crosswalk import Crosswalk
from termhub.mapping.direct import inverse
from termhub.mapping.knowledge import CODES, STATEMENTS

MAX_SCHEME_TERMS = 2000
"""A scheme with more mapped terms is left out of the graph; `map` still translates it."""
_MAX_TIED_GUESSES = 3


def derive(snapshot: Snapshot) -> list[Link]:
    """Both directions of each mapping, for pairs of terms that no file links already."""
    crosswalk = Crosswalk(snapshot)
    members, schemes = crosswalk.targets.members, []
    for scheme in crosswalk.targets.principal:
        if len(members[scheme.id]) > MAX_SCHEME_TERMS:
            snapshot.manifest.warnings.append(
                f"{scheme.id} has over {MAX_SCHEME_TERMS:,} mapped terms, so its derived mappings "
                "are not stored; `termhub map` still gives them"
            )
        elif scheme.id not in (CODES, STATEMENTS):
            schemes.append(scheme)

    facts = snapshot.index.rows(
        "SELECT DISTINCT subject, predicate, value FROM fact WHERE predicate != ?",
        snapshot.ours("origin"),
    )
    framework = crosswalk.knowledge.framework
    values = sorted({value for _, predicate, value in facts if predicate in framework.attribute})
    terms = [(s.id, t.uri, t.deprecated) for s in schemes for t in members[s.id]]
    premises = [facts, terms, [framework.lineage(value) for value in values]]
    return remembered(snapshot.folder.parent, premises, lambda: _best_links(crosswalk, schemes))


def _best_links(crosswalk: Crosswalk, schemes: list[Scheme]) -> Iterator[Link]:
    members = crosswalk.targets.members
    settled: set[tuple[str, str]] = set()
    for scheme in schemes:
        for term in members[scheme.id]:
            given = crosswalk.inputs.of_term(term, scheme.id)
            settled.update(
                (term.uri, step.to) for step in crosswalk.knowledge.direct.steps(term.uri)
            )
            for other in (other for other in schemes if other is not scheme):
                fits = [
                    f for f in crosswalk.matcher.fits(given, other) if not f.candidate.qualifier
                ]
                best = [fit for fit in fits if fit.distance == fits[0].distance]
                for fit in best:
                    uri, relation = fit.candidate.uri or "", fit.relation
                    is_guess = relation in ("narrowMatch", "relatedMatch")
                    if relation == "exactMatch" or (is_guess and len(best) > _MAX_TIED_GUESSES):
                        continue
                    if uri != term.uri and (term.uri, uri) not in settled:
                        settled.update([(term.uri, uri), (uri, term.uri)])
                        yield term.uri, SKOS + relation, uri
                        yield uri, SKOS + inverse(relation), term.uri


DERIVED_MAPPINGS = Derivation("derived-mappings", "Mappings derived through ROF", derive)
