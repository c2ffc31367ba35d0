"""Pools on a user's executor or map, whose workers cannot be addressed one by one.

The first calls bring the function along and a worker keeps it. Later calls only name it. A worker
that lacks it says so, and that call is made again with the function.
"""

from __future__ import annotations

import functools
import itertools
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent import futures
from typing import Any

from wolfcore._evaluation.pools.base import WAIT_SECONDS, Function, Pool, Replies
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.transport import Reply, attempt, loads, pack_function
from wolfcore._support.checks import show

# In a worker: the functions of the latest runs, since nothing tells it when a run ends.
_kept: dict[str, Function] = {}
_MOST_KEPT = 4


def _call_kept(name: str, packed: bytes | None, item: Any) -> Reply | None:
    function = _kept.get(name)
    if function is None:
        if packed is None:
            return None
        loaded = attempt(loads, packed)
        if loaded.error is not None:
            return loaded
        function = _kept[name] = loaded.value
        for old in list(_kept)[:-_MOST_KEPT]:
            _kept.pop(old, None)
    return attempt(function, item)


class _Shipment:
    def __init__(self, function: Function) -> None:
        self.function = function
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
        reply = attempt(self._shipment.function, item)
        # A map on the calling thread would otherwise go on after Ctrl-C.
        on_main_thread = threading.current_thread() is threading.main_thread()
        if on_main_thread and isinstance(reply.error, KeyboardInterrupt):
            raise reply.error
        return reply

    def __reduce__(self) -> tuple[Any, ...]:
        packed = self._shipment.packed if self._bring else None
        return functools.partial, (_call_kept, self._shipment.name, packed)


def _broken(error: Exception) -> WorkerError:
    return WorkerError(f"the pool given as workers broke down: {error}")


class ExecutorPool(Pool):
    def __init__(self, executor: futures.Executor, function: Function) -> None:
        self._executor = executor
        self._shipment = _Shipment(function)
        self._submitted = 0

    def size(self) -> int | None:
        # Executor has no public word for it; the standard library's and loky's have this one.
        size = getattr(self._executor, "_max_workers", None)
        return size if isinstance(size, int) else None

    def _submit(self, item: Any, bring: bool) -> futures.Future[Reply | None]:
        self._submitted += 1
        first = self._submitted <= (self.size() or 1)
        try:
            return self._executor.submit(_Call(self._shipment, bring or first), item)
        except RuntimeError as error:  # what an executor that was shut down raises
            raise _broken(error) from error

    def _run(self, items: Sequence[Any]) -> Replies:
        size = self.size()
        window = 2 * size if size else len(items)
        waiting = iter(range(len(items)))
        running: dict[futures.Future[Reply | None], int] = {}
        try:
            while True:
                for index in itertools.islice(waiting, window - len(running)):
                    running[self._submit(items[index], bring=False)] = index
                if not running:
                    return
                done = futures.wait(running, WAIT_SECONDS, futures.FIRST_COMPLETED).done
                # The wait does not notice a future that a shutdown has cancelled.
                if not done and any(future.cancelled() for future in running):
                    raise futures.BrokenExecutor("it was shut down")
                for future in sorted(done, key=running.__getitem__):
                    index, reply = running.pop(future), future.result()
                    if reply is None:
                        running[self._submit(items[index], bring=True)] = index
                    else:
                        yield index, reply
        except futures.BrokenExecutor as error:
            raise _broken(error) from error
        finally:
            for future in running:
                future.cancel()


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
        self._mapper = mapper
        self._shipment = _Shipment(function)
        self._brought = False

    def size(self) -> None:
        return None

    def _run(self, items: Sequence[Any]) -> Replies:
        waiting = dict(enumerate(items))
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
