"""Prepare JSON-LD for Oxigraph, which drops some ill-formed literals and stops at others."""

import json
import re
from typing import Any

from termhub.errors import SourceError
from termhub.sources.contexts import Copies, Inliner, parsed_json
from termhub.sources.jsonld_scopes import LANGUAGE_MAP, Scope
from termhub.sources.literals import (
    DIRECTION,
    HALF_CHARACTER,
    SURELY_SHORT,
    TAG_AND_TYPE,
    TOO_LONG,
    Flaws,
    is_too_long,
    quoted,
    read_tag,
)

_HALF = re.compile("[\ud800-\udfff]")
_NOT_TEXT = "only a text can have a language tag, so it was loaded without one"


def prepared(data: bytes, flaws: Flaws, copies: Copies) -> bytes:
    """With local contexts and sound literals; `data` itself if it has those already."""
    mender = _Mender(flaws, Inliner(flaws.source, copies))
    try:
        document = mender.visit(parsed_json(data, flaws.source), "the top object", Scope())
        if not mender.has_changed:
            return data
        return json.dumps(document, ensure_ascii=False).encode(errors="replace")
    except RecursionError:
        cause = "it is nested too deeply, or its contexts form a loop"
        raise SourceError(flaws.source, cause) from None


def _is_plain(entries: dict[str, Any]) -> bool:
    """Whether it is a link or a tagged text that is sound in any context, as most objects are."""
    if len(entries) == 2 and isinstance(tag := entries.get("@language"), str):
        text = None if read_tag(tag)[1] else entries.get("@value")
    else:
        text = entries.get("@id", entries.get("@value")) if len(entries) == 1 else None
    is_short = isinstance(text, str) and len(text) <= SURELY_SHORT
    return is_short and not _HALF.search(str(text))


class _Mender:
    def __init__(self, flaws: Flaws, inliner: Inliner) -> None:
        self.flaws, self.inliner = flaws, inliner
        self.has_changed = False

    def visit(self, value: Any, subject: str, scope: Scope, key: str = "") -> Any:
        if isinstance(value, str):
            return self._text(value, subject)
        if isinstance(value, list):
            return [self.visit(item, subject, scope, key) for item in value]
        if isinstance(value, dict) and not _is_plain(value):
            self._object(value, subject, self._scope_of(value, scope, key))
        return value

    def _scope_of(self, entries: dict[str, Any], around: Scope, key: str) -> Scope:
        """Steps 7 to 11 of the Expansion Algorithm."""
        scope = around
        if around.outer and around.role(key) != "@nest":
            scope = around if "@value" in map(around.role, entries) else around.outer
        scope = scope.under(key, around)
        if "@context" in entries:
            context = self.inliner.local(entries["@context"])
            self.has_changed |= context != entries["@context"]
            self._context(context, "the context")
            entries["@context"], scope = context, scope.extended(context)
        untyped = scope
        for types in (entries[k] for k in entries if untyped.role(k) == "@type"):
            for type in sorted(map(str, types if isinstance(types, list) else [types])):
                scope = scope.under(type, untyped, is_type=True)
        return scope

    def _object(self, entries: dict[str, Any], subject: str, scope: Scope) -> None:
        keys = {scope.role(key): key for key in entries}
        if "@value" in keys:
            self._value(entries, keys, subject)
            return
        if isinstance(id := entries.get(keys.get("@id", "@id")), str):
            subject = repr(id[:200])
        for key, value in entries.items():
            role = scope.role(key)
            if role == LANGUAGE_MAP and isinstance(value, dict):
                entries[key] = self._language_map(value, subject, scope)
            elif role not in ("@context", "@json"):
                entries[key] = self.visit(value, subject, scope, key)

    def _context(self, local: Any, place: str) -> None:
        """Mend the default language of a context, and of each term that it defines."""
        for context in local if isinstance(local, list) else [local]:
            if isinstance(context, dict):
                self._defaults(context, place)
                for term, definition in context.items():
                    if isinstance(definition, dict):
                        self._defaults(definition, f"the term {quoted(term)}")
                        self._context(definition.get("@context"), f"the term {quoted(term)}")

    def _defaults(self, said: dict[str, Any], place: str) -> None:
        if isinstance(said.get("@language"), str):
            said["@language"] = self._tag(said["@language"], place) or None
        if said.get("@direction") and not said.get("@language"):  # Else its literals are named.
            self.flaws.note(place, DIRECTION)

    def _value(self, entries: dict[str, Any], keys: dict[str, str], subject: str) -> None:
        value = entries[keys["@value"]]
        if isinstance(value, str):
            value = entries[keys["@value"]] = self._text(value, subject)
        language, direction = keys.get("@language"), keys.get("@direction")
        if not (language or direction):
            return
        place = f"{quoted(str(value))} of {subject}"
        if direction:
            self._note(place, DIRECTION)
            del entries[direction]
        if language and value is not None:
            written = entries.pop(language)
            if not isinstance(value, str):
                self._note(place, _NOT_TEXT)
            elif tag := self._tag(written if isinstance(written, str) else "", place):
                entries[language] = tag
                if "@type" in keys:
                    self._note(place, TAG_AND_TYPE)
                    del entries[keys["@type"]]

    def _language_map(self, entries: dict[str, Any], subject: str, scope: Scope) -> dict[str, Any]:
        by_tag: dict[str, list[Any]] = {}
        for key, value in entries.items():
            texts = value if isinstance(value, list) else [value]
            if texts and scope.role(key) != "@none":
                key = self._tag(key, f"{quoted(str(texts[0]))} of {subject}") or "@none"
            by_tag.setdefault(key, []).extend(self.visit(texts, subject, scope))
        return by_tag

    def _tag(self, written: str, place: str) -> str:
        tag, flaw = read_tag(written)
        if flaw:
            self._note(place, flaw)
        return tag

    def _text(self, text: str, subject: str) -> str:
        if is_too_long(text):
            raise SourceError(self.flaws.source, f"{TOO_LONG}, in {subject}")
        if not text.isascii() and _HALF.search(text):
            self._note(f"{quoted(text)} of {subject}", HALF_CHARACTER)
            return _HALF.sub("\ufffd", text)
        return text

    def _note(self, place: str, cause: str) -> None:
        self.has_changed = True
        self.flaws.note(place, cause)
