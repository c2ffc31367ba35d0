"""What every method for several objectives guarantees."""

import ctypes
import pickle
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from front_helpers import (
    BOUNDS,
    Recorded,
    assert_same_front,
    corners,
    distances,
    every_method,
    nondominated,
    row_distances,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import wolfcore
from wolfcore import Binary, Choice, Integer, Outcome, Real, pareto, problems
from wolfcore._algorithms.fronts import PARETO_ALGORITHMS


@settings(max_examples=40, deadline=None)
@given(
    method=st.sampled_from(list(PARETO_ALGORITHMS)),
    signs=st.lists(st.sampled_from([1, -1]), min_size=2, max_size=10),
    digits=st.sampled_from([0, 1, 12]),
    limit=st.floats(-1, 3),
    budget=st.integers(1, 600),
    seed=st.integers(0, 2**32),
)
def test_the_front_is_that_of_all_feasible_points(method, signs, digits, limit, budget, seed):
    far = corners(len(signs))

    def values(x):
        return np.where(x[2] > 2.5, np.nan, far(x).round(digits) * signs)

    fun = Recorded(values)
    front = pareto(
        fun,
        BOUNDS,
        method=method,
        directions=["min" if sign > 0 else "max" for sign in signs],
        constraints=lambda x: x[0] - limit,
        max_evals=budget,
        seed=seed,
    )
    points = np.array(fun.points)
    assert front.nfev == len(points) == budget
    assert ((points >= -2) & (points <= 3)).all()
    valid = np.array(fun.values)[(points[:, 0] <= limit) & (points[:, 2] <= 2.5)]
    np.testing.assert_array_equal(front.fun * signs, nondominated(valid * signs))
    assert front.success == (len(valid) > 0)
    for point in front:
        np.testing.assert_array_equal(values(point.x), point.fun)
        assert point.inequalities.tolist() == [point.x[0] - limit]


@every_method
@pytest.mark.parametrize("count", [2, 3])
def test_a_thinned_front_keeps_its_ends_and_holds_no_dominated_point(method, count):
    fun = Recorded(corners(count))
    front = pareto(fun, BOUNDS, method=method, max_points=25, max_evals=3000, seed=1)
    whole = nondominated(fun.values)
    assert f"thinned from {len(whole)} points to {len(front)}" in front.message
    assert 12 < len(front) <= 25
    assert {*map(tuple, front.fun)} <= {*map(tuple, whole)}
    np.testing.assert_array_equal(front.fun.min(axis=0), whole.min(axis=0))


def test_thinning_is_even_where_the_points_are_not():
    crowded = np.random.default_rng(1).uniform(0, 1, 2000) ** 4
    run = wolfcore.NSGA2(pop_size=2000).start([(0, 1)], max_points=50, seed=1)
    run.ask()
    run.tell(np.column_stack([crowded, 1e6 * (1 - crowded)]))
    gaps = np.diff(run.result().fun[:, 0])
    assert len(gaps) == 49
    assert gaps.max() < 3 / 49


@every_method
def test_one_seed_gives_one_front_by_every_route(method):
    options = {"method": method, "max_evals": 900, "seed": 5}
    expected = pareto(distances, BOUNDS, **options)
    with ThreadPoolExecutor(2) as pool:
        assert_same_front(expected, pareto(distances, BOUNDS, workers=pool, **options))
    assert_same_front(expected, pareto(row_distances, BOUNDS, batched=True, **options))
    assert_same_front(
        expected, pareto(lambda x: row_distances(x.T).T, BOUNDS, vectorized=True, **options)
    )
    assert_same_front(expected, pareto(lambda x: Outcome(distances(x)), BOUNDS, **options))
    assert_same_front(
        expected, pareto(lambda x: Outcome(row_distances(x)), BOUNDS, batched=True, **options)
    )
    assert not np.array_equal(expected.x, pareto(distances, BOUNDS, **options | {"seed": 6}).x)


def test_worker_processes_and_threads_change_nothing():
    problem = problems.get("dtlz2")
    options = {"method": "nsga2", "max_evals": 400, "seed": 1}
    expected = pareto(problem, **options)
    assert_same_front(expected, pareto(problem, workers=2, **options))
    assert_same_front(expected, pareto(lambda x: problem(x), problem.bounds, workers=2, **options))


def rippled(x):
    far = distances(x)
    return Outcome([far[0] - np.cos(9 * x).sum(), -far[1]], inequalities=0.2 - x[0] * x[1])


@every_method
def test_a_run_may_be_saved_and_loaded_after_any_batch(method, tmp_path):
    options = {"directions": ["min", "max"], "max_points": 30, "max_evals": 2200, "seed": 2}
    run = PARETO_ALGORITHMS[method].start(BOUNDS, **options)
    while not run.done:
        run.ask()
        run.save(tmp_path / "run.wolf")
        run = wolfcore.load(tmp_path / "run.wolf")
        run.tell([rippled(x) for x in run.ask()])
    assert_same_front(run.result(), pareto(rippled, BOUNDS, method=method, **options))


@every_method
def test_an_interrupted_run_keeps_its_front_and_resumes(method, tmp_path):
    def impatient(x):
        if len(fun.points) == 450:
            raise KeyboardInterrupt
        return distances(x)

    fun = Recorded(impatient)
    options = {"method": method, "max_evals": 900, "seed": 3}
    path = tmp_path / "run.wolf"
    with pytest.raises(wolfcore.Interrupted, match="the front of 449") as caught:
        pareto(fun, BOUNDS, checkpoint=path, **options)
    np.testing.assert_array_equal(caught.value.result.fun, nondominated(fun.values))
    with pytest.raises(ValueError, match=r"directions\[0\]"):
        pareto(distances, BOUNDS, checkpoint=path, directions=["max", "min"], **options)
    with pytest.warns(UserWarning, match="objective seems to have changed"):
        resumed = pareto(distances, BOUNDS, checkpoint=path, **options)
    assert_same_front(resumed, pareto(distances, BOUNDS, **options))


@every_method
@pytest.mark.parametrize("count", [2, 3])
def test_units_and_directions_do_not_change_the_search(method, count):
    far = corners(count)
    factors = np.array([2.0**-30, -(2.0**40), 8.0])[:count]
    options = {"method": method, "max_evals": 1500, "seed": 4}
    directions = ["min", "max", "min"][:count]
    scaled = pareto(lambda x: far(x) * factors, BOUNDS, directions=directions, **options)
    np.testing.assert_array_equal(scaled.x, pareto(far, BOUNDS, **options).x)


@every_method
def test_every_kind_of_variable(method):
    bounds = {
        "rate": Real(1e-3, 10, log=True),
        "width": Real(0, 1, step=0.25),
        "count": Integer(1, 6),
        "on": Binary(),
        "metal": Choice(["tin", "iron", "gold"]),
        "fixed": (2, 2),
    }

    def trade(p):
        waste = np.log10(p["rate"]) ** 2 + abs(p["width"] - 0.75) + p["on"] + (p["metal"] != "iron")
        return p["count"] + waste, 6 / p["count"] + waste

    front = pareto(trade, bounds, method=method, max_evals=5000, seed=1)
    assert [trade(params) for params in front.params] == list(map(tuple, front.fun))
    if method != "mogwo":
        frame = front.to_frame().drop_duplicates("count", keep="last")
        assert frame["count"].tolist() == [1, 2, 3, 4, 5, 6]
        assert {*frame[["width", "on", "metal"]].itertuples(False)} == {(0.75, 0, "iron")}


def test_auto_evaluates_a_small_space_once():
    fun = Recorded(distances)
    front = pareto(fun, [Integer(-2, 3)] * 2, seed=1)
    assert (front.nfev, front.status) == (36, wolfcore.Status.EXHAUSTED)
    assert front.fun.tolist() == [[0, 2], [1, 1], [2, 0]]


@every_method
def test_x0_comes_first_and_unchanged(method):
    starts = [[0.1, 0.1, 0.1], [0.7, 0.7, 0.7]]
    fun = Recorded(distances)
    front = pareto(fun, BOUNDS, method=method, x0=starts, max_evals=200, seed=1)
    np.testing.assert_array_equal(fun.points[:2], starts)
    assert all(start in front.x.tolist() for start in starts)


def test_auto_starts_from_a_whole_earlier_front():
    first = pareto(distances, BOUNDS, max_evals=1000, seed=1)
    second = pareto(distances, BOUNDS, x0=first.x, max_evals=2000, seed=2)
    assert len(first) > 100
    assert second.hypervolume([3, 3]) > first.hypervolume([3, 3])


def test_batch_size_fills_every_batch():
    run = wolfcore.ParetoAuto(batch_size=16).start(BOUNDS, max_evals=1600, seed=1)
    while not run.done:
        assert len(run.ask()) % 16 == 0
        run.tell(row_distances(run.ask()))


@every_method
def test_a_blocked_point_is_never_evaluated(method):
    fun = Recorded(distances)
    cheap = wolfcore.Inequality(lambda x: 0.5 - x[0], keep_feasible=True)
    front = pareto(fun, BOUNDS, method=method, constraints=cheap, max_evals=800, seed=1)
    assert front.nfev == len(fun.points) == 800
    assert min(x[0] for x in fun.points) >= 0.5


def test_stop_rules_callback_and_history():
    sizes = []
    front = pareto(distances, BOUNDS, callback=lambda so_far: sizes.append(len(so_far)), max_iter=5)
    assert front.history.size.tolist() == sizes
    assert front.history.nfev.tolist() == [100, 200, 300, 400, 500]
    flat = pareto(lambda x: (1.0, 2.0), BOUNDS, patience=3, seed=1)
    assert (flat.status, flat.nit, len(flat)) == (wolfcore.Status.PATIENCE, 4, 1)
    assert pareto(distances, BOUNDS, max_time=0.05).status == wolfcore.Status.MAX_TIME
    assert_same_front(front, pickle.loads(pickle.dumps(front)))


@every_method
def test_trials_may_be_observed_in_any_order(method):
    run = PARETO_ALGORITHMS[method].start(BOUNDS, directions=["max", "min"], max_evals=450, seed=1)
    seen = []
    while not run.done:
        for trial in reversed(run.suggest(7)):
            near, far = distances(trial.x)
            seen.append((near, far))
            run.observe(trial, (-near, far))
    np.testing.assert_array_equal(run.result().fun * [-1, 1], nondominated(seen))


def test_an_evaluation_that_hangs_counts_as_failed():
    def hangs(x):
        time.sleep(60 * (x[0] == 3))
        return distances(x)

    options = {"x0": [3, 0, 0], "eval_timeout": 3, "max_evals": 8, "seed": 1}
    front = pareto(hangs, BOUNDS, method="nsga2", **options)
    assert (front.nfail, front.nfev, front.success) == (1, 8, True)


def test_compiled_functions_give_the_front_of_their_python_form():
    numba = pytest.importorskip("numba")

    def design(x):
        return x[0] + x[2] * x[2], x[1] - x[2], 1 - x[0] * x[1]

    def fill(x, _size, out):
        out[0], out[1], out[2] = design(x)
        return 0.0

    numbers = ctypes.POINTER(ctypes.c_double)
    in_c = ctypes.CFUNCTYPE(ctypes.c_double, numbers, ctypes.c_int, numbers)(fill)
    jitted, options = numba.njit(design), {"max_evals": 500, "seed": 1}
    assert_same_front(
        pareto(design, BOUNDS, **options), pareto(jitted, BOUNDS, workers=2, **options)
    )
    expected = pareto(
        lambda x: Outcome(design(x)[:2], inequalities=design(x)[2]), BOUNDS, **options
    )
    for fun in design, jitted, in_c:
        outcome = wolfcore.CompiledOutcome(fun, objectives=2, inequalities=1)
        assert_same_front(expected, pareto(outcome, BOUNDS, **options))
    with pytest.raises(ValueError, match="pareto"):
        wolfcore.minimize(outcome, BOUNDS)
