"""An argument that must be one of a few words."""

from collections.abc import Collection

from termhub.errors import TermhubError


def check_choice(what: str, given: str | None, choices: Collection[str]) -> None:
    if given is not None and given not in choices:
        raise TermhubError(f"no {what} is called {given!r}; use one of {', '.join(choices)}")
