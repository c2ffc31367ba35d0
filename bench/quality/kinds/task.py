"""One problem, and the counted objective through which every method sees it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# The value, the inequalities (met if <= 0) and the equalities.
Outputs = tuple[float, Sequence[float], Sequence[float]]

# Local peers end on the boundary, a rounding error outside it.
INEQUALITY_TOLERANCE = 1e-8
EQUALITY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Task:
    """A problem. The error of a feasible point is (value - best) / scale."""

    low: Array
    high: Array
    function: Callable[[Array], float]
    best: float = 0.0
    scale: float = 1.0
    # A letter for each variable: real, integer or unordered choice. Empty if all are real.
    kinds: str = ""
    constrained: Callable[[Array], Outputs] | None = None
    residuals: Callable[[Array], Array] | None = None
    # What a method sees in place of the true outputs.
    disturb: Callable[[Outputs], Outputs] | None = None
    # The run is judged by the point that it returns, not by the best that it evaluated.
    judge_answer: bool = False

    @property
    def dim(self) -> int:
        return len(self.low)

    def outputs(self, x: Array) -> Outputs:
        return self.constrained(x) if self.constrained else (self.function(x), (), ())

    def error(self, outputs: Outputs) -> float:
        value, inequalities, equalities = outputs
        feasible = all(g <= INEQUALITY_TOLERANCE for g in inequalities) and all(
            abs(h) <= EQUALITY_TOLERANCE for h in equalities
        )
        return (value - self.best) / self.scale if feasible and math.isfinite(value) else math.inf


def generator(name: str, run: int = 0) -> np.random.Generator:
    return np.random.default_rng([run, *name.encode()])


def box(low: float, high: float, dim: int) -> tuple[Array, Array]:
    return np.full(dim, float(low)), np.full(dim, float(high))


def rotation(rng: np.random.Generator, dim: int) -> Array:
    q, r = np.linalg.qr(rng.standard_normal((dim, dim)))
    return np.asarray(q * np.sign(np.diag(r)))


class RunOverError(Exception):
    """The budget is spent or the last target is reached."""


class Objective:
    """Counts evaluations, keeps the least error, and ends the run.

    The value and the constraints of one point are one evaluation, in whatever order they are asked.
    """

    def __init__(self, task: Task, budget: int, last_target: float) -> None:
        self.task = task
        self.left = budget
        self.least_error = math.inf
        self._last_target = -math.inf if task.judge_answer else last_target
        self._recent: dict[bytes, Outputs] = {}
        self._valued: set[bytes] = set()
        middle = task.outputs((task.low + task.high) / 2) if task.constrained else (0, (), ())
        self.has_inequalities, self.has_equalities = len(middle[1]) > 0, len(middle[2]) > 0

    @property
    def over(self) -> bool:
        return self.left <= 0 or self.least_error <= self._last_target

    def _count(self, outputs: Outputs) -> None:
        if self.over:
            raise RunOverError
        self.left -= 1
        self._note(outputs)

    def _note(self, outputs: Outputs) -> None:
        self.least_error = min(self.least_error, self.task.error(outputs))

    def _outputs(self, x: Array) -> Outputs:
        key = x.tobytes()
        if key not in self._recent:
            true = self.task.outputs(np.clip(x, self.task.low, self.task.high))
            self._count(true)
            self._recent[key] = self.task.disturb(true) if self.task.disturb else true
            # Enough for a gradient of the value and then one of the constraints, or for a batch.
            if len(self._recent) > 64:
                del self._recent[next(iter(self._recent))]
        return self._recent[key]

    def value(self, x: Array) -> float:
        if self.task.constrained:
            key = x.tobytes()
            if key in self._valued:  # a repeat is a new evaluation
                self._recent.pop(key, None)
            self._valued.add(key)
            return self._outputs(x)[0]
        true = self.task.function(x), (), ()
        self._count(true)
        return (self.task.disturb(true) if self.task.disturb else true)[0]

    def inequalities(self, x: Array) -> Array:
        return np.array(self._outputs(x)[1])

    def equalities(self, x: Array) -> Array:
        return np.array(self._outputs(x)[2])

    def residuals(self, x: Array) -> Array:
        assert self.task.residuals is not None
        residuals = self.task.residuals(x)
        self._count((float(residuals @ residuals), (), ()))
        return residuals

    def final_error(self) -> float:
        return float(self.least_error)

    def answer(self, x: Array) -> None:
        if self.task.judge_answer:
            self.least_error = self.task.error(self.task.outputs(x))
            self.left = 0
