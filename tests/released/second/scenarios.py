"""Calls that the second release could make, shared by the sample writer and the tests."""

import contextlib
import hashlib
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import wolfcore
from examples.jaya import Jaya
from released import scenarios as first
from released.scenarios import BOX, NAMED, above_plane, named_cost, on_plane, ripples, wide_enough
from wolfcore import FSGWO, GWO, IGBO, VAGWO, Auto, Islands, Outcome, problems

SAMPLES = Path(__file__).parent / "samples"
MIXED = [above_plane, wolfcore.Equality(on_plane, tol=0.5)]
GRID = [wolfcore.Integer(-3, 3), wolfcore.Real(-2, 2, step=0.5), wolfcore.Choice([1, 2, 4])]
VARIABLES = NAMED | {"bit": wolfcore.Binary(), "even": wolfcore.Integer(0, 8, step=2)}
VARIABLES |= {"grid": GRID[1]}
STARTS = [[k % 9 - 4, k % 7 - 2.5, k / 8] for k in range(37)]


def simulate(x):
    limits = {"inequalities": above_plane(x), "equalities": on_plane(x), "tol": 0.5}
    return Outcome(ripples(x), **limits, info={"first": x[0], "note": "é"})


def misfit(x):
    t = np.arange(6.0)
    return Outcome(residuals=x[0] / (1 + x[1] * x[1] * t) + x[2] - (3 / (1 + t) + t % 2 / 8))


def wrong_bits(x):
    return np.abs(x - np.arange(len(x)) % 2).sum() + 2 * x[0] * x[1]


def distances(x):
    return (x * x).sum(), ((x - 1) * (x - 1)).sum()


def trade_off(x):
    near, far = distances(x)
    return Outcome([near, -far], inequalities=0.2 - x[0], info={"first": x[0]})


def named_pair(params):
    return named_cost(params), params["width"]


class Case(NamedTuple):
    method: Any
    fun: Any
    bounds: Any
    options: dict

    @property
    def is_front(self):
        return isinstance(self.method, wolfcore.MOGWO | wolfcore.NSGA2 | wolfcore.ParetoAuto)

    @property
    def is_compiled(self):
        return isinstance(self.fun, wolfcore.Problem)

    def solve(self, **more):
        if self.is_front:
            return wolfcore.pareto(
                self.fun, self.bounds, method=self.method, **self.options, **more
            )
        return self.method.minimize(self.fun, self.bounds, **self.options, **more)

    def start(self):
        options = {name: one for name, one in self.options.items() if name != "on_error"}
        return self.method.start(self.bounds or self.fun, **options)

    def load(self, path):
        constraints = self.options.get("constraints")
        return wolfcore.load(
            path, self.bounds or self.fun, constraints=constraints, method=self.method
        )

    def observe(self, run, trial):
        try:
            value = self.fun(trial.params if isinstance(self.bounds, dict) else trial.x)
        except ArithmeticError:
            run.observe(trial, failed=True)
        else:
            run.observe(trial, value)

    def observe_out_of_order(self, run, until=np.inf):
        """Keeps five trials open, and answers the oldest, the newest and the middle in turn."""
        while (count := run.result().nfev) < until:
            run.suggest(max(5 - len(run.open_trials), 0), only_new=True)
            if not (trials := run.open_trials):
                break
            self.observe(run, trials[(0, -1, len(trials) // 2)[count % 3]])
        return run


def case(method, fun, bounds=None, max_evals=120, **options):
    return Case(method, fun, bounds, options | {"max_evals": max_evals, "seed": 3})


SKIPPED = {"constraints": MIXED, "on_error": "skip"}
MIN_MAX = {"directions": ["min", "max"]}
# These keep their bits for good, also when they go on from a file.
PAPER_CASES = {
    "fsgwo_cache": case(FSGWO(8), ripples, GRID, 32, cache=True, history="full"),
    "gwo_outcome": case(GWO(8), simulate, BOX, x0=STARTS[:3], history="full"),
    "vagwo_skipped": case(VAGWO(8), first.partly_raising, BOX, **SKIPPED),
    "igbo_penalty": case(IGBO(8, block_size=8), ripples, BOX, constraints=MIXED, penalty=50),
    "agwo_kinds": case(wolfcore.AGWO(8), named_cost, VARIABLES, constraints=wide_enough),
    "gbo_screened": case(
        wolfcore.GBO(8),
        ripples,
        BOX,
        constraints=wolfcore.Inequality(above_plane, keep_feasible=True),
    ),
}
CASES = PAPER_CASES | {
    "auto_models": case(Auto(), ripples, BOX, 50, history="full"),
    "auto_models_kinds": case(Auto(), named_cost, NAMED, 40),
    "auto_plan": case(Auto(), ripples, BOX, 2500),
    "auto_given": case(Auto(), ripples, [(-1e20, 1e20)] * 3, 300, x0=STARTS[:2]),
    "auto_constrained": case(Auto(), simulate, BOX, 300),
    "auto_skipped": case(Auto(), first.partly_raising, BOX, 200, **SKIPPED),
    "auto_mixed": case(Auto(), named_cost, VARIABLES, 200, constraints=wide_enough),
    "auto_residuals": case(Auto(), misfit, BOX, 200),
    "auto_bits": case(Auto(), wrong_bits, [wolfcore.Binary()] * 26, 80),
    "auto_noise": case(Auto(), problems.get("f7", dim=3), None, 600),
    "auto_repair": case(Auto(), problems.dispatch(first.FLEET, demand=500), None, 600),
    "auto_rounds": case(Auto(batch_size=4), ripples, BOX, 300, constraints=above_plane),
    "auto_rounds_models": case(Auto(batch_size=4), ripples, BOX, 40),
    "islands": case(Islands([VAGWO(4), FSGWO(4)], every=2), simulate, BOX, history="full"),
    "islands_auto": case(Islands([Auto(8), wolfcore.CMAES(6)], every=2), ripples, BOX, 400),
    "generator": case(Jaya(pop_size=8), ripples, BOX),
    "front_auto": case(wolfcore.ParetoAuto(), trade_off, BOX, 400, **MIN_MAX),
    "front_auto_rounds": case(wolfcore.ParetoAuto(4), named_pair, NAMED, 100),
    "front_mogwo": case(wolfcore.MOGWO(10), trade_off, BOX, **MIN_MAX, history="full"),
    "front_nsga2": case(wolfcore.NSGA2(10), distances, GRID, 60, cache=True, max_points=20),
}

SEEDED_CASES = {
    "many_starts": case(None, ripples, BOX, 400, x0=STARTS[:8]),
    "more_starts_than_wolves": case(None, ripples, BOX, 400, x0=STARTS),
    "constrained_starts": case(None, ripples, BOX, 400, x0=STARTS, constraints=MIXED),
    "outcome": case(None, simulate, BOX, 400, history="full"),
    "cache": case(None, ripples, GRID, cache=True, max_iter=30),
    "skipped": PAPER_CASES["vagwo_skipped"],
    "screened": PAPER_CASES["gbo_screened"],
    "kinds": PAPER_CASES["agwo_kinds"],
}
SEEDED_METHODS = {name: first.SMALL[name] for name in first.PAPERS} | first.VARIANTS

STUDIES = {
    "study": {
        "algorithms": {name: CASES[name].method for name in ("auto_plan", "islands", "generator")}
        | {"vagwo": VAGWO(8), "woa": "woa"},
        "problems": {
            "spring": "spring",
            "own": {"fun": simulate, "bounds": BOX},
            "named": {"fun": named_cost, "bounds": VARIABLES, "constraints": wide_enough},
        },
        "runs": 2,
        "max_evals": 40,
        "seed": 5,
    },
    "front_study": {
        "algorithms": ["auto", wolfcore.NSGA2(10)],
        "problems": {"own": {"fun": distances, "bounds": BOX, "reference": [80, 80]}},
        "runs": 2,
        "max_evals": 60,
        "seed": 5,
    },
}


def digest(*parts):
    plain = [one.tolist() if isinstance(one, np.ndarray) else one for one in parts]
    return hashlib.sha256(repr(plain).encode()).hexdigest()[:16]


def contents(result):
    """All that a result or a front held at the second release but its time and its message."""
    found = {"nfev": result.nfev}
    found["outputs"] = digest(result.inequalities, result.equalities, result.info)
    if isinstance(result, wolfcore.Result):
        found["fit"] = digest(result.residuals, result.standard_error, result.params)
        return found | first.contents(result)
    history = result.history
    return found | {
        "front": digest(result.x, result.fun, result.directions, result.params),
        "counts": [len(result), result.nit, result.nfail, result.seed, int(result.status)],
        "history": digest(history.nfev, history.size, *(history.positions or [])),
    }


def stored_run(run):
    trials = [[trial.id, digest(trial.x)] for trial in run.open_trials]
    return contents(run.result()) | {"open": trials}


def seeded_digests(method):
    found = {}
    for name, one in SEEDED_CASES.items():
        chosen = one._replace(method=method)
        found[name] = digest(contents(chosen.solve()))
        run = chosen.observe_out_of_order(chosen.start())
        found[f"{name} out of order"] = digest(contents(run.result()))
    return found


@contextlib.contextmanager
def watching(fun, stop_at=None):
    """Lists the calls of `fun`. A wrapper would count as a changed function."""
    calls, code, previous = [], getattr(fun, "__code__", None), sys.getprofile()

    def watch(frame, event, _):
        if event == "call" and frame.f_code is code:
            if len(calls) == stop_at:
                raise KeyboardInterrupt
            calls.append(frame.f_locals[code.co_varnames[0]].copy())

    sys.setprofile(watch)
    try:
        yield calls
    finally:
        sys.setprofile(previous)


def objects():
    return {
        "algorithms": [one.method for one in CASES.values()]
        + [wolfcore.BGWO(variant=1), wolfcore.rivals.WOA(12), wolfcore.rivals.IGWO()],
        "variables": VARIABLES,
        "constraint": wolfcore.Inequality(above_plane, keep_feasible=True),
        "problems": [
            problems.get("pressure_vessel"),
            problems.get("zdt1", 4),
            problems.get("griewank", dim=3, shift=[1, 2, 3]),
            problems.dispatch(first.FLEET, demand=500),
        ],
        "outcomes": [simulate(np.ones(3)), misfit(np.ones(3)), trade_off(np.ones(3))],
    }
