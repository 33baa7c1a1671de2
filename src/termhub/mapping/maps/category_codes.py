"""The Framework's category codes, such as 1133 for text and 867 for an online resource."""

from termhub.mapping.maps.category import Category
from termhub.mapping.maps.framework import CARRIER, CONTENT, Framework

UNKNOWN = "?"


class Codes:
    """One digit for each base attribute of a side; `?` stands for an attribute with no value."""

    def __init__(self, framework: Framework) -> None:
        facts, place = framework.facts, framework.facts.numbers("position")
        self._attributes = {
            side: sorted((a for a in place if framework.side.get(a) == side), key=place.__getitem__)
            for side in (CONTENT, CARRIER)
        }
        digits = ((framework.value(uri), digit) for uri, (digit, *_) in facts.ours("digit").items())
        self._digit = {value: digit for value, digit in digits if value}

    def read(self, code: str) -> Category | None:
        by_digit = {(value.attribute, digit): value for value, digit in self._digit.items()}
        for attributes in self._attributes.values():
            if len(code) == len(attributes):
                known = [pair for pair in zip(attributes, code, strict=True) if pair[1] != UNKNOWN]
                if known and all(pair in by_digit for pair in known):
                    return Category(frozenset(by_digit[pair] for pair in known))
        return None

    def write(self, category: Category, side: str) -> str:
        digits = {v.attribute: self._digit[v] for v in category.values if v in self._digit}
        return "".join(digits.get(attribute, UNKNOWN) for attribute in self._attributes[side])
