"""Scoring a run's batches on a pool."""

from __future__ import annotations

import itertools
import math

from wolfcore._evaluation.pools.factory import Pool, core_count
from wolfcore._evaluation.scoring import Scores
from wolfcore._run.jobs import Job, Scheduler
from wolfcore._run.result import Status
from wolfcore._run.state import RunState
from wolfcore._support.checks import Array

# Cheap points travel together, to share the cost of a message. Jobs shrink from the first length
# to the second over a round, so that workers finish together.
_FIRST_JOB_SECONDS = 0.05
_LAST_JOB_SECONDS = 0.005


class BatchScheduler(Scheduler):
    """Hands out the open batch in rounds. The driver takes each job's scores as they come."""

    def __init__(
        self, state: RunState, pool: Pool, batched: bool, groups_points: bool, may_fail: bool
    ) -> None:
        super().__init__(pool)
        self._state = state
        self._batched = batched
        self._groups_points = groups_points
        # Without workers one failure takes the whole batch, and their number must change nothing.
        self._parts: dict[int, Scores] | None = {} if batched and may_fail else None
        self._point_seconds = math.inf
        self._unscored = 0  # of this round's points
        self._spent_seconds = 0.0
        self._spent_on = 0

    def advance(self, _seconds: float, _one_report: bool) -> bool:
        driver = self._state.driver
        if not self._running:
            self._start_round()
        self._replies.extend(self._pool.wait())
        while self._replies:
            self._take_reply()
        if driver.seconds_left() <= 0:
            self._withdraw()
        if not self._running and (self._unscored or self._parts):
            self._pass_parts()
            driver.stop(Status.MAX_TIME)
        return bool(self._running)

    def _start_round(self) -> None:
        driver = self._state.driver
        points = driver.unrecorded()
        serial, size = driver.next_serial, self._pool.size()
        if self._batched:
            jobs = min(size or core_count(), len(points))
            edges = [len(points) * job // jobs for job in range(jobs + 1)]
        else:
            if self._spent_on and self._groups_points:
                self._point_seconds = max(self._spent_seconds / self._spent_on, 1e-9)
            points = self._in_time(points, size)
            edges = self._job_edges(len(points), size or len(points))
        # A resumed run may hold some of these already.
        held = {one - serial for one in driver.journal.held() if one - serial < len(points)}
        edges = sorted({*edges, *held, *(k + 1 for k in held)})
        spans = [span for span in itertools.pairwise(edges) if span[0] not in held]
        self._unscored = len(points) - len(held)
        self._spent_seconds, self._spent_on = 0.0, 0
        self._submit(
            driver, [Job.of(driver, serial + first, points[first:last]) for first, last in spans]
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

    def _take(self, serial: int, scores: Scores, seconds: float) -> None:
        self._spent_seconds += seconds
        self._spent_on += len(scores.evaluations)
        self._unscored -= len(scores.evaluations)
        if self._parts is None:
            self._state.finish(serial, scores)
            return
        self._parts[serial] = scores
        if not self._unscored:
            self._pass_parts()

    def _pass_parts(self) -> None:
        parts = sorted((self._parts or {}).items())
        if not parts or self._parts is None:
            return
        self._parts = {}
        errors = [error for _, part in parts if (error := part.failures.first) is not None]
        known = all(part.constraints_known for _, part in parts)
        for serial, part in parts:
            if errors and not self._unscored:
                part.constraints_known = known
                part.fail_all(serial, errors[0])
            self._state.finish(serial, part)
