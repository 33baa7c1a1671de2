"""Look at a query before the engine does: its form, its dataset, and what is refused.

No scanner agrees with a SPARQL parser on every input (`<` may open an IRI or mean "less than").
So this one only chooses the message; `disarmed` lets the parser itself prove there is no SERVICE.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from termhub.sparql.messages import QueryError

MAX_QUERY_BYTES = 100_000
MAX_NESTING = 64

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\r\n]*)
      | (?P<string>\"\"\"(?:"{0,2}(?:[^"\\]|\\.))*+(?:\"\"\")?
          | '''(?:'{0,2}(?:[^'\\]|\\.))*+(?:''')?
          | "(?:[^"\\\r\n]|\\.)*+"? | '(?:[^'\\\r\n]|\\.)*+'?)
      | (?P<iri><(?:[^<>"{}|^`\\\x00-\x20]|\\[uU])*+>)
      | (?P<other>[?$@][\w-]*|_:[\w-]*)
      | (?P<name>(?:[^\W\d_][\w-]*+)?:(?:[\w:%-]|\\.|\.(?=[\w:%-]))*+)
      | (?P<word>[^\W\d_][\w-]*+)
      | (?P<open>[{(\[]) | (?P<close>[})\]])""",
    re.VERBOSE | re.DOTALL,
)
_FORMS = {"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"}
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"}
_SERVICE = re.compile(
    "".join(rf"(?:{c}|\\u0*(?:{ord(c):x}|{ord(c.upper()):x}))" for c in "service"), re.IGNORECASE
)

READ_ONLY = "This endpoint is read-only: SPARQL Update is refused."
NO_SERVICE = "SERVICE is refused: a query can read only the graphs that are loaded here."


@dataclass
class Outline:
    form: str = ""
    prologue: str = ""
    prefixes: set[str] = field(default_factory=set)
    default_graphs: list[str] = field(default_factory=list)
    named_graphs: list[str] = field(default_factory=list)
    """The IRIs or prefixed names after FROM and FROM NAMED, as they were written."""

    @property
    def gives_graph(self) -> bool:
        return self.form in ("CONSTRUCT", "DESCRIBE")


def tokens(query: str) -> Iterator[re.Match[str]]:
    return (token for token in _TOKEN.finditer(query) if token.lastgroup != "comment")


def line_of(token: re.Match[str]) -> int:
    return token.string.count("\n", 0, token.start()) + 1


def outline(query: str) -> Outline:
    """Refuse what may not run, and tell what kind of query the rest is."""
    if len(query.encode(errors="replace")) > MAX_QUERY_BYTES:
        raise QueryError(f"The query is longer than the limit of {MAX_QUERY_BYTES:,} bytes.", 413)
    found, depth, previous = Outline(), 0, ""
    for token in tokens(query):
        kind = token.lastgroup
        word = token[0].upper() if kind == "word" else ""
        depth += (kind == "open") - (kind == "close")
        if depth > MAX_NESTING:
            raise QueryError(
                f"Brackets are nested more than {MAX_NESTING} deep.", line=line_of(token)
            )
        if word == "SERVICE":
            raise QueryError(NO_SERVICE, 403, line_of(token))
        if not found.form and word in _UPDATES:
            raise QueryError(READ_ONLY, 403, line_of(token))
        if not found.form and word in _FORMS:
            found.form, found.prologue = word, query[: token.start()]
        if kind in ("iri", "name") and previous in ("FROM", "NAMED"):
            (found.default_graphs if previous == "FROM" else found.named_graphs).append(token[0])
        if kind == "name" and previous == "PREFIX":
            found.prefixes.add(token[0].rstrip(":"))
        previous = word
    return found


def disarmed(text: str) -> str:
    """The text with every "service" misspelt. If a query still parses, none was the keyword.

    >>> disarmed('ASK { ?service ?p "Service" }')
    'ASK { ?servicx ?p "servicx" }'
    """
    return _SERVICE.sub("servicx", text)


def calls_out(query: str) -> bool:
    """A strict check for queries that rdflib will run, since it fetches for FROM as well."""
    from rdflib.plugins.sparql.parser import parseQuery

    try:
        parsed = parseQuery(disarmed(query).replace("$PATH", "a"))
    except Exception:
        return disarmed(query) != query
    return bool(parsed[1].datasetClause)
