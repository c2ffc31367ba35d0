"""Every form of `workers` as one kind of pool."""

from __future__ import annotations

import contextlib
import numbers
import sys
from collections.abc import Iterator
from typing import Any

from wolfcore._evaluation.pools.base import Function, Pool, SerialPool
from wolfcore._evaluation.pools.thread_limits import core_count
from wolfcore._support.checks import show

__all__ = ["Pool", "core_count", "is_map", "open_pool", "worker_count"]

_MOST_WORKERS = 1024


def _is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: without the module there is no such instance."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def worker_count(workers: object) -> int | None:
    """Checks `workers`. Gives the count that it stands for, or None for a pool of the user's."""
    if workers is None:
        return 1
    if isinstance(workers, numbers.Integral) and not isinstance(workers, bool):
        count = int(workers)
        if count != -1 and not 1 <= count <= _MOST_WORKERS:
            raise ValueError(
                f"workers must be from 1 to {_MOST_WORKERS}, or -1 for all cores, got {show(count)}"
            )
        return core_count() if count == -1 else count
    if (
        _is_instance(workers, "concurrent.futures", "Executor")
        or _is_instance(workers, "distributed", "Client")
        or (callable(workers) and not isinstance(workers, type))
        or workers is map
    ) and not _is_instance(workers, "joblib", "Parallel"):
        return None
    raise TypeError(
        "workers must be a count, an Executor, a Dask Client or a function like map, "
        f"such as a pool's map method; got {show(workers)}"
    )


def is_map(workers: object) -> bool:
    return worker_count(workers) is None and callable(workers)


def _make_pool(workers: Any, function: Function, threads: bool, limit: float | None) -> Pool:
    count = worker_count(workers)
    if count == 1 and limit is None:
        return SerialPool(function)
    if count is not None and (limit is not None or not threads):
        from wolfcore._evaluation.pools.processes import ProcessPool

        return ProcessPool(count, function, limit)
    if _is_instance(workers, "distributed", "Client"):
        from wolfcore._evaluation.pools.cluster import ClusterPool

        return ClusterPool(workers, function, limit)
    if limit is not None:
        raise ValueError(
            "eval_timeout must be able to end an evaluation, which an executor or a map does not "
            "allow. Give workers a count, such as workers=8, or a Dask client"
        )
    from wolfcore._evaluation.pools.executors import ExecutorPool, MapPool, ThreadPool

    if count is not None:
        return ThreadPool(count, function)
    if _is_instance(workers, "concurrent.futures", "Executor"):
        return ExecutorPool(workers, function)
    return MapPool(workers, function)


@contextlib.contextmanager
def open_pool(
    workers: object, function: Function, *, threads: bool = False, time_limit: float | None = None
) -> Iterator[Pool]:
    """A pool whose workers each get `function` once.

    A count means processes, unless `threads`. A call that passes `time_limit` is killed, and its
    reply is a `TimeLimitError`; that always takes processes.
    """
    with contextlib.closing(_make_pool(workers, function, threads, time_limit)) as pool:
        yield pool
