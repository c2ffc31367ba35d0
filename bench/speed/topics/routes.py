"""What constraints, an Outcome and named variables add to a run."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np
from scipy.optimize import LinearConstraint

from bench.speed.harness import Row, typical_times
from wolfcore import GWO, Choice, CompiledOutcome, Integer, Outcome, Real

BOUNDS = [(-100.0, 100.0)] * 30
NAMED = {"a": (0, 1), "b": Real(1e-3, 1, log=True), "c": Integer(0, 9), "d": Choice(["x", "y"])}
CALLS = 30_000


@numba.njit
def sphere(x: Any) -> float:
    total = 0.0
    for value in x:
        total += value * value
    return total


@numba.njit
def above_one(x: Any) -> Any:
    return 1 - x[0]


@numba.njit
def both(x: Any) -> Any:
    return sphere(x), above_one(x)


def cheap(x: Any) -> Any:
    return x @ x


def python_limit(x: Any) -> Any:
    return 1 - x[0]


def simulate(x: Any) -> Outcome:
    return Outcome(x @ x, inequalities=[1 - x[0]])


def run(fun: Any, bounds: Any = BOUNDS, **options: Any) -> Callable[[], object]:
    return lambda: GWO().minimize(fun, bounds, max_evals=CALLS, seed=1, **options)


def bare_loop(*functions: Callable[[Any], object]) -> Callable[[], None]:
    points = np.random.default_rng(1).uniform(-100, 100, (CALLS, len(BOUNDS)))

    def one() -> None:
        for x in points:
            functions[0](x)

    def two() -> None:
        first, second = functions
        for x in points:
            first(x)
            second(x)

    return one if len(functions) == 1 else two


def measure() -> Iterator[Row]:
    compiled = {
        "one numba constraint": run(sphere, constraints=above_one),
        "one `LinearConstraint`": run(sphere, constraints=LinearConstraint(np.ones(30), lb=1)),
        "a constraint in a `CompiledOutcome`": run(CompiledOutcome(both, inequalities=1)),
    }
    for job in compiled.values():
        job()
    plain, *times = typical_times(run(sphere), *compiled.values(), repeats=21)
    for name, seconds in zip(compiled, times, strict=True):
        yield Row(
            f"GWO, a numba sphere at 30-D, {name}", seconds, "no constraint", plain, most_cost=2
        )

    ours, bare = typical_times(
        run(cheap, constraints=python_limit), bare_loop(cheap, python_limit), repeats=21
    )
    yield Row("GWO, `x @ x` and one Python constraint", ours, "a bare loop", bare, most_cost=1.3)
    ours, bare = typical_times(run(simulate), bare_loop(simulate))
    yield Row("The same as one `Outcome`", ours, "a bare loop", bare)

    pairs = [(0, 1)] * len(NAMED)
    named, listed = typical_times(run(lambda _: 0.0, NAMED), run(lambda _: 0.0, pairs), repeats=21)
    work = "One evaluation of a constant over four named variables"
    yield Row(work, named / CALLS, "over an array", listed / CALLS)
