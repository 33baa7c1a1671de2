"""Run a single query in a worker of its own, for the command line and the Python API."""

import subprocess

from termhub.graph.snapshot import Snapshot
from termhub.processes import run_child
from termhub.sparql.guard import outline
from termhub.sparql.messages import FRAME, Answer, Limits, Query, worker_command


def run_once(snapshot: Snapshot, query: Query, limits: Limits) -> Answer:
    outline(query.text)
    command = worker_command(snapshot.folder, limits)
    worker = run_child(command, query.packed(), stderr=subprocess.PIPE)
    if worker.returncode:
        raise limits.death(worker.returncode, worker.stderr)
    greeting = FRAME.size + sum(FRAME.unpack_from(worker.stdout))
    message = worker.stdout[greeting:]
    body_start = FRAME.size + FRAME.unpack_from(message)[0]
    return Answer.from_message(message[FRAME.size : body_start], message[body_start:])
