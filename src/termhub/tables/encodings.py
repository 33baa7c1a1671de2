"""Decode a text table, whose encoding is guessed if neither its bytes nor the user name it."""

import re
from dataclasses import dataclass

from termhub.errors import SourceError
from termhub.files import decode, is_utf8, marked_encoding

_CELL = re.compile(rb"[^,;\t\r\n]+")
_SAMPLE_CELLS, _CELL_BYTES = 1000, 200
_MOST_ODD, _NEARLY_AS_GOOD = 0.25, 0.04
"""Shares of the words that are not ASCII."""
_CLEAR_LEAD, _WESTERN_DOUBT = 1.2, 1.25
"""How many times likelier one reading must be than another, to be taken or to be a rival."""
_RARE = dict.fromkeys(("cp1257", "cp852", "iso8859-2", "cp866", "koi8-u", "euc-jp"), 0.75)
"""Few tables are saved in these, which counts against them."""
_FEW_BYTES = 8
"""Beyond ASCII: too few for their frequencies to decide."""
_NAMED_READINGS = 6
_CONTROLS = re.compile(r"[\x80-\x9f]")


@dataclass
class _Reading:
    encoding: str
    cells: list[str]
    oddness: float


def decoded(data: bytes, file: object, named: str | None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a warning if that was guessed."""
    if (marked := marked_encoding(data)) or is_utf8(data):
        return decode(data, file), marked or "utf-8", []
    if named:
        text = decode(data, file, fallback=named)
        if len(text) == len(data):
            _refuse_mixture(data, file)
        return text, named, []
    _refuse_mixture(data, file)
    cells = _sample(data)
    reading = _guess(data, cells, file)
    example = _excerpt(max(reading.cells[:20], key=lambda cell: len(_excerpt(cell).encode())))
    warning = (
        f"{file} is not UTF-8, and was read as {reading.encoding}, which gives {example!r}; "
        "if that is wrong, name the encoding with --encoding"
    )
    return decode(data, file, reading.encoding), reading.encoding, [warning]


def _line(data: bytes, offset: int) -> int:
    return (data.count(b"\n", 0, offset) or data.count(b"\r", 0, offset)) + 1


def _refuse_mixture(data: bytes, file: object) -> None:
    from termhub.tables.legibility import is_meant_as_utf8

    for cell in _CELL.finditer(data):
        if not cell[0].isascii() and is_meant_as_utf8(cell[0]):
            other = next(other for other in _CELL.finditer(data) if not is_utf8(other[0]))
            cause = (
                f"this line is not UTF-8, but {_excerpt(cell[0].decode())!r} on line "
                f"{_line(data, cell.start())} is; the file mixes encodings, so save it all in one"
            )
            raise SourceError(file, cause, _line(data, other.start()))


def _sample(data: bytes) -> list[bytes]:
    """Different cells that are not ASCII, from all through the file."""
    found = list(dict.fromkeys(c[0] for c in _CELL.finditer(data) if not c[0].isascii()))
    return found[:: len(found) // _SAMPLE_CELLS + 1]


def _guess(data: bytes, cells: list[bytes], file: object) -> _Reading:
    """Spelling rules most readings out. The frequency of letters chooses among the rest."""
    from termhub.tables.legibility import LANGUAGES, WESTERN, is_everyday_western

    readings = _readings(data, cells)
    most = min(readings[0].oddness + _NEARLY_AS_GOOD, _MOST_ODD)
    legible = [reading for reading in readings if reading.oddness <= most]
    if not legible:
        raise _doubt(data, cells, readings, file)
    is_short = sum(byte > 127 for cell in cells for byte in cell) < _FEW_BYTES
    western = next((reading for reading in legible if reading.encoding == WESTERN), None)
    if western and all(map(is_everyday_western, western.cells)):
        rivals = [r for r in legible if r is not western and not (is_short and r.encoding in _RARE)]
        lead = max((_likelihood(cells, rival) for rival in rivals), default=0)
        if not lead or lead <= _likelihood(cells, western) * _WESTERN_DOUBT:
            return western
    likelihood = {r.encoding: _likelihood(cells, r) for r in (readings if is_short else legible)}
    best, *others = sorted(legible, key=lambda reading: -likelihood[reading.encoding])
    lead = likelihood[best.encoding]
    if is_short:
        odd = (r for r in readings if r not in legible and r.encoding in LANGUAGES)
        others += [reading for reading in odd if likelihood[reading.encoding] > lead]
        is_sure = not others and best is not western
    else:
        is_sure = all(likelihood[other.encoding] * _CLEAR_LEAD < lead for other in others)
    if not is_sure:
        raise _doubt(data, cells, [best, *(others or readings[1:3])], file)
    return best


def _readings(data: bytes, cells: list[bytes]) -> list[_Reading]:
    """The least odd first. Of the encodings that read alike, only the commonest is given."""
    from termhub.tables.legibility import COMMON_CHARACTERS, LANGUAGES, oddness, words

    readings: dict[int, _Reading] = {}
    for encoding in (*LANGUAGES, *COMMON_CHARACTERS):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if _CONTROLS.search(text):
            continue
        texts = [_around(cell.decode(encoding, "replace"), _CELL_BYTES) for cell in cells]
        marks = [oddness(word, encoding) for word in set(words("\n".join(texts)))]
        reading = readings.setdefault(hash(text), _Reading(encoding, texts, 1))
        reading.oddness = min(reading.oddness, sum(marks) / len(marks) if marks else 1)
    return sorted(readings.values(), key=lambda reading: reading.oddness)


def _likelihood(cells: list[bytes], reading: _Reading) -> float:
    import chardet

    name, sample = reading.encoding, b"\n".join(cells)
    guesses = chardet.detect_all(sample, True, include_encodings=[name], no_match_encoding=name)
    return guesses[0]["confidence"] * _RARE.get(name, 1)


def _doubt(data: bytes, cells: list[bytes], readings: list[_Reading], file: object) -> SourceError:
    readings = readings[:_NAMED_READINGS]
    at = max(range(len(cells)), key=lambda n: len({reading.cells[n] for reading in readings}))
    choices = ", ".join(f"{_excerpt(r.cells[at])!r} in {r.encoding}" for r in readings)
    cause = (
        f"the file is not UTF-8, and its encoding is unsure: this line has {choices}; "
        f"save it as UTF-8, or name the encoding, such as --encoding {readings[0].encoding}"
    )
    return SourceError(file, cause, _line(data, data.find(cells[at])))


def _around(text: str, length: int) -> str:
    """From the word that has the first character beyond ASCII."""
    first = re.search(r"[^\0-\x7f]|$", text)
    at = first.start() if first and len(text) > length else 0
    return text[max(text.rfind(" ", 0, at) + 1, at - length // 2) :][:length]


def _excerpt(text: str) -> str:
    return _around(text.strip('" '), 40)
