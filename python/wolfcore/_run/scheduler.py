"""Scoring a run's batches on a pool."""

from __future__ import annotations

import itertools
import math

from wolfcore._evaluation.pools.factory import Pool, core_count
from wolfcore._evaluation.scoring import Scores, join
from wolfcore._run.jobs import Job
from wolfcore._run.result import Status
from wolfcore._run.state import RunState
from wolfcore._support.checks import Array

# Cheap points travel together, to share the cost of a message. Jobs shrink from the first length
# to the second over a lot, so that workers finish together.
_FIRST_JOB_SECONDS = 0.05
_LAST_JOB_SECONDS = 0.005


class BatchScheduler:
    """Hands out points a lot at a time, and tells their scores in order, however they finish."""

    def __init__(
        self, state: RunState, pool: Pool, whole_batches: bool, groups_points: bool
    ) -> None:
        self._state = state
        self._pool = pool
        self._whole_batches = whole_batches
        self._groups_points = groups_points
        self._point_seconds = math.inf
        self._jobs: list[Job] = []
        self._finished: dict[int, Scores] = {}
        self._told = self._running = 0
        self._out_of_time = False
        self._spent_seconds = 0.0
        self._spent_on = 0

    def advance(self, _seconds: float, _one_iteration: bool) -> bool:
        driver = self._state.driver
        if not self._running:
            self._start_lot()
        try:
            self._receive()
        finally:
            self._tell()
        if self._running and not self._out_of_time and driver.seconds_left() <= 0:
            self._out_of_time = True
            self._running -= len(self._pool.withdraw())
        if not self._running and self._told < len(self._jobs):
            self._count_the_rest()
        return self._running > 0

    def _start_lot(self) -> None:
        driver = self._state.driver
        points = driver.ask()
        size = self._pool.size()
        if self._whole_batches:
            jobs = min(size or core_count(), len(points))
            edges = [len(points) * job // jobs for job in range(jobs + 1)]
        else:
            if self._spent_on and self._groups_points:
                self._point_seconds = max(self._spent_seconds / self._spent_on, 1e-9)
            points = self._in_time(points, size)
            edges = self._job_edges(len(points), size or len(points))
        self._jobs = [
            Job.of(driver, driver.nfev + first, points[first:last])
            for first, last in itertools.pairwise(edges)
        ]
        self._told, self._running = 0, len(self._jobs)
        self._spent_seconds, self._spent_on = 0.0, 0
        self._pool.submit(enumerate(self._jobs))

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
        # An error is raised after the good replies are kept.
        for index, reply in sorted(self._pool.wait(), key=lambda one: one[1].error is not None):
            self._running -= 1
            self._finished[index] = scores = self._jobs[index].scores(reply)
            self._spent_seconds += reply.seconds
            self._spent_on += len(scores.evaluations)

    def _is_whole(self, index: int) -> bool:
        scores = self._finished.get(index)
        return scores is not None and len(scores.evaluations) == len(self._jobs[index].points)

    def _tell(self) -> None:
        """Tells the finished jobs that no unfinished one precedes."""
        if self._state.driver.done:
            return
        ready = list(itertools.takewhile(self._is_whole, range(self._told, len(self._jobs))))
        if not ready or (self._whole_batches and len(ready) < len(self._jobs)):
            return
        scores = join([self._finished.pop(index) for index in ready])
        self._told += len(ready)
        if self._whole_batches and scores.failures.count:
            # As it would without workers, or the result would depend on their number.
            scores.fail_all(scores.failures.first)
        self._state.tell(scores)

    def _count_the_rest(self) -> None:
        """max_time has left gaps in the lot. Their points stay in the run as open trials."""
        driver = self._state.driver
        evaluated = {index: one for index, one in self._finished.items() if len(one.evaluations)}
        for index in range(self._told, max(evaluated, default=-1) + 1):
            ids = [driver.hand_out() for _ in self._jobs[index].points]
            if scores := evaluated.get(index):
                self._state.observe(ids[: len(scores.evaluations)], scores)
        driver.stop(Status.MAX_TIME)
