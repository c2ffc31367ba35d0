"""Several objectives: beside pygmo with a compiled function, and pymoo with a Python one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import pygmo
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.optimize import minimize

from bench.speed.harness import Row, typical_times
from wolfcore import pareto, problems

EVALUATIONS = 20_000
METHODS = ("auto", "mogwo", "nsga2")
DIM = 10


def distances(x: np.ndarray) -> tuple[float, float]:
    square = x @ x
    return square, square - 2 * x[0] + 1


class Distances(ElementwiseProblem):
    def _evaluate(self, x: np.ndarray, out: dict[str, object]) -> None:
        out["F"] = distances(x)


def compiled(name: str, peer: object) -> Row:
    problem = problems.get(name)
    method = pygmo.algorithm(pygmo.nsga2(EVALUATIONS // 100 - 1, m=1 / problem.dim, seed=1))
    ours, theirs = typical_times(
        lambda: pareto(problem, method="nsga2", max_evals=EVALUATIONS, seed=1),
        lambda: method.evolve(pygmo.population(peer, 100, seed=1)),
        repeats=5,
    )
    return Row(f"NSGA-II, {name}, {EVALUATIONS:,} evaluations", ours, "pygmo's", theirs, 5)


def measure() -> Iterator[Row]:
    yield compiled("zdt1", pygmo.zdt(1, 30))
    yield compiled("dtlz2", pygmo.dtlz(2, 12, 3))
    run = partial(pareto, distances, [(-5, 5)] * DIM, max_evals=EVALUATIONS, seed=1)
    theirs, *ours = typical_times(
        lambda: minimize(
            Distances(n_var=DIM, n_obj=2, xl=-5, xu=5), NSGA2(), ("n_eval", EVALUATIONS)
        ),
        *(partial(run, method=method) for method in METHODS),
        repeats=3,
    )
    for method, seconds in zip(METHODS, ours, strict=True):
        work = f"{method}, a Python function, {EVALUATIONS:,} evaluations"
        yield Row(work, seconds, "pymoo's NSGA-II", theirs, 10)
