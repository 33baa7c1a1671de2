"""Vocabularies of content, media and carrier types, joined through the RDA/ONIX Framework."""

import sys

from termhub.errors import BrokenSourcesError, NotFoundError, SourceError, TermhubError
from termhub.findings import Finding
from termhub.graph.terms import Term
from termhub.hub import Hub
from termhub.mapping.area0.parser import Statement
from termhub.mapping.crosswalk import AmbiguousError
from termhub.mapping.results import Evidence, Match, Translation
from termhub.moved import OldNames
from termhub.sparql.messages import QueryError

__version__ = "0.1.0"
__all__ = [
    "AmbiguousError",
    "BrokenSourcesError",
    "Evidence",
    "Finding",
    "Hub",
    "Match",
    "NotFoundError",
    "QueryError",
    "SourceError",
    "Statement",
    "Term",
    "TermhubError",
    "Translation",
    "open",
]

open = Hub.open
sys.meta_path.append(OldNames())
