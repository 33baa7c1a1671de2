"""The derived mappings: each term's best matches in every other vocabulary.

Only what is certain becomes a SKOS mapping. What is usual is a th:usualMatch, and what is merely
possible is not stored: nor, then, is the skos:narrowMatch that mirrors a skos:broadMatch.
"""

from collections.abc import Iterator

from termhub.graph.index import Scheme
from termhub.graph.memo import remembered
from termhub.graph.namespaces import SKOS
from termhub.graph.nodes import Link
from termhub.graph.recipe import Derivation
from termhub.graph.snapshot import Snapshot
from termhub.mapping.crosswalk import Crosswalk
from termhub.mapping.direct import Chain
from termhub.mapping.knowledge import CODES, STATEMENTS
from termhub.mapping.sides import Fit, Given
from termhub.mapping.targets import MAX_SCHEME_TERMS


def derive(snapshot: Snapshot) -> list[Link]:
    """For pairs of terms that no file links already."""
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
    parents = [crosswalk.knowledge.direct.parents(uri) for _, uri, _ in terms]
    premises = [facts, terms, parents, [framework.lineage(value) for value in values]]
    return remembered(snapshot.folder.parent, premises, lambda: _best_links(crosswalk, schemes))


def _best_links(crosswalk: Crosswalk, schemes: list[Scheme]) -> Iterator[Link]:
    direct, usual = crosswalk.knowledge.direct, crosswalk.knowledge.snapshot.ours("usualMatch")
    found: dict[tuple[str, str], str] = {}
    for scheme in schemes:
        for term in (term.uri for term in crosswalk.targets.members[scheme.id]):
            stated = {term, *(step.to for step in (*direct.steps(term), *direct.hedged(term)))}
            for fit in _best_fits(crosswalk, term, scheme, schemes):
                if (other := fit.candidate.uri or "") in stated:
                    continue
                if fit.certainty == "usual":
                    found.setdefault((term, other), usual)
                elif fit.relation != "exactMatch":
                    found.setdefault((term, other), SKOS + fit.relation)
    return ((subject, predicate, value) for (subject, value), predicate in found.items())


def _best_fits(
    crosswalk: Crosswalk, term: str, own: Scheme, schemes: list[Scheme]
) -> Iterator[Fit]:
    """What is usual is kept only in the lists that a record takes its codes from."""
    targets, matcher = crosswalk.targets, crosswalk.matcher
    given = Given(
        "", (crosswalk.knowledge.categorizer.of(term),), (Chain.start(term),), term, own.id
    )
    for scheme in (scheme for scheme in schemes if scheme is not own):
        is_keyed = scheme.id in targets.exhaustive or scheme.id in targets.classifying
        for fit in matcher.fits(given, scheme, at_least="usual" if is_keyed else "certain"):
            is_plain = not (fit.candidate.qualifier or fit.candidate.is_deprecated)
            if (
                fit.tier == 0
                and is_plain
                and (fit.certainty, fit.relation) != ("usual", "relatedMatch")
            ):
                yield fit


DERIVED_MAPPINGS = Derivation("derived-mappings", "Mappings derived through ROF", derive)
