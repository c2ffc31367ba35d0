"""Prints the seconds of a peer's run: peer_run.py PACKAGE ALGORITHM FUNCTION DIM SIZE ITERATIONS

It runs in the peer's own environment, which has no wolfcore.
"""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np
from harness import typical_times


def mealpy_run(name: str, function: str, dim: int, size: int, moves: int) -> Callable[[], object]:
    from mealpy import FloatVar, get_all_optimizers

    edge, objective = {
        "sphere": (100.0, lambda x: x @ x),
        "rastrigin": (5.12, lambda x: np.sum(x * x - 10 * np.cos(2 * np.pi * x) + 10)),
    }[function]
    bounds = FloatVar(lb=[-edge] * dim, ub=[edge] * dim)
    problem = {"obj_func": objective, "bounds": bounds, "minmax": "min", "log_to": None}
    kind = get_all_optimizers(verbose=False)["BaseGA" if name == "GA" else f"Original{name}"]
    return lambda: kind(epoch=moves, pop_size=size).solve(problem, seed=1)


def niapy_run(name: str, function: str, dim: int, size: int, moves: int) -> Callable[[], object]:
    from niapy.algorithms.basic import GreyWolfOptimizer
    from niapy.task import Task

    kind = {"GWO": GreyWolfOptimizer}[name]
    return lambda: kind(population_size=size, seed=1).run(Task(function, dim, max_iters=moves))


if __name__ == "__main__":
    package, name, function, *sizes = sys.argv[1:]
    dim, size, iterations = map(int, sizes)
    make = {"mealpy": mealpy_run, "niapy": niapy_run}[package]
    print(typical_times(make(name, function, dim, size, iterations - 1), repeats=3)[0])
