"""What the text formats share: cutting a stream into records, and editing one in place."""

import codecs
import re
from abc import abstractmethod
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO

from termhub.records.model import NOT_TEXT, Edit, Field, Other, Record, RecordError

MAX_CHARACTERS = 16 << 20
UNDECODED = re.compile("[\ud800-\udfff]")
_BLOCK = 1 << 18
_LONGEST_START = 1 << 10


class Codec:
    """Bytes that are not text survive the way there and back."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._errors = (
            "surrogatepass" if name.startswith(("utf-16", "utf-32")) else "surrogateescape"
        )

    def blocks(self, file: IO[bytes]) -> Iterator[str]:
        return codecs.iterdecode(iter(lambda: file.read(_BLOCK), b""), self.name, self._errors)

    def encode(self, text: str) -> bytes:
        return text.encode(self.name, self._errors)


class TextRecord(Record):
    """`spans` has each field's place in `text`, which ends where the record does."""

    def __init__(
        self, text: str, codec: Codec, leader: str, spans: list[tuple[str, int, int]]
    ) -> None:
        if not spans:
            raise RecordError("it has no fields")
        self.text, self.codec, self.raw = text, codec, codec.encode(text)
        self.leader, self.tags = leader.ljust(24)[:24], [tag for tag, _, _ in spans]
        self.spans = [span[1:] for span in spans]

    @abstractmethod
    def parsed(self, tag: str, text: str) -> Field: ...

    @abstractmethod
    def written(self, field: Field) -> str: ...

    @abstractmethod
    def separator(self) -> str:
        """What goes before a new field."""

    def field(self, place: int) -> Field:
        text, count = UNDECODED.subn("\ufffd", self.text[slice(*self.spans[place])])
        field = self.parsed(self.tags[place], text)
        return field._replace(place=place, flaw=NOT_TEXT if count else field.flaw)

    def edited(self, edit: Edit) -> bytes:
        text, spans, pieces = self.text, self.spans, list[str]()
        for entry in edit.layout(self.tags):
            place = entry if isinstance(entry, int) else entry.place
            if pieces:
                gap = text[spans[place - 1][1] : spans[place][0]] if place > 0 else None
                pieces.append(self.separator() if gap is None else gap)
            pieces.append(text[slice(*spans[place])] if entry == place else self._new(entry))
        return self.codec.encode(text[: spans[0][0]] + "".join(pieces) + text[spans[-1][1] :])

    def _new(self, field: int | Field) -> str:
        assert isinstance(field, Field)
        text = self.written(field)
        if not text.isascii() and UNDECODED.search(self.text):
            raise RecordError("its encoding is not UTF-8, so only ASCII can be added to it")
        return text


def read(
    file: IO[bytes],
    codec: Codec,
    starts: re.Pattern[str],
    record: Callable[[str, Codec], TextRecord | None],
) -> Iterator[Record | Other]:
    """`record` reads the record that a text starts with, and gives None if there is none."""
    for text, is_rest in _cut(codec.blocks(file), starts):
        if is_rest or len(text) > MAX_CHARACTERS:
            fault = "" if is_rest else f"it is over {MAX_CHARACTERS:,} characters long"
            yield Other(codec.encode(text), fault, is_rest)
            continue
        try:
            found = record(text, codec)
        except RecordError as error:
            yield Other(codec.encode(text), str(error))
            continue
        if found:
            yield found
        if rest := text[len(found.text) if found else 0 :]:
            yield Other(codec.encode(rest))


def _cut(blocks: Iterator[str], starts: re.Pattern[str]) -> Iterator[tuple[str, bool]]:
    """Cut before each match of the group `start`. True marks the rest of too long a text."""
    text, searched, is_rest = "", 0, False
    for block in chain(blocks, [None]):
        text, last = text + (block or ""), 0
        if block is not None and len(text) < min(2 * searched, MAX_CHARACTERS):
            continue  # To search a long record again for each block would take quadratic time.
        for match in starts.finditer(text):
            if match["start"] and match.start() > last:
                yield text[last : match.start()], is_rest
                last, is_rest = match.start(), False
        text = text[last:]
        if len(text) > MAX_CHARACTERS + _LONGEST_START:
            yield text[:-_LONGEST_START], is_rest
            text, is_rest = text[-_LONGEST_START:], True
        searched = len(text)
    yield text, is_rest
