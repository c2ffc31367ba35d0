"""Points that are evaluated in any order: what the user gets, and how a pool works on them."""

from __future__ import annotations

import collections
from dataclasses import dataclass, field
from typing import Any

from wolfcore._evaluation.pools.factory import Pool, core_count
from wolfcore._evaluation.scoring import Scores
from wolfcore._run.jobs import Job, Scheduler
from wolfcore._run.result import Status
from wolfcore._run.state import RunState
from wolfcore._support.checks import Array


@dataclass(frozen=True, eq=False)
class Trial:
    """A point to evaluate, from `Run.suggest`.

    Attributes:
        id: Its number, which no other trial of the run has. `Run.observe` takes it too.
        x: The point. A `Choice` stands in it as the index of its option.
        params: The point by name, or None if the variables have no names.

    Examples:
        >>> import wolfcore
        >>> run = wolfcore.GWO().start({"width": (1, 2)}, seed=1)
        >>> (trial,) = run.suggest()
        >>> run.observe(trial, trial.params["width"] ** 2)
        >>> run.result().nfev
        1
    """

    id: int
    x: Array
    params: dict[str, Any] | None
    _point: Array = field(repr=False)  # as it was handed out, since the user may overwrite `x`


class TrialScheduler(Scheduler):
    """Gives each worker a new trial as soon as it is free, the run's open trials first."""

    def __init__(self, state: RunState, pool: Pool, suggests: bool) -> None:
        """Without `suggests` it only finishes the open trials."""
        super().__init__(pool)
        self._state = state
        self._suggests = suggests
        self._reopened = collections.deque(state.driver.open_trials())

    def advance(self, _seconds: float, _one_report: bool) -> bool:
        """Observes at most one trial, so that no iteration ends unnoticed."""
        if not self._replies:
            self._fill()
            if self._running:
                self._replies.extend(self._pool.wait())
        if self._replies:
            self._take_reply()
        # Before the callback and the checkpoint, which the free worker should not wait for.
        self._fill()
        return bool(self._running)

    def _take(self, serial: int, scores: Scores, seconds: float) -> None:
        if len(scores.evaluations):
            self._state.observe([serial], scores)
        else:
            self._state.driver.stop(Status.MAX_TIME)

    def _fill(self) -> None:
        driver = self._state.driver
        if driver.seconds_left() <= 0 and (driver.nfev or self._running):
            driver.stop(Status.MAX_TIME)
            self._withdraw()
        if driver.done:
            return
        free = (self._pool.size() or core_count()) + self._pool.spare_items() - len(self._running)
        trials = [self._reopened.popleft() for _ in range(min(free, len(self._reopened)))]
        if self._suggests and free > len(trials):
            trials += driver.suggest(free - len(trials), True)
        if trials:
            self._submit(driver, [Job.of(driver, key, x[None]) for key, x in trials])
