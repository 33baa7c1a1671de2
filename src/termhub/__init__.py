"""Vocabularies of content, media and carrier types, joined through the RDA/ONIX Framework."""

from termhub.errors import BrokenSourcesError, NotFoundError, SourceError, TermhubError
from termhub.findings import Finding
from termhub.graph.terms import Term
from termhub.hub import Hub
from termhub.sparql.messages import QueryError

__version__ = "0.1.0"
__all__ = [
    "BrokenSourcesError",
    "Finding",
    "Hub",
    "NotFoundError",
    "QueryError",
    "SourceError",
    "Term",
    "TermhubError",
    "open",
]

open = Hub.open
