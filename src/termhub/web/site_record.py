"""Which files in a folder an earlier `termhub site` wrote."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from urllib.parse import unquote

MARKER = ".termhub-site"
Record = dict[str, list[str]]
"""Each file's digest by its name; two while it is being replaced, and none if it was edited."""

_HEADING = "`termhub site` wrote these files, and replaces or removes no others."
_FIRST_RELEASE = re.compile(
    r"\.well-known/void|dump\.(nq|trig|ttl|nt|rdf|jsonld)"
    r"|-/search/[0-9a-f]+\.json"
    r"|-/static/((api|editor|live|offline|results|site|suggest|tree)\.js|site\.css|icon\.svg)"
)
_RULES = {
    "nginx.conf": rb"# Include this in a server block .*termhub_format; \}\s*\}\s*",
    ".htaccess": rb"# For this folder at .*\[R=303,L\]\s*",
}
_FIXED_PAGES = ("index.html", "search.html", "reports.html", "404.html")
_ALTERNATE = re.compile(r'<link rel="alternate" type="[^"]+" href="([^"]+)">')
_SUBJECT = re.compile(rb"^<([^>]+)>", re.MULTILINE)
_COPYING_SECONDS = 60


def digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()[:32]


def names_in(folder: Path) -> Iterator[str]:
    """Every file and link, but for git's and termhub's own. Links are not followed."""
    for parent, folders, files in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        folders[:] = [name for name in folders if name != ".git" and MARKER not in name]
        prefix = "" if parent == str(folder) else f"{Path(parent).relative_to(folder)}/"
        yield from (prefix + name for name in (*files, *links) if prefix + name != MARKER)


def is_as_written(folder: Path, name: str, record: Record) -> bool:
    return (
        bool(record.get(name))
        and _is_plain(folder / name)
        and digest(folder / name) in record[name]
    )


def save_record(file: Path, record: Record) -> None:
    file.write_text(json.dumps({"about": _HEADING, "files": record}, indent=0, sort_keys=True))


def read_record(folder: Path) -> Record | None:
    """None if there is no list: release 0.1.0 kept none."""
    try:
        files = json.loads((folder / MARKER).read_bytes())["files"]
        return {name: list(digests) for name, digests in files.items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def infer_record(folder: Path) -> Record:
    """What 0.1.0 wrote: its fixed names, its pages, and the documents that those link to."""
    names = {name for name in names_in(folder) if _is_plain(folder / name)}
    ours = set(filter(_FIRST_RELEASE.fullmatch, names))
    for name in names:
        if name.endswith(".html"):
            ours.update(_page_and_documents(folder, name))
        elif name in _RULES:
            ours.update(
                [name] * bool(re.fullmatch(_RULES[name], (folder / name).read_bytes(), re.DOTALL))
            )
        elif (dump := re.fullmatch(r"(dump@[^/]+)\.(ttl|nt|rdf|jsonld)", name)) and all(
            f"{dump[1]}.{extension}" in names for extension in ("ttl", "nt", "jsonld")
        ):
            ours.add(name)
    times = {name: (folder / name).stat().st_mtime for name in ours & names}
    end = _end_of_writing(folder, sorted(times.values()))
    return {name: [digest(folder / name)] if time <= end else [] for name, time in times.items()}


def _page_and_documents(folder: Path, name: str) -> list[str]:
    """A page links to documents of its own name, as a user's copy of it does not."""
    with (folder / name).open("rb") as file:
        head = file.read(1 << 16).decode(errors="replace")
    if " · termhub</title>" not in head or "-/static/site.css" not in head:
        return []
    stem = re.sub(r"(@a-z)?(@\d+)?\.html$", "", name)
    links = [unquote(unescape(link)).rpartition(".") for link in _ALTERNATE.findall(head)]
    if links and (links[0][0].endswith("/" + stem) or _is_shared(folder, stem, links[0][0])):
        return [name, *(f"{stem}.{extension}" for _, _, extension in links)]
    return [name] if name in _FIXED_PAGES else []


def _is_shared(folder: Path, stem: str, linked: str) -> bool:
    """The page at a path that URIs share links to the documents of one, named by its digest."""
    triples = folder / f"{stem}.nt"
    subjects = _SUBJECT.findall(triples.read_bytes()) if _is_plain(triples) else []
    return any(
        linked.endswith("/-/resource/" + hashlib.sha256(uri).hexdigest()[:20])
        and unquote(uri.partition(b"#")[0]).rstrip("/").endswith("/" + stem)
        for uri in subjects
    )


def _end_of_writing(folder: Path, times: list[float]) -> float:
    """The marker was written last, unless the site has been copied since."""
    marker = folder / MARKER
    end = marker.stat().st_mtime if marker.exists() else 0
    if not times or times[len(times) * 4 // 5] <= end:
        return end
    return times[len(times) // 2] + _COPYING_SECONDS


def _is_plain(file: Path) -> bool:
    return file.is_file() and not file.is_symlink()
