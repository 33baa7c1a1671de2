"""One client's connection: uvicorn's, with limits it lacks and a short cut for kept replies."""

import asyncio
from typing import Any

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

MAX_HEAD_BYTES = 128 << 10
HEAD_SECONDS = 10
"""How long a client may take to send a request's line and headers."""
STALL_SECONDS = 60
"""How long it may go without reading any of its reply."""
_TICK = 2

KEPT = "kept"
"""Under this key an application puts its `App.kept` into its lifespan's state."""


class Connection(HttpToolsProtocol):
    """Making a task and checking headers is most of the cost of a reply that is already made."""

    _progress, _checked_progress, _quiet_seconds = 0, (0, 0), 0
    _head_bytes: int | None = 0
    """None while a body is being read."""
    _is_answered = False

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._watch: asyncio.TimerHandle = self.loop.call_later(_TICK, self._check)

    def connection_lost(self, exc: Exception | None) -> None:
        self._watch.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._head_bytes is not None:
            self._head_bytes += len(data)
        super().data_received(data)
        self._check_head(self._head_bytes or 0)

    def _check_head(self, size: int) -> None:
        if size > MAX_HEAD_BYTES and not self.transport.is_closing():
            self.send_400_response(f"The request's head is over {MAX_HEAD_BYTES:,} bytes.")

    def on_headers_complete(self) -> None:
        if (self._head_bytes or 0) > MAX_HEAD_BYTES:  # That count may take in some of the body.
            self._check_head(len(self.url) + sum(len(n) + len(v) + 4 for n, v in self.headers))
        self._progress, self._head_bytes = self._progress + 1, None
        is_refused = self.transport.is_closing()
        self._is_answered = is_refused or (self._is_idle() and self._answer_at_once())
        if not self._is_answered:
            super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        if not self._is_answered:
            super().on_body(body)

    def on_message_complete(self) -> None:
        self._head_bytes = 0
        if not self._is_answered:
            super().on_message_complete()

    def resume_writing(self) -> None:
        self._progress += 1
        super().resume_writing()

    def _is_idle(self) -> bool:
        return not self.flow.write_paused and (self.cycle is None or self.cycle.response_complete)

    def _answer_at_once(self) -> bool:
        """Only the plainest GET; all else takes the ordinary way, to the same reply."""
        parser, headers = self.parser, dict(self.headers)
        if (
            parser.get_method() != b"GET"
            or parser.get_http_version() != "1.1"
            or not parser.should_keep_alive()
            or len(headers) < len(self.headers)
            or b"if-none-match" in headers
        ):
            return False
        path, _, query = self.url.partition(b"?")
        reply = self.app_state[KEPT](path, query, headers)
        if reply is None:
            return False
        self.transport.writelines(reply.on_the_wire(headers, self.server_state.default_headers))
        return True

    def _check(self) -> None:
        unsent = self.transport.get_write_buffer_size()
        is_our_turn = not unsent and not self._is_idle()
        if is_our_turn or self._checked_progress != (self._progress, unsent):
            self._checked_progress, self._quiet_seconds = (self._progress, unsent), 0
        self._quiet_seconds += _TICK
        if self._quiet_seconds > (STALL_SECONDS if unsent else HEAD_SECONDS):
            self.transport.abort()
        else:
            self._watch = self.loop.call_later(_TICK, self._check)
