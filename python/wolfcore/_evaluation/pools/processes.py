"""Worker processes of our own.

They are joblib's, which start afresh and do not run the user's script again. Each has a pipe to
itself rather than an executor's shared queue: it can be sent the function once, it can be killed
without harm to the others, and it ends when this process does.
"""

from __future__ import annotations

import collections
import contextlib
import math
import multiprocessing.util
import os
import pickle
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterable
from multiprocessing import connection
from typing import Any

from joblib.externals.loky.backend import get_context

from wolfcore._evaluation.pools.base import WAIT_SECONDS, Function, Pool, Replies
from wolfcore._evaluation.pools.errors import TimeLimitError, WorkerError
from wolfcore._evaluation.pools.imports import module_marks
from wolfcore._evaluation.pools.process_tree import kill_group, kill_tree
from wolfcore._evaluation.pools.thread_limits import thread_environment
from wolfcore._evaluation.pools.transport import Reply, pack_function
from wolfcore._evaluation.pools.worker import END_OF_RUN, serve

# Windows waits on at most 63 handles at once, and Python adds some of its own.
_MOST_PIPES_A_WAIT = 60 if sys.platform == "win32" else sys.maxsize
_starting = threading.Lock()


def _surroundings(environment: dict[str, str]) -> object:
    """What a new process would inherit."""
    return os.getcwd(), list(sys.path), dict(os.environ) | environment


def _start(process: Any) -> None:
    """Python forbids a pool's daemon to have children, lest they outlive it. Ours do not."""
    own = multiprocessing.current_process()
    with _starting:
        was_daemon, own.daemon = own.daemon, False
        try:
            process.start()
        finally:
            own.daemon = was_daemon


def _readable(pipes: list[Any], seconds: float) -> list[Any]:
    if len(pipes) <= _MOST_PIPES_A_WAIT:
        return connection.wait(pipes, seconds)
    groups = [pipes[k : k + _MOST_PIPES_A_WAIT] for k in range(0, len(pipes), _MOST_PIPES_A_WAIT)]
    return [pipe for group in groups for pipe in connection.wait(group, min(seconds, 0.001))]


class _Worker:
    def __init__(self, environment: dict[str, str]) -> None:
        self.surroundings = _surroundings(environment)
        self.rested = False  # it has served an earlier run
        self.loading = True  # it has not yet said that it holds the function
        self.key: int | None = None  # of the item that it is working on
        self.deadline = math.inf
        self.pipe, far_end = connection.Pipe()
        far_lifeline, lifeline = connection.Pipe(duplex=False)
        with far_end, far_lifeline:
            self._process = get_context("loky").Process(
                target=serve, args=(far_end, far_lifeline, time.time()), env=environment
            )
            _start(self._process)
        # Also runs at exit, before multiprocessing waits for its children.
        self.end = multiprocessing.util.Finalize(
            self, _end, (self._process, self.pipe, lifeline), exitpriority=10
        )

    def send(self, message: bytes) -> None:
        # A death shows when the answer is read.
        with contextlib.suppress(ConnectionError):
            self.pipe.send_bytes(message)

    def alive(self) -> bool:
        return bool(self._process.is_alive())

    def receive(self) -> Reply:
        """For a worker that has answered or died."""
        # A child of the worker may hold the pipe open after the worker's death.
        with contextlib.suppress(EOFError, OSError):
            if self.pipe.poll():
                reply: Reply = self.pipe.recv()
                return reply
        raise WorkerError(
            f"a worker process {self._fate()}. The objective may have crashed it, "
            "or the system may have run out of memory"
        )

    def _fate(self) -> str:
        self._process.join(1.0)
        code = self._process.exitcode
        if code is None:
            return "stopped answering"
        if code >= 0:
            return f"exited with code {code}"
        return f"was killed by signal {-code} ({signal.strsignal(-code)})"

    def kill(self) -> None:
        """Also kills the programs that the objective has started."""
        if self.alive():
            kill_tree(self._process.pid)
        elif self.key is not None:
            kill_group(self._process.pid)
        self.end()


def _end(process: Any, pipe: connection.Connection, lifeline: connection.Connection) -> None:
    pipe.close()
    process.join(1.0)
    if process.is_alive():
        kill_tree(process.pid)
        process.join(1.0)
    lifeline.close()


# Workers between runs, as starting one takes far longer than many a run. A run takes its workers
# out, so runs in several threads share none.
_idle: collections.deque[_Worker] = collections.deque()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def _take_idle(environment: dict[str, str]) -> _Worker | None:
    with contextlib.suppress(IndexError):
        while (worker := _idle.pop()).surroundings != _surroundings(environment):
            worker.kill()
        worker.rested = worker.loading = True
        return worker
    return None


class ProcessPool(Pool):
    def __init__(self, count: int, function: Function, time_limit: float | None = None) -> None:
        super().__init__()
        self._count = count
        self._time_limit = time_limit or math.inf
        self._packed = pack_function(function, time_limit is not None)
        self._marks = pickle.dumps(module_marks(function))
        self._environment = thread_environment(count)
        self._warned = False
        self._workers: list[_Worker] = []
        self._started = False

    def size(self) -> int:
        return self._count

    def submit(self, items: Iterable[tuple[int, Any]]) -> None:
        super().submit(items)
        self._start_queued()

    def _start_queued(self) -> None:
        busy = sum(worker.key is not None for worker in self._workers)
        self._add_workers(min(self._count, busy + len(self._queue)) - len(self._workers))
        # At first all are awaited, so that a short run does not end under one that is starting.
        self._started = self._started or not any(worker.loading for worker in self._workers)
        for worker in self._workers:
            if self._started and self._queue and worker.key is None and not worker.loading:
                worker.key, item = self._queue.popleft()
                worker.send(pickle.dumps(item))
                worker.deadline = time.monotonic() + self._time_limit

    def _add_workers(self, count: int) -> None:
        known = len(self._workers)
        for _ in range(count):
            self._workers.append(_take_idle(self._environment) or _Worker(self._environment))
        for worker in self._workers[known:]:
            worker.send(self._packed)
            worker.send(self._marks)

    def wait(self, seconds: float = WAIT_SECONDS) -> Replies:
        self._start_queued()
        awaited = [one for one in self._workers if one.loading or one.key is not None]
        now = time.monotonic()
        seconds = min([seconds, *(max(one.deadline - now, 0) for one in awaited)])
        ready = _readable([worker.pipe for worker in awaited], seconds)
        replies: Replies = []
        for worker in awaited:
            if worker.pipe in ready or not worker.alive():
                try:
                    replies += self._read(worker)
                except WorkerError:
                    # The replies of the others are not lost; the next call finds the death again.
                    if replies:
                        return replies
                    raise
            elif worker.key is not None and now >= worker.deadline:
                replies.append((worker.key, Reply(None, TimeLimitError(), self._time_limit)))
                self._dismiss(worker)
        # Not after an error, as that most likely ends the work.
        if all(reply.error is None for _, reply in replies):
            self._start_queued()
        return replies

    def _read(self, worker: _Worker) -> Replies:
        if worker.key is not None:
            answer = worker.key, worker.receive()
            worker.key, worker.deadline = None, math.inf
            return [answer]
        try:
            self._warn_of(worker.receive().unwrap())
            worker.loading = False
        except WorkerError:
            # An idle worker leaves when it has waited too long or its code is out of date.
            if not worker.rested:
                raise
            self._dismiss(worker)
        return []

    def _warn_of(self, difference: str | None) -> None:
        if difference and not self._warned:
            self._warned = True
            warnings.warn(
                f"{difference}. Workers import your modules afresh, so they may be solving another "
                "problem. Pass the value in args, or use threads",
                RuntimeWarning,
                stacklevel=1,
            )

    def _dismiss(self, worker: _Worker) -> None:
        worker.kill()
        self._workers.remove(worker)

    def withdraw(self) -> list[int]:
        # Workers that are starting will be there in a moment.
        return super().withdraw() if self._started else []

    def cancel(self) -> None:
        super().cancel()
        for worker in [one for one in self._workers if one.loading or one.key is not None]:
            self._dismiss(worker)

    def close(self) -> None:
        super().close()
        while self._workers:
            worker = self._workers.pop()
            worker.send(END_OF_RUN)
            _idle.append(worker)
