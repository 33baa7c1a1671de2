"""Run the application under uvicorn."""

import json
import os
import socket
from dataclasses import asdict
from pathlib import Path

import uvicorn

from termhub.errors import TermhubError
from termhub.graph.cache import open_folder
from termhub.processes import follow_parent
from termhub.sparql.messages import Limits
from termhub.web.app import App
from termhub.web.settings import Settings

_HANDOVER = "_TERMHUB_SERVER"
"""uvicorn starts its workers from an import path, so their settings go by the environment."""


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


def serve(folder: Path, settings: Settings, host: str, port: int, workers: int) -> None:
    handover = {"folder": str(folder), "settings": asdict(settings), "parent": os.getpid()}
    os.environ[_HANDOVER] = json.dumps(handover)
    uvicorn.run(
        f"{__name__}:worker_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        ws="none",
        lifespan="on",
        access_log=False,
        server_header=False,
        log_level="warning",
        timeout_graceful_shutdown=3,
    )


def worker_app() -> App:
    handover = json.loads(os.environ[_HANDOVER])
    if handover["parent"] != os.getpid():
        follow_parent()
    settings = handover["settings"]
    settings["limits"] = Limits(**settings["limits"])
    return App(open_folder(Path(handover["folder"])), Settings(**settings))
