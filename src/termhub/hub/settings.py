"""What an operator can set. The command line and the docs take their defaults from here."""

from dataclasses import dataclass, field
from typing import Self

from termhub.errors import TermhubError
from termhub.sparql.messages import Limits


@dataclass(frozen=True)
class Settings:
    limits: Limits = field(default_factory=Limits)
    query_workers: int = 2
    query_queue: int = 64
    cache_mb: int = 64
    sparql_backend: str = ""

    def checked(self) -> Self:
        """Refuse now what would otherwise fail at the first query."""
        if self.query_workers < 1 or min(self.query_queue, self.cache_mb) < 0:
            raise TermhubError("there must be a query worker, and no setting can be negative")
        if min(self.limits.seconds, self.limits.memory_mb, self.limits.result_mb) <= 0:
            raise TermhubError("each limit of a query must be above 0")
        if self.sparql_backend:
            from termhub import credentials

            credentials.checked_url(self.sparql_backend)
            credentials.client(self.limits.seconds).close()
        return self
