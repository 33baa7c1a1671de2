"""Put local copies in the place of a JSON-LD document's remote contexts. Nothing is fetched."""

import json
import re
from collections.abc import Callable
from typing import Any

from termhub.errors import SourceError

_REFERENCE = re.compile(rb'"@(?:context|import)"\s*:\s*["\[]')

Copies = Callable[[str], bytes | None]
"""Gives the content of the loaded file that has this name."""


def with_local_contexts(data: bytes, source: object, copies: Copies) -> bytes:
    if not _REFERENCE.search(data):
        return data
    try:
        return json.dumps(_Inliner(source, copies).inline(_parsed(data, source))).encode()
    except RecursionError:
        raise SourceError(source, "it is nested too deeply, or its contexts form a loop") from None


def _parsed(data: bytes, source: object) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        raise SourceError(source, f"broken JSON: {error.msg}", error.lineno) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise SourceError(source, "this is not UTF-8; save the file as UTF-8", line) from None


class _Inliner:
    def __init__(self, source: object, copies: Copies) -> None:
        self.source, self.copies = source, copies

    def inline(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self.inline, value))
        if not isinstance(value, dict) or "@value" in value:
            return value
        return {
            k: self.contexts(v) if k == "@context" else self.inline(v) for k, v in value.items()
        }

    def contexts(self, value: Any) -> list[Any]:
        if isinstance(value, list):
            return [context for item in value for context in self.contexts(item)]
        if isinstance(value, str):
            return self.contexts(self.copy_of(value))
        if isinstance(value, dict) and "@import" in value:
            rest = {key: item for key, item in value.items() if key != "@import"}
            return self.contexts([value["@import"], rest])
        return [self.inline(value)]

    def copy_of(self, url: str) -> Any:
        name = url.partition("?")[0].rstrip("/").rpartition("/")[2]
        data = self.copies(name)
        copy = _parsed(data, name) if data else None
        if not isinstance(copy, dict) or "@context" not in copy:
            raise SourceError(
                self.source,
                f"its context {url} is not fetched; save a copy as {name} and load that too",
            )
        return copy["@context"]
