"""Read whole fields as they are copied from a record: 007, 336 to 338, 181 to 183."""

import re
from typing import TYPE_CHECKING, NamedTuple

from termhub.errors import NotFoundError
from termhub.graph.index import Resource
from termhub.mapping.area0.grammar import Part, Word
from termhub.mapping.reading.names import Names
from termhub.mapping.record_places import marc_lists

if TYPE_CHECKING:
    from termhub.mapping.crosswalk import Crosswalk

Found = tuple[Resource, str] | Part
"""A term with the id of its scheme, or a part of a statement."""

_MARKS = "$\u01c2\u2021|\x1f"
_START = r"=?\s*(33[678]|18[123])\b[ \t]*(?:[#\\_\d.]{1,2}(?=[\s" + _MARKS + r"]))?"
_FIELD = re.compile(rf"(?:^|(?<=\s)){_START}(?=.*[{_MARKS}])", re.DOTALL)
_SUBFIELD = re.compile(rf"[{_MARKS}]\$?([a-z0-9])")
_TAG_007 = re.compile(r"=?\s*007\b[\s#_\\]*")
_OCLC_007 = re.compile(
    r"(?:[$\u01c2\u2021]a ?)?(\w) *[$\u01c2\u2021]b ?([\w|])(?: *[$\u01c2\u2021]\w.*)?"
)
_START_OF_007 = re.compile(r"[a-z]([a-z| ]([ |urof][ -~]*)?)?")
_FIELD_007 = "marc-007"
_UNIMARC = {"181": ("336", "c"), "182": ("337", "c"), "183": ("338", "a")}
"""The MARC 21 field whose codes each takes, and the subfield that has them."""
_BLANKS = str.maketrans("#\\_^", "    ")


class Pasted(NamedTuple):
    tag: str
    """Empty if the subfields came without one."""
    subfields: list[tuple[str, str]]

    def values(self, code: str) -> list[str]:
        return [text for own, text in self.subfields if own == code and text.strip()]


def data_fields(text: str) -> list[Pasted]:
    """In the notations of MarcEdit, OCLC, Aleph and the manuals.

    >>> data_fields("338  volume \u01c2b nc")
    [Pasted(tag='338', subfields=[('a', 'volume '), ('b', 'nc')])]
    """
    before, *rest = _FIELD.split(text)
    if before.strip():
        return [_field("", text)] if re.search(rf"[{_MARKS}]\$?2", text) else []
    return [_field(tag, body) for tag, body in zip(rest[::2], rest[1::2], strict=True)]


def _field(tag: str, body: str) -> Pasted:
    """A bar marks a subfield only where nothing else does, since it is also the fill character."""
    marks = _MARKS.replace("|", "")
    pattern = re.compile(rf"[{marks}]\$?([a-z0-9])") if set(marks) & set(body) else _SUBFIELD
    first, *rest = pattern.split(body)
    subfields = [("a", first.lstrip())] if first.strip(" \t#\\_") else []
    spaced = all(text.startswith(" ") for text in rest[1::2])
    texts = (text.removeprefix(" ") if spaced else text for text in rest[1::2])
    return Pasted(tag, subfields + list(zip(rest[::2], texts, strict=True)))


class PastedFields:
    def __init__(self, crosswalk: "Crosswalk", names: Names) -> None:
        self.crosswalk, self.names, self.targets = crosswalk, names, crosswalk.targets
        self._head = crosswalk.knowledge.categorizer.synonyms.head
        patterns = crosswalk.knowledge.facts.ours("laterPositions").items()
        self._whole_007 = {
            term[-1]: rf"\w[\w|][ |u]{own[0]}[ -~]{{0,20}}" for term, own in patterns
        }

    def read(self, text: str, ids: set[str]) -> list[Found]:
        """Nothing if it is no field; `NotFoundError` if it is one that cannot be believed."""
        if (not ids or _FIELD_007 in ids) and (code := self._code_of_007(text, bool(ids))):
            hits = [hit for hit in self.names.find(code, {_FIELD_007}) if hit.kind == "code"]
            if hits:
                return [(hits[0].term, _FIELD_007)]
            if ids or _TAG_007.match(text):
                raise NotFoundError(f"Field 007 has no code '{code}'.")
        fields = data_fields(text)
        coded = [field for field in fields if field.tag in ("181", "182") and not field.values("c")]
        types = [type for field in fields if field not in coded for type in self._types(field)]
        return [*types, *self._statement(coded)]

    def _code_of_007(self, text: str, is_expected: bool) -> str | None:
        """Its first two positions. Unless a 007 is expected, the rest must fit its category."""
        tag = _TAG_007.match(text)
        body = text[tag.end() if tag else 0 :].lower()
        if oclc := _OCLC_007.fullmatch(body):
            return (oclc[1] + oclc[2]).rstrip("|")
        body = body.translate(_BLANKS)
        is_whole = body[:1] in self._whole_007 and re.fullmatch(self._whole_007[body[0]], body)
        if is_whole or (
            (tag or (is_expected and not body[2:].isalpha())) and _START_OF_007.fullmatch(body)
        ):
            return body[:2].rstrip(" |")
        return None

    def _types(self, field: Pasted) -> list[Found]:
        """What a field says in RDA's terms and MARC's codes, which must agree."""
        tag, code = _UNIMARC.get(field.tag, (field.tag, "b"))
        source = "".join(field.values("2")).strip().lower()
        lists = marc_lists(self.crosswalk)
        own = next(
            (m for m in lists if m.tag == tag or (not tag and source.startswith(m.source))), None
        )
        if own is None:
            return []
        terms, codes = (
            [self._named(text, own.scheme.id, field.tag or own.tag) for text in field.values(c)]
            for c in ("a", code)
        )
        fewer, more = sorted((terms, codes), key=len)
        if not all(any(named & other for other in more) for named in fewer):
            raise NotFoundError(f"The term and the code in {own.tag} disagree; give one of them.")
        heads = dict.fromkeys(min(named) for named in (*terms, *codes) if len(named) == 1)
        if terms and not heads:
            raise NotFoundError(f"Several types of {own.tag} have that name; give the code too.")
        uris = (self.targets.by_head(own.scheme)[head][0].uri or "" for head in heads)
        return [
            (term, own.scheme.id) for term in filter(None, map(self.targets.index.resource, uris))
        ]

    def _named(self, text: str, scheme: str, tag: str) -> set[str]:
        """The heads of the types of one list that have this name or code."""
        uris = (hit.term.uri for hit in self.names.find(text.strip(), set(self.targets.exhaustive)))
        if heads := {self._head(uri) for uri in uris if scheme in self.targets.all_lists(uri)}:
            return heads
        raise NotFoundError(f"'{text.strip()}' is no term or code of field {tag}.")

    def _statement(self, fields: list[Pasted]) -> list[Part]:
        """Each content form of 181, with the media type of 182 if there is just one."""
        groups: dict[str, list[list[Word]]] = {"181": [], "182": []}
        for field in fields:
            for code, text in field.subfields:
                words, unknown = self.crosswalk.unimarc.decode(field.tag, code, text.rstrip())
                if unknown:
                    raise NotFoundError(f"'{unknown[0]}' is no code of {field.tag} ${code}.")
                if words and (code == "a" or not groups[field.tag]):
                    groups[field.tag].append(words)
                elif words:
                    groups[field.tag][-1] += words
        forms, media = groups.values()
        joined = [form + media[0] for form in forms] if forms and len(media) == 1 else forms + media
        return [Part.from_words(words) for words in joined]
