"""Auto with a few dozen evaluations."""

import numpy as np
import pytest
from landscapes import box, ellipsoid, optimum, sphere

import wolfcore
from wolfcore import Auto, Choice, Integer, Real, problems


def median_value(fun, bounds, budget, runs=15, **options):
    results = [
        wolfcore.minimize(fun, bounds, max_evals=budget, seed=s, **options) for s in range(runs)
    ]
    assert all(result.nfev == budget for result in results)
    return np.median([result.fun for result in results])


def test_a_rotated_quadratic_takes_25_evaluations_per_variable():
    assert median_value(ellipsoid(5, 1e4), box(5), 125, batched=True) < 1e-10


def test_the_lowest_of_several_basins_is_found_and_refined():
    problem = problems.get("hartmann_3")
    assert median_value(problem, None, 75) == pytest.approx(-3.86278215, abs=1e-6)


def test_a_minimum_on_the_bounds_is_reached():
    def cost(x):
        return (x[0] + 7) ** 2 + (x[1] - x[0] - 6) ** 2 + np.exp(-x[2])

    assert median_value(cost, box(3), 75) == pytest.approx(4 + np.exp(-5), abs=1e-8)


@pytest.mark.parametrize("failure", [np.nan, np.inf, 1e300])
def test_failed_points_and_huge_values_do_not_spoil_the_models(failure):
    fun = sphere(3)
    value = median_value(lambda x: np.where(fun(x) < 30, fun(x), failure), box(3), 90, batched=True)
    assert value < 1e-8


SETTINGS = {
    "rate": Real(1e-5, 1, log=True),
    "depth": Integer(1, 30),
    "loss": Choice(["huber", "hinge", "log", "square"]),
    "unused": Real(0, 1),
}


def validation_loss(p):
    best_rate, cost = {"huber": (-2, 0.3), "hinge": (-3, 0), "log": (-1.5, 0.5)}.get(
        p["loss"], (-3, 1)
    )
    return (np.log10(p["rate"]) - best_rate) ** 2 + ((p["depth"] - 11) / 10) ** 2 + cost


@pytest.mark.parametrize("method", [Auto(), Auto(batch_size=4)], ids=repr)
def test_settings_of_every_kind_are_tuned_in_60_evaluations(method):
    """The median of 60 random points is 0.3."""
    assert median_value(validation_loss, SETTINGS, 60, method=method) < 0.01


def test_a_flat_box_is_covered_at_least_as_well_as_at_random():
    def cost(x):  # a fiftieth of the box is not flat
        return float(np.abs(x - [0.3, 0.8]).max() > 0.02**0.5 / 2)

    found = [
        wolfcore.minimize(cost, [(0, 1)] * 2, max_evals=50, seed=s).fun == 0 for s in range(200)
    ]
    assert np.mean(found) >= 1 - 0.98**50


def test_the_centre_is_not_favoured():
    def digits(centre):
        return np.log10(median_value(lambda x: np.abs(x - centre).sum(), box(3), 30, runs=41))

    assert digits(np.zeros(3)) > digits(optimum(3)) - 0.3


def steep_bowl(x):
    """The best of 50 uniform points in the unit cube has a median of 0.36."""
    return float(np.sum([1, 3, 10, 30] * (x - [0.2, 0.7, 0.4, 0.6]) ** 2))


CUBE = [(0, 1)] * 4


def test_a_constraint_that_always_holds_changes_nothing():
    plain, limited = (
        wolfcore.minimize(steep_bowl, CUBE, max_evals=40, seed=1, **options)
        for options in ({}, {"constraints": lambda x: x.sum() - 9})
    )
    assert plain.x.tolist() == limited.x.tolist()


@pytest.mark.parametrize("name", ["spring", "three_bar_truss", "welded_beam"])
def test_a_design_takes_100_evaluations(name):
    design = problems.get(name)
    results = [wolfcore.minimize(design, max_evals=100, seed=seed) for seed in range(5)]
    assert all(result.maxcv == 0 for result in results)
    assert np.median([r.fun for r in results]) == pytest.approx(design.best_known, rel=1e-4)


def test_an_equality_is_met_in_60_evaluations():
    circle = wolfcore.Equality(lambda x: x @ x - 4, tol=1e-8)
    result = wolfcore.minimize(np.sum, box(4), constraints=circle, max_evals=60, seed=1)
    assert result.success
    assert result.fun == pytest.approx(-4, abs=1e-6)


def test_outputs_with_six_digits_are_enough():
    def beam(x):
        area, bending = (float(f"{v:.5e}") for v in (x[0] * x[1], 7.5e-6 / (x[0] * x[1] ** 3)))
        return wolfcore.Outcome(area, inequalities=[bending - 1])

    # The height goes to its bound, and the constraint then gives the width.
    value = median_value(beam, [(0.01, 0.1), (0.02, 0.08)], 50, runs=5)
    assert value == pytest.approx(7.5e-6 / 0.08**2, rel=1e-4)


def test_known_rows_outside_the_box_teach_the_models():
    points = np.random.default_rng(0).uniform(0, 1, (40, 4)) - [1, 0, 0, 0]
    known = [{f"x{j}": x[j] for j in range(4)} | {"value": steep_bowl(x)} for x in points]
    assert median_value(steep_bowl, CUBE, 8, runs=5, known=known) < 1e-3


def test_a_start_that_fails_is_left_behind():
    def simulate(x):
        return np.nan if x[0] > 0.7 else steep_bowl(x)

    assert median_value(simulate, CUBE, 60, runs=5, x0=[0.9] * 4) < 1e-6


def test_many_starts_are_refined_at_once():
    starts = np.random.default_rng(0).random((300, 4))
    assert wolfcore.minimize(steep_bowl, CUBE, x0=starts, max_evals=330, seed=1).fun < 1e-10


def test_huge_values_that_come_by_chance_are_passed_over():
    def error(seed):
        rng = np.random.default_rng(seed)

        def cost(x):
            return 1e6 if rng.random() < 0.2 else steep_bowl(x)

        return steep_bowl(wolfcore.minimize(cost, CUBE, max_evals=60, seed=seed).x)

    assert np.median([error(seed) for seed in range(9)]) < 1e-3


def test_open_trials_are_planned_and_survive_a_restore(tmp_path):
    def campaign(seed, restores):
        run = Auto().start(CUBE, max_evals=64, seed=seed)
        trials = []
        while not run.done:
            trials += run.suggest(8 - len(trials))
            oldest = trials.pop(0)
            run.observe(oldest.id, steep_bowl(oldest.x))
            if restores:
                run.save(tmp_path / "run.wolf")
                run, trials = wolfcore.load(tmp_path / "run.wolf"), []  # they are offered again
        return run.result().fun

    values = [campaign(seed, restores=False) for seed in range(5)]
    assert np.median(values) < 1e-6
    assert campaign(0, restores=True) == values[0]


def test_a_target_under_noise_needs_an_estimate_that_bears_it_out():
    def reaches(target, seed):
        rng = np.random.default_rng(seed)
        result = wolfcore.minimize(
            lambda x: 10 + x @ x + rng.normal(), box(2), max_evals=3000, target=target, seed=seed
        )
        return result.status == wolfcore.Status.TARGET and result.nfev < 1500

    assert sum(reaches(9, seed) for seed in range(20)) <= 2
    assert all(reaches(12, seed) for seed in range(20))
