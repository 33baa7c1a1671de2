"""One page of a long list."""

from collections.abc import Callable
from dataclasses import dataclass

from termhub.web.replies import Problem
from termhub.web.request import Request

PAGE_SIZE = 100


@dataclass(frozen=True)
class Page:
    number: int
    total: int
    address: Callable[[int], str]

    @classmethod
    def from_request(cls, request: Request, total: int, address: Callable[[int], str]) -> "Page":
        typed = request.parameter("page") or "1"
        page = cls(
            int(typed) if typed.isascii() and typed.isdigit() and len(typed) < 9 else 0,
            total,
            address,
        )
        if not 1 <= page.number <= page.last:
            raise Problem(404, f"There is no such page; the last is {page.last}.")
        return page

    @property
    def last(self) -> int:
        return max(1, -(-self.total // PAGE_SIZE))

    @property
    def span(self) -> slice:
        return slice((self.number - 1) * PAGE_SIZE, min(self.number * PAGE_SIZE, self.total))

    def href(self, number: int) -> str:
        """The first page has no number in its address."""
        return self.address(number if number > 1 else 0)
