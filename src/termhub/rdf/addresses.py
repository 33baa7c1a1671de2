"""The path at which a URI is answered."""

import re
from urllib.parse import unquote, urlsplit

from termhub.errors import TermhubError
from termhub.rdf.namespaces import MINTED
from termhub.rdf.nodes import is_iri

_WEB_URI = re.compile(r"https?://[^/?#]+([^?#]*)(?:#.*)?", re.IGNORECASE)
_UNROUTABLE = re.compile(r"//|/\.\.?(/|$)|[\\\x00-\x1f\ufffd]")


def checked_base(base_uri: str | None) -> str:
    """The base URI with its closing slash; without one, the minted namespace."""
    if base_uri is None:
        return MINTED
    if not (_WEB_URI.fullmatch(base_uri) and is_iri(base_uri)) or "#" in base_uri:
        raise TermhubError(
            f"the base URI {base_uri!r} must be an http(s) address with no query or fragment, "
            "such as https://example.org/vocab/"
        )
    return base_uri.rstrip("/") + "/"


def folder_path(base: str) -> str:
    """The base URI's path as a web server decodes it to find a folder.

    >>> folder_path("https://example.org/r%C3%A9f%20R&D/")
    '/réf R&D/'
    """
    path = urlsplit(base).path
    if _UNROUTABLE.search(unquote(path)) or re.search("%[23]f", path, re.IGNORECASE):
        raise TermhubError(
            f"no web server can serve a folder at {base}: its path must be UTF-8, and have no "
            "empty part, no . or .., and no encoded slash, backslash, ? or control character"
        )
    return unquote(path)


def own_path(uri: str, base: str) -> str | None:
    """A web URI's decoded path, without a closing slash; under `base`, from `base` on.

    >>> own_path("http://example.org/v/#a", MINTED), own_path("urn:isbn:1", MINTED)
    ('/v', None)
    >>> own_path("https://example.org/beta/v/1", "https://example.org/beta/")
    '/v/1'
    """
    match = _WEB_URI.fullmatch(uri)
    if match is None:
        return None
    path = match[1]
    if uri.startswith(base):
        path = path[len(urlsplit(base).path) - 1 :]
    path = unquote(path).rstrip("/")
    return path if path and not _UNROUTABLE.search(path) else None
