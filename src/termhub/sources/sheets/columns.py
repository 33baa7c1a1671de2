"""What a spreadsheet's column means, in termhub's layout, the RDA Registry's or IFLA's."""

import re
from typing import Literal, NamedTuple

from termhub.rdf.namespaces import DCT, MINTED, OWL, RDFS, REGAP, SKOS, TYPE
from termhub.rdf.text import fold
from termhub.sources.sheets.bundled_terms import names

Kind = Literal["uri", "id", "subject", "text", "code", "link", "value", "flag", "status", "type"]
"""`subject` names a bundled term by its label; `value` is an ROF value; the rest are literal."""

IFLA_PREFIXES = {
    "isbd": "http://iflastandards.info/ns/isbd/",
    "metadataregistry.org": "http://metadataregistry.org/",
    "reg": REGAP,
}

_MEANINGS: dict[tuple[Kind, str], str] = {
    ("uri", ""): "uri, iri",
    ("id", ""): "id, identifier",
    ("text", SKOS + "prefLabel"): "label, preflabel, preferred label, term, name",
    ("text", SKOS + "altLabel"): "alt label, altlabel, alternative label, alternate label",
    ("text", SKOS + "hiddenLabel"): "hidden label",
    ("text", SKOS + "definition"): "definition, description",
    ("text", SKOS + "scopeNote"): "scope note, note",
    ("code", SKOS + "notation"): "notation, code",
    ("link", SKOS + "inScheme"): "scheme",
    ("link", SKOS + "broader"): "broader, parent",
    ("link", SKOS + "related"): "related",
    **{
        ("link", f"{SKOS}{k}Match"): f"{k} match"
        for k in ("exact", "close", "broad", "narrow", "related")
    },
    ("link", DCT + "isReplacedBy"): "replaced by",
    ("link", RDFS + "subClassOf"): "subclassof",
    ("link", REGAP + "lexicalAlias"): "lexicalalias",
    ("flag", OWL + "deprecated"): "deprecated",
    ("flag", MINTED + "ns/narrowerThanCategory"): "narrower than category",
    ("status", REGAP + "status"): "status",
    ("type", TYPE): "type",
}
_BY_HEADING = {
    fold(n).replace(" ", ""): m for m, listed in _MEANINGS.items() for n in listed.split(",")
}
_HEADING = re.compile(
    r"\*?(?P<name>.*?)(?:\[\d+\])?(?:(?:@|(?<=[\]l])_|_(?=\w\w$))(?P<tag>[a-z]{2,3}(?:-\w+)*))?(?:\[\d+\])?",
    re.I | re.S,
)
_LINKS = re.compile(
    r"Match$|Scheme$|TopConcept|ConceptOf$|#(type|broader|narrower|related)$|regap/"
)


class Column(NamedTuple):
    heading: str
    kind: Kind
    predicate: str
    """For `subject`, the start of the ids of the schemes to look in."""
    language: str | None = None


def column(heading: str) -> Column | None:
    text = " ".join(heading.split())
    if meaning := _BY_HEADING.get(fold(text).replace(" ", "")):
        return Column(text, *meaning)
    parts = _HEADING.fullmatch(text)
    assert parts is not None
    name, language = parts["name"].strip(), parts["tag"]
    if meaning := _BY_HEADING.get(fold(name).replace(" ", "")):
        return Column(text, *meaning, language)
    prefix, _, local = name.partition(":")
    if namespace := local and (names().prefixes | {"reg": REGAP}).get(prefix.lower()):
        return _by_predicate(text, namespace, local, language)
    words = fold(re.sub(r"\(.*\)", "", name)).removeprefix("rof ").removeprefix("has ")
    if attribute := _attribute(words):
        return Column(text, "value", attribute)
    family, _, rest = words.partition(" ")
    if rest in ("label", "compound label") and any(
        id.split("-")[0] == family for id in names().terms
    ):
        return Column(text, "subject", family)
    return None


def _by_predicate(heading: str, namespace: str, local: str, language: str | None) -> Column | None:
    if " " in local:
        return None
    known = {p.casefold(): p for _, p in _MEANINGS} | {p.casefold(): p for p in _ALSO_KNOWN}
    predicate = known.get((namespace + local).casefold(), namespace + local)
    predicate = names().canonical.get(predicate, predicate)
    if predicate in names().attributes.values():
        return Column(heading, "value", predicate)
    if _LINKS.search(predicate) and not language:
        return Column(heading, "link", predicate)
    return Column(
        heading, next((k for k, p in _MEANINGS if p == predicate), "text"), predicate, language
    )


_ALSO_KNOWN = (SKOS + "hasTopConcept", SKOS + "topConceptOf")


def _attribute(words: str) -> str | None:
    """The Registry shortens two names: "Storage Medium" and "Form/Genre"."""
    for name, uri in names().attributes.items():
        if words in (name, name.removesuffix(" format"), name.replace(" or ", " ")):
            return uri
    return None
