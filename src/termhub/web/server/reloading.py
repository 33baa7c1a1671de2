"""Serve edited sources without a restart. A broken edit leaves the last good snapshot serving."""

import asyncio
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from starlette.types import Receive, Scope, Send

from termhub.errors import TermhubError
from termhub.graph.snapshot import Snapshot
from termhub.hub.settings import Settings
from termhub.sources.finding import Stamp, stamp
from termhub.web.server.app import App, live
from termhub.web.server.connection import KEPT

_POLL_SECONDS = 0.4


class Reloading:
    """`rebuild` gives the snapshot of the sources as they are now; `say` tells the operator."""

    def __init__(
        self,
        app: App,
        settings: Settings,
        paths: tuple[Path, ...],
        built_from: Stamp,
        rebuild: Callable[[], Snapshot],
        say: Callable[[str], None],
    ) -> None:
        self._app, self._settings, self._paths = app, settings, paths
        self._built_from, self._rebuild, self._say = built_from, rebuild, say
        self._in_flight: Counter[App] = Counter()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            scope["state"][KEPT] = lambda *request: self._app.kept(*request)
            watcher = asyncio.create_task(self._watch())
            await live(receive, send, lambda: self._app.close())
            watcher.cancel()
            return
        app = self._app
        self._in_flight[app] += 1
        try:
            await app(scope, receive, send)
        finally:
            self._in_flight[app] -= 1

    async def _watch(self) -> None:
        previous = self._built_from
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            current = await asyncio.to_thread(stamp, self._paths)
            if current == previous != self._built_from:  # changed, and no longer being written
                self._built_from = current
                await self._reload()
            previous = current

    async def _reload(self) -> None:
        try:
            snapshot = await asyncio.to_thread(self._rebuild)
        except (TermhubError, OSError) as error:
            self._say(f"error: {error}\nStill serving the last good data.")
            return
        old, self._app = self._app, App(snapshot, self._settings)
        self._say("Reloaded.")
        self._retiring = asyncio.create_task(self._retire(old))

    async def _retire(self, app: App) -> None:
        while self._in_flight[app]:
            await asyncio.sleep(_POLL_SECONDS)
        del self._in_flight[app]
        await app.close()
        app.site.snapshot.close()
