"""The server's query workers: started on demand, killed when need be, never shared."""

import asyncio
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from termhub.graph.snapshot import Snapshot
from termhub.sparql.messages import FRAME, Answer, Limits, Query, QueryError, worker_command


class Pool:
    """Runs `size` queries at once and lets `queue` more wait, each for one time limit at most."""

    def __init__(
        self, snapshot: Snapshot, limits: Limits, size: int, queue: int, backend: str = ""
    ) -> None:
        self._command, self._limits = worker_command(snapshot.folder, limits, backend), limits
        self._turns = asyncio.Semaphore(size)
        self._places = size + queue
        self._idle: list[Process] = []
        self._closed = False

    async def run(self, query: Query) -> Answer:
        """Answer a query. Cancelling this kills the worker, which is the only way to stop it."""
        if self._places == 0:
            raise _busy()
        self._places -= 1
        try:
            await self._wait_for_turn()
            try:
                return Answer.from_message(*await self._ask(query))
            finally:
                self._turns.release()
        finally:
            self._places += 1

    async def close(self) -> None:
        self._closed = True
        while self._idle:
            worker = self._idle.pop()
            _kill(worker)
            await worker.wait()

    async def _wait_for_turn(self) -> None:
        try:
            async with asyncio.timeout(self._limits.seconds if self._turns.locked() else None):
                await self._turns.acquire()
        except TimeoutError:
            raise _busy() from None

    async def _ask(self, query: Query) -> tuple[bytes, bytes]:
        self._idle = [worker for worker in self._idle if worker.returncode is None]
        is_new = not self._idle
        worker = await self._start() if is_new else self._idle.pop()
        assert worker.stdin is not None
        assert worker.stderr is not None
        try:
            if is_new:
                await _receive(worker)
            worker.stdin.write(query.packed())
            message = await _receive(worker)
        except (asyncio.IncompleteReadError, ConnectionError, RuntimeError):
            last_words = await worker.stderr.read()
            raise self._limits.death(await worker.wait(), last_words) from None
        except BaseException:
            _kill(worker)
            raise
        if self._closed:
            _kill(worker)
        else:
            self._idle.append(worker)
        return message

    async def _start(self) -> Process:
        return await asyncio.create_subprocess_exec(
            *self._command, stdin=PIPE, stdout=PIPE, stderr=PIPE, limit=1 << 20
        )


async def _receive(worker: Process) -> tuple[bytes, bytes]:
    assert worker.stdout is not None
    head, body = FRAME.unpack(await worker.stdout.readexactly(FRAME.size))
    return await worker.stdout.readexactly(head), await worker.stdout.readexactly(body)


def _kill(worker: Process) -> None:
    with suppress(ProcessLookupError):
        worker.kill()


def _busy() -> QueryError:
    return QueryError("Too many queries are waiting. Try again in a moment.", 503)
