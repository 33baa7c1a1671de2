"""Translate between any two vocabularies."""

from collections.abc import Sequence
from functools import cached_property

from termhub.errors import NotFoundError, TermhubError
from termhub.graph.index import Scheme
from termhub.graph.snapshot import Snapshot
from termhub.mapping import area0
from termhub.mapping.explaining import Explainer
from termhub.mapping.fields import fields_to_key
from termhub.mapping.knowledge import Knowledge
from termhub.mapping.reading.inputs import Inputs, Reading
from termhub.mapping.reasoning.matching import Matcher
from termhub.mapping.record_places import Unimarc
from termhub.mapping.results import Field, Match, OtherReading, Translation, Unmapped
from termhub.mapping.targets import Targets
from termhub.rdf.labels import Languages
from termhub.rdf.walks import grouped

MAX_MATCHES = 100
"""For one part of the input in one vocabulary."""
_MAX_OTHER_READINGS = 10


class AmbiguousError(TermhubError):
    """The input names terms that translate differently."""


class Crosswalk:
    def __init__(self, snapshot: Snapshot) -> None:
        self.knowledge = Knowledge(snapshot)
        self.targets = Targets(self.knowledge)
        self.matcher = Matcher(self.knowledge, self.targets)
        self.inputs = Inputs(self)
        self.explainer = Explainer(self.knowledge, self.matcher)

    @cached_property
    def unimarc(self) -> Unimarc:
        return Unimarc(self)

    def knows(self, uri: str) -> bool:
        """Whether this is a term that has ROF values or a link to a loaded term."""
        return uri in self.targets.uris

    def area0(self, text: str) -> area0.Statement:
        return area0.parse(text, self.knowledge.grammar)

    def translate(
        self,
        text: str,
        to: str | None,
        source: str | None = None,
        derived_only: bool = False,
        languages: Languages = (),
    ) -> Translation:
        """With no `to`, into every vocabulary. An input that is not understood is unmapped."""
        schemes = self.targets.named(to) if to else self.targets.principal
        within = self.targets.named(source) if source else []
        try:
            readings = self.inputs.readings(text, within)
        except NotFoundError as error:
            return Translation(text, None, None, (), (), (Unmapped(0, text, str(error)),))
        reading = self._likeliest(text, readings, schemes, derived_only)
        matches: list[Match] = []
        fields: list[Field] = []
        unmapped = []
        for part, given in enumerate(reading.parts):
            found = [
                (fit, self.explainer.match(part, given, fit, languages))
                for scheme in schemes
                for fit in self.matcher.fits(given, scheme, derived_only)[:MAX_MATCHES]
            ]
            matches += (match for _, match in found)
            fields += () if to else fields_to_key(self, found)
            if not found:
                unmapped.append(self.explainer.unmapped(part, given, schemes))
        return Translation(
            text,
            reading.label,
            reading.scheme,
            tuple(given.label for given in reading.parts),
            tuple(matches),
            tuple(unmapped),
            tuple(fields),
            self._others(reading, readings),
        )

    def _likeliest(
        self, text: str, readings: list[Reading], schemes: Sequence[Scheme], derived_only: bool
    ) -> Reading:
        """The first reading that has an answer; one in the target itself is the last resort.

        An answer is no reason to take a name for a code, or a well-known name for an obscure one.
        """
        readings = [reading for reading in readings if reading.kind == readings[0].kind]
        if len(readings) == 1:
            return readings[0]
        if len(schemes) == 1:
            readings = sorted(readings, key=lambda reading: reading.scheme == schemes[0].id)
        answered: dict[tuple[object, ...], Reading] = {}
        for reading in readings:
            if answered and reading.rank != next(iter(answered.values())).rank:
                break
            best = [self.matcher.fits(reading.parts[0], s, derived_only)[:1] for s in schemes]
            if any(best):
                answered.setdefault(tuple(fit.candidate for fits in best for fit in fits), reading)
        if len(answered) > 1:
            choices = "; ".join(
                f"'{r.label}' in {r.scheme} ({self._short(r)})" for r in answered.values()
            )
            raise AmbiguousError(
                f"'{text}' may be {choices}. Say which vocabulary it is from, or give its URI."
            )
        return next(iter(answered.values()), readings[0])

    def _others(self, chosen: Reading, readings: list[Reading]) -> tuple[OtherReading, ...]:
        """Each other concept once."""
        head = self.knowledge.categorizer.synonyms.head
        concepts = grouped((head(r.parts[0].uri or ""), r) for r in (chosen, *readings))
        others = [same[0] for same in concepts.values()][1 : _MAX_OTHER_READINGS + 1]
        return tuple(OtherReading(r.label, r.scheme, r.parts[0].uri) for r in others)

    def _short(self, reading: Reading) -> str:
        return self.knowledge.snapshot.prefixes.shorten(reading.parts[0].uri or "")
