"""Translate between any two vocabularies."""

from collections.abc import Sequence

from termhub.errors import NotFoundError, TermhubError
from termhub.graph.index import Scheme
from termhub.graph.labels import Languages
from termhub.graph.snapshot import Snapshot
from termhub.mapping import area0
from termhub.mapping.explaining import Explainer
from termhub.mapping.inputs import Inputs, Reading
from termhub.mapping.knowledge import Knowledge
from termhub.mapping.matching import Matcher
from termhub.mapping.results import Match, Translation, Unmapped
from termhub.mapping.targets import Targets

MAX_MATCHES = 100
"""For one part of the input in one vocabulary."""


class AmbiguousError(TermhubError):
    """The input names terms that translate differently."""


class Crosswalk:
    def __init__(self, snapshot: Snapshot) -> None:
        self.knowledge = Knowledge(snapshot)
        self.targets = Targets(self.knowledge)
        self.inputs = Inputs(self.knowledge, self.targets)
        self.matcher = Matcher(self.knowledge, self.targets)
        self.explainer = Explainer(self.knowledge, self.matcher)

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
        unmapped = []
        for part, given in enumerate(reading.parts):
            before = len(matches)
            for scheme in schemes:
                fits = self.matcher.fits(given, scheme, derived_only)[:MAX_MATCHES]
                matches += (self.explainer.match(part, given, f, fits, languages) for f in fits)
            if len(matches) == before:
                unmapped.append(self.explainer.unmapped(part, given, schemes))
        parts = tuple(given.label for given in reading.parts)
        return Translation(
            text, reading.label, reading.scheme, parts, tuple(matches), tuple(unmapped)
        )

    def _likeliest(
        self, text: str, readings: list[Reading], schemes: Sequence[Scheme], derived_only: bool
    ) -> Reading:
        """The first reading that has an answer; one in the target itself is the last resort."""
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

    def _short(self, reading: Reading) -> str:
        return self.knowledge.snapshot.prefixes.shorten(reading.parts[0].uri or "")
