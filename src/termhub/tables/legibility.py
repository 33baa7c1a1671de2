"""Tell words that people write from those that a wrong encoding makes of them."""

# ruff: noqa: RUF001

import re
import unicodedata
from contextlib import suppress
from functools import cache
from itertools import pairwise

import icu

WESTERN = "cp1252"
_WESTERN_LANGUAGES = "fr de es pt it ca nl sv da nb fi et is"
_CENTRAL_LANGUAGES = "pl cs sk hu hr sl ro de"
_CYRILLIC_LANGUAGES = "ru uk bg be sr mk"
LANGUAGES = {
    WESTERN: _WESTERN_LANGUAGES,
    "cp1250": _CENTRAL_LANGUAGES,
    "cp1251": _CYRILLIC_LANGUAGES,
    "mac-roman": _WESTERN_LANGUAGES,
    "cp850": _WESTERN_LANGUAGES,
    "cp1253": "el",
    "cp1254": "tr",
    "cp1255": "he",
    "cp1256": "ar fa",
    "cp1257": "lt lv et",
    "cp874": "th",
    "iso8859-2": _CENTRAL_LANGUAGES,
    "cp852": _CENTRAL_LANGUAGES,
    "koi8-u": _CYRILLIC_LANGUAGES,
    "cp866": _CYRILLIC_LANGUAGES,
}
"""The encodings of one byte to a character, and the languages that are saved in each."""
COMMON_CHARACTERS = {
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "gbk": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc6].",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "euc-jp": rb"[\xa1\xa3-\xa5\xb0-\xcf].",
}
"""The East Asian encodings, and the part that each standard gives to everyday characters."""

_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_L = r"[^\W\d_ºª²³¹¼½¾µ]"
_PUNCTUATION = re.compile(
    rf"(?<!{_L})[«»“”„‘‚‹¿¡]+(?={_L})|[«»“”‘’›…®™†°²ºª،؛؟]+(?!{_L})"
    rf"|(?<!{_L})[€£¥§©±×÷·•¼½¾³„¿¡№]+(?!{_L})|[–—\xa0\xad]|(?<![A-Za-z])[\u200e\u200f]"
    rf"|(?<={_L})[’´](?={_L})|(?<=l)·(?=l)|(?<=m)³|(?<!{_L})[°µ©](?=[A-Zmgl])"
)
"""Signs, each where it belongs in a word."""
_GREEK_STRESS = re.compile("[άέήίόύώΐΰ]")
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f]{3}|[èìòù][aeiouyà-æè-ïò-ý]|[ìù]\w\w|ñ(?![aeiouáéíóú])|\b[ðß]|[ìù][^s]|[aeiou]ì\w"
)
_SELDOM_WESTERN = re.compile(
    r"""
    [šžðþýŠŽÐÞÝŸ] | õ(?!e) | ã(?![oe]|s?\b) | \Bã\b | œ(?![uil]) | ç(?![aouàâãõô]|\b) | ÿ\b
    | \bÈ\w | \bè[^rt ] | èk | èn[aiou] | ê[kgzw] | [eo]á[ae] | \b[ÇÉ]\b | [a-mo-z]º
    # Signs where Mac Roman or cp850 has a letter:
    | [a-z][–—](\W|$) | [a-z]–[a-zç] | [—‚”¡][a-z] | (^|[A-Za-z])\xa0[a-z] | [a-z]\xa0(\s|$)
    | [^\W\d]{2}(?<!qu)(?<!ll)(?<!un)’(?!([stdm]|ll|re|ve|hui)\b)\w | \b[a-z]’[bdfgt][a-z]{2}
    """,
    re.VERBOSE,
)
_STRAY_CHARACTER = re.compile(
    r"(^|[A-Za-z])[^\0-\x7f][a-z]|[a-z][^\0-\x7f]$|^[A-Z]+[^\0-\x7f][A-Z]+$"
)
"""One East Asian character in a Latin word."""
_MISPLACED = re.compile(r"ς\w|\wσ\b|\b[ьъы]\w|\b[йЙ][^оеаоё\W]|[ךםןףץ]\w|ة\w|^[ะ-ฺๅ-๎]")
"""Letters where their script never has them."""


def words(text: str) -> list[str]:
    """Those that are not ASCII, with any signs that touch them."""
    return [word for word in _WORD.findall(text) if not word.isascii()]


def oddness(word: str, encoding: str) -> float:
    """From 0 for a word that might be written, to 1 for one that would not."""
    if encoding in COMMON_CHARACTERS:
        return _east_asian_oddness(word, encoding)
    languages = LANGUAGES[encoding]
    is_western = languages == _WESTERN_LANGUAGES
    if len(word) == 1 and word.isalpha() and "a" not in _alphabet(languages[:2]):
        return 0.2  # Any byte is a letter in such an encoding.
    for part in _PUNCTUATION.sub(" ", word).split(" "):
        if not part.isascii() and not _is_spelt(part, languages):
            return 1
        if is_western and _NOT_WESTERN.search(part.lower()):
            return 1
    return 0


def is_everyday_western(word: str) -> bool:
    return not _SELDOM_WESTERN.search(word)


def _is_spelt(word: str, languages: str) -> bool:
    """In one language's alphabet, with capitals where they belong."""
    for at, (one, next_one) in enumerate(pairwise(word)):
        is_late_capital = one.islower() and one != "ß" and next_one.isupper()
        is_late_small = at > 0 and word[at - 1 : at + 1].isupper() and next_one.islower()
        if is_late_capital and not (one + next_one).isascii():
            return False
        if is_late_small and next_one != "ß" and not word[at - 1 : at + 2].isascii():
            return False
    small = word.replace("İ", "i").lower()
    if _MISPLACED.search(small):
        return False
    if languages == "el" and len(word) > 5 and word[1:].islower():
        return bool(_GREEK_STRESS.search(small)) and set(small) <= _alphabet("el")
    return any(set(small) <= _alphabet(language) for language in languages.split())


@cache
def _alphabet(language: str) -> frozenset[str]:
    """By CLDR. Older encodings have a cedilla for Romanian's comma."""
    letters = set("".join(icu.LocaleData(language).getExemplarSet(0, 0)))
    letters |= {"ro": set("şţ"), "nl": set("èê"), "nb": set("ôè")}.get(language, set())
    return frozenset(letters | set("abcdefghijklmnopqrstuvwxyz" if "a" in letters else ""))


def _east_asian_oddness(word: str, encoding: str) -> float:
    if _STRAY_CHARACTER.search(word):
        return 1
    own = [character for character in word if not character.isascii()]
    common = 0
    for character in own:
        with suppress(UnicodeEncodeError):
            is_common = re.fullmatch(COMMON_CHARACTERS[encoding], character.encode(encoding), re.S)
            common += bool(is_common) and unicodedata.category(character) != "Co"
    return 1 - common / len(own)


def is_meant_as_utf8(cell: bytes) -> bool:
    """Whether these bytes are UTF-8 by more than chance."""
    try:
        text = cell.decode()
    except UnicodeDecodeError:
        return False
    latin = f"{_WESTERN_LANGUAGES} {_CENTRAL_LANGUAGES} tr lt lv"
    for word in words(text):
        if len(word.encode()) >= max(3 * len(word), 6) or re.search("[\u2010-\u20ac]", word):
            return True
        languages = latin if re.search("[A-Za-z]", word) else f"{_CYRILLIC_LANGUAGES} el he ar"
        is_long = len(word) >= (3 if languages == latin else 4)
        if is_long and _is_spelt(_PUNCTUATION.sub("", word), languages):
            return True
    return False
