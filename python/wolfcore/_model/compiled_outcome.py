"""A compiled function that gives the objective and the constraints in one call."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from wolfcore._model.constraints import EQUALITY_TOLERANCE, equality_tolerance
from wolfcore._model.outcome import Outcome
from wolfcore._support import checks


@dataclass(frozen=True)
class CompiledOutcome:
    """Pass it as `fun`. Compiled code cannot build an `Outcome`, so this says what its numbers are.

    Args:
        fun: An `njit` function that returns a tuple or an array: the value, the inequalities, then
            the equalities. Or a C function `double f(const double *x, int n, double *out)` that
            returns the value and writes the others to `out`.
        objectives: For `pareto`, how many there are. They come first, in place of the value. A C
            function writes them to `out` too, and what it returns is ignored.
        inequalities: How many there are. Each is met if it is at most 0.
        equalities: How many there are. Each is met if it is within `tol` of 0.
        tol: The tolerance of the equalities.

    Examples:
        >>> import wolfcore
        >>> def design(x):  # with @numba.njit, the run stays in C++
        ...     return x[0] + x[1], 1 - x[0] * x[1]
        >>> fun = wolfcore.CompiledOutcome(design, inequalities=1)
        >>> round(wolfcore.minimize(fun, [(0.1, 5)] * 2, max_evals=2000, seed=1).fun, 3)
        2.0
    """

    fun: Callable[..., Any]
    _: KW_ONLY
    objectives: int = 1
    inequalities: int = 0
    equalities: int = 0
    tol: float = EQUALITY_TOLERANCE

    def __post_init__(self) -> None:
        if not callable(self.fun):
            raise TypeError(f"CompiledOutcome: fun must be callable, got {checks.show(self.fun)}")
        for name in ("objectives", "inequalities", "equalities"):
            least = int(name == "objectives")
            count = checks.whole(f"CompiledOutcome: {name}", getattr(self, name), least)
            object.__setattr__(self, name, count)
        object.__setattr__(self, "tol", equality_tolerance("CompiledOutcome: tol", self.tol))
        if self.inequalities + self.equalities == 0 and self.objectives == 1:
            raise ValueError("CompiledOutcome needs the number of inequalities or equalities")

    def __call__(self, x: Any, *args: Any) -> Outcome:
        numbers = np.ravel(checks.real_array("what fun returns", self.fun(x, *args)))
        split = self.objectives + self.inequalities
        if len(numbers) != split + self.equalities:
            raise ValueError(
                f"fun returned {len(numbers)} numbers, but the value and its constraints are "
                f"{split + self.equalities}"
            )
        return Outcome(
            numbers[: self.objectives].squeeze(),
            inequalities=numbers[self.objectives : split],
            equalities=numbers[split:],
            tol=self.tol,
        )
