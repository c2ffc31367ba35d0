"""Importance, alternatives, and where evaluations fail."""

import json

import numpy as np
import pytest
from log_helpers import table

from bench.importance import friedman, ishigami
from wolfcore import Choice, Permutation, Real, minimize
from wolfcore._log.findings import anova
from wolfcore._log.findings.failures import failure_regions
from wolfcore._log.findings.importance import _basis
from wolfcore._log.findings.scales import scale_of, scales_of


def cube(count, dim, seed=0):
    return np.random.default_rng(seed).random((count, dim))


def test_the_likelihood_has_the_gradient_that_differences_give():
    x, rng = cube(25, 3), np.random.default_rng(1)
    bases = [_basis(scale_of(column), np.arange(25)) for column in x.T]
    values, logs = rng.normal(size=25), rng.normal(-1, 0.5, 8)

    def likelihood(at):
        kernel = anova.Kernel(bases, at)
        covariance = kernel.signal() + kernel.noise * np.eye(25)
        return (
            -(values @ np.linalg.solve(covariance, values) + np.linalg.slogdet(covariance)[1]) / 2
        )

    steps = 1e-5 * np.eye(8)
    expected = [(likelihood(logs + step) - likelihood(logs - step)) / 2e-5 for step in steps]
    found = anova.Kernel(bases, logs).likelihood_gradient(values)
    np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-6)


def test_the_shares_are_the_total_effects_of_ishigami():
    x = cube(300, 4)
    shares = table(x, ishigami(x)).importance()
    # Sobol and Levitan's closed form gives 0.5576, 0.4424 and 0.2437.
    expected = np.array([0.5576, 0.4424, 0.2437, 0]) / 1.2437
    assert list(shares) == ["x0", "x1", "x2", "x3"]
    np.testing.assert_allclose(list(shares.values()), expected, atol=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_the_points_of_a_search_rank_the_variables(seed):
    seen = []
    minimize(lambda x: seen.append(x.copy()) or friedman(x), [(0, 1)] * 7, max_evals=200, seed=seed)
    ranked = list(table(seen, friedman(np.array(seen))).importance())
    assert [set(ranked[:3]), set(ranked[3:5])] == [{"x0", "x1", "x3"}, {"x2", "x4"}]


def test_decades_labels_and_fixed_variables_have_their_own_scales():
    u = cube(120, 3)
    x = np.column_stack([10 ** (6 * u[:, 0]), np.floor(3 * u[:, 1]), u[:, 2], np.ones(120)])
    space = {"R": Real(1, 1e6, log=True), "metal": Choice([*"abc"]), "t": (0, 1), "fixed": (1, 1)}
    values = np.log10(x[:, 0]) + np.array([0, 3, 0])[x[:, 1].astype(int)]
    info = [{"heat": 5 * t} for t in u[:, 2]]
    evaluations = table(x, values, space, info=info)
    # The variances are 36/12 and 2.
    assert evaluations.importance() == pytest.approx(
        {"R": 0.6, "metal": 0.4, "t": 0, "fixed": 0}, abs=0.03
    )
    assert evaluations.importance("heat")["t"] > 0.99
    with pytest.raises(ValueError, match="'metal' does not hold numbers"):
        evaluations.importance("metal")


def test_a_search_that_closes_in_on_zero_is_not_taken_for_logarithmic():
    assert not scale_of(np.append(cube(15, 1), 0.1 ** np.arange(1, 200) + 1e-12)).log


def test_importance_says_when_it_cannot_tell():
    x = cube(60, 5)
    with pytest.warns(UserWarning, match="too few points to tell.* at least 10"):
        assert np.isnan(list(table(x[:8], x[:8, 0]).importance().values())).all()
    cluster = np.vstack([x[:4], 0.5 + 1e-6 * x])
    with pytest.warns(UserWarning, match="5 with a value lie apart"):
        table(cluster, cluster[:, 0]).importance()
    with pytest.warns(UserWarning, match="too few points to be sure"):
        table(x, cube(60, 1, seed=1)).importance()
    with pytest.warns(UserWarning, match="15 lie apart, for 5 variables"):
        table(x[:15], x[:15, 0]).importance()
    with pytest.warns(UserWarning, match="the same at every point"):
        assert set(table(x, np.ones(60)).importance().values()) == {0}


def test_a_few_penalties_do_not_hide_the_variables():
    x = cube(100, 4)
    values = np.where(np.arange(100) % 40, x[:, 2], 1e300)
    with pytest.warns(UserWarning, match="ranks"):
        assert table(x, values).importance()["x2"] > 0.8


def test_several_objectives_share_the_importance():
    x = cube(60, 3)
    evaluations = table(x, x[:, :2] * [1, 1000], maximize=(False, True))
    assert evaluations.importance() == pytest.approx({"x0": 0.5, "x1": 0.5, "x2": 0}, abs=0.01)
    assert evaluations.importance("value1")["x1"] > 0.99


@pytest.mark.parametrize("sign", [1, -1])
def test_alternatives_are_the_best_of_each_place(sign):
    x = [[0.0], [0.01], [0.5], [0.51], [1.0], [0.75], [0.12], [0.3]]
    values = sign * np.array([2, 1, 5, 4, 9, 0, 3, np.nan])
    evaluations = table(x, values, maximize=(sign < 0,), g={"g": [0, 0, 0, 0, 0, 1, 0, 0]})
    assert evaluations.alternatives(3)["id"].tolist() == [1, 3, 4]
    assert evaluations.alternatives(9)["id"].tolist() == [1, 6, 3, 4]
    assert len(table(x, values, g={"g": [1] * 8}).alternatives()) == 0
    with pytest.raises(ValueError, match="n must be at least 1"):
        evaluations.alternatives(0)


def test_alternatives_of_a_front_lie_on_it():
    x = cube(500, 2)
    values = np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])
    picked = table(x, values, maximize=(False, False)).alternatives(3)
    for point in np.column_stack([picked["value0"], picked["value1"]]):
        assert not (values < point).all(axis=1).any()
    assert np.diff(np.sort(picked["x0"])).min() > 0.24


def test_orders_are_apart_by_their_places():
    same = list(range(12))
    orders = [same, [1, 0, *same[2:]], same[::-1]]
    picked = table(orders, [1, 2, 3], {"route": Permutation(12)}).alternatives(2)
    assert list(map(json.loads, picked["route"])) == [same, same[::-1]]


def regions(x, failed):
    scales = scales_of(table(x, np.ones(len(x)))._rows)
    return [f"{one.variable} {one.condition}" for one in failure_regions(scales, failed)]


def test_only_the_guilty_variables_are_named():
    x = np.round(cube(400, 5), 1)
    x[200:] = 0.5
    assert sorted(regions(x, (x[:, 1] > 0.75) | (x[:, 3] < 0.05))) == ["x1 ≥ 0.8", "x3 ≤ 0"]
    by_chance = [regions(cube(200, 5, k), cube(200, 1, 99 - k)[:, 0] < 0.2) for k in range(30)]
    assert sum(map(bool, by_chance)) <= 1
