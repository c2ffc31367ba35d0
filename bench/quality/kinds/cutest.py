"""CUTEst problems in a finite box, and the built-in designs.

`python -m bench.quality.kinds.cutest` finds the minima in `minima.json` again.
"""

import dataclasses
import json
import math
import warnings
from pathlib import Path

import numpy as np
import scipy.optimize

from bench.quality.kinds import s2mpj
from bench.quality.kinds.task import Array, Outputs, Task, generator
from wolfcore import problems

_FILE = Path(__file__).with_name("minima.json")
# None of these is also a problem of CEC2006 or one of NIST's regressions.
MINIMA: dict[str, dict[str, float]] = json.loads(_FILE.read_text())
DESIGNS = ["spring", "welded_beam", "pressure_vessel", "speed_reducer", "three_bar_truss"]
DESIGNS += ["i_beam", "cantilever", "welded_beam_j4"]
DISTURBANCES = ("rounded", "stepped", "noisy", "pass-fail")


def _boxed(name: str, best: float) -> Task:
    """A missing bound is put 2 to 8 times the size of the start away from it."""
    outputs, low, high, start = s2mpj.load(name)
    start = np.clip(start, low, high)
    below, above = generator(name).uniform(2, 8, (2, len(start))) * np.maximum(1, np.abs(start))
    low = np.where(low > -1e9, low, start - below)
    high = np.where(high < 1e9, high, start + above)
    constrained = outputs if any(outputs(start)[1:]) else None
    return Task(low, high, lambda x: outputs(x)[0], best, max(1, abs(best)), "", constrained)


def task(name: str, run: int = 0) -> Task:
    if name not in DESIGNS:
        return _boxed(name, next(group[name] for group in MINIMA.values() if name in group))
    design = problems.get(name)
    low, high = design.bounds.T
    assert design.best_known is not None

    def outputs(x: Array) -> Outputs:
        return design(x), design.constraints(x).tolist(), ()

    return Task(low, high, design, design.best_known, design.best_known, "", outputs)


def disturbed(name: str, run: int) -> Task:
    """The inequalities lose their smoothness. But for the noise, the feasible set stays."""
    base, how = name.split("/")
    rng = generator(name, run)
    change = {
        "rounded": lambda g: np.ceil(g * 1000) / 1000,
        "stepped": lambda g: np.ceil(g * 4) / 4,
        "noisy": lambda g: g + 1e-3 * rng.standard_normal(len(g)),
        "pass-fail": lambda g: np.where(g <= 0, 0.0, 1.0),
    }[how]
    return dataclasses.replace(
        task(base), disturb=lambda true: (true[0], change(np.array(true[1])), true[2])
    )


def least_value(name: str, starts: int = 40) -> list[float]:
    """Return the feasible values that SLSQP reaches from random points, the least first."""
    problem, rng = _boxed(name, 0.0), generator(name, 1)
    constraints = [
        {"type": "ineq", "fun": lambda x: -np.array(problem.outputs(x)[1])},
        {"type": "eq", "fun": lambda x: np.array(problem.outputs(x)[2])},
    ]
    values = [math.inf]
    for _ in range(starts):
        x = scipy.optimize.minimize(
            problem.function,
            rng.uniform(problem.low, problem.high),
            method="SLSQP",
            jac="3-point",
            bounds=scipy.optimize.Bounds(problem.low, problem.high),
            constraints=constraints if problem.constrained else (),
            options={"ftol": 1e-13, "maxiter": 120},
        ).x
        value, inequalities, equalities = problem.outputs(x)
        if np.max([0, *inequalities, *np.abs(equalities)]) < 1e-9 and math.isfinite(value):
            values.append(value)
    return sorted(values)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for group in MINIMA.values():
        group.update({name: min(best, least_value(name)[0]) for name, best in group.items()})
    _FILE.write_text(json.dumps(MINIMA, indent=1) + "\n")
