"""What a search under constraints must find and report."""

import math

import numpy as np
import pytest

import wolfcore
from wolfcore import FSGWO, Equality

BOX = [(-2, 2)] * 2
WEAK_ON_EQUALITIES = ["woa", "sca", "aoa", "ao", "hpsogwo", "mpso"]


def on_the_unit_sphere(algorithm, dim, max_evals, seed):
    """Minimises the sum of the coordinates, whose least value there is -sqrt(dim)."""
    sphere = Equality(lambda x: x.dot(x) - 1)
    result = algorithm.minimize(
        math.fsum, [(-2, 2)] * dim, constraints=sphere, max_evals=max_evals, seed=seed
    )
    assert result.success
    assert abs(result.x @ result.x - 1) <= 1e-4
    return result.fun / -math.sqrt(dim)


def expect_to_fail(request, algorithm, names):
    if algorithm._name in names:
        reason = "the manual says that this rival is weak on equalities"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))


def test_a_linear_objective_on_a_sphere_is_solved(algorithm, request):
    expect_to_fail(request, algorithm, WEAK_ON_EQUALITIES)
    assert 0.98 < on_the_unit_sphere(algorithm, 3, 15_000, seed=1) < 1.0001


@pytest.mark.slow
def test_a_sphere_in_ten_dimensions_is_solved_from_every_seed(algorithm, request):
    expect_to_fail(request, algorithm, [*WEAK_ON_EQUALITIES, "mfo", "gsa", "cs"])
    for seed in range(5):
        assert 0.99 < on_the_unit_sphere(algorithm, 10, 50_000, seed) < 1.0001


def test_the_default_method_solves_an_equality_to_its_own_tolerance():
    circle = Equality(lambda x: x @ x - 1, tol=1e-7)
    result = wolfcore.minimize(np.sum, BOX, constraints=circle, max_evals=8000, seed=1)
    assert abs(result.x @ result.x - 1) <= 1e-7
    assert result.fun == pytest.approx(-math.sqrt(2), abs=1e-4)


@pytest.mark.parametrize("scale", [1e-300, 1.0, 1e300])
@pytest.mark.parametrize("sense", [1, -1])
def test_the_result_is_the_best_feasible_point_at_any_scale(algorithm, scale, sense):
    seen = []

    def slope(x):
        seen.append(x[0])
        return sense * scale * x[0]

    search = algorithm.minimize if sense == 1 else algorithm.maximize
    result = search(slope, BOX, constraints=lambda x: 1e-200 * (1 - x[0]), max_evals=600, seed=1)
    assert min(seen) < 1
    assert result.x[0] == min(first for first in seen if first >= 1)
    assert result.x[0] < 1.1 or algorithm._name == "aoa"  # It hardly moves in a symmetric box.
    assert (result.success, result.maxcv, result.fun) == (True, 0, sense * scale * result.x[0])


def test_a_constraint_that_gives_nan_is_violated(algorithm):
    def unknown_below_one(x):
        return math.nan if x[0] < 1 else -1.0

    result = algorithm.minimize(np.sum, BOX, constraints=unknown_below_one, max_evals=400, seed=1)
    assert result.success
    assert result.x[0] >= 1


def test_a_nan_value_ranks_below_an_infeasible_point(algorithm):
    def nan_where_feasible(x):
        return math.nan if x[0] <= 0 else 1.0

    options = {"constraints": lambda x: x[0], "max_evals": 200, "seed": 1}
    result = algorithm.minimize(nan_where_feasible, BOX, **options)
    assert (result.fun, result.success, result.maxcv) == (1, False, result.x[0])


@pytest.mark.parametrize("penalty", [None, 1e-3])
def test_without_a_feasible_point_the_least_violating_is_returned(algorithm, penalty):
    totals = []

    def beyond_the_box(x):
        excesses = 3 - x[0], 5 - x[1]
        totals.append(sum(excesses))
        return excesses

    options = {"constraints": beyond_the_box, "penalty": penalty, "max_evals": 300, "seed": 1}
    result = algorithm.minimize(np.sum, BOX, target=1e9, **options)
    assert not result.success
    assert "No feasible point" in result.message
    assert result.nfev == len(totals) == 300
    assert (3 - result.x[0]) + (5 - result.x[1]) == min(totals)
    assert result.maxcv == max(3 - result.x[0], 5 - result.x[1])


def test_constraints_see_the_objectives_points_and_may_overwrite_them(algorithm):
    by_objective, by_constraint = [], []

    def pulls_outward(x):
        by_objective.append(x.copy())
        value = -abs(x).sum()
        x[:] = 99
        return value

    def spoils(x):
        by_constraint.append(x.copy())
        x[:] = 99
        return -1.0

    algorithm.minimize(pulls_outward, BOX, constraints=[spoils, spoils], max_evals=500, seed=1)
    np.testing.assert_array_equal(by_constraint, np.repeat(by_objective, 2, axis=0))
    assert np.abs(by_constraint).max() <= 2


def test_the_penalty_is_the_weight_times_the_sum_of_violations(algorithm):
    def penalised(x):
        over, off = max(0, 1 - x[0]) + max(0, 0.5 - x[1]), max(0, abs(x[0] - x[1]) - 0.125)
        return x[0] + 4 * (over + off)

    constraints = [lambda x: [1 - x[0], 0.5 - x[1]], Equality(lambda x: x[0] - x[1], tol=0.125)]
    options = {"max_evals": 300, "seed": 1, "history": "full"}
    result = algorithm.minimize(lambda x: x[0], BOX, constraints=constraints, penalty=4, **options)
    by_hand = algorithm.minimize(penalised, BOX, **options)
    np.testing.assert_array_equal(
        np.vstack(result.history.positions), np.vstack(by_hand.history.positions)
    )
    assert result.fun == result.x[0]


def test_a_weak_penalty_misleads_the_search_but_not_the_result():
    options = {"constraints": lambda x: 1 - x[0], "penalty": 0.1, "max_iter": 40, "seed": 1}
    result = FSGWO().minimize(lambda x: x[0], BOX, **options)
    assert result.population[:, 0].max() < 0
    assert result.success
    assert result.x[0] >= 1


def test_an_exception_of_a_constraint_arrives_or_is_skipped(algorithm):
    def fails_on_the_left(x):
        if x[0] < 0:
            raise ZeroDivisionError("no mesh")
        return -1.0

    options = {"constraints": fails_on_the_left, "max_evals": 200, "seed": 1}
    with pytest.raises(ZeroDivisionError, match="no mesh"):
        algorithm.minimize(np.sum, BOX, **options)
    result = algorithm.minimize(np.sum, BOX, on_error="skip", **options)
    assert result.nfail > 0
    assert result.success
    assert result.x[0] >= 0
