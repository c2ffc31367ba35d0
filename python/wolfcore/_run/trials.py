"""Points that are evaluated in any order: what the user gets, and how a pool works on them."""

from __future__ import annotations

import collections
from dataclasses import dataclass, field
from typing import Any

from wolfcore._evaluation.pools.factory import Pool, core_count
from wolfcore._evaluation.pools.transport import Reply
from wolfcore._run.jobs import Job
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


class TrialScheduler:
    """Gives each worker a new trial as soon as it is free, the run's open trials first."""

    def __init__(self, state: RunState, pool: Pool, suggests: bool) -> None:
        """Without `suggests` it only finishes the open trials."""
        self._state = state
        self._pool = pool
        self._suggests = suggests
        self._reopened = collections.deque(state.driver.open_trials())
        self._running: dict[int, Job] = {}
        self._replies: collections.deque[tuple[int, Reply]] = collections.deque()
        self._withdrawn = False

    def advance(self, _seconds: float, _one_iteration: bool) -> bool:
        """Observes at most one trial, so that no iteration ends unnoticed."""
        driver = self._state.driver
        if not self._replies:
            self._fill()
            if self._running:
                self._replies.extend(self._pool.wait())
        if self._replies:
            key, reply = self._replies.popleft()
            scores = self._running.pop(key).scores(reply)
            if len(scores.evaluations):
                self._state.observe([key], scores)
            else:
                driver.stop(Status.MAX_TIME)
        # Before the callback and the checkpoint, which the free worker should not wait for.
        self._fill()
        return bool(self._running)

    def _fill(self) -> None:
        driver = self._state.driver
        if driver.seconds_left() <= 0 and (driver.nfev or self._running):
            driver.stop(Status.MAX_TIME)
            # Only past their deadline: Dask may still start a job that it has given back.
            if not self._withdrawn:
                self._withdrawn = True
                for key in self._pool.withdraw():
                    del self._running[key]
        if driver.done:
            return
        free = (self._pool.size() or core_count()) + self._pool.spare_items() - len(self._running)
        trials = [self._reopened.popleft() for _ in range(min(free, len(self._reopened)))]
        if self._suggests and free > len(trials):
            trials += driver.suggest(free - len(trials))
        if jobs := {key: Job.of(driver, key, x[None]) for key, x in trials}:
            self._running.update(jobs)
            self._pool.submit(jobs.items())
