"""Refuse the XML entities that are external, undeclared, or expand without bound."""

import re
from collections import Counter
from xml.parsers import expat

from termhub.errors import SourceError

MAX_ENTITY_LENGTH = 1000
"""Entities in RDF/XML abbreviate namespaces, so a long one is a mistake or an attack."""

_MAX_NESTING = 100
_REFERENCE = re.compile(r"&([^&;#\s]+);")
_START_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")


class EntityGuard:
    """Watches a parser's DOCTYPE."""

    def __init__(self, parser: expat.XMLParserType, source: object) -> None:
        self.parser, self.source = parser, source
        self.values: dict[str, tuple[str, int]] = {}
        self.lengths = dict.fromkeys(("lt", "gt", "amp", "quot", "apos"), 1)
        self.defaults: Counter[str] = Counter()
        self.is_incomplete = False
        """Whether expat allows for declarations that it has not seen."""
        parser.StartDoctypeDeclHandler, parser.EndDoctypeDeclHandler = self.begin, self.end
        parser.EntityDeclHandler, parser.SkippedEntityHandler = self.declare, self.refuse
        parser.AttlistDeclHandler = self.default

    def begin(self, _name: str, system_id: str | None, *_: object) -> None:
        self.is_incomplete = system_id is not None

    def declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        line = self.parser.CurrentLineNumber
        if value is None:
            raise SourceError(self.source, f"the external entity {name!r} is refused", line)
        if is_parameter:
            self.is_incomplete = True
            if "%" in value:
                cause = f"the parameter entity {name!r} may expand others, and is refused"
                raise SourceError(self.source, cause, line)
            self._check_length(name, len(value), line)
        else:
            self.values[name] = value, line
            if all(other in self.lengths for other in _REFERENCE.findall(value)):
                self._length(name)

    def default(self, element: str, name: str, _type: str, value: str | None, *_: object) -> None:
        """A default attribute is repeated as freely as an entity."""
        self.defaults[element] += 0 if value is None else len(name + value)
        if self.defaults[element] > MAX_ENTITY_LENGTH:
            cause = f"the defaults of {element!r} expand past {MAX_ENTITY_LENGTH} characters"
            raise SourceError(self.source, cause, self.parser.CurrentLineNumber)

    def end(self) -> None:
        for name in self.values:
            self._length(name)
        start = self.parser.StartElementHandler
        if self.is_incomplete and start:

            def checked_start(name: str, attributes: dict[str, str]) -> None:
                """expat drops an undefined entity from an attribute without a word."""
                if attributes and (tag := _START_TAG.match(self.parser.GetInputContext() or b"")):
                    for used in _REFERENCE.findall(tag[0].decode(errors="replace")):
                        self._length(used)
                start(name, attributes)  # type: ignore[call-arg, arg-type]

            self.parser.StartElementHandler = checked_start

    def refuse(self, name: str, *_: object) -> None:
        cause = f"the entity {name!r} is not declared in this file"
        raise SourceError(self.source, cause, self.parser.CurrentLineNumber)

    def _length(self, name: str, depth: int = 0) -> int:
        if name not in self.lengths:
            if name not in self.values:
                self.refuse(name)
            value, line = self.values[name]
            if depth > _MAX_NESTING:
                raise SourceError(self.source, f"the entity {name!r} nests without end", line)
            inner = (self._length(other, depth + 1) for other in _REFERENCE.findall(value))
            self.lengths[name] = self._check_length(name, len(value) + sum(inner), line)
        return self.lengths[name]

    def _check_length(self, name: str, length: int, line: int) -> int:
        if length > MAX_ENTITY_LENGTH:
            cause = f"the entity {name!r} expands past {MAX_ENTITY_LENGTH} characters"
            raise SourceError(self.source, cause, line)
        return length
