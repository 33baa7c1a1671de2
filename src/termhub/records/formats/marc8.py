"""MARC-8. pymarc reads it; nothing on PyPI writes it."""

import io
import unicodedata
from contextlib import redirect_stderr
from functools import cache

ESCAPE = b"\x1b"
_ANSEL = 0x45


def decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether every byte was understood."""
    if data.isascii() and ESCAPE not in data:
        return data.decode(), True
    from pymarc import marc8_to_unicode

    with redirect_stderr(io.StringIO()) as complaints:
        try:
            return marc8_to_unicode(data), not complaints.getvalue()
        except UnicodeDecodeError:
            return data.decode("ascii", "replace"), False


def encode(text: str) -> bytes:
    """Latin letters as ANSEL, accents first; the rest as MARC 21's lossless `&#x...;`.

    >>> encode("médiation 文")
    b'm\\xe2ediation &#x6587;'
    """
    return text.encode() if text.isascii() else b"".join(map(_encoded, text))


def _encoded(character: str) -> bytes:
    base, *accents = list(unicodedata.normalize("NFD", character))
    codes = [ord(c) if c.isascii() else _ansel().get(c) for c in (*accents, base)]
    if None in codes or unicodedata.combining(base):
        return b"&#x%04X;" % ord(character)
    return bytes(filter(None, codes))


@cache
def _ansel() -> dict[str, int]:
    from pymarc.marc8_mapping import CODESETS

    return {chr(point): byte for byte, (point, _) in CODESETS[_ANSEL].items()}
