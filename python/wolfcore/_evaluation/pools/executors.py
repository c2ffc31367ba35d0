"""Pools on a user's executor or map, whose workers cannot be addressed one by one.

The first calls bring the function along and a worker keeps it. Later calls only name it. A worker
that lacks it says so, and that call is made again with the function.
"""

from __future__ import annotations

import contextlib
import functools
import pickle
import queue
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from typing import Any

from wolfcore._evaluation.pools.base import WAIT_SECONDS, Function, Pool, Replies
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.thread_limits import thread_guard, with_share_of_cores
from wolfcore._evaluation.pools.transport import Reply, attempt, pack_function
from wolfcore._support.checks import show

# In a worker: the functions of the latest runs, since nothing tells it when a run ends.
_kept: dict[str, Function] = {}
_MOST_KEPT = 4


def _call_kept(name: str, packed: bytes | None, workers: int, item: Any) -> Reply | None:
    function = _kept.get(name)
    if function is None:
        if packed is None:
            return None
        loaded = attempt(pickle.loads, packed)
        if loaded.error is not None:
            return loaded
        function = _kept[name] = with_share_of_cores(loaded.value, workers)
        for old in list(_kept)[:-_MOST_KEPT]:
            _kept.pop(old, None)
    return attempt(function, item)


class _Shipment:
    def __init__(self, function: Function, workers: int | None) -> None:
        self.function = function
        self.workers = workers or 1
        self.guard = thread_guard(function)
        self.name = uuid.uuid4().hex

    @functools.cached_property
    def packed(self) -> bytes:
        return pack_function(self.function)


class _Call:
    """The function itself in this process, so threads need no pickle; elsewhere `_call_kept`."""

    def __init__(self, shipment: _Shipment, bring: bool) -> None:
        self._shipment = shipment
        self._bring = bring

    def __call__(self, item: Any) -> Reply | None:
        with self._shipment.guard:
            reply = attempt(self._shipment.function, item)
        # A map on the calling thread would otherwise go on after Ctrl-C.
        on_main_thread = threading.current_thread() is threading.main_thread()
        if on_main_thread and isinstance(reply.error, KeyboardInterrupt):
            raise reply.error
        return reply

    def __reduce__(self) -> tuple[Any, ...]:
        packed = self._shipment.packed if self._bring else None
        return functools.partial, (_call_kept, self._shipment.name, packed, self._shipment.workers)


def _broken(error: Exception) -> WorkerError:
    return WorkerError(f"the pool given as workers broke down: {error}")


def _size_of(pool: object) -> int | None:
    """Pools have no public word for it; the standard library's and loky's have one of these."""
    size = getattr(pool, "_max_workers", None) or getattr(pool, "_processes", None)
    return size if isinstance(size, int) else None


class ExecutorPool(Pool):
    def __init__(self, executor: futures.Executor, function: Function) -> None:
        super().__init__()
        self._executor = executor
        self._shipment = _Shipment(function, self.size())
        self._submitted = 0
        self._running: dict[futures.Future[Reply | None], tuple[int, Any]] = {}
        self._ended: queue.SimpleQueue[futures.Future[Reply | None]] = queue.SimpleQueue()

    def size(self) -> int | None:
        return _size_of(self._executor)

    def submit(self, items: Iterable[tuple[int, Any]]) -> None:
        super().submit(items)
        self._start_queued()

    def _start_queued(self) -> None:
        size = self.size()
        while self._queue and (size is None or len(self._running) < 2 * size):
            self._start(*self._queue.popleft(), bring=self._submitted < (size or 1))

    def _start(self, key: int, item: Any, bring: bool) -> None:
        self._submitted += 1
        try:
            future = self._executor.submit(_Call(self._shipment, bring), item)
        except RuntimeError as error:  # what an executor that was shut down raises
            raise _broken(error) from error
        self._running[future] = key, item
        future.add_done_callback(self._ended.put)

    def wait(self, seconds: float = WAIT_SECONDS) -> Replies:
        self._start_queued()
        with contextlib.suppress(queue.Empty):
            while (future := self._ended.get(timeout=seconds)) not in self._running:
                pass
            key, item = self._running.pop(future)
            if future.cancelled():
                raise _broken(futures.BrokenExecutor("it was shut down"))
            try:
                reply = future.result()
            except futures.BrokenExecutor as error:
                raise _broken(error) from error
            if reply is not None:
                return [(key, reply)]
            self._start(key, item, bring=True)
        return []

    def withdraw(self) -> list[int]:
        cancelled = [future for future in self._running if future.cancel()]
        return [self._running.pop(future)[0] for future in cancelled] + super().withdraw()

    def cancel(self) -> None:
        self.withdraw()
        self._running.clear()


class ThreadPool(ExecutorPool):
    """Threads of our own, for a function that releases the GIL."""

    def __init__(self, count: int, function: Function) -> None:
        super().__init__(futures.ThreadPoolExecutor(count, "wolfcore"), function)

    def close(self) -> None:
        super().close()
        self._executor.shutdown()


class _Numbered:
    """Returns an item's number with its reply, so that a map need not keep the order."""

    def __init__(self, call: _Call) -> None:
        self._call = call

    def __call__(self, numbered: tuple[int, Any]) -> tuple[int, Reply | None]:
        return numbered[0], self._call(numbered[1])


class MapPool(Pool):
    def __init__(self, mapper: Callable[..., Any], function: Function) -> None:
        super().__init__()
        self._mapper = mapper
        self._shipment = _Shipment(function, _size_of(getattr(mapper, "__self__", None)))
        self._brought = False
        self._answers: Iterator[tuple[int, Reply]] = iter(())
        self._listed: Iterator[Any] = iter(())  # what is left of the map's list

    def size(self) -> None:
        return None

    def wait(self, seconds: float = WAIT_SECONDS) -> Replies:
        if (answer := next(self._answers, None)) is not None:
            return [answer]
        self._answers = self._run(dict(self._queue))
        self._queue.clear()
        return []

    def salvage(self) -> Replies:
        """Only from a map that has given a list: any other may be lazy, and go on evaluating."""
        pairs = [one for one in self._listed if isinstance(one, tuple) and len(one) == 2]
        replies = [(index, reply) for index, reply in pairs if isinstance(reply, Reply)]
        self.cancel()
        return replies

    def cancel(self) -> None:
        super().cancel()
        self._answers, self._listed = iter(()), iter(())

    def _run(self, waiting: dict[int, Any]) -> Iterator[tuple[int, Reply]]:
        bring, self._brought = not self._brought, True
        while waiting:
            for index, reply in self._map(list(waiting.items()), bring):
                if reply is not None:
                    del waiting[index]
                    yield index, reply
            bring = True

    def _map(self, items: list[tuple[int, Any]], bring: bool) -> Iterator[tuple[int, Any]]:
        rule = "workers(function, items) must return function(item) for each item, as map does"
        unanswered = {index for index, _ in items}
        try:
            answers = self._mapper(_Numbered(_Call(self._shipment, bring)), items)
            if not isinstance(answers, Iterable):
                raise TypeError(f"{rule}; got {show(answers)}")
            if isinstance(answers, list):
                answers = self._listed = iter(answers)
            for answer in answers:
                match answer:
                    case (int(index), Reply() | None as reply) if index in unanswered:
                        unanswered.remove(index)
                        yield index, reply
                    case _:
                        raise TypeError(f"{rule}; got the entry {show(answer)}")
        except futures.BrokenExecutor as error:
            raise _broken(error) from error
        if unanswered:
            raise ValueError(f"{rule}; {len(unanswered)} of {len(items)} are missing")
