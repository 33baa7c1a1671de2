"""What one heading says of its column."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from termhub.rdf.namespaces import SKOS, TYPE
from termhub.rdf.nodes import is_iri
from termhub.rdf.text import fold
from termhub.sources.sheets.bundled_terms import names
from termhub.sources.sheets.headings import SHEET, headings, language_tag, squeezed

Kind = Literal[
    "uri",  # the row's URI
    "id",  # the end of the row's URI
    "subject",  # a bundled term, by its label
    "level",  # a label, in one of the columns that lay out a hierarchy
    "depth",  # the row's level in the hierarchy, as a number
    "use",  # the preferred term for the row's label
    "language",  # of the row's text, or of one column's
    "datatype",  # of the row's notation
    "link",  # URIs or other rows
    "value",  # values of an ROF attribute
    "any",  # URIs, or else text
    "text",
    "code",
    "date",
    "flag",
    "status",
    "type",
]
Namespace = Callable[[str], str | None]
"""Gives the namespace of a prefix."""

LABEL = SKOS + "prefLabel"
_LONGEST = 200
_TAGGED = re.compile(
    r"\*?(?P<name>.*?)(?:\[\d+\])?(?:(?:@|(?<=[\]l])_|_(?=\w\w$))(?P<tag>[a-z]{2,3}(?:-\w+)*))?(?:\[\d+\])?",
    re.I | re.S,
)
_PROPERTY = re.compile(
    r"(?P<inverse>\^)?(?P<name><[^<> ]+>|[^\s^(]+)"
    r"(?:\^\^(?P<datatype>[^\s(]+))? ?(?:\((?P<options>.*)\))?"
)
_OPTION = re.compile(r'(\w+) ?= ?(?:["“]([^"”]*)["”]|([^\s,]+))')
_LINKS = re.compile(
    r"Match$|Scheme$|TopConcept|ConceptOf$|#(type|broader|narrower|related|member)$|regap/"
)
_LANGUAGE_AT = (
    re.compile(r"(?P<name>.+?) ?[(\[](?P<language>[^()\[\]]+)[)\]]"),
    re.compile(r"(?P<name>.+?)(?: in | ?[-_.:/@] ?| )(?!(?:id|no)$)(?P<language>\w+)", re.I),
    re.compile(r"(?P<name>.+?)[-_.:/@ ](?P<language>\w\w[-_]\w+)"),
    re.compile(r"(?!(?:id|no)\W)(?P<language>\w+)[-_ ](?P<name>.+)", re.I),
)


class Column(NamedTuple):
    heading: str
    kind: Kind
    predicate: str
    """For `subject`, the start of the ids of the schemes to look in."""
    language: str | None = None
    is_original: bool = False
    """Format version 1 understood the heading, and so may have minted URIs from its cells."""
    is_vague: bool = False
    datatype: str | None = None
    separator: str | None = None
    is_inverse: bool = False
    about: str = ""
    """For `language`, the property whose language it gives. Else the column of the subject."""
    level: int = 0

    @property
    def is_label(self) -> bool:
        return self.kind == "level" or (self.predicate == LABEL and not self.about)

    @property
    def is_key(self) -> bool:
        return self.kind in ("uri", "id", "subject")


def known_namespace(prefix: str) -> str | None:
    return names().prefixes.get(prefix) or headings().prefixes.get(prefix)


@lru_cache(4096)
def column(heading: str, namespace: Namespace = known_namespace) -> Column | None:
    """None, for a heading that is not understood.

    >>> column("Preferred label (French)").language, column("Parent ID").kind
    ('fr', 'link')
    """
    text = " ".join(heading.split())
    if not text or len(text) > _LONGEST:
        return None
    original = _original(text, namespace)
    if variant := _listed(text, headings().variants, text):  # `term_id` is no Indonesian term.
        return variant._replace(is_original=original is not None)
    if original:
        return original._replace(is_original=True)
    return property_column(text, namespace) or _written_freely(text)


def scheme_column(heading: str, namespace: Namespace) -> Column | None:
    """The same for the name of a property of the scheme, which stands before its value."""
    text = " ".join(heading.split())
    return property_column(text, namespace) or _listed(text, headings().of_scheme, text)


def property_column(heading: str, namespace: Namespace) -> Column | None:
    """A heading that is a property's prefixed name or URI, with the options of SKOS Play!."""
    if not (parts := _PROPERTY.fullmatch(heading)):
        return None
    name, language = _untagged(parts["name"])
    predicate, datatype = (_expanded(text or "", namespace) for text in (name, parts["datatype"]))
    options = {name: a or b for name, a, b in _OPTION.findall(parts["options"] or "")}
    unknown = options.keys() - {"separator", "lookupColumn", "subjectColumn", "id"}
    if not predicate or unknown or bool(parts["datatype"]) != bool(datatype):
        return None
    if parts["options"] and not options:
        return None
    predicate = {p.casefold(): p for p in headings().kinds}.get(predicate.casefold(), predicate)
    predicate = names().canonical.get(predicate, predicate)
    kind = headings().kinds.get(predicate, "any")
    if predicate in names().attributes.values():
        kind = "value"
    elif (
        parts["inverse"] or "lookupColumn" in options or (_LINKS.search(predicate) and not language)
    ):
        kind = "type" if predicate == TYPE else "link"
    elif datatype or (language and kind == "any"):
        kind = "code" if kind == "code" else "text"
    return Column(
        heading,
        cast(Kind, kind),
        predicate,
        language,
        datatype=datatype,
        separator=options.get("separator"),
        is_inverse=bool(parts["inverse"]),
        about=options.get("subjectColumn", ""),
    )


def _expanded(name: str, namespace: Namespace) -> str | None:
    prefix, _, local = name.strip("<>").partition(":")
    start = prefix + ":" if local.startswith("//") else local and namespace(prefix)
    start = start or (local and namespace(prefix.lower()))
    return start + local if start and is_iri(start + local) else None


def _untagged(text: str) -> tuple[str, str | None]:
    """The name and language in `label@fr`, or in the Registry's `*label[0]_fr`."""
    parts = _TAGGED.fullmatch(text)
    assert parts is not None
    return parts["name"].strip(), parts["tag"]


def _listed(name: str, table: dict[str, str], heading: str) -> Column | None:
    if not (uri := table.get(key := squeezed(name))):
        return None
    kind = cast(Kind, headings().kinds[uri])
    return Column(heading, kind, uri, is_vague=key in headings().vague)


def _original(text: str, namespace: Namespace) -> Column | None:
    if found := _listed(text, headings().original, text):
        return found
    name, language = _untagged(text)
    if found := _listed(name, headings().original, text):
        is_spurious = found.kind == "code" and "@" not in text  # the Registry's `notation[0]_en`
        return found._replace(language=None if is_spurious else language)
    if re.fullmatch(r"[\w-]+:[\w-]+", name):
        found = property_column(f"{name}@{language}" if language else name, namespace)
        return found and found._replace(heading=text)
    words = fold(re.sub(r"\(.*\)", "", name)).removeprefix("rof ").removeprefix("has ")
    if attribute := _attribute(words):
        return Column(text, "value", attribute)
    family, _, rest = words.partition(" ")
    families = {id.split("-")[0] for id in names().terms}
    is_subject = rest in ("label", "compound label") and family in families
    return Column(text, "subject", family) if is_subject else None


def _attribute(words: str) -> str | None:
    """The Registry shortens two names: "Storage Medium" and "Form/Genre"."""
    for name, uri in names().attributes.items():
        if words in (name, name.removesuffix(" format"), name.replace(" or ", " ")):
            return uri
    return None


def _written_freely(text: str) -> Column | None:
    plain = unicodedata.normalize("NFKC", text)
    name, language = _untagged(re.sub(r"(?i) ?(\((required|optional|s)\)|[*:]+$)", "", plain))
    if found := _named(name, text):
        return found._replace(language=language)
    for parts in filter(None, (pattern.fullmatch(name) for pattern in _LANGUAGE_AT)):
        if found := _named(parts["name"], text):
            again = _named(parts["language"], text)
            if again and again.predicate == found.predicate:  # "Broader term (BT)"
                return found
            if found.kind in ("text", "level", "link") and (tag := language_tag(parts["language"])):
                return found._replace(language=tag)
    if of := re.fullmatch(r"(.+) lang(?:uage)?(?: code| tag)?", fold(name)):
        found = _named(of[1], text)
        return found and Column(text, "language", SHEET + "language", about=found.predicate)
    tag = language_tag(name) if fold(name) != "no" else None
    return Column(text, "text", LABEL, tag, is_vague=True) if tag else None


def _named(name: str, heading: str) -> Column | None:
    """By its words alone: plural or not, numbered or not."""
    known, words = headings(), re.findall(r"\d+|[^\d ]+", fold(name).removeprefix("has "))
    numbers = [int(word) for word in words if word.isdecimal()]
    words = [word for word in words if not word.isdecimal()]
    if known.is_a("rank", name):
        return Column(heading, "level", LABEL, is_vague=True)
    if len(numbers) == 1 and (levels := [w for w in words if known.is_a("level", w)]):
        rest = [word for word in words if word not in levels]
        is_label = not rest or ((found := _named(" ".join(rest), heading)) and found.is_label)
        return Column(heading, "level", LABEL, level=numbers[0]) if is_label else None
    table = known.vague | known.variants | known.original
    for end in range(len(words), 0, -1):
        stem = "".join(words[:end])
        found = _listed(stem, table, heading)
        found = found or (_listed(stem[:-1], table, heading) if stem.endswith("s") else None)
        if found and (end == len(words) or found.kind == "link"):
            if numbers and found.is_label:
                return found._replace(kind="level", level=numbers[0], is_vague=True)
            is_distant = len(stem) == 2 and numbers not in ([], [1])  # BT2 is a grandparent.
            return (
                None
                if (numbers and found.is_key) or (is_distant and found.kind == "link")
                else found
            )
        if not known.is_a("linkEnding", words[end - 1].removesuffix("s") or "-"):
            break
    return None
