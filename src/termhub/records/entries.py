"""A 336, 337 or 338 as a cataloguer keyed it."""

from typing import NamedTuple

from termhub.rdf.text import fold
from termhub.records.lists import Lists, Type
from termhub.records.model import Field
from termhub.spelling import nearest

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

    def is_sound(self, lists: Lists) -> bool:
        """Whether all its parts agree. If not, which is right is for a cataloguer to say."""
        types = set(self.types)
        return (
            bool(types)
            and all(type.code and not type.is_deprecated for type in types)
            and (not self.source or lists.tag_of_source.get(self.source) == self.field.tag)
            and all(types.intersection(named) for named in self.terms.values())
            and types.issuperset([*self.codes.values(), *self.linked])
        )


def read_entry(field: Field, lists: Lists) -> Entry:
    source, _, language = field.value("2").lower().strip(_DEBRIS).partition("/")
    terms = {text: lists.named(text, field.tag) for text in field.values("a")}
    codes = {text: lists.by_code.get((field.tag, fold(text))) for text in field.values("b")}
    linked = [type for uri in field.values("0") + field.values("1") if (type := lists.at(uri))]
    is_near = source.startswith("rda") or nearest(source, lists.tag_of_source, 0.8)
    return Entry(field, source, language, terms, codes, linked, bool(source and not is_near))
