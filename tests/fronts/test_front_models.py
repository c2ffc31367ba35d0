"""The default's models: fronts from few evaluations, rows from outside, and noise."""

from concurrent.futures import ThreadPoolExecutor

import moocore
import numpy as np
import pytest
from front_helpers import BOUNDS, Recorded, assert_same_front, distances

import wolfcore
from wolfcore import Outcome, ParetoAuto, pareto

# The front of `distances` is sqrt(f1) + sqrt(f2) = sqrt(3), which leaves 1/6 of the square open.
CORNER, WHOLE = [3, 3], 9 * 5 / 6


def bowls(dim):
    """Its front is sqrt(f1) + sqrt(f2) = 1, in a unit box."""
    first, second = np.linspace(0.2, 0.6, dim), np.linspace(0.8, 0.3, dim)
    apart = np.sum((first - second) ** 2)
    return lambda x: (np.sum((x - first) ** 2) / apart, np.sum((x - second) ** 2) / apart)


@pytest.mark.parametrize(
    ("dim", "budget", "batch_size"), [(4, 40, 1), (8, 80, 1), (8, 80, 8), (20, 120, 1), (4, 170, 1)]
)
def test_a_smooth_front_needs_few_evaluations(dim, budget, batch_size):
    method = ParetoAuto(batch_size)
    front = pareto(bowls(dim), [(0, 1)] * dim, method=method, max_evals=budget, seed=1)
    assert front.hypervolume([1, 1]) > 0.9 * 5 / 6


def test_the_models_follow_a_curved_constraint():
    def inside_circle(x):
        return Outcome(x[:2], inequalities=x @ x - 1)

    front = pareto(inside_circle, [(-2, 2)] * 4, max_evals=80, seed=1)
    assert front.hypervolume([0, 0]) > 0.9 * np.pi / 4


def test_the_models_keep_away_from_failures():
    fun = Recorded(lambda x: (np.nan, np.nan) if x[0] > 1.2 else distances(x))
    front = pareto(fun, BOUNDS, x0=[3, 3, 3], max_evals=60, seed=1)
    assert front.hypervolume(CORNER) > 0.9 * WHOLE
    assert np.isnan(fun.values[20:]).mean() < 0.2  # 0.36 of the box fails


def test_an_objective_that_never_changes_leaves_the_other_to_be_minimised():
    front = pareto(lambda x: (7.0, distances(x)[1]), BOUNDS, max_evals=40, seed=1)
    assert front.fun[0, 1] < 0.01


def test_open_trials_are_planned_around_each_other():
    run = ParetoAuto().start(BOUNDS, max_evals=56, seed=1)
    trials = []
    while not run.done:
        trials += run.suggest(8 - len(trials))
        assert len(trials) == min(8, 56 - run.result().nfev)
        oldest = trials.pop(0)
        run.observe(oldest, distances(oldest.x))
    assert run.result().hypervolume(CORNER) > 0.93 * WHOLE


@pytest.mark.parametrize("way", ["known", "add"])
def test_rows_from_outside_inform_the_first_points(way):
    points = np.random.default_rng(1).uniform(-2, 3, (40, 3))
    names = ["x0", "x1", "x2", "value0", "value1"]
    rows = [dict(zip(names, [*x, *distances(x)], strict=True)) for x in points]
    run = ParetoAuto().start(BOUNDS, max_evals=14, seed=1, known=rows if way == "known" else None)
    for x in points if way == "add" else ():
        run.add(x, distances(x))
    while not run.done:
        run.tell([distances(x) for x in run.ask()])
    before = moocore.hypervolume([distances(x) for x in points], ref=CORNER)
    assert before < 0.6 * WHOLE < 0.8 * WHOLE < run.result().hypervolume(CORNER)


def test_the_cheap_searches_start_from_known_rows():
    earlier = pareto(bowls(10), [(0, 1)] * 10, max_evals=60, seed=1)
    run = ParetoAuto().start([(0, 1)] * 10, max_evals=10**5, seed=2, known=earlier.evaluations)
    sums = []
    while len(sums) < 60:
        values = [bowls(10)(x) for x in run.ask()]
        run.tell(values)
        sums += [sum(pair) for pair in values]
    assert np.median(sums) < 1.2  # at most 1 on the front, and about 3 at a random point


def test_a_run_may_be_saved_while_the_models_choose(tmp_path):
    def limited(x):
        return Outcome(distances(x) if x[2] < 2 else (np.nan, 0), inequalities=0.3 - x[0])

    run = ParetoAuto().start(BOUNDS, max_evals=50, seed=3)
    while not run.done:
        run.save(tmp_path / "run.wolf")
        run = wolfcore.load(tmp_path / "run.wolf")
        run.tell([limited(x) for x in run.ask()])
    assert_same_front(run.result(), pareto(limited, BOUNDS, max_evals=50, seed=3))


@pytest.mark.parametrize("budget", [30, 8000])
@pytest.mark.parametrize("noise", [0, 1e-3])
def test_the_result_says_whether_the_objectives_are_noisy(budget, noise):
    rng = np.random.default_rng(1)

    def measure(x):
        near, far = distances(x)
        return Outcome([near, far + noise * rng.normal()], inequalities=x[0] - x[1])

    front = pareto(measure, BOUNDS, max_evals=budget, seed=1)
    assert ("objectives are noisy" in front.message) == (noise > 0)


@pytest.mark.parametrize("budget", [60, 6000])
def test_asynchronous_workers_find_the_front(budget):
    with ThreadPoolExecutor(6) as pool:
        front = pareto(distances, BOUNDS, workers=pool, asynchronous=True, max_evals=budget, seed=1)
    assert front.nfev == budget
    assert front.hypervolume(CORNER) > 0.85 * WHOLE


@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_space_is_evaluated_whole_and_once(seed):
    front = pareto(distances, [wolfcore.Integer(-3, 4)] * 2, seed=seed)
    assert (front.nfev, front.status) == (64, wolfcore.Status.EXHAUSTED)


def test_a_point_that_is_added_late_guides_the_search():
    def needle(x):
        floor = min(1, 50 * np.abs(x[1:] - 0.37).max())
        return x[0] + floor, 1 - x[0] + floor

    run = ParetoAuto().start([(0, 1)] * 6, max_evals=7000, seed=1)
    spent = 0
    while not run.done:
        if spent < 5000 <= spent + len(run.ask()):
            run.add(np.full(6, 0.37), needle(np.full(6, 0.37)))
        spent += len(run.ask())
        run.tell([needle(x) for x in run.ask()])
    assert np.sum(run.result().fun.sum(axis=1) < 1.5) > 20
