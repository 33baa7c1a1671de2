"""What an operator can set. The command line and the docs take their defaults from here."""

from dataclasses import dataclass, field

from termhub.sparql.messages import Limits


@dataclass(frozen=True)
class Settings:
    limits: Limits = field(default_factory=Limits)
    query_workers: int = 2
    query_queue: int = 64
    cache_mb: int = 64
    sparql_backend: str = ""
