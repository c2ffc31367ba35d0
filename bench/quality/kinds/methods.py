"""The methods. One that stops early is started again, from another random point."""

import inspect
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.optimize

import wolfcore
from bench.quality.kinds.task import EQUALITY_TOLERANCE, Array, Objective

SLOTS = 32
Method = Callable[[Objective, int], None]


def random_start(objective: Objective, seed: int) -> Array:
    return np.random.default_rng(seed).uniform(objective.task.low, objective.task.high)


def bounds_of(objective: Objective) -> Array:
    return np.column_stack([objective.task.low, objective.task.high])


def run_wolfcore(method: Any, objective: Objective, seed: int, **options: Any) -> None:
    task = objective.task
    options |= {"method": method, "max_evals": objective.left, "seed": seed}
    options |= {"history": False, "progress": False}
    function, bounds = objective.value, bounds_of(objective)
    if "c" in task.kinds:
        kinds = {
            "r": wolfcore.Real,
            "i": lambda low, high: wolfcore.Integer(int(low), int(high)),
            "c": lambda low, high: wolfcore.Choice(_labels(int(high) + 1)),
        }
        named = {f"x{j}": kinds[kind](*bounds[j]) for j, kind in enumerate(task.kinds)}
        wolfcore.minimize(lambda p: function(np.array(list(p.values()), float)), named, **options)
        return
    if task.kinds:
        options["integrality"] = [kind == "i" for kind in task.kinds]
    if task.constrained:
        equality = wolfcore.Equality(objective.equalities, EQUALITY_TOLERANCE)
        options["constraints"] = [objective.inequalities] * objective.has_inequalities
        options["constraints"] += [equality] * objective.has_equalities
    objective.answer(wolfcore.minimize(function, bounds, **options).x)


def _labels(count: int) -> list[str]:
    """Text, since a list of numbers has an order."""
    return [str(option) for option in range(count)]


def _auto_fit(objective: Objective, seed: int) -> None:
    if not hasattr(wolfcore, "least_squares"):  # an earlier release
        run_wolfcore("auto", objective, seed)
        return
    wolfcore.least_squares(
        objective.residuals,
        bounds_of(objective),
        max_evals=objective.left,
        seed=seed,
        progress=False,
    )


def _in_rounds(method: Any, objective: Objective, seed: int) -> None:
    """A slot that is left empty in a round is paid for all the same."""

    def evaluate(points: Array) -> list[float]:
        values = [objective.value(x) for x in points]
        objective.left -= -len(points) % SLOTS
        return values

    options = {"max_evals": objective.left, "seed": seed, "history": False, "progress": False}
    wolfcore.minimize(evaluate, bounds_of(objective), method=method, batched=True, **options)


def _auto_in_rounds(objective: Objective, seed: int) -> None:
    known = "batch_size" in inspect.signature(wolfcore.Auto).parameters  # not in earlier releases
    _in_rounds(wolfcore.Auto(batch_size=SLOTS) if known else "auto", objective, seed)


def _local(name: str, options: dict[str, Any], objective: Objective, seed: int) -> None:
    """COBYQA works in the unit box, as its option `scale` goes wrong with constraints."""
    task = objective.task
    low, unit = (task.low, task.high - task.low) if name == "COBYQA" else (0.0, 1.0)
    constraints = [{"type": "ineq", "fun": lambda u: -objective.inequalities(low + u * unit)}]
    constraints *= objective.has_inequalities
    equalities = {"type": "eq", "fun": lambda u: objective.equalities(low + u * unit)}
    scipy.optimize.minimize(
        lambda u: objective.value(low + u * unit),
        (random_start(objective, seed) - low) / unit,
        method=name,
        bounds=scipy.optimize.Bounds((task.low - low) / unit, (task.high - low) / unit),
        constraints=constraints + [equalities] * objective.has_equalities,
        options=options,
    )


def _least_squares(objective: Objective, seed: int) -> None:
    task = objective.task
    scipy.optimize.least_squares(
        objective.residuals,
        random_start(objective, seed),
        bounds=(task.low, task.high),
        x_scale="jac",
        ftol=1e-10,
    )


def _dfols(objective: Objective, seed: int) -> None:
    import dfols

    task = objective.task
    dfols.solve(
        objective.residuals,
        random_start(objective, seed),
        bounds=(task.low, task.high),
        scaling_within_bounds=True,
        do_logging=False,
    )


def _direct(objective: Objective, seed: int) -> None:
    def value(x: Array) -> float:  # an exception cannot pass through SciPy's DIRECT
        return 0.0 if objective.over else objective.value(x)

    bounds = scipy.optimize.Bounds(objective.task.low, objective.task.high)
    scipy.optimize.direct(value, bounds, maxfun=objective.left, eps=1e-8, len_tol=1e-9, vol_tol=0)
    objective.left = 0  # it would only repeat itself


def _dual_annealing(objective: Objective, seed: int) -> None:
    scipy.optimize.dual_annealing(objective.value, bounds_of(objective), maxiter=10**7, rng=seed)


def _pycma(repeats: int, objective: Objective, seed: int) -> None:
    """With restarts that double the population. Under noise it answers with its last mean."""
    import cma

    task, rng = objective.task, np.random.default_rng(seed)
    whole = np.array([kind != "r" for kind in task.kinds or "r" * task.dim])
    low, high = task.low - 0.499 * whole, task.high + 0.499 * whole
    options = {"bounds": [low, high], "CMA_stds": high - low, "verbose": -9}
    options["integer_variables"] = np.flatnonzero(whole).tolist()
    size, least, answer = 4 + int(3 * math.log(task.dim)), math.inf, low
    while objective.left >= repeats * size or not task.judge_answer:
        options |= {"popsize": size, "seed": int(rng.integers(1, 2**31))}
        search = cma.CMAEvolutionStrategy(rng.uniform(low, high), 0.25, options)
        while not search.stop() and (objective.left >= repeats * size or not task.judge_answer):
            points = search.ask()
            rounded = np.where(whole, np.round(points), points)
            values = [sum(objective.value(x) for _ in range(repeats)) / repeats for x in rounded]
            search.tell(points, values)
        if np.median(values) < least:
            least, answer = float(np.median(values)), search.result.xfavorite
        size *= 2
    objective.answer(answer)


def _one_plus_one(objective: Objective, seed: int) -> None:
    """Changes each variable with chance 1/dim, and at least one. It accepts ties."""
    rng, dim, options = np.random.default_rng(seed), objective.task.dim, objective.task.high[0] + 1
    x = rng.integers(0, options, dim).astype(float)
    value = objective.value(x)
    while True:
        changed = rng.random(dim) < 1 / dim
        if changed.any():
            trial = x.copy()
            trial[changed] = (x[changed] + rng.integers(1, options, changed.sum())) % options
            if (trial_value := objective.value(trial)) <= value:
                x, value = trial, trial_value


def _tpe(objective: Objective, seed: int) -> None:
    import optuna

    def value(trial: optuna.Trial) -> float:
        suggest = {
            "r": lambda name, high: trial.suggest_float(name, 0, high),
            "i": lambda name, high: trial.suggest_int(name, 0, int(high)),
            "c": lambda name, high: trial.suggest_categorical(name, _labels(int(high) + 1)),
        }
        task = objective.task
        x = [suggest[kind](f"x{j}", task.high[j]) for j, kind in enumerate(task.kinds)]
        return objective.value(np.array(x, float))

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)).optimize(value)


AUTO: Method = partial(run_wolfcore, "auto")
AUTO_FIT: Method = _auto_fit
AUTO_IN_ROUNDS: Method = _auto_in_rounds
PEERS: dict[str, Method] = {
    "SLSQP": partial(_local, "SLSQP", {"ftol": 1e-11}),
    "COBYQA": partial(_local, "COBYQA", {"initial_tr_radius": 0.2, "final_tr_radius": 5e-8}),
    "COBYLA": partial(_local, "COBYLA", {"tol": 1e-8}),
    "L-BFGS-B": partial(_local, "L-BFGS-B", {"ftol": 1e-13}),
    "least_squares": _least_squares,
    "DFO-LS": _dfols,
    "DIRECT": _direct,
    "dual_annealing": _dual_annealing,
    "pycma": partial(_pycma, 1),
    "pycma, means of 4": partial(_pycma, 4),
    "(1+1) EA": _one_plus_one,
    "TPE": _tpe,
    "CMAES": partial(run_wolfcore, "cmaes"),
    "LSHADE": partial(run_wolfcore, "lshade"),
    f"CMAES({SLOTS})": partial(_in_rounds, wolfcore.CMAES(pop_size=SLOTS)),
}
