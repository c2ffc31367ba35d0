"""Other libraries' optimizers in a study."""

import inspect
import math
import sys

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy.optimize import differential_evolution
from study_helpers import BOX, Counter, results_of, sphere

import wolfcore
from wolfcore import Choice, Integer, Real, problems
from wolfcore.rivals import Mealpy, Rival, ScipyDE


class Endless(Rival):
    """Random search that leaves the box, knows no budget and swallows errors."""

    def solve(self, objective, seed):
        rng, (low, high) = np.random.default_rng(seed), objective.bounds.T
        while True:
            try:
                objective(rng.uniform(low - (high - low) / 10, high + (high - low) / 10))
            except Exception:
                continue


class Visit(Rival):
    def __init__(self, *points):
        self.points = points
        self._answers = []

    def solve(self, objective, seed):
        self._answers += [objective(point) for point in self.points]


def one_run(rival, problem, max_evals=200):
    study = wolfcore.compare(rival, [problem], runs=1, max_evals=max_evals, seed=0)
    return study.to_frame().iloc[0]


def recording(seen):
    def fun(x):
        seen.append(x)
        return sphere(x)

    return fun


@pytest.mark.parametrize("rival", [Endless(), ScipyDE()], ids=["endless", "scipy"])
def test_the_budget_is_exact_and_the_answer_the_best_point_seen(rival):
    seen = []
    row = one_run(rival, (recording(seen), [(1, 5), (-5, 5)]), max_evals=137)
    assert row.nfev == len(seen) == 137
    assert row.fun == min(map(sphere, seen)) == sphere(np.array(row.x))
    assert all(1 <= x[0] <= 5 and -5 <= x[1] <= 5 for x in seen)


def test_scipy_runs_as_it_would_alone():
    row = one_run(ScipyDE(popsize=10), (sphere, BOX), max_evals=200)
    options = {"popsize": 10, "maxiter": 9, "tol": 0, "polish": False}
    keyword = "rng" if "rng" in inspect.signature(differential_evolution).parameters else "seed"
    alone = differential_evolution(sphere, BOX, **{keyword: row.seed}, **options)
    assert (row.fun, row.nfev) == (alone.fun, alone.nfev)


def test_the_users_error_is_not_swallowed():
    counter = Counter(fail_at=10)
    assert one_run(Endless(), (counter, BOX)).error == "RuntimeError: no licence"
    assert counter.calls == 10


def test_points_are_ordered_by_the_feasibility_rules():
    problem = {
        "fun": lambda x: math.nan if x[1] else x[0],
        "bounds": BOX,
        "constraints": lambda x: 1 - x[0],
    }
    rival = Visit([2, 0], [4, 0], [0.5, 0], [-3, 0], [3, 1])
    row = one_run(rival, problem)
    assert rival._answers == sorted(set(rival._answers))
    assert (row.fun, row.maxcv, row.success, row.nfev) == (2, 0, True, 5)
    rival = Visit([0.5, 0], [-3, 0])
    row = one_run(rival, problem | {"penalty": 100})
    assert rival._answers == [50.5, 397]
    assert (row.fun, row.maxcv, row.success) == (0.5, 0.5, False)


def test_variables_have_their_kinds():
    seen = []
    bounds = {"n": Integer(1, 3), "rate": Real(1e-6, 1, log=True), "kind": Choice(["a", "b"])}
    one_run(Endless(), (lambda p: seen.append(p) or p["rate"], bounds))
    assert {(p["n"], p["kind"]) for p in seen} == {(n, k) for n in (1, 2, 3) for k in "ab"}
    assert 1e-4 < np.median([p["rate"] for p in seen]) < 1e-2
    row = one_run(Endless(), "pressure_vessel_stepped")
    assert row.x[0] % 0.0625 == row.x[1] % 0.0625 == 0
    assert row.fun == problems.get("pressure_vessel_stepped")(row.x)


def test_a_dispatch_is_repaired_before_it_is_scored():
    units = {"p_min": [0, 0], "p_max": [100, 100], "cost_quadratic": [1, 2]}
    problem = problems.dispatch(units | {"cost_linear": [0, 0], "cost_constant": [0, 0]}, 90)
    row = one_run(Visit([10, 10]), problem)
    assert row.success
    assert sum(row.x) == pytest.approx(90)
    assert row.fun == problem(row.x)


@pytest.mark.parametrize(("layout", "axis"), [("batched", 1), ("vectorized", 0)])
def test_a_function_of_batches_gets_batches(layout, axis):
    row = one_run(Visit([3, 4]), {"fun": lambda x: (x**2).sum(axis), "bounds": BOX, layout: True})
    assert row.fun == 25


def test_settings_tell_rivals_apart():
    rivals = [ScipyDE(), ScipyDE(strategy="rand1bin")]
    study = wolfcore.compare(rivals, "f16", runs=1, max_evals=40)
    assert study.algorithms == ["ScipyDE", "ScipyDE(strategy='rand1bin')"]


def test_mistakes_are_named(monkeypatch):
    with pytest.raises(ValueError, match="popsize"):
        ScipyDE(pop_size=3)
    for budget in ({}, {"max_iter": 5}, {"max_iter": 5, "max_evals": 50}):
        with pytest.raises(ValueError, match="max_evals alone"):
            wolfcore.compare(ScipyDE(), "f16", **budget)
    with pytest.raises(ValueError, match="cannot take x0"):
        one_run(ScipyDE(), {"fun": sphere, "bounds": BOX, "x0": [0, 0]})
    assert "evaluated no point" in one_run(Visit(), "f16").error
    assert "shape (2,)" in one_run(Visit([1, 2, 3]), "f16").error
    monkeypatch.setitem(sys.modules, "mealpy", None)
    with pytest.raises(ImportError, match="pip install mealpy"):
        Mealpy("OriginalWOA")


@pytest.mark.parametrize("name", ["OriginalWOA", "OriginalSCA", "OriginalHHO", "OriginalGWO"])
def test_mealpy_keeps_the_budget_and_repeats(name):
    pytest.importorskip("mealpy")
    counter, rival = Counter(), Mealpy(name, pop_size=10)
    first, again = (
        results_of(wolfcore.compare(rival, (counter, BOX), runs=2, max_evals=405, seed=0))
        for _ in range(2)
    )
    assert_frame_equal(first, again)
    assert first["algorithm"].tolist() == [name] * 2
    assert (first["nfev"] == 405).all()
    assert counter.calls == 4 * 405
    assert (first["fun"] < 0.01).all()
