"""The methods of the benchmark, behind one function that records what they evaluate."""

from collections.abc import Callable
from functools import partial

import moocore
import numpy as np
import pygmo

import wolfcore
from bench.fronts.cases import Array, Case

SIZES = (24, 100)


class Recorded:
    """A case's outputs, with its integers rounded."""

    def __init__(self, case: Case, budget: int) -> None:
        self.case, self.budget = case, budget
        self._integers = list(case.integers)
        self._rows: list[Array] = []
        self.inequalities = len(case.outputs(case.bounds.mean(axis=1))) - case.objectives

    def __call__(self, x: Array) -> Array:
        if self._integers:
            x = x.copy()
            x[self._integers] = x[self._integers].round()
        self._rows.append(self.case.outputs(x))
        return self._rows[-1]

    def front(self) -> Array:
        """The non-dominated ones of all feasible points within the budget."""
        values, limits = np.hsplit(np.array(self._rows[: self.budget]), [self.case.objectives])
        feasible = values[(limits <= 0).all(axis=1) & np.isfinite(values).all(axis=1)]
        return moocore.filter_dominated(feasible) if len(feasible) else feasible


def _pymoo(name: str, size: int, outputs: Recorded, seed: int) -> None:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.moo.sms import SMSEMOA
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    count, (low, high) = outputs.case.objectives, outputs.case.bounds.T

    class Wrapped(Problem):
        def _evaluate(self, x: Array, out: dict[str, Array]) -> None:
            rows = np.array([outputs(point) for point in x])
            out["F"] = rows[:, :count]
            if outputs.inequalities:
                out["G"] = rows[:, count:]

    problem = Wrapped(len(low), count, outputs.inequalities, xl=low, xu=high)
    method = {"nsga2": NSGA2, "sms": SMSEMOA}[name](pop_size=size)
    minimize(problem, method, ("n_eval", outputs.budget), seed=seed, copy_algorithm=False)


def _pygmo(name: str, size: int, outputs: Recorded, seed: int) -> None:
    count = outputs.case.objectives

    class Wrapped:
        # Neither method takes constraints. This penalty ranks infeasible points by violation.
        def fitness(self, x: Array) -> Array:
            row = outputs(x)
            if outputs.inequalities and (excess := sum(g for g in row[count:].tolist() if g > 0)):
                return np.full(count, 1e7 * (1 + excess))
            return row[:count]

        def get_bounds(self) -> tuple[Array, ...]:
            return tuple(outputs.case.bounds.T)

        def get_nobj(self) -> int:
            return count

    if name == "moead" and count == 3:
        size = {24: 28, 100: 105}[size]  # what its grid of weights allows
    rounds = outputs.budget // size
    if name == "nsga2":
        method = pygmo.nsga2(rounds, m=1 / len(outputs.case.bounds), seed=seed)
    else:
        weights = "grid" if count <= 3 else "low discrepancy"
        method = pygmo.moead(rounds, weights, neighbours=min(20, size // 2), seed=seed)
    pygmo.algorithm(method).evolve(pygmo.population(Wrapped(), size, seed=seed))


def _wolfcore(name: str, outputs: Recorded, seed: int) -> None:
    case = outputs.case
    name, _, size = name.partition(":")

    def constrained(x: Array) -> wolfcore.Outcome:
        row = outputs(x)
        return wolfcore.Outcome(row[: case.objectives], inequalities=row[case.objectives :])

    wolfcore.pareto(
        constrained if outputs.inequalities else outputs,
        case.bounds,
        method=wolfcore.NSGA2(pop_size=int(size)) if size else name,
        integrality=[j in case.integers for j in range(len(case.bounds))],
        max_evals=outputs.budget,
        seed=seed,
        progress=False,
    )


PEERS: dict[str, Callable[[Recorded, int], None]] = {
    f"{library}-{name}:{size}": partial(run, name, size)
    for library, run, names in [
        ("pymoo", _pymoo, ("nsga2", "sms")),
        ("pygmo", _pygmo, ("nsga2", "moead")),
    ]
    for name in names
    for size in SIZES
}


def found_front(method: str, case: Case, budget: int, seed: int) -> Array:
    outputs = Recorded(case, budget)
    PEERS.get(method, partial(_wolfcore, method))(outputs, seed)
    return outputs.front()
