"""Check an XML file before Oxigraph reads it: Oxigraph takes a cut-off file for a whole one."""

import re
from typing import IO
from xml.parsers import expat

from termhub.errors import SourceError

MAX_ENTITY_LENGTH = 1000
"""Entities in RDF/XML abbreviate namespaces, so a long one is a mistake or an attack."""

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"\s*<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.:-]+)")
_REFERENCE = re.compile(r"&([^&;\s]+);")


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
    lengths: dict[str, int] = {}

    def check_entity(name: str, _parameter: bool, value: str | None, *_: object) -> None:
        line = parser.CurrentLineNumber
        if value is None:
            raise SourceError(source, f"the external entity {name!r} is refused", line)
        lengths[name] = len(value) + sum(lengths.get(n, 0) for n in _REFERENCE.findall(value))
        if lengths[name] > MAX_ENTITY_LENGTH:
            cause = f"the entity {name!r} expands past {MAX_ENTITY_LENGTH} characters"
            raise SourceError(source, cause, line)

    parser.EntityDeclHandler = check_entity
    return parser


def malformed(error: expat.ExpatError, source: object) -> SourceError:
    cause = expat.ErrorString(error.code)
    if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
        cause = "the file ends too early"
    elif cause == expat.errors.XML_ERROR_INVALID_TOKEN:
        cause = "a stray & or <, or a character that is not in the declared encoding"
    return SourceError(source, f"broken XML: {cause}", error.lineno)


def check_xml(file: IO[bytes], source: object) -> None:
    """Raise unless `file` is well-formed and its entities are harmless; rewind it."""
    try:
        guarded_parser(source).ParseFile(file)
    except expat.ExpatError as error:
        raise malformed(error, source) from None
    file.seek(0)
