"""The interface through which another library's optimizer joins a study."""

from __future__ import annotations

import abc
import array
import contextlib
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wolfcore._study.record import Floats

_INFEASIBLE = 1e100


class Rival(abc.ABC):
    """An optimizer of another library. Derive from this class and write `solve`.

    Keep the settings in attributes: they tell two rivals of one class apart, in labels and in a
    saved study. One instance serves all runs, possibly at once, so `solve` must not change it.

    Examples:
        >>> import numpy as np
        >>> import wolfcore
        >>> class RandomSearch(wolfcore.rivals.Rival):
        ...     def solve(self, objective, seed):
        ...         rng = np.random.default_rng(seed)
        ...         for _ in range(objective.max_evals):
        ...             objective(rng.uniform(*objective.bounds.T))
        >>> study = wolfcore.compare(RandomSearch(), "sphere", runs=2, max_evals=50, seed=1)
        >>> study.to_frame()["nfev"].tolist()
        [50, 50]
    """

    @property
    def name(self) -> str:
        """The label in tables and plots."""
        return type(self).__name__

    @abc.abstractmethod
    def solve(self, objective: Objective, seed: int) -> None:
        """Minimises `objective`. It returns nothing, because the study records every call.

        Args:
            objective: The function to minimise, with its bounds and its budget.
            seed: The seed for all random numbers of the run.
        """


class Scored(NamedTuple):
    """A point as it was evaluated."""

    x: Floats
    fun: float
    violation: float
    maxcv: float


class BudgetSpent(BaseException):
    """Unwinds a rival. It is no `Exception`, which a library might catch and go on."""


class Objective:
    """The function that a rival minimises: one point in, one number out.

    A point is clipped to the box, and integer and named variables are decoded, as for wolfcore's
    own algorithms. NaN is returned as infinity. An infeasible point gives 1e100 times one plus its
    summed violation, which orders points as the feasibility rules do; if the problem has a
    `penalty`, it gives the value plus that weight times the violation. The call that would
    exceed `max_evals` raises instead, and so ends the run.
    """

    def __init__(
        self,
        score: Callable[[Floats], Scored],
        bounds: Floats,
        max_evals: int,
        penalty: float | None = None,
    ) -> None:
        self._score = score
        self._bounds = bounds
        self._max_evals = max_evals
        self._penalty = penalty
        self._calls = 0
        self._best: Scored | None = None
        self._best_key = (math.inf, math.inf)
        self._curve = array.array("d")
        self._failure: Exception | None = None

    @property
    def bounds(self) -> Floats:
        """The box to search, as (dim, 2)."""
        return self._bounds.copy()

    @property
    def max_evals(self) -> int:
        """How often the objective may be called."""
        return self._max_evals

    def __call__(self, x: ArrayLike) -> float:
        point = np.asarray(x, dtype=np.float64)
        if point.shape != (len(self._bounds),):
            raise ValueError(f"a point must have shape ({len(self._bounds)},), got {point.shape}")
        if self._calls == self._max_evals or self._failure is not None:
            raise BudgetSpent
        self._calls += 1
        if np.isnan(point).any():
            return math.inf
        try:
            scored = self._score(point.clip(*self._bounds.T))
        except Exception as error:  # Kept from the library, which might wrap or swallow it.
            self._failure = error
            raise BudgetSpent from None
        key = (math.inf, math.inf) if math.isnan(scored.fun) else (scored.violation, scored.fun)
        self._record(scored, key)
        return self._merit(*key)

    def _merit(self, violation: float, value: float) -> float:
        if violation == 0:
            return value
        if self._penalty is None or violation == math.inf:
            return _INFEASIBLE * (1 + violation)
        return value + self._penalty * violation

    def _record(self, scored: Scored, key: tuple[float, float]) -> None:
        if self._best is None or key < self._best_key:
            self._best, self._best_key = scored, key
        self._curve.append(self._best.fun)


class RivalOutcome(NamedTuple):
    best: Scored
    curve: Floats  # the best value after each evaluation


def run_rival(rival: Rival, objective: Objective, seed: int) -> RivalOutcome:
    """Let a rival spend the objective's budget, and report what the objective saw."""
    with contextlib.suppress(BudgetSpent):
        rival.solve(objective, seed)
    if objective._failure is not None:
        raise objective._failure
    if objective._best is None:
        raise RuntimeError(f"{rival.name} evaluated no point")
    return RivalOutcome(objective._best, np.array(objective._curve))
