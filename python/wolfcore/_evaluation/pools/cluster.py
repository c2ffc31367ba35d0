"""A pool on a user's Dask client."""

from __future__ import annotations

import contextlib
import pickle
import queue
import threading
import time
import uuid
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

import distributed

from wolfcore._evaluation.pools.base import WAIT_SECONDS, Function, Pool, Replies
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.processes import ProcessPool
from wolfcore._evaluation.pools.thread_limits import thread_guard
from wolfcore._evaluation.pools.transport import Reply, attempt, pack_function

# Most of Dask's interface has no types.
_dask: Any = distributed
_loading = threading.Lock()
# Asking the scheduler for the number of threads takes as long as a task does.
_RECOUNT_SECONDS = 1.0


class _Holder(distributed.WorkerPlugin):
    """The scheduler gives a plugin to each worker once, also to one that joins later."""

    def __init__(self, packed: bytes, time_limit: float | None) -> None:
        self._packed = packed
        self._time_limit = time_limit
        self._function: Function | None = None
        self._free_pools: list[Pool] = []
        self._ended = False

    def __call__(self, packed_item: bytes) -> Any:
        with _loading:
            if self._function is None:
                self._function = pickle.loads(self._packed)
                self._guard = thread_guard(self._function)
        item = pickle.loads(packed_item)
        if self._time_limit is not None:
            return self._call_in_child(self._function, item)
        with self._guard:
            return self._function(item)

    def _call_in_child(self, function: Function, item: Any) -> Any:
        """A thread of Dask's cannot be ended, so each has a process that can."""
        try:
            pool = self._free_pools.pop()
        except IndexError:
            pool = ProcessPool(1, function, self._time_limit)
        try:
            pool.submit([(0, item)])
            while not self._ended:
                for _, reply in pool.wait():
                    return reply.unwrap()
            return None
        finally:
            pool.cancel()
            self._free_pools.append(pool)
            if self._ended:
                self.teardown(None)

    def teardown(self, worker: Any) -> None:
        self._ended = True
        with contextlib.suppress(IndexError):
            while True:
                self._free_pools.pop().close()


def _call_held(packed_item: bytes, name: str) -> Reply:
    return attempt(lambda item: _dask.get_worker().plugins[name](item), packed_item)


class ClusterPool(Pool):
    def __init__(self, client: Any, function: Function, time_limit: float | None) -> None:
        if client.asynchronous:
            raise ValueError("workers is an asynchronous Dask client; a blocking one is needed")
        if client.status != "running":
            raise ValueError(f"workers is a Dask client that is {client.status}")
        super().__init__()
        self._client = client
        self._name = f"wolfcore-{uuid.uuid4().hex}"
        self._submitted = 0
        self._running: dict[str, tuple[int, Any]] = {}  # by Dask's key: ours, and the task
        self._ended: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._threads = 0
        self._recount_at = 0.0
        client.register_plugin(
            _Holder(pack_function(function, time_limit is not None), time_limit), name=self._name
        )

    @contextlib.contextmanager
    def _reporting_loss(self) -> Iterator[None]:
        try:
            yield
        except _dask.KilledWorker as error:
            raise WorkerError(
                f"an evaluation killed every Dask worker it ran on: {error}"
            ) from error
        except (Exception, CancelledError) as error:
            # What a closed client raises differs between Dask's releases.
            if self._client.status == "running" and not isinstance(
                error, (CancelledError, OSError)
            ):
                raise
            raise WorkerError(f"the Dask cluster was lost: {error!r}") from error

    def size(self) -> int | None:
        # A client that is lost gets its message when it is given work.
        if self._client.status == "running" and time.monotonic() >= self._recount_at:
            with contextlib.suppress(OSError, RuntimeError):
                self._threads = sum(self._client.nthreads().values())
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        return self._threads or None

    def spare_items(self) -> int:
        # A reply and the next item take tens of milliseconds through the scheduler.
        return (self._threads + 1) // 2

    def submit(self, items: Iterable[tuple[int, Any]]) -> None:
        # As bytes, since Dask would search tuples and lists for tasks and keys.
        packed = {key: pickle.dumps(item) for key, item in items}
        names = [f"{self._name}-{self._submitted + k}" for k in range(len(packed))]
        self._submitted += len(packed)
        with self._reporting_loss():
            tasks = self._client.map(_call_held, list(packed.values()), key=names, name=self._name)
            for key, task in zip(packed, tasks, strict=True):
                self._running[task.key] = key, task
                task.add_done_callback(lambda done: self._ended.put(done.key))

    def wait(self, seconds: float = WAIT_SECONDS) -> Replies:
        names = []
        with contextlib.suppress(queue.Empty):
            names.append(self._ended.get(timeout=seconds))
            while True:
                names.append(self._ended.get_nowait())
        names = [name for name in names if name in self._running]
        with self._reporting_loss():
            if self._client.status in ("closing", "closed"):
                raise ConnectionError("its client is closed")
            replies = self._client.gather([self._running[one][1] for one in names]) if names else []
        return list(zip(self._release(names), replies, strict=True))

    def withdraw(self) -> list[int]:
        with self._reporting_loss():
            # In this order, so that a task that finishes meanwhile is among one of the two.
            placed = {name for names in self._client.processing().values() for name in names}
            holders = self._client.who_has([task for _, task in self._running.values()])
        placed.update(name for name, workers in holders.items() if workers)
        return self._release([name for name in self._running if name not in placed])

    def _release(self, names: list[str]) -> list[int]:
        """The scheduler drops the tasks that nobody waits for."""
        entries = [self._running.pop(name) for name in names]
        for _, task in entries:
            task.release()
        return [key for key, _ in entries]

    def cancel(self) -> None:
        self._release(list(self._running))

    def close(self) -> None:
        super().close()
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                self._client.unregister_worker_plugin(self._name)
