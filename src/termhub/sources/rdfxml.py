"""Read RDF/XML through expat, a piece at a time.

Oxigraph's own reader refuses much valid XML, keeps Windows line ends, and takes a cut-off file for
a whole one. So the grammar is ours, and it writes N-Triples, which Oxigraph reads fastest.
"""

from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

import pyoxigraph as ox

from termhub.errors import SourceError
from termhub.sources.literals import MAX_TERM_BYTES, TOO_LONG, Flaws
from termhub.sources.rdfxml_grammar import Grammar
from termhub.sources.xml import SEPARATOR, guarded_parser, malformed

_CHUNK = 1 << 18


def read_rdfxml(file: IO[bytes], base: str, flaws: Flaws) -> Iterator[ox.Quad]:
    parser = guarded_parser(flaws.source, SEPARATOR)
    parser.namespace_prefixes = parser.buffer_text = True
    grammar, fed, is_over = Grammar(parser, base, flaws), 0, False
    while not is_over:
        # expat scans an unfinished tag again with each piece, so the pieces grow with it.
        unfinished = fed - max(parser.CurrentByteIndex, 0)
        if unfinished > MAX_TERM_BYTES + _CHUNK or grammar.pending() > MAX_TERM_BYTES:
            raise SourceError(flaws.source, TOO_LONG, parser.CurrentLineNumber)
        chunk = file.read(max(_CHUNK, min(unfinished, 1 << 20)))
        fed, is_over = fed + len(chunk), not chunk
        try:
            parser.Parse(chunk, is_over)
        except expat.ExpatError as error:
            raise malformed(error, flaws.source) from None
        lines = "".join(grammar.lines).encode()
        grammar.lines.clear()
        yield from ox.parse(lines, ox.RdfFormat.N_TRIPLES, lenient=True)
