"""Compares Auto with annealers, pymoo's GA and Optuna on orders: python -m bench.variables.orders

A run is one seed, which draws the instance and the search. Its score is the share of six targets
that it reaches: gaps to the best known value from 0.3 to 0.001 of the gap of a random order.
A budget is in evaluations for each item. The best known value is the least of a long annealing
and all runs. Optuna is slow, so give it a small budget: --methods Auto Optuna --budgets 8
"""

import argparse
import functools
import warnings
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

import wolfcore
from bench.learning.results import Results, add_arguments, mean_and_error
from bench.variables.ordering_problems import FAMILIES, Instance, Table

SIZES = (20, 40, 70, 120)
TARGETS = np.logspace(-0.5, -3, 6)
MOVES = ("reversals", "insertions", "swaps", "all three")
# The first and the last temperature, in mean changes of a random move.
SCHEDULES = {"hot": (0.3, 0.01), "warm": (0.1, 0.003), "cool": (0.03, 0.001)}
LONG_RUN = 5000


@numba.njit
def _anneal(
    cost: Any, first: Table, second: Table, count: int, budget: int, seed: int, settings: Any
) -> float:
    moves, hot, cold = settings
    np.random.seed(seed)  # noqa: NPY002
    order = np.random.permutation(count)  # noqa: NPY002
    trial = order.copy()
    value = best = cost(order, first, second)
    scale, probes = 0.0, min(100, budget // 10)
    for step in range(budget - 1):
        draws = np.random.random(4)  # noqa: NPY002
        i = int(draws[0] * count)
        j = (i + 1 + int(draws[1] * (count - 1))) % count
        move = moves if moves < 3 else int(3 * draws[2])
        for k in range(min(i, j), max(i, j) + 1):
            trial[k] = order[(i + j - k, k + (1 if i < j else -1), k)[move] % count]
        trial[j] = order[i]
        trial[i] = order[j] if move == 2 else trial[i]
        rise = cost(trial, first, second) - value
        scale += abs(rise) / probes if step < probes else 0
        temperature = 0 if step < probes else scale * hot * (cold / hot) ** (step / budget)
        taken = rise <= -temperature * np.log(1 - draws[3])
        source, target = (trial, order) if taken else (order, trial)
        for k in range(min(i, j), max(i, j) + 1):
            target[k] = source[k]
        value += rise if taken else 0
        best = min(best, value)
    return float(best)


def annealer(settings: Any, task: Instance, count: int, budget: int, seed: int) -> float:
    return _anneal(*task, count, budget, seed, settings)


def ours(method: str, task: Instance, count: int, budget: int, seed: int) -> float:
    options: Any = {"args": task[1:], "max_evals": budget, "seed": seed, "progress": False}
    return wolfcore.minimize(task.cost, wolfcore.Permutation(count), method=method, **options).fun


def genetic(task: Instance, count: int, budget: int, seed: int) -> float:
    """With the operators of pymoo's own examples for permutations."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize

    class Ordering(Problem):  # type: ignore[misc]
        def _evaluate(self, x: Any, out: Any, *_: Any, **__: Any) -> None:
            out["F"] = np.array([task.cost(one, *task[1:]) for one in x.astype(np.int64)])

    method = GA(
        pop_size=20,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    problem = Ordering(n_var=count, xl=0, xu=count - 1, vtype=int)
    return float(minimize(problem, method, ("n_eval", budget), seed=seed).F[0])


def tpe(task: Instance, count: int, budget: int, seed: int) -> float:
    """On random keys, as Optuna has no permutations."""
    import optuna

    def objective(trial: Any) -> float:
        keys = [trial.suggest_float(f"key{k}", 0, 1) for k in range(count)]
        return float(task.cost(np.argsort(keys), *task[1:]))

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, n_trials=budget)
    return study.best_value


ANNEALERS = {
    f"{heat} annealer, {move}": functools.partial(annealer, (k, *schedule))
    for k, move in enumerate(MOVES)
    for heat, schedule in SCHEDULES.items()
}
METHODS: dict[str, Callable[[Instance, int, int, int], float]] = {
    "Auto": functools.partial(ours, "auto"),
    **ANNEALERS,
    "GWO": functools.partial(ours, "gwo"),
    "pymoo": genetic,
    "Optuna": tpe,
}
CASES = {f"{family} {count}": (family, count) for family in FAMILIES for count in SIZES}


def run(method: str, case: str, budget: int, seed: int) -> float:
    family, count = CASES[case]
    task = FAMILIES[family](np.random.default_rng([seed, count]), count)
    if method == "random":
        rng = np.random.default_rng(seed)
        return float(np.mean([task.cost(rng.permutation(count), *task[1:]) for _ in range(50)]))
    return METHODS[method](task, count, budget * count, seed)


def scores(results: Results, methods: list[str], case: str, budget: int) -> Any:
    """By method and seed."""
    values = np.array([results.of(method, case, budget) for method in methods])
    moves = "swaps" if case.startswith("assignment") else "all three"
    best = np.minimum(results.of(f"warm annealer, {moves}", case, LONG_RUN), values.min(axis=0))
    gaps = (values - best) / (results.of("random", case, 0) - best)
    return (gaps[..., None] <= TARGETS).mean(axis=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, METHODS, CASES, budgets=[500], runs=5)
    parser.set_defaults(methods=list(METHODS)[:-1])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    results, methods = Results(run, arguments), arguments.methods
    families = np.array([CASES[case][0] for case in arguments.cases])
    names = list(dict.fromkeys(families))
    for budget in arguments.budgets:
        table = np.stack([scores(results, methods, case, budget) for case in arguments.cases], 1)
        print(f"\n| {budget} an item | {' | '.join(names)} | Mean | Lead of {methods[0]} |")
        print("|---" * (len(names) + 3) + "|")
        for method, own in zip(methods, table, strict=True):
            cells = [f"{own[families == name].mean():.2f}" for name in names]
            lead = mean_and_error((table[0] - own).ravel(), 3)
            print(f"| {method} | {' | '.join(cells)} | {own.mean():.3f} | {lead} |")


if __name__ == "__main__":
    main()
