"""XML through expat: its encoding, its names, and guards against harmful entities."""

import re
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat

from termhub.errors import SourceError
from termhub.sources.xml_entities import EntityGuard

XML = "http://www.w3.org/XML/1998/namespace"
SEPARATOR = "\x1f"
"""Between the parts of a name; no XML file can have it."""

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"\s*<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.:-]+)")


class Name(NamedTuple):
    namespace: str
    local: str
    prefix: str = ""


@lru_cache(maxsize=1000)
def name_parts(name: str) -> Name:
    return Name(*name.split(SEPARATOR)) if SEPARATOR in name else Name("", name)


def declared_encoding(head: bytes) -> str | None:
    """The encoding to convert from, or None if the file can be parsed as it is."""
    declared = _ENCODING.match(head)
    if declared is None:
        return None
    encoding = declared[1].decode().lower()
    if encoding == "utf-8" and head.startswith(b"<"):
        return None
    # The declaration was legible as ASCII, so a claim of UTF-16 is false.
    return "utf-8" if encoding.startswith("utf") else encoding


def without_declaration(text: str) -> str:
    return _DECLARATION.sub(r"\1", text)


def guarded_parser(source: object, namespace_separator: str | None = None) -> expat.XMLParserType:
    """An XML parser that refuses external entities and entities that expand without bound."""
    parser = expat.ParserCreate(namespace_separator=namespace_separator)
    parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_UNLESS_STANDALONE)
    EntityGuard(parser, source)
    return parser


def malformed(error: expat.ExpatError, source: object) -> SourceError:
    cause = expat.ErrorString(error.code)
    if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
        cause = "the file ends too early"
    elif cause == expat.errors.XML_ERROR_INVALID_TOKEN:
        cause = "a stray & or <, or a character that is not in the declared encoding"
    return SourceError(source, f"broken XML: {cause}", error.lineno)
