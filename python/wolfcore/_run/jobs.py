"""The work that a pool does for a run, within the run's time limits."""

from __future__ import annotations

import abc
import collections
import contextlib
import math
import time
from dataclasses import dataclass
from typing import NamedTuple

from wolfcore import _core
from wolfcore._evaluation.derivatives import asking
from wolfcore._evaluation.pools.errors import TimeLimitError
from wolfcore._evaluation.pools.factory import Pool
from wolfcore._evaluation.pools.transport import Reply
from wolfcore._evaluation.scoring import Scorer, Scores, failed_batch, join
from wolfcore._support.checks import Array


class Job(NamedTuple):
    serial: int  # how many evaluations of the run precede these points
    points: Array
    deadline: float  # by time.time(), the one clock that other machines share
    wants_derivatives: bool = False

    @classmethod
    def of(cls, driver: _core.Driver, serial: int, points: Array) -> Job:
        """A run needs one point to answer with, so its first job has no deadline."""
        return cls(serial, points, time.time() + driver.seconds_left() if serial else math.inf)

    def scores(self, reply: Reply) -> Scores:
        """Raises what the objective raised. A job that met its deadline has fewer scores."""
        if isinstance(reply.error, TimeLimitError):
            error = TimeoutError("the evaluation took longer than eval_timeout")
            failed = failed_batch(self.serial, len(self.points), error)
            failed.evaluations.set_seconds(reply.seconds / len(self.points))
            return failed
        scores: Scores = reply.unwrap()
        return scores


class Scheduler(abc.ABC):
    """Keeps a pool's jobs, by their serials, until their scores have reached the run."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._running: dict[int, Job] = {}
        self._replies: collections.deque[tuple[int, Reply]] = collections.deque()
        self._withdrawn = False

    @abc.abstractmethod
    def _take(self, serial: int, scores: Scores, seconds: float) -> None:
        """Takes the scores of a job. One that met its deadline has fewer, or none."""

    def _submit(self, driver: _core.Driver, jobs: list[Job]) -> None:
        if driver.wants_derivatives():
            jobs = [job._replace(wants_derivatives=True) for job in jobs]
        by_serial = {job.serial: job for job in jobs}
        self._running.update(by_serial)
        self._pool.submit(by_serial.items())

    def _take_reply(self) -> None:
        serial, reply = self._replies.popleft()
        self._take(serial, self._running.pop(serial).scores(reply), reply.seconds)

    def _withdraw(self) -> None:
        """Only once, and past the jobs' deadline: Dask may still start a job that it gave back."""
        if self._running and not self._withdrawn:
            self._withdrawn = True
            for serial in self._pool.withdraw():
                del self._running[serial]

    def salvage(self) -> None:
        """After an error or Ctrl-C: gives the run all that has finished beside it."""
        if self._running:
            self._replies.extend(self._pool.salvage())
        while self._replies:
            serial, reply = self._replies[0]
            if reply.error is not None or serial not in self._running:
                self._replies.popleft()
                continue
            # The user hears of the first error only.
            with contextlib.suppress(ValueError):
                self._take_reply()


@dataclass(frozen=True)
class JobScorer:
    """Scores a job in a worker, and begins no evaluation after its deadline."""

    scorer: Scorer

    def __call__(self, job: Job) -> Scores:
        count, scorer = len(job.points), asking(self.scorer, lambda: job.wants_derivatives)
        step = 1 if job.deadline < math.inf and self.scorer.layout == "point" else count
        parts = []
        for first in range(0, count, step):
            if time.time() >= job.deadline:
                break
            parts.append(scorer((job.serial + first, job.points[first : first + step])))
        return join(parts) if parts else Scores(_core.Evaluations(0))
