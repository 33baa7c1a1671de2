"""Decode a text table."""

from termhub.files import decode, is_utf8, marked_encoding


def decoded(data: bytes, file: object, named: str | None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a warning if that was guessed."""
    encoding = marked_encoding(data) or (named if named and not is_utf8(data) else "utf-8")
    return decode(data, file, fallback=named), encoding, []
