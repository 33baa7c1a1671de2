"""Which keys of a JSON-LD object are keywords, language maps or JSON, as its contexts have it."""

from dataclasses import dataclass, field
from typing import Any

LANGUAGE_MAP = "@map"


@dataclass
class Scope:
    """The part of an active context that finding the literals needs."""

    roles: dict[str, str] = field(default_factory=dict)
    """The keyword that a term stands for, or `@json` or `LANGUAGE_MAP` for what it holds."""
    contexts: dict[str, Any] = field(default_factory=dict)
    """The terms that have a context of their own."""
    outer: "Scope | None" = None
    """What holds again in the nodes within, if this scope does not propagate."""
    _entered: dict[tuple[str, bool], "Scope"] = field(default_factory=dict)

    def role(self, key: str) -> str:
        return self.roles.get(key, key)

    def under(self, term: str, source: "Scope", is_type: bool = False) -> "Scope":
        """With the context that `source` gives to a property or a type."""
        if term not in source.contexts:
            return self
        if source is not self:
            return self.extended(source.contexts[term], not is_type)
        if (term, is_type) not in self._entered:
            self._entered[term, is_type] = self.extended(self.contexts[term], not is_type)
        return self._entered[term, is_type]

    def extended(self, local: Any, propagates: bool = True) -> "Scope":
        if isinstance(local, dict):
            propagates = local.get("@propagate", propagates)
        outer = self.outer or (None if propagates else self)
        scope = Scope(dict(self.roles), dict(self.contexts), outer)
        for context in local if isinstance(local, list) else [local]:
            if not isinstance(context, dict):
                scope = Scope(outer=outer)
                continue
            for term, said in context.items():
                if not term.startswith("@"):
                    scope._define(term, said if isinstance(said, dict) else {"@id": said})
        return scope

    def _define(self, term: str, said: dict[str, Any]) -> None:
        self.roles.pop(term, None)
        self.contexts.pop(term, None)
        if "@context" in said:
            self.contexts[term] = said["@context"]
        if str(said.get("@id")).startswith("@"):
            self.roles[term] = said["@id"]
        elif said.get("@type") == "@json":
            self.roles[term] = "@json"
        elif "@language" in str(said.get("@container")):
            self.roles[term] = LANGUAGE_MAP
