"""Write the Oxigraph store, on other threads while the build reads on.

The default graph holds each triple of the named graphs once. Copying a very large graph into it
would nearly double the build, so that one graph stays apart and is queried beside the default.
"""

from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import pyoxigraph as ox

from termhub.build.batches import Batch
from termhub.rdf.nodes import node

LARGE_GRAPH = 200_000
_WORTH_BULK = 1 << 20
"""Bytes. A bulk load makes new files, which is wasteful for a few triples."""
_N_TRIPLES = ox.RdfFormat.N_TRIPLES


class Loader:
    def __init__(self, folder: Path) -> None:
        self.store = ox.Store(folder)
        self.large_graph: str | None = None
        self.sizes: dict[str, int] = defaultdict(int)
        self._unmerged: list[Batch] = []
        self._threads = ThreadPoolExecutor(2)
        self._jobs: list[Future[None]] = []

    def add(self, batch: Batch) -> None:
        self.sizes[batch.graph] += batch.text.count(b"\n")
        self._unmerged.append(batch._replace(text=b""))
        self._load(batch.ground, batch.blank, ox.NamedNode(batch.graph))

    def merge(self, shared_subjects: Iterable[str] = ()) -> None:
        """Bring the default graph up to date. Only `shared_subjects` are in several graphs."""
        largest = max(self.sizes, key=self.sizes.__getitem__, default="")
        if self.large_graph is None and self.sizes.get(largest, 0) > LARGE_GRAPH:
            self.large_graph = largest
        copied = [batch for batch in self._unmerged if batch.graph != self.large_graph]
        self._unmerged.clear()
        blank = [triple for batch in copied for triple in batch.blank]
        self._load(b"".join(batch.ground for batch in copied), blank, ox.DefaultGraph())
        for job in self._jobs:
            job.result()
        if self.large_graph is not None:
            large = ox.NamedNode(self.large_graph)
            for subject in shared_subjects:
                for quad in self.store.quads_for_pattern(node(subject), None, None, large):
                    self.store.remove(ox.Quad(quad.subject, quad.predicate, quad.object))

    def start_compacting(self) -> None:
        """The next `merge` waits for it."""
        self._jobs.append(self._threads.submit(self.store.optimize))

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        del self.store

    def _load(
        self, ground: bytes, blank: list[ox.Triple], graph: ox.NamedNode | ox.DefaultGraph
    ) -> None:
        quads = (ox.Quad(t.subject, t.predicate, t.object, graph) for t in blank)
        if len(ground) < _WORTH_BULK and len(blank) < _WORTH_BULK // 100:
            self.store.load(ground, _N_TRIPLES, to_graph=graph, lenient=True)
            self.store.extend(quads)
            return
        submit, load = self._threads.submit, self.store.bulk_load
        self._jobs.append(submit(load, ground, _N_TRIPLES, to_graph=graph, lenient=True))
        self.store.bulk_extend(quads)
