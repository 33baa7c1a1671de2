"""Write control characters as escapes, so that text from a file cannot steer a terminal."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, cast

BACKSLASH, XML = "\\u{:04X}", "&#x{:X};"
"""The first means the character itself in JSON, Turtle, N-Triples and SPARQL's TSV."""

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f](?<!\r(?=\n))")


def escaped(text: str, form: str = BACKSLASH) -> str:
    r"""Tabs and line ends stay.

    >>> escaped("a\x1b[0m\r\n"), escaped("\x9b", XML)
    ('a\\u001B[0m\r\n', '&#x9B;')
    """
    return _CONTROLS.sub(lambda control: form.format(ord(control[0])), text)


class Escaper(io.RawIOBase):
    """Takes UTF-8 in pieces of any size. Other bytes are shown by their numbers."""

    def __init__(self, output: IO[bytes], form: str = BACKSLASH) -> None:
        self._output, self._form, self._held = output, form, ""
        self._decoder = codecs.getincrementaldecoder("utf-8")("backslashreplace")
        self.has_escaped = False

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._output.isatty()

    def fileno(self) -> int:
        return self._output.fileno()

    def write(self, data: Any) -> int:
        text = self._held + self._decoder.decode(bytes(data))
        self._held = "\r" * text.endswith("\r")
        self._pass_on(text.removesuffix("\r"))
        return len(data)

    def _pass_on(self, text: str) -> None:
        safe = escaped(text, self._form)
        self.has_escaped |= len(safe) > len(text)
        self._output.write(safe.encode())

    @contextmanager
    def stream(self) -> Iterator[IO[bytes]]:
        yield cast(IO[bytes], self)
        self._pass_on(self._held + self._decoder.decode(b"", final=True))
        self._output.flush()
