"""Calls that the first release could make, shared by the sample writer and the tests."""

import dataclasses
import hashlib
import itertools
from pathlib import Path

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint

import wolfcore
from wolfcore import problems

SAMPLES = Path(__file__).parent / "samples"
PAPERS = {
    "gwo": wolfcore.GWO(),
    "vagwo": wolfcore.VAGWO(),
    "agwo": wolfcore.AGWO(),
    "agwo_delta": wolfcore.AGWO(three_point=True),
    "fsgwo": wolfcore.FSGWO(),
    "gbo": wolfcore.GBO(),
    "igbo": wolfcore.IGBO(),
}
VARIANTS = {
    "gwo_demote": wolfcore.GWO(13, schedule="augmented", leaders="demote"),
    "vagwo_free": wolfcore.VAGWO(11, elitism=False),
    "fsgwo_immediate": wolfcore.FSGWO(9, updating="immediate"),
    "fsgwo1": wolfcore.FSGWO(17, ablation="fsgwo1"),
    "fsgwo2": wolfcore.FSGWO(17, ablation="fsgwo2"),
    "gbo_blocks": wolfcore.GBO(21, block_size=8),
    "igbo_blocks": wolfcore.IGBO(21, block_size=5),
}
OTHERS = {
    "pso": wolfcore.PSO(),
    "de": wolfcore.DE(),
    "lshade": wolfcore.LSHADE(),
    "cmaes": wolfcore.CMAES(),
    "auto": wolfcore.Auto(),
}
SMALL = {name: dataclasses.replace(one, pop_size=8) for name, one in (PAPERS | OTHERS).items()}
BOX = [(-5, 5)] * 3
NAMED = {
    "width": (-5, 5),
    "rate": wolfcore.Real(0.01, 100, log=True),
    "count": wolfcore.Integer(0, 9),
    "shape": wolfcore.Choice(["none", (1, 2), "ab"]),
}
FLEET = Path(__file__).parent / "fleet.csv"


def ripples(x):
    """Of one point or of rows, in arithmetic that rounds alike everywhere."""
    return ((x - 1) * (x - 1) + 9 * np.abs(x - np.round(x))).sum(axis=-1)


def named_cost(params):
    gaps = params["width"] - 1, params["rate"] - 2, params["count"] - 3, len(params["shape"]) - 2
    return sum(gap * gap for gap in gaps)


def wide_enough(params):
    return 1.5 - params["width"]


def above_plane(x):
    return 4 - x[..., 0] - x[..., 1]


def on_plane(x):
    return x[..., 0] - x[..., 2] - 0.25


def partly_undefined(x):
    return np.nan if x[0] < -1 else np.inf if x[1] < -3 else ripples(x)


def partly_raising(x):
    if x[0] < -1:
        raise ArithmeticError("no mesh")
    return ripples(x)


def calls():
    """The arguments of `minimize`, by name."""
    box = {"fun": ripples, "bounds": BOX}
    mixed = [above_plane, wolfcore.Equality(on_plane, tol=1e-3)]
    scipy_forms = [
        NonlinearConstraint(lambda x: [x[0] * x[1], x[2]], [1, 0.5], [3, 0.5]),
        LinearConstraint([[1, 2, 3]], -1, 9),
        {"type": "ineq", "fun": lambda x, least: x[1] - least, "args": (0.2,)},
    ]
    return {
        "rastrigin": {"fun": problems.get("rastrigin", dim=11, shift=1.5)},
        "noisy": {"fun": problems.get("f7", dim=5)},
        "welded_beam": {"fun": problems.get("welded_beam")},
        "pressure_vessel": {"fun": problems.get("pressure_vessel"), "penalty": 1e6},
        "dispatch": {"fun": problems.dispatch(FLEET, demand=500)},
        "python": box | {"x0": [[0, 1, 2], [3, 3, 3]]},
        "integers": box | {"integrality": [True, False, True]},
        "constraints": box | {"constraints": mixed},
        "batched": box | {"constraints": mixed, "batched": True},
        "penalty": box | {"constraints": mixed, "penalty": 50},
        "scipy_forms": box | {"constraints": scipy_forms},
        "undefined": {"fun": partly_undefined, "bounds": BOX, "constraints": above_plane},
        "skipped": box | {"fun": partly_raising, "constraints": mixed, "on_error": "skip"},
        "named": {"fun": named_cost, "bounds": NAMED, "constraints": wide_enough},
    }


def contents(result):
    """All that a result held at the first release but its time, as JSON values."""
    history = result.history
    arrays = [history.nfev, history.best, history.mean, history.a, *(history.positions or [])]
    bits = b"".join(np.nan_to_num(one).tobytes() for one in arrays if one is not None)
    return {
        "x": result.x.tolist(),
        "fun": repr(result.fun),
        "counts": [result.nfev, result.nit, result.nfail, result.seed, int(result.status)],
        "maxcv": result.maxcv,
        "history": hashlib.sha256(bits).hexdigest()[:16],
        "population": hashlib.sha256(result.population.tobytes()).hexdigest()[:16],
    }


def seeded_digest(algorithm, call):
    found = contents(algorithm.minimize(**call, max_evals=1234, seed=7))
    return f"{found['fun']} {hashlib.sha256(repr(found).encode()).hexdigest()[:16]}"


def stopped_after(count):
    """`ripples`, with Ctrl-C in place of evaluation number `count`."""
    calls = itertools.count()

    def cost(x):
        if next(calls) == count:
            raise KeyboardInterrupt
        return ripples(x)

    return cost


# The options of the checkpoints that `minimize` wrote.
SAVED_CALL = {
    "constraints": [above_plane, wolfcore.Equality(on_plane, tol=0.5)],
    "x0": [2, 2.5, 2],
    "max_evals": 150,
    "seed": 3,
}
STUDY = {
    "algorithms": SMALL,
    "problems": {
        "beam": "welded_beam",
        "named": {"fun": named_cost, "bounds": NAMED, "constraints": wide_enough},
    },
    "runs": 2,
    "max_evals": 64,
    "seed": 5,
}
