"""Points that the objective is spared: repeats, and those that break a cheap constraint."""

import contextlib
import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import wolfcore
from wolfcore import FSGWO, GWO, VAGWO, Binary, Inequality, Integer, Status

PLACES = np.linspace(0.1, 0.9, 4)
CUBE = [(0, 1)] * 4
GRID = [Integer(0, 9)] * 4


def disorder(x):
    return x[..., :-1] - x[..., 1:]


ORDERED = Inequality(disorder, keep_feasible=True)


class Misfit:
    """Of one point or of rows. It notes what it has seen."""

    def __init__(self, scale=1):
        self.seen, self.places = [], scale * PLACES

    def __call__(self, x):
        self.seen += map(tuple, np.atleast_2d(x))
        return ((x - self.places) ** 2).sum(axis=-1)


def told(run, fun, path=None, **functions):
    while not run.done:
        points = run.ask()
        if path is not None:
            run.save(path)
            run = wolfcore.load(path, **functions)
        run.tell(fun(points))
    return run.result()


def facts(result):
    return result.x.tolist(), result.fun, result.nfev, result.nit, result.inequalities.tolist()


@pytest.mark.filterwarnings("ignore:.*one point at a time")
def test_the_gate_acts_alike_in_every_mode(algorithm, tmp_path):
    options = {"constraints": ORDERED, "cache": True, "max_evals": 25, "max_iter": 60, "seed": 1}
    fun = Misfit(10)
    expected = algorithm.minimize(fun, GRID, **options)
    assert len(fun.seen) == len(set(fun.seen)) == expected.nfev > 0
    assert (disorder(np.array(fun.seen)) <= 0).all()
    with ThreadPoolExecutor(2) as pool:
        for result in (
            algorithm.minimize(fun, GRID, batched=True, **options),
            algorithm.minimize(fun, GRID, workers=pool, **options),
            told(algorithm.start(GRID, **options), fun),
        ):
            assert facts(result) == facts(expected)
    assert len(fun.seen) == 4 * expected.nfev


@pytest.mark.parametrize("method", [GWO(), wolfcore.Auto()])
def test_a_run_with_a_gate_resumes_from_any_open_batch(method, tmp_path):
    options = {"constraints": ORDERED, "cache": True, "max_evals": 25, "max_iter": 60, "seed": 1}
    resumed = told(method.start(GRID, **options), Misfit(10), tmp_path / "a", constraints=ORDERED)
    assert facts(resumed) == facts(method.minimize(Misfit(10), GRID, **options))


@pytest.mark.parametrize(
    "constraint",
    [
        ORDERED,
        NonlinearConstraint(disorder, -np.inf, 0, keep_feasible=True),
        LinearConstraint(np.eye(3, 4) - np.eye(3, 4, 1), ub=0, keep_feasible=True),
    ],
)
def test_the_objective_sees_only_points_that_keep_the_constraint(constraint):
    fun = Misfit()
    result = FSGWO().minimize(fun, CUBE, constraints=constraint, max_evals=3000, seed=1)
    assert (disorder(np.array(fun.seen)) <= 0).all()
    assert len(fun.seen) == result.nfev == 3000
    assert result.x == pytest.approx(PLACES, abs=1e-3)


def test_only_the_marked_components_are_kept():
    fun, half = Misfit(), Bounds([0] * 4, [0.5] * 4, keep_feasible=[True, False, False, False])
    GWO().minimize(fun, CUBE, constraints=half, max_evals=200, seed=1)
    largest = np.max(fun.seen, axis=0)
    assert largest[0] <= 0.5 < largest[1]


def test_a_cheap_constraint_is_called_once_for_a_point():
    fun, asked = Misfit(), []
    cheap = Inequality(lambda x: asked.append(x) or x[0] - 0.5, keep_feasible=True)
    GWO().minimize(fun, CUBE, constraints=cheap, max_iter=10, seed=1)
    assert len(asked) == 300
    assert fun.seen == [tuple(x) for x in asked if x[0] <= 0.5]


def test_a_constraint_that_nothing_meets_ends_the_run_with_the_least_violation():
    never = Inequality(lambda x: 2 - x[0], keep_feasible=True)
    result = GWO().minimize(pytest.fail, CUBE, constraints=never, max_evals=100, seed=1)
    assert (result.nfev, result.success, result.status) == (0, False, Status.EXHAUSTED)
    assert (result.x[0], result.maxcv) == (1, 1)
    assert "keep_feasible" in result.message


def test_a_cheap_constraint_that_raises_loses_nothing():
    calls = itertools.count()

    def flaky(x):
        if next(calls) == 45:
            raise OSError("licence server")
        return disorder(x)

    options = {"max_evals": 40, "seed": 1}
    run = GWO().start(CUBE, constraints=Inequality(flaky, keep_feasible=True), **options)
    with pytest.raises(OSError, match="licence"):
        told(run, Misfit())
    expected = GWO().minimize(Misfit(), CUBE, constraints=ORDERED, **options)
    assert facts(told(run, Misfit())) == facts(expected)


@pytest.mark.parametrize("method", [VAGWO(), FSGWO(), wolfcore.DE()])
@pytest.mark.parametrize("raises", [False, True])
@pytest.mark.parametrize("batched", [False, True])
def test_the_violation_guides_where_the_objective_is_undefined(method, raises, batched):
    def outside(x):  # the feasible set is a millionth of the box
        return np.abs(x - 0.7).max(axis=-1) - 0.016

    def fun(x):
        if raises and np.all(outside(x) > 0):
            raise ArithmeticError
        return np.where(outside(x) > 0, np.nan, x.sum(axis=-1))

    options = {"on_error": "skip", "batched": batched, "max_evals": 6000, "seed": 1}
    with pytest.warns(match="first 20 evaluations") if raises else contextlib.nullcontext():
        assert method.minimize(fun, CUBE, constraints=outside, **options).success


def test_the_cache_changes_the_count_and_not_the_course():
    plain, cached = Misfit(10), Misfit(10)
    one = VAGWO().minimize(plain, GRID, max_iter=50, seed=1)
    other = VAGWO().minimize(cached, GRID, max_iter=50, seed=1, cache=True)
    assert cached.seen == list(dict.fromkeys(plain.seen))
    assert one.history.best.tolist() == other.history.best.tolist()
    assert other.nfev == len(cached.seen) < one.nfev == 1500


def test_a_space_that_is_used_up_ends_the_run():
    fun = Misfit()
    result = wolfcore.minimize(fun, [Binary()] * 4, cache=True, max_evals=1000, seed=1)
    assert sorted(fun.seen) == list(itertools.product([0, 1], repeat=4))
    assert (result.status, result.success) == (Status.EXHAUSTED, True)
    assert "All 16 points" in result.message


def test_a_search_that_only_repeats_itself_ends_and_says_so():
    result = GWO().minimize(Misfit(10), GRID, cache=True, max_evals=9000, seed=1)
    assert result.status == Status.EXHAUSTED
    assert "repeats" in result.message


def test_only_auto_has_a_cache_by_default():
    def repeats(method, **options):
        fun = Misfit(10)
        wolfcore.minimize(fun, GRID, method=method, max_evals=2000, seed=1, **options)
        return len(fun.seen) - len(set(fun.seen))

    assert repeats("auto") <= 2  # its test for noise
    assert repeats("auto", cache=False) > 2
    assert repeats("gwo") > 2
