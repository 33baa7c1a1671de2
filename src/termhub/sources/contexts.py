"""Put local copies in the place of a JSON-LD document's remote contexts. Nothing is fetched."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

from termhub.errors import SourceError

MAX_INLINED = 1000
"""Contexts that each name several others could multiply without end."""

Copies = Callable[[str], bytes | None]
"""Gives the content of the loaded file that has this name."""


def parsed_json(data: bytes, source: object) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        raise SourceError(source, f"broken JSON: {error.msg}", error.lineno) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise SourceError(source, "this is not UTF-8; save the file as UTF-8", line) from None
    except ValueError:
        raise SourceError(source, "a number in it has too many digits") from None


class Inliner:
    """Follows the Context Processing Algorithm of JSON-LD 1.1, steps 5.2 and 5.6.

    As in PyLD, and unlike step 5.7, a @base in a remote context holds.
    """

    def __init__(self, source: object, copies: Copies) -> None:
        self.source, self.copies = source, copies
        self._copy_of = cache(self._read_copy)
        self._inlined = 0

    def local(self, context: Any) -> Any:
        """The value of a @context, as a copy that refers to no other file."""
        self._inlined = 0
        return self._local(context)

    def _local(self, context: Any) -> Any:
        found = self._listed(context)
        return found[0] if len(found) == 1 and not isinstance(context, list) else found

    def _listed(self, context: Any) -> list[Any]:
        if isinstance(context, list):
            return [one for item in context for one in self._listed(item)]
        if isinstance(context, str):
            return self._listed(self._remote(context))
        if not isinstance(context, dict):
            return [context]
        if isinstance(url := context.get("@import"), str):
            imported = self._remote(url)
            if not isinstance(imported, dict) or "@import" in imported:
                cause = f"{url} cannot be imported: it must be one context, with no @import"
                raise SourceError(self.source, cause)
            context = imported | {key: item for key, item in context.items() if key != "@import"}
        return [{key: self._definition(item) for key, item in context.items()}]

    def _definition(self, term: Any) -> Any:
        if not isinstance(term, dict):
            return term
        return term | ({"@context": self._local(term["@context"])} if "@context" in term else {})

    def _remote(self, url: str) -> Any:
        self._inlined += 1
        if self._inlined > MAX_INLINED:
            raise SourceError(self.source, f"a context draws on others over {MAX_INLINED:,} times")
        return self._copy_of(url)

    def _read_copy(self, url: str) -> Any:
        name = url.partition("#")[0].partition("?")[0].rstrip("/").rpartition("/")[2]
        data = self.copies(name)
        copy = parsed_json(data, name) if data else None
        if not isinstance(copy, dict) or "@context" not in copy:
            raise SourceError(
                self.source,
                f"its context {url} is not fetched; save a copy as {name} and load that too",
            )
        return copy["@context"]
