"""Where MARC 21 and UNIMARC keep the types, and how UNIMARC codes a statement."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from termhub.graph.index import Scheme
from termhub.mapping.area0.grammar import Part, Word
from termhub.mapping.maps.category import Category
from termhub.rdf.labels import Role
from termhub.rdf.walks import grouped

if TYPE_CHECKING:
    from termhub.mapping.crosswalk import Crosswalk

_PLACE = re.compile(r"(\d{3}) \$(\w)/(\d+)(?:-(\d+))?")


class MarcList(NamedTuple):
    """One of MARC 21's three lists, the field that takes it, and its code for $2."""

    scheme: Scheme
    tag: str
    source: str


def marc_lists(crosswalk: "Crosswalk") -> list[MarcList]:
    facts = crosswalk.knowledge.facts
    tags, sources = facts.ours("marcField"), facts.ours("sourceCode")
    found = (
        MarcList(scheme, tags[uri][0], sources[uri][0])
        for scheme in facts.index.schemes.values()
        if (uri := scheme.resource.uri) in tags and uri in sources
    )
    return sorted(found, key=lambda entry: entry.tag)


class _Slot(NamedTuple):
    tag: str
    subfield: str
    start: int
    width: int
    words: dict[str, Word]
    """The ISBD term for each code."""
    not_applicable: str


class Unimarc:
    """Area 0 to and from the coded subfields of UNIMARC 181 and 182."""

    def __init__(self, crosswalk: "Crosswalk") -> None:
        self._knowledge = crosswalk.knowledge
        self._slots = sorted(_slots(crosswalk), key=lambda slot: slot[:3])

    def with_senses(self, part: Part, category: Category) -> Part:
        """UNIMARC codes the sense even where a statement leaves it understood."""
        of, stated = self._knowledge.categorizer.of, {word.scheme for word in part.qualifiers}
        words = self._knowledge.grammar.words.values()
        open = (word for word in words if word.is_repeatable and word.scheme not in stated)
        senses = (word for word in open if frozenset() < of(word.uri).values <= category.values)
        return replace(part, qualifiers=(*part.qualifiers, *senses))

    def encode(self, part: Part) -> dict[str, dict[str, str]]:
        """The subfields of each field, with a space for a position that is not used."""
        fields: dict[str, dict[str, str]] = {}
        for (tag, subfield), slots in grouped((slot[:2], slot) for slot in self._slots).items():
            text = "".join(
                self._codes(slot, part).ljust(slot.width)[: slot.width] for slot in slots
            )
            if text.strip() and (subfield == "a" or tag in fields):
                fields.setdefault(tag, {})[subfield] = text
        return fields

    def decode(self, tag: str, subfield: str, text: str) -> tuple[list[Word], list[str]]:
        """The terms that a subfield codes, and the characters that code nothing."""
        words, unknown = [], []
        for slot in self._slots:
            if slot[:2] == (tag, subfield) and slot.words:
                for code in text[slot.start : slot.start + slot.width]:
                    if code in slot.words:
                        words.append(slot.words[code])
                    elif code not in " #|x":
                        unknown.append(code)
        return words, unknown

    def _codes(self, slot: _Slot, part: Part) -> str:
        code_of = {word: code for code, word in slot.words.items()}
        codes = "".join(code_of[word] for word in part.words if word in code_of)
        is_open_question = part.form and any(part.form.uri in w.only_with for w in code_of)
        return codes or ("" if is_open_question else slot.not_applicable)


def _slots(crosswalk: "Crosswalk") -> Iterator[_Slot]:
    knowledge = crosswalk.knowledge
    index, places = knowledge.index, knowledge.facts.ours("unimarcPlace")
    for scheme in index.schemes.values():
        if not (place := _PLACE.fullmatch(places.get(scheme.resource.uri, [""])[0])):
            continue
        words: dict[str, Word] = {}
        spare = ""
        for member in index.members(scheme):
            code = next(n.text for n in index.labels(member) if n.role == Role.NOTATION)
            steps = knowledge.direct.steps(member.uri)
            spare = spare if steps else code
            for word in filter(None, (knowledge.grammar.words.get(step.to) for step in steps)):
                words[code] = word
        start = int(place[3])
        yield _Slot(place[1], place[2], start, int(place[4] or start) - start + 1, words, spare)
