"""The work that a pool does for a run, within the run's time limits."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import NamedTuple

from wolfcore import _core
from wolfcore._evaluation.pools.errors import TimeLimitError
from wolfcore._evaluation.pools.transport import Reply
from wolfcore._evaluation.scoring import Scorer, Scores, failed_batch, join
from wolfcore._support.checks import Array


class Job(NamedTuple):
    serial: int  # how many evaluations of the run precede these points
    points: Array
    deadline: float  # by time.time(), the one clock that other machines share

    @classmethod
    def of(cls, driver: _core.Driver, serial: int, points: Array) -> Job:
        """A run needs one point to answer with, so its first job has no deadline."""
        return cls(serial, points, time.time() + driver.seconds_left() if serial else math.inf)

    def scores(self, reply: Reply) -> Scores:
        """Raises what the objective raised. A job that met its deadline has fewer scores."""
        if isinstance(reply.error, TimeLimitError):
            error = TimeoutError("the evaluation took longer than eval_timeout")
            return failed_batch(len(self.points), error)
        scores: Scores = reply.unwrap()
        return scores


@dataclass(frozen=True)
class JobScorer:
    """Scores a job in a worker, and begins no evaluation after its deadline."""

    scorer: Scorer

    def __call__(self, job: Job) -> Scores:
        count = len(job.points)
        step = 1 if job.deadline < math.inf and self.scorer.layout == "point" else count
        parts = []
        for first in range(0, count, step):
            if time.time() >= job.deadline:
                break
            parts.append(self.scorer((job.serial + first, job.points[first : first + step])))
        return join(parts) if parts else Scores(_core.Evaluations(0))
