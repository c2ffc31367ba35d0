"""Calling the user's objective and constraints on rows of points."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from wolfcore import _core
from wolfcore._evaluation.native import NativeFunction, native_constraint
from wolfcore._evaluation.pools.transport import SentError
from wolfcore._model.constraints import Constraint, LinearMap
from wolfcore._model.outcome import VALUE_READERS, add_batch
from wolfcore._model.problem import Problem
from wolfcore._model.space import Space
from wolfcore._support.checks import Array

Layout: TypeAlias = Literal["point", "batched", "vectorized"]


# A run whose first evaluations, this many, all raise the same error is most likely a mistake.
FIRST_FAILURES = 20


@dataclass
class Failures:
    """Evaluations that raised and were skipped."""

    count: int = 0
    # By the evaluation's number: the first to fail, and all among the run's `FIRST_FAILURES`.
    errors: dict[int, BaseException] = field(default_factory=dict)

    @property
    def first(self) -> BaseException | None:
        return self.errors[min(self.errors)] if self.errors else None

    def add(self, other: Failures) -> None:
        if other.count:
            self.count += other.count
            self.errors = _earliest(other.errors | self.errors)

    def __reduce__(self) -> tuple[Any, ...]:
        sent = {serial: SentError(error) for serial, error in _earliest(self.errors).items()}
        return Failures, (self.count, sent)


def _earliest(errors: dict[int, BaseException]) -> dict[int, BaseException]:
    first = min(errors, default=0)
    return {k: error for k, error in errors.items() if k < FIRST_FAILURES or k == first}


@dataclass
class Scores:
    """The evaluations of consecutive points, and how many of them failed."""

    evaluations: _core.Evaluations
    failures: Failures = field(default_factory=Failures)
    constraints_known: bool = True  # in a batched call: no constraint has raised

    def fail_all(self, serial: int, error: BaseException) -> None:
        """Nothing tells which point made a call on many points raise, so all of them fail."""
        self.evaluations.fail_all(self.constraints_known, error)
        count = len(self.evaluations)
        serials = range(serial, serial + min(count, FIRST_FAILURES))
        self.failures = Failures(count, dict.fromkeys(serials, error))


def failed_batch(serial: int, count: int, error: BaseException) -> Scores:
    """Points of which nothing is known."""
    scores = Scores(_core.Evaluations(count), constraints_known=False)
    scores.fail_all(serial, error)
    return scores


def join(parts: Sequence[Scores]) -> Scores:
    """Consecutive scores as one. The first of them grows."""
    whole = parts[0]
    for part in parts[1:]:
        whole.evaluations.extend(part.evaluations)
        whole.failures.add(part.failures)
        whole.constraints_known &= part.constraints_known
    return whole


@dataclass(frozen=True)
class Scorer:
    """All that a worker needs to score points. It is picklable if the user's functions are."""

    # None gives only the constraints, and values of 0.
    fun: Callable[..., Any] | NativeFunction | None
    args: tuple[Any, ...]
    space: Space
    constraints: tuple[Constraint, ...]
    layout: Layout = "point"
    skip_errors: bool = False
    seed: int = 0
    several_objectives: bool = False

    @property
    def is_compiled(self) -> bool:
        return isinstance(self.fun, Problem | NativeFunction) and not self.constraints

    def with_seed(self, seed: int) -> Scorer:
        return replace(self, seed=seed)

    def __call__(self, job: tuple[int, Array]) -> Scores:
        """Scores rows of points. The number is how many evaluations of the run precede them."""
        serial, points = job
        if self.layout != "point":
            started = time.perf_counter()
            scores = self._score_batch(points, serial)
            scores.evaluations.set_seconds((time.perf_counter() - started) / len(points))
            return scores
        skipped = _core.Skipped()
        evaluations = self.objective(skipped).evaluate(points, self.seed, serial)
        return Scores(evaluations, Failures(*skipped.take()))

    def objective(self, skipped: _core.Skipped) -> _core.Objective:
        """The core's way to score one point. With `skip_errors`, failures go to `skipped`."""
        fun, space = self.fun, self.space
        return _core.make_objective(
            fun._spec().compiled
            if isinstance(fun, Problem)
            else fun.compiled
            if isinstance(fun, NativeFunction)
            else fun
            if fun is None
            else space.on_rows(fun),
            self.args,
            [(one.limits(), *self._for_one_point(one), one.as_numbers) for one in self.constraints],
            len(space.table),
            space.names if space.by_name and space.core_builds_argument else (),
            space.kinds,
            VALUE_READERS[self.several_objectives],
            skipped if self.skip_errors else None,
        )

    def _for_one_point(self, constraint: Constraint) -> tuple[object, tuple[Any, ...]]:
        """A function and its args."""
        space = self.space
        if isinstance(constraint.function, LinearMap):
            return constraint.function.compiled(), ()
        if self.layout == "point":
            with_numba = isinstance(self.fun, Problem | NativeFunction | None)
            if not space.has_labels and (
                compiled := native_constraint(constraint, with_numba, space.only_orders)
            ):
                return compiled, ()
            return space.on_rows(constraint.function), constraint.args

        def as_batch(point: Any) -> Array:
            rows = space.starts(point) if isinstance(point, dict) else [point]
            return self._constraint_rows(constraint, self._call_constraint(constraint, rows), 1)

        return as_batch, ()

    def _score_batch(self, points: Array, serial: int) -> Scores:
        count, transposed = len(points), self.layout == "vectorized"
        scores = Scores(_core.Evaluations(count))
        values, error = None, None
        if isinstance(self.fun, Problem):
            own = Scorer(self.fun, (), self.space, (), seed=self.seed)
            scores = own((serial, points))
        elif callable(self.fun):
            argument = self.space.batch_argument(points, transposed)
            values, error = self._attempt(self.fun, argument, *self.args)
        for constraint in self.constraints:
            returned, fault = self._attempt(self._call_constraint, constraint, points)
            if fault is not None:
                return failed_batch(serial, count, fault if error is None else error)
            rows = self._constraint_rows(constraint, returned, count)
            scores.evaluations.add_constraint(constraint.limits(), rows)
        if error is not None:
            scores.fail_all(serial, error)
        elif not isinstance(self.fun, Problem | None):
            add_batch(
                scores.evaluations,
                "the values that fun returns",
                values,
                transposed,
                self.several_objectives,
            )
        return scores

    def _attempt(self, function: Callable[..., Any], *args: Any) -> tuple[Any, Exception | None]:
        # Only the user's own code may fail and be skipped; a value of the wrong kind is a mistake.
        try:
            return function(*args), None
        except Exception as error:
            if not self.skip_errors:
                raise
            return None, error

    def _call_constraint(self, constraint: Constraint, points: Any) -> object:
        return constraint.at_batch(points, self.space, self.layout == "vectorized")

    def _constraint_rows(self, constraint: Constraint, returned: object, count: int) -> Array:
        return constraint.batch_rows(returned, count, self.layout == "vectorized")
