"""Run the application under uvicorn."""

import base64
import gc
import os
import pickle
import socket
from collections.abc import Callable

import uvicorn
from starlette.types import ASGIApp

from termhub.errors import TermhubError
from termhub.processes import follow_parent
from termhub.web.server.connection import Connection

_HANDOVER = "_TERMHUB_SERVER"
"""uvicorn starts its workers from an import path, so what they serve goes by the environment."""


def free_port(host: str, port: int) -> int:
    """Check that the address can be used, before any time is spent on loading."""
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise TermhubError(
            f"cannot listen on {host}:{port}: {cause}. Choose another --host or --port."
        ) from None


def serve(make_app: Callable[[], ASGIApp], host: str, port: int, workers: int) -> None:
    """`make_app` is called once in each server process, so it must be picklable."""
    os.environ[_HANDOVER] = base64.b64encode(pickle.dumps((make_app, os.getpid()))).decode()
    uvicorn.run(
        f"{__name__}:worker_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        http=Connection,
        ws="none",
        lifespan="on",
        access_log=False,
        server_header=False,
        log_level="warning",
        timeout_graceful_shutdown=3,
    )


def worker_app() -> ASGIApp:
    make_app, parent = pickle.loads(base64.b64decode(os.environ.pop(_HANDOVER)))
    if parent != os.getpid():
        follow_parent(parent)
    app: ASGIApp = make_app()
    # Each collection of cycles stops all requests, so make them rare and keep the program out.
    gc.freeze()
    gc.set_threshold(20_000)
    return app
