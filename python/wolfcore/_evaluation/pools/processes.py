"""Worker processes of our own.

They are joblib's, which start afresh and do not run the user's script again. Each has a pipe to
itself rather than an executor's shared queue: it can be sent the function once, it can be killed
without harm to the others, and it ends when this process does.
"""

from __future__ import annotations

import collections
import contextlib
import multiprocessing.util
import os
import pickle
import signal
import sys
import time
import warnings
from collections.abc import Sequence
from multiprocessing import connection
from typing import Any

from joblib.externals.loky.backend import get_context
from joblib.externals.loky.backend.utils import kill_process_tree

from wolfcore._evaluation.pools.base import WAIT_SECONDS, Function, Pool, Replies
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.imports import module_marks
from wolfcore._evaluation.pools.transport import Reply, pack_function
from wolfcore._evaluation.pools.worker import END_OF_RUN, serve


def _surroundings() -> object:
    """What a new process would inherit."""
    return os.getcwd(), list(sys.path), dict(os.environ)


class _Worker:
    def __init__(self) -> None:
        self.surroundings = _surroundings()
        self.busy = False
        self.pipe, far_end = connection.Pipe()
        with far_end:
            self._process = get_context("loky").Process(target=serve, args=(far_end, time.time()))
            self._process.start()
        # Also runs at exit, before multiprocessing waits for its children.
        self.end = multiprocessing.util.Finalize(
            self, _end, (self._process, self.pipe), exitpriority=10
        )

    def send(self, message: bytes) -> None:
        self.busy = True
        # A death shows when the answer is read.
        with contextlib.suppress(ConnectionError):
            self.pipe.send_bytes(message)

    def alive(self) -> bool:
        return bool(self._process.is_alive())

    def receive(self) -> Reply:
        try:
            # A child of the worker may hold the pipe open after the worker's death.
            while not self.pipe.poll(WAIT_SECONDS):
                if not self.alive() and not self.pipe.poll():
                    raise EOFError
            reply: Reply = self.pipe.recv()
        except (EOFError, OSError):
            raise WorkerError(
                f"a worker process {self._fate()}. The objective may have crashed it, "
                "or the system may have run out of memory"
            ) from None
        self.busy = False
        return reply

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
            # The programs die first, and a running worker would start the next point's meanwhile.
            if sys.platform != "win32":
                with contextlib.suppress(ProcessLookupError):
                    os.kill(self._process.pid, signal.SIGSTOP)
            kill_process_tree(self._process)
        self.end()


def _end(process: Any, pipe: connection.Connection) -> None:
    pipe.close()
    process.join(1.0)
    if process.is_alive():
        kill_process_tree(process)


# Workers between runs, as starting one takes far longer than many a run. A run takes its workers
# out, so runs in several threads share none.
_idle: collections.deque[_Worker] = collections.deque()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def _take_idle() -> _Worker | None:
    with contextlib.suppress(IndexError):
        while (worker := _idle.pop()).surroundings != _surroundings():
            worker.kill()
        return worker
    return None


class ProcessPool(Pool):
    def __init__(self, count: int, function: Function) -> None:
        self._count = count
        self._packed = pack_function(function)
        self._marks = pickle.dumps(module_marks(function))
        self._warned = False
        self._workers: list[_Worker] = []

    def size(self) -> int:
        return self._count

    def _hire(self, count: int) -> None:
        """Brings the pool up to `count` workers that hold the function."""
        while (known := len(self._workers)) < count:
            rested = []
            for _ in range(count - known):
                if worker := _take_idle():
                    rested.append(worker)
                self._workers.append(worker or _Worker())
            for worker in self._workers[known:]:
                worker.send(self._packed)
                worker.send(self._marks)
            for worker in self._workers[known:]:
                try:
                    self._warn_of(worker.receive().unwrap())
                except WorkerError:
                    # An idle worker leaves when it has waited too long or its code is out of date.
                    if worker not in rested:
                        raise
                    self._dismiss(worker)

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

    def _run(self, items: Sequence[Any]) -> Replies:
        waiting = iter(enumerate(items))
        running: dict[_Worker, int] = {}

        def feed(worker: _Worker) -> None:
            if (entry := next(waiting, None)) is not None:
                running[worker] = entry[0]
                worker.send(pickle.dumps(entry[1]))

        try:
            self._hire(min(self._count, len(items)))
            for worker in self._workers:
                feed(worker)
            while running:
                ready = connection.wait([worker.pipe for worker in running], WAIT_SECONDS)
                for worker in [one for one in running if one.pipe in ready or not one.alive()]:
                    index, reply = running.pop(worker), worker.receive()
                    if reply.error is None:
                        feed(worker)
                    yield index, reply
                    # Not sooner, as the error most likely ends the lot.
                    if reply.error is not None:
                        feed(worker)
        finally:
            for worker in [one for one in self._workers if one.busy]:
                self._dismiss(worker)

    def close(self) -> None:
        super().close()
        while self._workers:
            worker = self._workers.pop()
            worker.send(END_OF_RUN)
            _idle.append(worker)
