"""Scoring a run's batches on a pool."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from wolfcore._evaluation.pools.factory import Pool, core_count
from wolfcore._evaluation.pools.transport import Reply
from wolfcore._evaluation.scoring import Scores, join
from wolfcore._run.state import RunState
from wolfcore._support.checks import Array

# Cheap points travel together, to share the cost of a message. Jobs shrink from the first length
# to the second over a lot, so that workers finish together.
_FIRST_JOB_SECONDS = 0.05
_LAST_JOB_SECONDS = 0.005
# This close to max_time, scores wait for the rest of their lot. Telling them might end the run,
# and leave points evaluated that are not counted.
_CLOSING_SECONDS = 1.0


class BatchScheduler:
    """Hands out points a lot at a time, and tells their scores in order, however they finish."""

    def __init__(self, state: RunState, pool: Pool, whole_batches: bool) -> None:
        self._state = state
        self._pool = pool
        self._whole_batches = whole_batches
        self._point_seconds = math.inf
        self._replies: Iterator[tuple[int, Reply]] = iter(())
        self._finished: dict[int, Scores] = {}
        self._jobs = self._told = 0
        self._spent_seconds = 0.0
        self._spent_on = 0

    def advance(self, _seconds: float, _one_iteration: bool) -> None:
        if self._told == self._jobs:
            self._start_lot()
        told = self._told
        try:
            while self._told == told:
                self._receive()
                complete = self._told + len(self._finished) == self._jobs
                if complete or self._state.driver.seconds_left() > _CLOSING_SECONDS:
                    self._tell()
        except BaseException:
            self._tell()
            raise

    def _start_lot(self) -> None:
        driver = self._state.driver
        points = driver.ask()
        size = self._pool.size()
        if self._whole_batches:
            jobs = min(size or core_count(), len(points))
            edges = [len(points) * job // jobs for job in range(jobs + 1)]
        else:
            if self._spent_on:
                self._point_seconds = max(self._spent_seconds / self._spent_on, 1e-9)
            points = self._in_time(points, size)
            edges = self._job_edges(len(points), size or len(points))
        self._jobs, self._told = len(edges) - 1, 0
        self._spent_seconds, self._spent_on = 0.0, 0
        self._replies = self._pool.replies(
            (driver.nfev + first, points[first:last]) for first, last in itertools.pairwise(edges)
        )

    def _in_time(self, points: Array, size: int | None) -> Array:
        """As many points as max_time leaves room for, but one a worker at least."""
        seconds = self._state.driver.seconds_left()
        if seconds == math.inf:
            return points
        each = max(1, int(min(seconds / self._point_seconds, len(points))))
        return points[: each * (size or core_count())]

    def _job_edges(self, count: int, workers: int) -> list[int]:
        """Where jobs begin and end. Until their cost is known, points go one by one."""
        share = math.ceil(count / workers)
        short_jobs = int(share * min(1.0, self._point_seconds / _LAST_JOB_SECONDS))
        least = math.ceil(share / max(short_jobs, 1))
        most = int(_FIRST_JOB_SECONDS / self._point_seconds)
        edges = [0]
        while left := count - edges[-1]:
            wanted = max(least, min(most, left // (2 * workers)))
            edges.append(edges[-1] + min(wanted, left))
        return edges

    def _receive(self) -> None:
        index, reply = next(self._replies)
        scores: Scores = reply.unwrap()
        self._finished[index] = scores
        self._spent_seconds += reply.seconds
        self._spent_on += len(scores.evaluations)

    def _tell(self) -> None:
        """Tells the finished jobs that no unfinished one precedes."""
        if self._whole_batches and len(self._finished) < self._jobs:
            return
        parts = []
        while self._told in self._finished:
            parts.append(self._finished.pop(self._told))
            self._told += 1
        if not parts:
            return
        scores = join(parts)
        if self._whole_batches and scores.failures.count:
            # As it would without workers, or the result would depend on their number.
            scores.fail_all(scores.failures.first)
        self._state.tell(scores)
