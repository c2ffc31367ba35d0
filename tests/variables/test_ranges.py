"""Logarithmic integers, open bounds and vast boxes."""

import math
import re

import numpy as np
import pytest
from scipy import optimize

import wolfcore
from wolfcore import CMAES, GWO, Auto, Integer, Real

CENTRE = np.array([3, -2, 7.0])


def test_each_decade_of_an_integer_has_an_equal_share():
    values = GWO(pop_size=9000).start([Integer(10, 9999, log=True)], seed=1).ask()[:, 0]
    assert (values == values.round()).all()
    assert values.min() == 10
    shares = np.bincount(np.log10(values).astype(int))[1:] / len(values)
    np.testing.assert_allclose(shares, 1 / 3, atol=0.02)


@pytest.mark.parametrize(("low", "high"), [(1, 1), (1, 2), (1, 3), (1, 70), (95, 130)])
def test_every_logarithmic_integer_is_reached(low, high):
    seen = set()
    wolfcore.minimize(
        lambda p: seen.add(p["n"]) or p["n"] % 7, {"n": Integer(low, high, log=True)}, seed=1
    )
    assert seen == set(range(low, high + 1))


@pytest.mark.parametrize("best", [11, 4321, 10**13])
def test_a_logarithmic_integer_is_found_exactly(best):
    bounds = {"n": Integer(1, 3 * best, log=True), "x": (0, 1)}
    result = wolfcore.minimize(
        lambda p: math.log(p["n"] / best) ** 2 + p["x"] ** 2, bounds, max_evals=2000, seed=1
    )
    assert result.params["n"] == pytest.approx(best, rel=1e-7)


@pytest.mark.parametrize("method", [Auto(), CMAES()])
@pytest.mark.parametrize("size", [1e-3, 1, 1e3, 1e7])
def test_the_answer_may_lie_far_from_x0(method, size):
    def cost(x):
        assert np.isfinite(x).all()
        return np.sum((x / size - CENTRE) ** 2)

    bounds = [(None, None), (-math.inf, 0), (0, None)]
    result = method.minimize(cost, bounds, x0=[1, -1, 1], max_evals=5000, seed=1)
    np.testing.assert_allclose(result.x, size * CENTRE, rtol=1e-5)


@pytest.mark.parametrize("edge", [0.1, -1e4])
def test_the_finite_side_holds_and_is_reached(edge):
    result = wolfcore.minimize(lambda x: x[0], [(edge, None)], x0=[5], max_evals=300, seed=1)
    assert result.x[0] == edge


def test_every_kind_of_range_can_be_open():
    bounds = {
        "count": Integer(None, None),
        "even": Integer(0, math.inf, step=2),
        "rate": Real(1e-3, None, log=True),
        "length": Real(0, None, step=0.1),
        "offset": (None, 5),
    }
    best = {"count": -1234, "even": 78, "rate": 500.0, "length": 12.3, "offset": -40.0}
    result = wolfcore.minimize(
        lambda p: sum((p[name] / best[name] - 1) ** 2 for name in best),
        bounds,
        x0=dict.fromkeys(bounds, 2),
        max_evals=20_000,
        seed=1,
    )
    assert result.params == pytest.approx(best, rel=1e-5)
    assert (result.params["count"], result.params["length"]) == (-1234, 12.3)


@pytest.mark.parametrize("x0", [None, [1] * 5])
@pytest.mark.parametrize("bounds", [(0, 9e18), (0, 1e19), (-1e30, 1e30)])
def test_a_vast_box_keeps_an_answer_of_its_own_size(bounds, x0):
    def cost(x):
        return optimize.rosen(4 * x / bounds[1] - [0, 1, 2, 0.5, 1.5])

    found = [
        wolfcore.minimize(cost, [bounds] * 5, x0=x0, max_evals=3000, seed=s).fun for s in range(3)
    ]
    assert np.median(found) < 1e-8


@pytest.mark.parametrize("bounds", [None, optimize.Bounds(), optimize.Bounds(-5), [(None, 9)]])
def test_scipy_needs_no_box(bounds):
    options = {"maxfev": 2000, "seed": 1}
    found = optimize.minimize(
        optimize.rosen, [-1.2, 1, 0], method=Auto(), bounds=bounds, options=options
    )
    assert found.fun < 1e-10


def test_x0_alone_gives_the_variables():
    result = wolfcore.minimize(lambda p: (p["a"] - 30) ** 2, x0={"a": 1}, max_evals=300, seed=1)
    assert result.params["a"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("bounds", "options", "cause"),
    [
        (lambda: [(0, 1), (0, None)], {}, "bounds[1] is (0, inf); with an open bound, give x0"),
        (
            lambda: {"a": (None, 1)},
            {"x0": [0], "method": "gwo"},
            "bounds['a'] is (-inf, 1), but GWO needs a box",
        ),
        (lambda: [(0, None)], {"x0": [math.inf]}, "x0[0] is inf"),
        (lambda: [(0, None)], {"x0": [-1]}, "x0[0] is -1"),
        (lambda: [(math.inf, None)], {"x0": [1]}, "must be finite"),
        (lambda: [Real(None, 1, log=True)], {}, "must lie above 0"),
        (lambda: [Real(None, 1, step=0.5)], {}, "steps count from low"),
        (lambda: [Integer(0, 9, log=True)], {}, "must lie above 0"),
        (lambda: [Integer(1, 9, step=2, log=True)], {}, "has no step"),
    ],
)
def test_mistakes(bounds, options, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        wolfcore.minimize(pytest.fail, bounds(), **options)


@pytest.mark.parametrize("x0", [1, 5e3])
def test_a_gradient_holds_through_a_mixture_an_open_side_and_a_logarithm(x0):
    """Auto compares a gradient with differences, and warns if they disagree."""
    best = np.array([0.1, 0.5, 0.4, -300, 20])
    bounds = [wolfcore.Fractions(3, 0.05, [1, 0.5, 0.9]), (None, None), Real(1, 100, log=True)]

    def cost(x):
        return np.sum((x / best - 1) ** 2), 2 * (x / best - 1) / best

    start = [0.6, 0.2, 0.2, x0, 3]
    result = wolfcore.minimize(cost, bounds, x0=start, jac=True, max_evals=400, seed=1)
    np.testing.assert_allclose(result.x, best, rtol=1e-5)
