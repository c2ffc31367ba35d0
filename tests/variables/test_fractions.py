"""Mixtures."""

import math
import re

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.stats import chisquare

import wolfcore
from wolfcore import GWO, Fractions

PRICE = np.array([3.0, 1, 4, 2, 5])


def test_every_algorithm_keeps_the_sum_and_reaches_zero(algorithm):
    seen = []
    result = algorithm.minimize(
        lambda x: seen.append(x) or PRICE @ x, Fractions(5, high=0.6), max_evals=3000, seed=1
    )
    shares = np.array(seen)
    assert abs(shares.sum(axis=1) - 1).max() < 1e-15
    assert (shares.min(), shares.max()) == (0, 0.6)
    assert result.fun < 1.5


LIMITS = st.sampled_from([0, 0, 0.05, 0.1, 0.2, 0.25, 1 / 3, 0.5, 1])


@given(st.lists(st.tuples(LIMITS, LIMITS).map(sorted), min_size=1, max_size=6))
def test_any_possible_limits_hold(limits):
    low, high = np.array(limits, dtype=float).T
    assume(low.sum() <= 1 <= high.sum())
    run = GWO(pop_size=20).start(Fractions(len(low), low, high), max_iter=3, seed=1)
    while not run.done:
        shares = run.ask()
        assert ((low <= shares) & (shares <= high)).all()
        assert max(abs(math.fsum(x) - 1) for x in shares) < 2e-15
        run.tell(shares[:, 0])


def test_no_component_is_favoured():
    shares = GWO(pop_size=6000).start(Fractions(4, low=0.05), seed=1).ask()
    assert chisquare(np.bincount(shares.argmax(axis=1))).pvalue > 1e-3
    np.testing.assert_allclose(shares.mean(axis=0), 0.25, atol=0.007)


@pytest.mark.parametrize("seed", range(5))
def test_the_cheapest_blend_lies_exactly_on_its_limits(seed):
    rng = np.random.default_rng(seed)
    price, high = rng.random(8), rng.uniform(0.2, 0.5, 8)
    best = linprog(price, A_eq=np.ones((1, 8)), b_eq=[1], bounds=[(0, most) for most in high])
    result = wolfcore.minimize(lambda x: price @ x, Fractions(8, high=high), max_evals=2000, seed=1)
    np.testing.assert_allclose(result.x, best.x, atol=1e-12)
    np.testing.assert_array_equal(result.x == 0, best.x == 0)


def test_names_give_a_dict_and_batches_a_dict_of_arrays():
    mix = Fractions(["sand", "cement", "water"], low={"water": 0.1}, high=[0.7, 1, 1])
    start = {"sand": 0.5, "cement": 0.3, "water": 0.2}
    assert GWO().start(mix, x0=start).ask()[0] == start
    assert GWO().start({"mix": mix}, x0={"mix": start}).ask()[0] == {"mix": start}
    result = wolfcore.minimize(
        lambda p: p["mix"]["cement"] + 2 * p["mix"]["water"],
        {"mix": mix},
        batched=True,
        max_evals=500,
        seed=1,
    )
    assert result.params["mix"] == pytest.approx({"sand": 0.7, "cement": 0.2, "water": 0.1})


@pytest.mark.parametrize(
    ("bounds", "x0", "cause"),
    [
        (lambda: Fractions(3, low=0.4), None, "least shares sum to 1.2, which is above 1"),
        (lambda: Fractions(3, high=0.3), None, "greatest shares sum to 0.9, which is below 1"),
        (lambda: Fractions(["a", "b"], {"a": 0.5}, {"a": 0.4}), None, "for 'a', low is 0.5"),
        (lambda: Fractions(["a", "b"], {"c": 0.5}), None, "component"),
        (lambda: Fractions(["a", "a"]), None, "repeated"),
        (lambda: Fractions(3, low=[0, 0]), None, "one number or 3"),
        (lambda: Fractions(3, high=50), None, "from 0 to 1"),
        (lambda: Fractions(3, low=math.nan), None, "from 0 to 1"),
        (lambda: Fractions(2), [0.5, 0.6], "sums to 1.1"),
        (lambda: {"m": Fractions(2)}, {"m": [0.5, 0.6]}, "sums to 1.1"),
        (lambda: {"m": Fractions(2, 0.2)}, {"m": [0.9, 0.1]}, "does not allow"),
        (lambda: {"m": Fractions(["a", "b"])}, {"m": {"a": 1}}, "lacks the component 'b'"),
    ],
)
def test_mistakes(bounds, x0, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        wolfcore.minimize(pytest.fail, bounds(), x0=x0)
