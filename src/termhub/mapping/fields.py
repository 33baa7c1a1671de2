"""The answer as the fields that a cataloguer would key."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from termhub.mapping.area0.grammar import write
from termhub.mapping.knowledge import STATEMENTS
from termhub.mapping.record_places import marc_lists
from termhub.mapping.results import Field, Match
from termhub.mapping.sides import Fit

if TYPE_CHECKING:
    from termhub.mapping.crosswalk import Crosswalk

_MAX_CHOICES = 4
_CARRIER_TAG = "338"

Found = list[tuple[Fit, Match]]


def fields_to_key(crosswalk: "Crosswalk", found: Found) -> list[Field]:
    """Each field that is certain or usual; failing that, its commonest few choices."""
    marc, carriers = [], []
    for scheme, tag, source in marc_lists(crosswalk):
        for _, match in _best([pair for pair in found if pair[1].scheme == scheme.id]):
            text = f"## $a {match.label} $b {match.notation} $2 {source}"
            marc.append(_field("MARC 21", tag, text, match))
            if tag == _CARRIER_TAG and not match.is_guess:
                carriers.append(
                    _field("UNIMARC", "183", f"## $a {match.notation} $2 {source}", match)
                )
    statements = [pair for pair in found if pair[1].scheme == STATEMENTS]
    return [*marc, *_area_0(crosswalk, statements), *carriers]


def _best(found: Found) -> Found:
    current = [(fit, match) for fit, match in found if not fit.candidate.is_deprecated]
    sure = [(fit, match) for fit, match in current if not match.is_guess]
    return [pair for pair in sure if pair[1].tier == sure[0][1].tier] or current[:_MAX_CHOICES]


def _area_0(crosswalk: "Crosswalk", statements: Found) -> Iterator[Field]:
    """The fullest statement that is no guess, as text and in UNIMARC's codes."""
    sure = [
        (fit.candidate.part, m) for fit, m in statements if fit.candidate.part and not m.is_guess
    ]
    if not sure:
        return
    _, best = max(sure, key=lambda pair: (bool(pair[0].form), bool(pair[0].media)))
    tied = [part for part, match in sure if match.tier == best.tier]
    # Two published statements are alternatives; two composed ones are two contents of one resource.
    parts = tied if best.relation == "broadMatch" else tied[:1]
    yield _field("ISBD", "Area 0", write(parts), best)
    unimarc, statement = crosswalk.unimarc, crosswalk.targets.statement
    whole = (unimarc.with_senses(part, statement(part).category) for part in parts)
    coded = (field for part in whole for field in unimarc.encode(part).items())
    lines = (
        (
            tag,
            "#1"
            + "".join(f" ${code} {text.replace(' ', '#')}" for code, text in subfields.items()),
        )
        for tag, subfields in coded
    )
    yield from (
        _field("UNIMARC", tag, text, best)
        for tag, text in sorted(dict.fromkeys(lines), key=lambda line: line[0])
    )


def _field(format: str, tag: str, text: str, match: Match) -> Field:
    keyed = text if format == "ISBD" else f"{tag} {text}"
    return Field(match.part, format, tag, keyed, match.certainty, match.why)
