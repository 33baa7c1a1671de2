"""Vocabularies of content, media and carrier types, joined through the RDA/ONIX Framework."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from termhub.errors import BrokenSourcesError, NotFoundError, SourceError, TermhubError
from termhub.findings import Finding
from termhub.graph.terms import Term
from termhub.hub import Hub
from termhub.hub.releases import diff, fetch
from termhub.hub.settings import Settings
from termhub.mapping.area0.parser import Statement
from termhub.mapping.crosswalk import AmbiguousError
from termhub.mapping.results import Evidence, Match, Translation
from termhub.moved import OldNames
from termhub.sparql.messages import Limits, QueryError

if TYPE_CHECKING:
    from termhub.hub.results import FileResult, RecordFinding, RecordResult, TableResult
    from termhub.publish.diff import Change, Diff

__version__ = "0.1.0"
__all__ = [
    "AmbiguousError",
    "BrokenSourcesError",
    "Change",
    "Diff",
    "Evidence",
    "FileResult",
    "Finding",
    "Hub",
    "Limits",
    "Match",
    "NotFoundError",
    "QueryError",
    "RecordFinding",
    "RecordResult",
    "Settings",
    "SourceError",
    "Statement",
    "TableResult",
    "Term",
    "TermhubError",
    "Translation",
    "diff",
    "fetch",
    "open",
]
_ON_FIRST_USE = {
    **dict.fromkeys(("Change", "Diff"), "publish.diff"),
    **dict.fromkeys(("FileResult", "RecordFinding", "RecordResult", "TableResult"), "hub.results"),
}

open = Hub.open
sys.meta_path.append(OldNames())

if not TYPE_CHECKING:  # A type checker would take any misspelt name for one of these.

    def __getattr__(name: str) -> object:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'termhub' has no attribute {name!r}")
        return getattr(import_module(f"termhub.{_ON_FIRST_USE[name]}"), name)
