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
