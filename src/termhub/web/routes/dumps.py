"""Dumps: written once into the snapshot's folder, then sent from disk."""

import asyncio
import gzip
import hashlib
import shutil
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from starlette.responses import FileResponse, Response

from termhub.build.cache import open_folder
from termhub.errors import FormatError, TermhubError
from termhub.files import replacing
from termhub.graph.index import Scheme
from termhub.processes import run_apart
from termhub.publish.dumps import write_dump
from termhub.rdf.syntaxes import BY_EXTENSION
from termhub.web.negotiation import takes_gzip
from termhub.web.replies import CORS, Problem, content_type, matches
from termhub.web.request import Request
from termhub.web.site import Site


class Downloads:
    def __init__(self, site: Site) -> None:
        self.site, self.snapshot = site, site.snapshot
        self._writing: dict[Path, asyncio.Lock] = defaultdict(asyncio.Lock)

    async def dump(self, request: Request, extension: str) -> Response:
        """Everything, or with the parameter `scheme`, one vocabulary."""
        wanted = request.parameter("scheme")
        scheme = self.site.scheme(wanted) if wanted else None
        file = self.snapshot.artifact(f"dump-{scheme.resource.id if scheme else 'all'}.{extension}")
        async with self._writing[file]:
            if not file.exists():
                try:
                    await asyncio.to_thread(run_apart, _write, self.snapshot.folder, file, scheme)
                except TermhubError as error:
                    is_unfit = isinstance(error, FormatError)
                    cause = f"{error}." if is_unfit else "The dump could not be written to disk."
                    raise Problem(406 if is_unfit else 503, cause) from None
        headers = {name.decode(): value.decode() for name, value in CORS}
        headers["vary"] = "Accept-Encoding"
        if takes_gzip(request.headers.get(b"accept-encoding", b"")):
            file, headers["content-encoding"] = _gzipped(file), "gzip"
        # The snapshot's name is a digest of all that the dump is made from.
        digest = hashlib.sha256((self.snapshot.folder.name + file.name).encode()).hexdigest()
        headers["etag"] = f'"{digest[:24]}"'
        if matches(request.headers.get(b"if-none-match", b""), headers["etag"].encode()):
            return Response(status_code=304, headers=headers)
        media_type = content_type(BY_EXTENSION[extension].media_type)
        return FileResponse(file, headers=headers, media_type=media_type)


def _gzipped(file: Path) -> Path:
    return file.with_name(file.name + ".gz")


def _write(folder: Path, file: Path, scheme: Scheme | None) -> None:
    """The plain file appears last, so that its presence vouches for both."""
    with closing(open_folder(folder)) as snapshot, replacing(file) as plain:
        write_dump(snapshot, plain, BY_EXTENSION[file.suffix[1:]], scheme)
        plain.flush()
        with (
            Path(plain.name).open("rb") as written,
            replacing(_gzipped(file)) as output,
            gzip.GzipFile("", "wb", 6, output, mtime=0) as packed,
        ):
            shutil.copyfileobj(written, packed)
