"""Parse one source into quads, whatever its syntax and encoding."""

import io
import os
import re
from collections.abc import Iterator
from typing import IO
from urllib.parse import quote

import pyoxigraph as ox

from termhub.errors import SourceError
from termhub.files import decode, marked_encoding
from termhub.graph.sources import Source
from termhub.graph.xml import check_xml, declared_encoding, without_declaration

_HEAD = 1 << 16
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|[\w:.-]+\s+[\w:.-]+\s*=)", re.IGNORECASE)
_HTML = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!DOCTYPE html|html[\s>])", re.IGNORECASE)
_JSON = re.compile(r'\s*(\[\s*\]\s*$|(\[\s*)?\{\s*["}])')
_NODE = r"(?:<[^<>\s]*>|_:\S+)"
_LITERAL = r'"(?:[^"\\\n]|\\.)*"(?:@[\w-]+|\^\^<[^<>\s]*>)?'
_QUAD = re.compile(rf"^{_NODE}[ \t]+{_NODE}[ \t]+(?:{_NODE}|{_LITERAL})[ \t]+{_NODE}[ \t]*\.", re.M)
_DIRECTIVE = re.compile(r"^\s*@?(prefix|base)\s", re.IGNORECASE | re.MULTILINE)
_POSITION = re.compile(r"^Parser error (at|between) line .*?: ")


class Reader:
    """Reads sources, and gathers the prefixes they declare."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.prefixes: dict[str, str] = {}
        self._file: IO[bytes] | None = None

    def share_read(self) -> float:
        """How far into the current source the parser is, from 0 to 1."""
        if self._file is None or self._file.closed:
            return 1.0
        return self._file.tell() / (os.fstat(self._file.fileno()).st_size or 1)

    def quads(self, source: Source) -> Iterator[ox.Quad]:
        """The quads of a source. A relative IRI is resolved against the base URI."""
        try:
            with source.path.open("rb") as file:
                self._file = file
                yield from self._parse(source, _as_utf8(file, source))
        except OSError as error:
            raise SourceError(source, error.strerror or str(error)) from None

    def _parse(self, source: Source, file: IO[bytes]) -> Iterator[ox.Quad]:
        syntax = _syntax(source, _peek(file).decode(errors="replace"))
        if syntax == ox.RdfFormat.RDF_XML:
            check_xml(file, source)
        base = self.base + quote(source.path.name, errors="replace")
        parser = ox.parse(file, syntax, base_iri=base)
        try:
            yield from parser
        except SyntaxError as error:
            line = error.lineno or _failing_line(file, syntax, base)
            raise SourceError(source, _cause(error), line) from None
        except MemoryError:
            raise SourceError(source, "one literal or IRI is longer than 16 MB") from None
        for prefix, namespace in sorted(parser.prefixes.items()):
            self.prefixes.setdefault(prefix, namespace)


def _peek(file: IO[bytes]) -> bytes:
    head = file.read(_HEAD)
    file.seek(0)
    return head


def _as_utf8(file: IO[bytes], source: Source) -> IO[bytes]:
    head = _peek(file)
    encoding = marked_encoding(head) or declared_encoding(head)
    if encoding is None:
        return file
    return io.BytesIO(without_declaration(decode(file.read(), source, encoding)).encode())


def _syntax(source: Source, head: str) -> ox.RdfFormat:
    """Tell the syntax by the content, since extensions are often wrong."""
    if _HTML.match(head):
        raise SourceError(source, "this is a web page, not RDF; download the raw file")
    if _XML.match(head):
        return ox.RdfFormat.RDF_XML
    if _JSON.match(head):
        return ox.RdfFormat.JSON_LD
    by_lines = source.path.suffix.lower() in (".nt", ".nq") or _QUAD.search(head)
    if by_lines and not _DIRECTIVE.search(head):
        return ox.RdfFormat.N_QUADS
    return ox.RdfFormat.TRIG  # which includes Turtle and N-Triples


def _cause(error: SyntaxError) -> str:
    cause = _POSITION.sub("", error.msg)[:300]
    return f"{cause}; save the file as UTF-8" if "UTF-8" in cause else cause


class _LineByLine(io.BytesIO):
    """Hands a parser one line at a time, so that its place in the file is known."""

    def read(self, size: int | None = -1) -> bytes:
        return self.readline(size)


def _failing_line(file: IO[bytes], syntax: ox.RdfFormat, base: str) -> int | None:
    """Parse again, slowly, for a parser that does not say where it failed."""
    file.seek(0)
    lines = _LineByLine(file.read())
    try:
        for _ in ox.parse(lines, syntax, base_iri=base):
            pass
    except SyntaxError:
        return lines.getvalue().count(b"\n", 0, lines.tell() - 1) + 1
    return None
