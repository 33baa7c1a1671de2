"""Mend the ill-formed literals of Turtle, TriG, N-Triples and N-Quads, which would stop Oxigraph.

A quick scan tells whether a file may have any. Only then is it read whole and rewritten, with
every line where it was.
"""

import io
import re
from typing import IO

from termhub.rdf.namespaces import RDF
from termhub.sources.literals import (
    HALF_CHARACTER,
    NEED_A_TAG,
    NO_TAG,
    TAG_AND_TYPE,
    Flaws,
    read_tag,
)

_CHUNK, _OVERLAP = 1 << 20, 200
_TAG = rb"(?:[\w\x80-\xff-]*+(?:\.(?i:utf-?8)\b)?)"
_UNUSUAL_TAG = re.compile(rb"@(?<=[\"']@)(?![a-z]{2,3}[ ,;\r\n])(%b)(\^?)(?=.)" % _TAG, re.S)
_HALF = re.compile(rb"\\u[dD][89a-fA-F]")
_TOKEN = re.compile(
    rb"""\#[^\r\n]*+ | <[^<>"\s]*+> | \\.
    | (?P<string> \"\"\"(?:[^"\\]++|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]++|\\.|'(?!''))*+'''
        | "(?:[^"\\\r\n]++|\\.)*+" | '(?:[^'\\\r\n]++|\\.)*+' )
      (?:@(?P<tag>%b))?
      (?P<typed>[ \t]*\^\^[ \t]*(?P<type><[^<>\s]*>|[\w.-]*:[\w-]*))?
    | ["'][^\r\n]*+"""
    % _TAG,
    re.VERBOSE | re.DOTALL,
)
_RDF_PREFIX = re.compile(rb"prefix\s+([\w.-]*:)\s*<%b>" % re.escape(RDF).encode(), re.IGNORECASE)
_ESCAPE = re.compile(
    rb"\\u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})|(\\ud[89a-f][\da-f]{2})|\\.", re.IGNORECASE
)


def mended(file: IO[bytes], flaws: Flaws) -> IO[bytes]:
    """The file itself, rewound, if it needs no mending."""
    is_suspect = _is_suspect(file)
    file.seek(0)
    return io.BytesIO(_Mender(file.read(), flaws).run()) if is_suspect else file


def _is_suspect(file: IO[bytes]) -> bool:
    text = b""
    while chunk := file.read(_CHUNK):
        text = text[-_OVERLAP:] + chunk
        if b"angString" in text or _HALF.search(text):
            return True
        for tag, typed in set(_UNUSUAL_TAG.findall(text)):
            if typed or read_tag(tag.decode(errors="replace"))[1]:
                return True
    return False


class _Mender:
    def __init__(self, data: bytes, flaws: Flaws) -> None:
        self.data, self.flaws = data, flaws
        self.line, self.counted = 1, 0
        self.need_a_tag = {f"<{iri}>".encode() for iri in NEED_A_TAG} | {
            prefix + iri.removeprefix(RDF).encode()
            for prefix in _RDF_PREFIX.findall(data)
            for iri in NEED_A_TAG
        }

    def run(self) -> bytes:
        output, done, data = io.BytesIO(), 0, memoryview(self.data)
        for token in _TOKEN.finditer(self.data):
            if token["string"] and (literal := self._literal(token)) != token[0]:
                output.writelines((data[done : token.start()], literal))
                done = token.end()
        output.write(data[done:])
        return output.getvalue()

    def _literal(self, token: re.Match[bytes]) -> bytes:
        string = token["string"]
        if _HALF.search(string):
            string = _ESCAPE.sub(lambda escape: self._character(escape, token), string)
        if token["tag"] is not None:
            tag, flaw = read_tag(token["tag"].decode(errors="replace"))
            if flaw:
                self._note(token, flaw)
            if tag:
                if token["type"]:
                    self._note(token, TAG_AND_TYPE)
                return string + b"@" + tag.encode()
        if token["type"] in self.need_a_tag:
            self._note(token, NO_TAG)
            return string
        return string + (token["typed"] or b"")

    def _character(self, escape: re.Match[bytes], token: re.Match[bytes]) -> bytes:
        """Java writes a character past U+FFFF as two escapes, whose meaning is plain."""
        if escape[3]:
            self._note(token, HALF_CHARACTER)
            return rb"\uFFFD"
        if escape[1]:
            return bytes.fromhex((escape[1] + escape[2]).decode()).decode("utf-16-be").encode()
        return escape[0]

    def _note(self, token: re.Match[bytes], cause: str) -> None:
        self.line += self.data.count(b"\n", self.counted, token.start())
        self.counted = token.start()
        text = token["string"].strip(b"\"'").decode(errors="replace")
        self.flaws.note_literal(self.line, text, cause)
