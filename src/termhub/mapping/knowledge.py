"""All that the crosswalk knows of one snapshot, each piece read when it is first needed."""

from functools import cached_property

from termhub.graph.snapshot import Snapshot
from termhub.mapping.area0.grammar import Grammar
from termhub.mapping.maps.categorizing import Categorizer
from termhub.mapping.maps.category_codes import Codes
from termhub.mapping.maps.direct import DirectMaps
from termhub.mapping.maps.facts import Facts
from termhub.mapping.maps.framework import Framework
from termhub.mapping.maps.frequencies import Frequencies
from termhub.mapping.maps.refinements import Refinements

STATEMENTS, CODES = "isbd", "rof-category"
"""The ids of the two schemes whose members are composed rather than listed."""


class Knowledge:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.index = snapshot, snapshot.index
        self.facts = Facts(snapshot)
        self.direct = DirectMaps(self.facts)
        self.framework = Framework(self.facts)
        self.refinements = Refinements(self.framework)
        self.categorizer = Categorizer(self.framework, self.direct, self.refinements)
        self.frequencies = Frequencies(self.direct, self.categorizer.synonyms)

    @cached_property
    def grammar(self) -> Grammar:
        return Grammar(self.facts)

    @cached_property
    def codes(self) -> Codes:
        return Codes(self.framework)
