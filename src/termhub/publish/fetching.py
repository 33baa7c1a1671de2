"""Download an official release. Its folder appears whole, or not at all."""

import hashlib
import time
from pathlib import Path

import httpx

from termhub.build.recipe import Progress
from termhub.errors import TermhubError
from termhub.files import replacing_folder
from termhub.sources.releases import Release

ATTEMPTS = 4
_FIRST_PAUSE = 0.25


class _BadDownloadError(Exception):
    pass


def is_intact(release: Release) -> bool:
    paths = {release.folder / file: digest for file, (_, digest) in release.files.items()}
    return all(
        path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == digest
        for path, digest in paths.items()
    )


def fetch(release: Release, progress: Progress, mirror: str | None = None) -> None:
    """A `mirror` has each repository's files under the release's name."""
    root = f"https://raw.githubusercontent.com/{release.repository}/{release.commit}"
    root = f"{mirror.rstrip('/')}/{release.name}" if mirror else root
    total, done = sum(size for size, _ in release.files.values()), 0
    with (
        replacing_folder(release.folder) as draft,
        httpx.Client(follow_redirects=True, timeout=30) as client,
    ):
        for file, (size, digest) in release.files.items():
            progress(f"Fetching {release.name}: {Path(file).name}", done / total)
            (draft / file).parent.mkdir(parents=True, exist_ok=True)
            (draft / file).write_bytes(_with_retries(client, f"{root}/{file}", size, digest))
            done += size


def _with_retries(client: httpx.Client, url: str, size: int, digest: str) -> bytes:
    cause = ""
    for attempt in range(ATTEMPTS):
        time.sleep(_FIRST_PAUSE * (2**attempt - 1))
        try:
            return _download(client, url, size, digest)
        except httpx.HTTPStatusError as error:
            cause = f"the server answered {error.response.status_code}"
            if error.response.is_client_error and error.response.status_code not in (408, 429):
                break
        except (httpx.InvalidURL, httpx.UnsupportedProtocol):
            cause = "this is not an http(s) address"
            break
        except (httpx.HTTPError, _BadDownloadError) as error:
            cause = f"{error or type(error).__name__} (tried {attempt + 1} times)"
    raise TermhubError(f"cannot fetch {url}: {cause}. Nothing was changed.")


def _download(client: httpx.Client, url: str, size: int, digest: str) -> bytes:
    data = bytearray()
    with client.stream("GET", url) as response:
        for chunk in response.raise_for_status().iter_bytes():
            data += chunk
            if len(data) > size:
                break
    if hashlib.sha256(data).hexdigest() != digest:
        raise _BadDownloadError("its checksum is not that of the pinned release")
    return bytes(data)
