"""Calling the user's objective and constraints on rows of points."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from wolfcore._evaluation.pools.transport import SentError
from wolfcore._model.constraints import Constraint
from wolfcore._model.problem import Problem
from wolfcore._model.space import Space
from wolfcore._support import checks
from wolfcore._support.checks import Array


@dataclass
class Failures:
    """Evaluations that raised and were skipped."""

    count: int = 0
    first: BaseException | None = None

    def add(self, later: Failures) -> None:
        self.count += later.count
        self.first = later.first if self.first is None else self.first

    def __reduce__(self) -> tuple[Any, ...]:
        return Failures, (self.count, None if self.first is None else SentError(self.first))


@dataclass
class Scores:
    """What the core takes for consecutive points."""

    values: Array
    # A row a point, each entry met if <= 0; the last `equalities` columns are equalities.
    constraints: Array | None = None
    equalities: int = 0
    failures: Failures = field(default_factory=Failures)


class Reading(NamedTuple):
    """The same for one point."""

    value: float
    over: list[float]
    off: list[float]
    error: Exception | None = None


def _padded(rows: list[list[float]]) -> Array:
    """A point that failed has no constraint values; zeros add no violation."""
    width = max(map(len, rows), default=0)
    filled = [row + [0.0] * (width - len(row)) for row in rows]
    return np.array(filled, dtype=np.float64).reshape(len(rows), width)


def _scores(
    values: Array, over: list[list[float]], off: list[list[float]], failures: Failures
) -> Scores:
    if not any(over) and not any(off):
        return Scores(values, failures=failures)
    equalities = _padded(off)
    return Scores(values, np.hstack([_padded(over), equalities]), equalities.shape[1], failures)


def collect(readings: Sequence[Reading]) -> Scores:
    errors = [reading.error for reading in readings if reading.error is not None]
    return _scores(
        np.array([reading.value for reading in readings], dtype=np.float64),
        [reading.over for reading in readings],
        [reading.off for reading in readings],
        Failures(len(errors), errors[0] if errors else None),
    )


def failed_batch(count: int, error: BaseException | None) -> Scores:
    """Nothing tells which point made a call on many points raise, so all of them fail."""
    return Scores(np.full(count, np.nan), failures=Failures(count, error))


def join(parts: Sequence[Scores]) -> Scores:
    """Consecutive scores as one. A part whose points all failed has no constraint columns."""
    if len(parts) == 1:
        return parts[0]
    over: list[list[float]] = []
    off: list[list[float]] = []
    failures = Failures()
    for part in parts:
        rows = np.empty((len(part.values), 0)) if part.constraints is None else part.constraints
        split = rows.shape[1] - part.equalities
        over += rows[:, :split].tolist()
        off += rows[:, split:].tolist()
        failures.add(part.failures)
    return _scores(np.concatenate([part.values for part in parts]), over, off, failures)


def problem_readings(problem: Problem, points: Array, seed: int, serial: int) -> list[Reading]:
    values, constraints = problem._compiled.evaluate(points, seed, serial)
    split = problem._compiled.constraint_counts()[0]
    return [
        Reading(value, row[:split], row[split:])
        for value, row in zip(values.tolist(), constraints.tolist(), strict=True)
    ]


@dataclass(frozen=True)
class Scorer:
    """All that a worker needs to score points. It is picklable if the user's functions are."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    space: Space
    constraints: tuple[Constraint, ...]
    layout: Literal["point", "batched", "vectorized"]
    skip_errors: bool
    seed: int

    def __call__(self, job: tuple[int, Array]) -> Scores:
        """Scores rows of points. The number is how many evaluations of the run precede them."""
        serial, points = job
        if self.layout == "point":
            return collect([self.read_point(x, serial + k) for k, x in enumerate(points)])
        return self._score_batch(points, serial)

    def read_point(self, x: Array, serial: int) -> Reading:
        # Only the user's own code may fail and be skipped; a value of the wrong kind is a mistake.
        try:
            if isinstance(self.fun, Problem):
                value, over, off, _ = problem_readings(self.fun, x[None], self.seed, serial)[0]
            else:
                value, over, off = self.fun(self.space.point_argument(x), *self.args), [], []
            returned = [constraint.at_point(x, self.space) for constraint in self.constraints]
        except Exception as error:
            if not self.skip_errors:
                raise
            return Reading(math.nan, [], [], error)
        for constraint, one in zip(self.constraints, returned, strict=True):
            constraint.add_excesses(one, over, off)
        return Reading(checks.objective_value(value), over, off)

    def _score_batch(self, points: Array, serial: int) -> Scores:
        count, transposed = len(points), self.layout == "vectorized"
        over, off = [np.empty((count, 0))], [np.empty((count, 0))]
        try:
            if isinstance(self.fun, Problem):
                values, rows = self.fun._compiled.evaluate(points, self.seed, serial)
                split = self.fun._compiled.constraint_counts()[0]
                over, off = [rows[:, :split]], [rows[:, split:]]
            else:
                values = self.fun(self.space.batch_argument(points, transposed), *self.args)
            returned = [one.at_batch(points, self.space, transposed) for one in self.constraints]
        except Exception as error:
            if not self.skip_errors:
                raise
            return failed_batch(count, error)
        values = checks.one_value_a_point("the values that fun returns", values, count).copy()
        for constraint, batch in zip(self.constraints, returned, strict=True):
            inequalities, equalities = constraint.batch_excesses(batch, count, transposed)
            over.append(inequalities)
            off.append(equalities)
        return Scores(values, np.hstack(over + off), sum(block.shape[1] for block in off))
