"""A pool on a user's Dask client."""

from __future__ import annotations

import contextlib
import pickle
import threading
import uuid
from collections.abc import Sequence
from concurrent.futures import CancelledError
from typing import Any

import distributed

from wolfcore._evaluation.pools.base import Function, Pool, Replies
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.transport import Reply, attempt, loads, pack_function

# Most of Dask's interface has no types.
_dask: Any = distributed
_loading = threading.Lock()


class _Holder(distributed.WorkerPlugin):
    """The scheduler gives a plugin to each worker once, also to one that joins later."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed
        self._function: Function | None = None

    def __call__(self, item: Any) -> Any:
        with _loading:
            if self._function is None:
                self._function = loads(self._packed)
        return self._function(item)


def _call_held(packed_item: bytes, name: str) -> Reply:
    return attempt(lambda item: _dask.get_worker().plugins[name](pickle.loads(item)), packed_item)


class ClusterPool(Pool):
    def __init__(self, client: Any, function: Function) -> None:
        if client.asynchronous:
            raise ValueError("workers is an asynchronous Dask client; a blocking one is needed")
        if client.status != "running":
            raise ValueError(f"workers is a Dask client that is {client.status}")
        self._client = client
        self._name = f"wolfcore-{uuid.uuid4().hex}"
        self._lots = 0
        client.register_plugin(_Holder(pack_function(function)), name=self._name)

    def size(self) -> int | None:
        # A client that is lost gets its message when it is given work.
        if self._client.status == "running":
            with contextlib.suppress(OSError, RuntimeError):
                return sum(self._client.nthreads().values()) or None
        return None

    def _run(self, items: Sequence[Any]) -> Replies:
        self._lots += 1
        keys = [f"{self._name}-{self._lots}-{index}" for index in range(len(items))]
        indices = {key: index for index, key in enumerate(keys)}
        tasks: list[Any] = []
        try:
            # As bytes, since Dask would search tuples and lists for tasks and keys.
            packed = [pickle.dumps(item) for item in items]
            tasks = self._client.map(_call_held, packed, key=keys, name=self._name)
            for finished in _dask.as_completed(tasks, loop=self._client.loop).batches():
                for task, reply in zip(finished, self._client.gather(finished), strict=True):
                    yield indices[task.key], reply
        except _dask.KilledWorker as error:
            raise WorkerError(
                f"an evaluation killed every Dask worker it ran on: {error}"
            ) from error
        except (CancelledError, OSError, _dask.client.ClosedClientError) as error:
            raise WorkerError(f"the Dask cluster was lost: {error!r}") from error
        finally:
            # The scheduler drops the tasks that nobody waits for.
            for task in tasks:
                task.release()

    def close(self) -> None:
        super().close()
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                self._client.unregister_worker_plugin(self._name)
