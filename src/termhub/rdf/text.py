"""Text as it is compared: without regard to case, accents or punctuation."""

import re
import unicodedata

_ASCII = bytes(ord(chr(n).lower() if n < 128 and chr(n).isalnum() else " ") for n in range(256))
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\s{_UNSPACED}]+")
# Letters whose accent Unicode does not separate, and Arabic's stretching stroke.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "\u0131": "i", "æ": "ae", "œ": "oe", "\u0640": ""}


class _Folding(dict[int, str]):
    """A `str.translate` table that fills itself."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        category = unicodedata.category(character)
        if unicodedata.combining(character) or category == "Cf":
            folded = ""
        else:
            folded = _PLAIN.get(character, character) if category[0] in "LNM" else " "
        self[code] = folded
        return folded


_FOLDING = _Folding()


def fold(text: str) -> str:
    """The words of `text`, a space between them; in Chinese, each character is a word.

    >>> fold("Déjà-VU"), fold("文本 (视觉)")
    ('deja vu', '文 本 视 觉')
    """
    if text.isascii():
        return b" ".join(text.encode().translate(_ASCII).split()).decode()
    plain = unicodedata.normalize("NFKD", text).casefold().translate(_FOLDING)
    return " ".join(_WORD.findall(plain))
