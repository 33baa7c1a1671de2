"""A 336, 337 or 338 as a cataloguer keyed it."""

from typing import NamedTuple

from termhub.graph.text import fold
from termhub.records.lists import Lists, Type
from termhub.records.model import Field

_DEBRIS = " .,;:="


class Entry(NamedTuple):
    field: Field
    source: str
    """$2 in lower case, without its language and stray punctuation."""
    language_code: str
    terms: dict[str, list[Type]]
    """What each $a may name in this field's list."""
    codes: dict[str, Type | None]
    linked: list[Type]
    is_foreign: bool
    """Its $2 names a list that is not RDA's, nor a misspelling of one."""

    @property
    def is_empty(self) -> bool:
        return not (self.terms or self.codes or self.field.values("0") or self.field.values("1"))

    @property
    def types(self) -> list[Type]:
        """What it says: by its terms where they leave no doubt, else by its codes or URIs."""
        coded = [type for type in self.codes.values() if type]
        named = [types[0] for types in self.terms.values() if len(types) == 1]
        found = named if len(named) >= len(coded) and named else coded or self.linked
        return [] if self.is_foreign else [t for t in found if t.tag == self.field.tag]


def read_entry(field: Field, lists: Lists) -> Entry:
    source, _, language = field.value("2").lower().strip(_DEBRIS).partition("/")
    terms = {text: lists.named(text, field.tag) for text in field.values("a")}
    codes = {text: lists.by_code.get((field.tag, fold(text))) for text in field.values("b")}
    linked = [type for uri in field.values("0") + field.values("1") if (type := lists.at(uri))]
    is_foreign = bool(source) and not source.startswith(("rd", "ra"))
    return Entry(field, source, language, terms, codes, linked, is_foreign)
