"""The content of an rdf:parseType="Literal" element, written out again as text."""

from collections.abc import Mapping
from xml.sax.saxutils import escape, quoteattr

from termhub.sources.xml import XML, Name, name_parts


class XmlLiteral:
    """A namespace is declared on the outermost elements that use it. Comments are not kept."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.open: list[tuple[str, dict[str, str]]] = []
        """Each unclosed element, with the prefixes that are declared inside it."""

    def start(self, name: str, attributes: Mapping[str, str]) -> None:
        element = name_parts(name)
        values = {name_parts(key): value for key, value in attributes.items()}
        known = self.open[-1][1] if self.open else {"": "", "xml": XML}
        used = {n.prefix: n.namespace for n in (element, *(key for key in values if key.prefix))}
        new = {prefix: uri for prefix, uri in used.items() if known.get(prefix) != uri}
        said = [(f"xmlns:{prefix}".rstrip(":"), uri) for prefix, uri in new.items()]
        said += ((_written(key), value) for key, value in values.items())
        text = "".join(f" {key}={quoteattr(value)}" for key, value in said)
        self.parts.append(f"<{_written(element)}{text}>")
        self.open.append((_written(element), known | new if new else known))

    def text(self, text: str) -> None:
        self.parts.append(escape(text, {"\r": "&#xD;"}))

    def end(self) -> None:
        self.parts.append(f"</{self.open.pop()[0]}>")


def _written(name: Name) -> str:
    return f"{name.prefix}:{name.local}" if name.prefix else name.local
