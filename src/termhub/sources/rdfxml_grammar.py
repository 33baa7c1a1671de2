"""The grammar of RDF 1.1 XML Syntax, section 7.2, as handlers of expat's events."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from xml.parsers import expat

from termhub.rdf.namespaces import RDF
from termhub.sources.literals import Flaws, quoted
from termhub.sources.rdfxml_terms import Terms
from termhub.sources.xml import SEPARATOR, XML, name_parts
from termhub.sources.xml_literals import XmlLiteral

_LANG, _BASE = (SEPARATOR.join((XML, name, "xml")) for name in ("lang", "base"))
_TYPE, _LI, _ROOT, _DESCRIPTION, _NIL = (
    f"<{RDF}{name}>" for name in ("type", "li", "RDF", "Description", "nil")
)
_SYNTAX = ("ID", "about", "nodeID", "resource", "datatype", "parseType")
_RESERVED = (*_SYNTAX, "RDF", "aboutEach", "aboutEachPrefix", "bagID")
_NO_NODE = {f"<{RDF}{name}>" for name in (*_RESERVED, "li")}
_NO_PROPERTY = {f"<{RDF}{name}>" for name in (*_RESERVED, "Description")}
_MAY_BE_BARE = ("ID", "about", "resource", "parseType", "type")  # Section 6.1.4.


class Holds(Enum):
    """What an element may have inside it."""

    NODES = auto()
    PROPERTIES = auto()
    VALUE = auto()
    MEMBERS = auto()
    NOTHING = auto()


_NODES, _PROPERTIES, _VALUE, _MEMBERS, _NOTHING = Holds


@dataclass(slots=True)
class _Element:
    holds: Holds
    base: str
    language: str
    subject: str = ""
    predicate: str = ""
    statement: str = ""
    """The name that rdf:ID gives to a property element's statement."""
    datatype: str = ""
    items: int = 0


class Grammar:
    """Adds to `lines` the N-Triples of what the parser is fed."""

    def __init__(self, parser: expat.XMLParserType, base: str, flaws: Flaws) -> None:
        self.lines: list[str] = []
        self._terms = Terms(flaws, lambda: parser.CurrentLineNumber)
        self._open = [_Element(_NODES, base, "")]
        self._text: list[str] = []
        self._xml: XmlLiteral | None = None
        self._name = lru_cache(maxsize=4096)(self._element_name)
        self._key = lru_cache(maxsize=4096)(self._attribute_name)
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append

    def pending(self) -> int:
        """The length of the text that is not yet in a statement."""
        return sum(map(len, self._text)) + sum(map(len, self._xml.parts if self._xml else ()))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._xml:
            self._xml.text(self._taken_text())
            self._xml.start(name, attributes)
            return
        if self._text:
            self._pass_over_space()
        parent, iri = self._open[-1], self._name(name)
        element = _Element(_VALUE, parent.base, attributes.pop(_LANG, parent.language))
        said = attributes
        if attributes:
            if _BASE in attributes:
                element.base = self._terms.iri(attributes[_BASE], parent.base)[1:-1]
            if iri != _ROOT:
                said = {key: text for n, text in attributes.items() if (key := self._key(n))}
        if parent.holds is _PROPERTIES:
            self._property(element, parent, iri, said)
        elif iri == _ROOT and len(self._open) == 1:
            element.holds = _NODES
        else:
            self._node(element, parent, iri, said)
        self._open.append(element)

    def _end(self, _name: str) -> None:
        if self._xml:
            self._xml.text(self._taken_text())
            if self._xml.open:
                self._xml.end()
                return
            self._text += self._xml.parts
            self._xml = None
        element = self._open.pop()
        if element.holds is _VALUE:
            text = "".join(self._text)
            self._text.clear()
            self._state(element, self._terms.literal(text, element.language, element.datatype))
            return
        if self._text:
            self._pass_over_space()
        if element.holds is _MEMBERS:
            self._state(element, _NIL)

    def _node(self, element: _Element, parent: _Element, type: str, said: dict[str, str]) -> None:
        if type in _NO_NODE:
            raise self._terms.fault(f"{type} cannot be a node element")
        if parent.holds is _NOTHING or parent.datatype:
            raise self._terms.fault(f"the property {parent.predicate} can hold no further element")
        if "ID" in said:
            node = self._terms.identified(said.pop("ID"), element.base)
        else:
            node = self._named(element, said, "about")
        element.holds, element.subject = _PROPERTIES, node
        if parent.holds is _VALUE:
            self._state(parent, node)
            parent.holds = _NOTHING
        elif parent.holds is _MEMBERS:
            self._state(parent, cell := self._terms.blank())
            self.lines.append(f"{cell} <{RDF}first> {node} .\n")
            parent.subject, parent.predicate, parent.statement = cell, f"<{RDF}rest>", ""
        if type != _DESCRIPTION:
            self.lines.append(f"{node} {_TYPE} {type} .\n")
        self._describe(node, element, said)

    def _property(
        self, element: _Element, parent: _Element, predicate: str, said: dict[str, str]
    ) -> None:
        if predicate == _LI:
            parent.items += 1
            predicate = f"<{RDF}_{parent.items}>"
        elif predicate in _NO_PROPERTY:
            raise self._terms.fault(f"{predicate} cannot be a property element")
        element.subject, element.predicate = parent.subject, predicate
        if not said:
            return
        if "ID" in said:
            element.statement = self._terms.identified(said.pop("ID"), element.base)
        if len(said) == 1 and "datatype" in said:
            element.datatype = self._terms.iri(said["datatype"], element.base)
        elif len(said) == 1 and "parseType" in said:
            self._parse_as(element, said["parseType"])
        elif said:
            self._state(element, node := self._named(element, said, "resource"))
            self._describe(node, element, said)
            element.holds = _NOTHING

    def _parse_as(self, element: _Element, kind: str) -> None:
        if kind == "Resource":
            self._state(element, node := self._terms.blank())
            element.holds, element.subject = _PROPERTIES, node
        elif kind == "Collection":
            element.holds = _MEMBERS
        elif kind == "Triple":
            raise self._terms.fault('RDF 1.2 is not supported, and parseType="Triple" needs it')
        else:
            self._xml, element.datatype = XmlLiteral(), f"<{RDF}XMLLiteral>"

    def _named(self, element: _Element, said: dict[str, str], key: str) -> str:
        if key in said:
            return self._terms.iri(said.pop(key), element.base)
        return self._terms.blank(said.pop("nodeID", None))

    def _describe(self, node: str, element: _Element, said: dict[str, str]) -> None:
        """State the property attributes, which are all that may be left."""
        for key, text in said.items():
            if key in _SYNTAX or key in _NO_PROPERTY or key == _LI:
                name = f"rdf:{key}" if key in _SYNTAX else key
                raise self._terms.fault(f"{name} cannot be on this element, or with its others")
            if key == _TYPE:
                value = self._terms.iri(text, element.base)
            else:
                value = self._terms.literal(text, element.language)
            self.lines.append(f"{node} {key} {value} .\n")

    def _state(self, element: _Element, value: str) -> None:
        self.lines.append(f"{element.subject} {element.predicate} {value} .\n")
        if element.statement:
            parts = (f"<{RDF}Statement>", element.subject, element.predicate, value)
            for name, part in zip(("type", "subject", "predicate", "object"), parts, strict=True):
                self.lines.append(f"{element.statement} <{RDF}{name}> {part} .\n")

    def _taken_text(self) -> str:
        text = "".join(self._text)
        self._text.clear()
        return text

    def _pass_over_space(self) -> None:
        text = "".join(self._text).strip()
        self._text.clear()
        if text:
            cause = 'is beside an element or a link; markup in a text needs rdf:parseType="Literal"'
            raise self._terms.fault(f"the text {quoted(text)} {cause}")

    def _element_name(self, name: str) -> str:
        namespace, local, _ = name_parts(name)
        if not namespace:
            raise self._terms.fault(f"the name {quoted(local)} has no namespace, as RDF/XML needs")
        return self._terms.iri(namespace + local, self._open[0].base)

    def _attribute_name(self, name: str) -> str:
        """One of `_SYNTAX`, or a property, or nothing for XML's own attributes."""
        namespace, local, prefix = name_parts(name)
        if (prefix or local).lower().startswith("xml"):
            return ""
        if namespace == RDF or (not namespace and local in _MAY_BE_BARE):
            return local if local in _SYNTAX else f"<{RDF}{local}>"
        return self._element_name(name)
