"""The mnemonic text of MARCMaker and MarcEdit."""

import re
from collections.abc import Sequence

from termhub.records.formats.textual import Codec, TextRecord
from termhub.records.model import STRAY, Field, RecordError, is_control

STARTS = re.compile(r"(?:^|(?<=[\r\ufeff]))(?P<start>=(?:LDR|000) )", re.MULTILINE | re.IGNORECASE)
_FIELD = re.compile(r"(?:^|(?<=\r))=(\w{3})[^\r\n]*(?:\r?\n(?!=)[^\r\n]*\S[^\r\n]*)*", re.MULTILINE)
_MNEMONICS = {"{dollar}": "$", "{bsol}": "\\", "{lcub}": "{", "{rcub}": "}"}
_MNEMONIC = re.compile(r"\{\w+\}")
_ESCAPES = str.maketrans({character: name for name, character in _MNEMONICS.items()})


def record(text: str, codec: Codec) -> "MrkRecord | None":
    if STARTS.match(text):
        return MrkRecord(text, codec)
    if _FIELD.search(text):
        raise RecordError("it does not start with =LDR")
    return None


class MrkRecord(TextRecord):
    def __init__(self, text: str, codec: Codec) -> None:
        leader, *fields = _FIELD.finditer(text)
        spans = [(field[1], *field.span()) for field in fields]
        super().__init__(text, codec, _body(leader[0]).replace("\\", " "), spans)

    def parsed(self, tag: str, text: str) -> Field:
        body = _body(text)
        unknown = [name for name in _MNEMONIC.findall(body) if name not in _MNEMONICS]
        flaw = f"it has the mnemonic {unknown[0]}; save the file as UTF-8" if unknown else ""
        if is_control(tag) or ("$" not in body and not tag.isdigit()):
            return Field(tag, text=_plain(body.replace("\\", " ")), flaw=flaw)
        indicators, *parts = body.split("$")
        subfields = tuple((part[0], _plain(part[1:])) for part in parts if part)
        flaw = STRAY if len(indicators) != 2 or "" in parts else flaw
        return Field(tag, indicators.replace("\\", " ").ljust(2)[:2], subfields, flaw=flaw)

    def separator(self) -> str:
        return next(end for end in ("\r\n", "\r", "\n") if end in self.text)

    def written(self, field: Field) -> str:
        return _line(field)


def _body(line: str) -> str:
    return re.sub(r"\r?\n", " ", line[4:].removeprefix(" ").removeprefix(" "))


def _plain(text: str) -> str:
    return _MNEMONIC.sub(lambda name: _MNEMONICS.get(name[0], name[0]), text)


def _line(field: Field) -> str:
    fixed = (field.text + field.indicators).translate(_ESCAPES).replace(" ", "\\")
    subfields = "".join(f"${code}{text.translate(_ESCAPES)}" for code, text in field.subfields)
    if re.search("[\r\n]", fixed + subfields):
        raise RecordError(f"field {field.tag} has a line break, which .mrk cannot hold")
    return f"={field.tag}  {fixed}{subfields}"


def write(leader: str, fields: Sequence[Field]) -> bytes:
    return "\n".join([f"=LDR  {leader}", *map(_line, fields), "", ""]).encode()
