"""The components of a resource, each with its types in RDA's terms and in ISBD's."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from termhub.mapping.area0.grammar import Part, Word
from termhub.mapping.area0.parser import parse
from termhub.mapping.maps.category import Category
from termhub.records.entries import read_entry
from termhub.records.lists import CARRIER, CONTENT, MEDIA, TAGS, Lists, Type
from termhub.records.model import Record


@dataclass
class Component:
    """What one $3 or $6 ties together. `forms` and `media` are filled if ISBD's were keyed."""

    name: str = ""
    types: list[Type] = field(default_factory=list)
    forms: list[Part] = field(default_factory=list)
    media: list[Word] = field(default_factory=list)

    def of(self, tag: str) -> list[Type]:
        return list(dict.fromkeys(type for type in self.types if type.tag == tag))


def marc21_components(record: Record, lists: Lists) -> list[Component]:
    by_key: dict[str, Component] = {}
    for own in record.fields(TAGS):
        if types := read_entry(own, lists).types:
            name = own.value("3").strip(" .,:;")
            key = name.casefold() or own.value("8").partition("\\")[0].partition(".")[0]
            by_key.setdefault(key, Component(name)).types += types
    return with_shared(by_key)


def with_shared(by_key: dict[str, Component]) -> list[Component]:
    """A field that names no component holds for each that lacks such a field."""
    shared = by_key.get("")
    if shared is None or len(by_key) == 1:
        return list(by_key.values())
    named = [component for key, component in by_key.items() if key]
    lacking = {tag for tag in TAGS for component in named if not component.of(tag)}
    for component in named:
        component.types += [t for tag in TAGS if not component.of(tag) for t in shared.of(tag)]
    is_used_up = all(type.tag in lacking for type in shared.types) and not shared.forms
    return named if is_used_up else list(by_key.values())


class Isbd:
    """Components as Area 0 has them."""

    def __init__(self, lists: Lists) -> None:
        self.lists, self.knowledge = lists, lists.crosswalk.knowledge
        self.part = cache(self._part)

    def _part(self, type: Type) -> Part:
        """A content type's part has a media type if that content needs one."""
        to = "isbd" if type.tag == CONTENT else "isbd-media"
        grammar, matches = self.knowledge.grammar, self.lists.crosswalk.translate(type.uri, to)
        statements = (parse(match.label, grammar, fragment=True) for match in matches.sure(0, to))
        parts = [part for statement in statements for part in statement.parts]
        return min(parts, default=Part(), key=lambda part: len(part.words))

    def forms(self, component: Component) -> list[Part]:
        return component.forms or [p for p in map(self.part, component.of(CONTENT)) if p.form]

    def media(self, component: Component) -> list[Word]:
        """A streamed film is keyed as video and computer; its carrier says which one counts."""
        carried = self.lists.media_of(component.of(CARRIER))
        types = [t for t in component.of(MEDIA) if t in carried] or component.of(MEDIA) or carried
        return component.media or [word for t in types if (word := self.part(t).media)]

    def parts(self, component: Component) -> Iterator[Part]:
        """Pair the content forms with the media types.

        A form that needs one of them, as performed music needs audio, takes it. The other forms
        share the spare ones: in order if there are as many, and else each takes them all.
        """
        forms, media = self.forms(component), self.media(component)
        free = [form for form in forms if form.media not in media]
        spare = [word for word in media if all(form.media != word for form in forms)]
        shared = spare or media
        for form in forms:
            own: list[Word | None]
            if form in free:
                own = [shared[free.index(form)]] if len(free) == len(shared) else [*shared]
            elif free:
                own = [form.media]
            else:  # No other form would take the spare ones, and they must not be lost.
                own = [form.media, *spare]
            yield from (replace(form, media=word) for word in own)

    def with_senses(self, form: Part, types: list[Type]) -> Part:
        """With the sense of the content type that the form stands for."""
        own = (self.knowledge.categorizer.of(t.uri) for t in types if self.part(t) == form)
        return self.lists.crosswalk.unimarc.with_senses(form, next(own, Category()))
