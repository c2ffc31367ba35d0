"""Auto on noisy objectives: what it notices, what it answers and what it says."""

import collections

import numpy as np
import pytest
from landscapes import box, ellipsoid, optimum, sphere

import wolfcore
from wolfcore import Auto, Binary, Choice, Integer, Outcome, Real, Status


def with_noise(fun, deviation, seed=0):
    rng = np.random.default_rng(seed)
    return lambda x: fun(x) + deviation * rng.standard_normal()


@pytest.mark.parametrize("budget", [40, 400, 4000])
@pytest.mark.parametrize("bounds", [box(3), [Integer(-500, 500)] * 3], ids=["real", "cached"])
def test_a_deterministic_objective_pays_at_most_two_evaluations(bounds, budget):
    seen = collections.Counter()

    def cost(x):
        seen[x.tobytes()] += 1
        return np.abs(x - 1).sum() + np.sin(7 * x).sum()

    result = wolfcore.minimize(cost, bounds, max_evals=budget, seed=1)
    assert result.standard_error is None
    assert "nois" not in result.message
    if isinstance(bounds[0], Integer) or budget == 40:
        assert 1 <= result.nfev - len(seen) <= 2


@pytest.mark.parametrize("method", [Auto(), Auto(batch_size=4)], ids=repr)
def test_a_start_at_a_steep_minimum_is_not_taken_for_noise(method):
    for start in np.random.default_rng(1).uniform(-1e-3, 1e-3, (10, 3)):
        result = method.minimize(
            lambda x, start=start: 1e9 * np.abs(x - start).sum(), box(3), x0=start, max_evals=200
        )
        assert (result.fun, result.standard_error) == (0, None)


@pytest.mark.parametrize("method", [Auto(), Auto(batch_size=8)], ids=repr)
@pytest.mark.parametrize("budget", [48, 1200])
def test_the_value_is_unbiased_and_its_error_is_right(budget, method):
    fun = sphere(3)
    results = [
        method.minimize(with_noise(fun, 0.5, seed), box(3), max_evals=budget, seed=seed)
        for seed in range(160)
    ]
    assert all(result.nfev == budget and "noisy" in result.message for result in results)
    errors = np.array([result.fun - fun(result.x) for result in results])
    claimed = np.sqrt(np.mean([result.standard_error**2 for result in results]))
    assert abs(errors.mean()) < 3 * claimed / np.sqrt(len(errors))
    assert errors.std() == pytest.approx(claimed, rel=0.4)


def test_the_answer_is_better_than_the_luckiest_point_of_cmaes():
    fun = ellipsoid(4, 10)

    def error(method):
        rng = np.random.default_rng(0)
        options = {"max_evals": 3000, "batched": True, "method": method}
        answers = [
            wolfcore.minimize(lambda x: fun(x) + rng.normal(size=len(x)), box(4), seed=s, **options)
            for s in range(21)
        ]
        return np.median([fun(answer.x) for answer in answers])

    assert error("auto") < 0.7 * error("cmaes")


def test_slight_noise_costs_no_speed():
    fun, rng = ellipsoid(10), np.random.default_rng(1)
    result = wolfcore.minimize(
        lambda x: fun(x) * (1 + 1e-11 * rng.standard_normal()), box(10), max_evals=2000, seed=1
    )
    assert fun(result.x) < 1e-8


def test_noise_that_shows_only_near_the_minimum():
    fun, noise = sphere(3), with_noise(lambda x: 0, 0.1)
    result = wolfcore.minimize(
        lambda x: fun(x) + (fun(x) < 0.5) * noise(x), box(3), max_evals=2000, seed=1
    )
    assert result.fun == pytest.approx(fun(result.x), abs=4 * result.standard_error)


def test_noise_turns_the_default_cache_off():
    cost = with_noise(lambda x: np.sum((x - 2) ** 2), 1)
    result = wolfcore.minimize(cost, [Integer(0, 4)] * 2, max_evals=500, seed=1)
    assert (result.nfev, result.x.tolist()) == (500, [2, 2])
    kept = wolfcore.minimize(cost, [Integer(0, 4)] * 2, max_evals=500, seed=1, cache=True)
    assert kept.nfev <= 25
    assert kept.standard_error is None


def test_noisy_bits():
    wanted = np.arange(30) % 2
    cost = with_noise(lambda x: np.sum(x != wanted), 0.3)
    answers = [wolfcore.minimize(cost, [Binary()] * 30, max_evals=2000, seed=s).x for s in range(9)]
    assert np.mean(np.array(answers) != wanted) < 0.01


def test_maximizing_with_constraints_and_info():
    gain = with_noise(lambda x: x.sum(), 0.1)

    def simulate(x):
        return Outcome(gain(x), inequalities=[x @ x - 2], info={"x": x.tolist()})

    sums = []
    for seed in range(100):
        result = wolfcore.maximize(simulate, box(2), max_evals=2000, seed=seed)
        assert result.success
        assert result.info["x"] == result.x.tolist()
        assert result.inequalities[0] == result.x @ result.x - 2
        assert result.fun == pytest.approx(result.x.sum(), abs=4 * result.standard_error)
        assert result.history.best[-1] == result.fun
        sums.append(result.x.sum())
    # The greatest sum is 2. About one run in a hundred ends below 1.95.
    assert np.quantile(sums, 0.05) > 1.95
    assert np.median(sums) > 1.97


def test_a_run_that_is_stopped_early_has_a_recent_answer():
    fun = sphere(3)
    result = wolfcore.minimize(
        with_noise(fun, 0.01), box(3), seed=1, callback=lambda result: result.nfev >= 1000
    )
    assert result.status == Status.CALLBACK
    assert fun(result.x) < 0.01


def test_a_larger_budget_continues_the_search(tmp_path):
    fun = sphere(3)
    options = {"seed": 1, "checkpoint": tmp_path / "run.wolf"}
    cost = with_noise(fun, 0.1)
    wolfcore.minimize(cost, box(3), max_evals=30, **options)
    result = wolfcore.minimize(cost, box(3), max_evals=2000, **options)
    assert result.x == pytest.approx(optimum(3), abs=0.1)


MIXED = [Real(-5, 5), Integer(0, 9), Choice(list("abcd")), Real(-5, 5)]


@pytest.mark.parametrize("deviation", [0, 1e-9, 0.1])
@pytest.mark.parametrize(
    ("bounds", "budget"), [(box(2), 100), (MIXED, 70), (MIXED, 900), ([Binary()] * 30, 500)]
)
def test_every_search_can_be_saved(bounds, budget, deviation, tmp_path):
    def finish(pause):
        space = (
            {f"v{j}": variable for j, variable in enumerate(bounds)} if bounds is MIXED else bounds
        )
        run = Auto().start(space, max_evals=budget, seed=1)
        cost, batches = with_noise(lambda x: np.sum(np.sin(3 * x) + x * x), deviation), []
        while not run.done:
            if pause and len(batches) % 11 == 0:
                run.save(tmp_path / "run.wolf")
                run = wolfcore.load(tmp_path / "run.wolf")
            points = run.ask()
            if bounds is MIXED:
                points = [[p["v0"], p["v1"], ord(p["v2"]) - 97, p["v3"]] for p in points]
            batches.append(np.array(points).tobytes())
            run.tell([cost(x) for x in np.array(points)])
        return batches, run.result().fun, run.result().message

    assert finish(pause=True) == finish(pause=False)


def test_no_evaluations_go_to_the_slopes_of_a_noisy_constraint():
    random = np.random.default_rng(1)

    def above_one(x):
        return 1 - x[0] * x[1] + 1e-3 * random.normal()

    options = {"constraints": above_one, "max_evals": 600, "history": "full", "seed": 1}
    result = wolfcore.minimize(np.sum, [(0.1, 5)] * 2, **options)
    steps = np.abs(np.diff(np.vstack(result.history.positions), axis=0)).max(axis=1)
    assert np.mean(steps[:150] < 1e-5) < 0.15  # SQP on such a constraint spends 20% to 70%
    assert result.fun == pytest.approx(2, abs=0.01)
