"""Auto at extreme sizes and budgets, on odd objectives, and saved at any stage."""

import numpy as np
import pytest
from landscapes import box, optimum, rastrigin, sphere

import wolfcore
from wolfcore import Auto, problems


def test_it_is_the_default_with_10_000_evaluations_a_variable():
    result = wolfcore.minimize(sphere(2), box(2), seed=1, batched=True)
    assert result.nfev == 20_000
    assert (result.x == Auto().minimize(sphere(2), box(2), seed=1, batched=True).x).all()


def test_one_dimension():
    assert wolfcore.minimize(rastrigin(1), box(1), max_evals=500, seed=1).fun < 1e-8


def test_a_thousand_dimensions():
    options = {"max_evals": 50_000, "target": 1e-8, "seed": 1, "batched": True}
    assert wolfcore.minimize(sphere(1000), box(1000), **options).fun <= 1e-8


@pytest.mark.parametrize("dim", [1, 2, 30, 1000])
@pytest.mark.parametrize("budget", [10, 11, 37, 100])
def test_tiny_budgets_are_spent_exactly(dim, budget):
    result = wolfcore.minimize(sphere(dim), box(dim), max_evals=budget, seed=1)
    assert result.success
    assert result.nfev == budget


@pytest.mark.parametrize("value", [0.0, -3.0, 1e308, np.inf, np.nan])
def test_a_flat_objective(value):
    result = wolfcore.minimize(lambda x: np.full(len(x), value), box(3), seed=1, batched=True)
    assert result.nfev == 30_000
    assert result.success == np.isfinite(value)


def test_pure_noise():
    rng = np.random.default_rng(1)
    result = wolfcore.minimize(lambda x: rng.random(len(x)), box(3), seed=1, batched=True)
    assert result.nfev == 30_000
    assert result.fun == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_nan_in_most_of_the_box(seed):
    fun = sphere(5)
    result = wolfcore.minimize(
        lambda x: np.where(fun(x) < 16, fun(x), np.nan), box(5), seed=seed, batched=True
    )
    assert result.fun < 1e-10


def test_nan_at_random():
    fun, rng = sphere(5), np.random.default_rng(1)

    def flaky(x):
        return np.where(rng.random(len(x)) < 0.2, np.nan, fun(x))

    assert wolfcore.minimize(flaky, box(5), max_evals=5000, seed=1, batched=True).fun < 1e-10


def test_fixed_variables():
    bounds = [(2, 2), (-5, 5), (-1, -1), (-5, 5)]
    result = wolfcore.minimize(sphere(4), bounds, max_evals=400, seed=1)
    assert result.x == pytest.approx([2, optimum(4)[1], -1, optimum(4)[3]], abs=1e-6)
    assert wolfcore.minimize(sphere(2), [(2, 2), (3, 3)], max_evals=50).x.tolist() == [2, 3]


def test_very_unequal_widths():
    widths, fun = np.array([1e-12, 1e-3, 1, 1e6, 1e15]), sphere(5)
    bounds = np.outer(widths, [-5, 5])
    assert wolfcore.minimize(lambda x: fun(x / widths), bounds, max_evals=500, seed=1).fun < 1e-10


def noisy_sphere(x):
    return sphere(3)(x) + np.modf(1e9 * np.cumsum(x.sum(axis=1)))[0]


def small_fleet():
    table = {
        "p_min": [10, 20, 30],
        "p_max": [100, 120, 150],
        "cost_quadratic": [0.01, 0.02, 0.015],
        "cost_linear": [8, 5, 12],
        "cost_constant": [50, 60, 70],
    }
    return problems.dispatch(table, 250)


@pytest.mark.parametrize(
    ("fun", "space"),
    [
        (rastrigin(3, rotated=True), box(3)),
        (noisy_sphere, box(3)),
        (problems.get("pressure_vessel_stepped"),) * 2,
        (small_fleet(),) * 2,
    ],
    ids=["rugged", "noisy", "constrained", "repaired"],
)
@pytest.mark.parametrize("budget", [900, 6000])
def test_every_stage_can_be_saved(fun, space, budget, tmp_path):
    def finish(run, pause):
        batches = []
        while not run.done:
            if pause and len(batches) % 7 == 0:
                run.save(tmp_path / "run.wolf")
                run = wolfcore.load(tmp_path / "run.wolf", fun if fun is space else None)
            points = run.ask()
            batches.append(points.tobytes())
            run.tell(fun(points))
        return batches

    straight, paused = (
        finish(Auto().start(space, max_evals=budget, seed=1), pause) for pause in (False, True)
    )
    assert paused == straight
