"""Boxes that are vast or mostly flat."""

import numpy as np
import pytest
from scipy.optimize import rosen

import wolfcore

CENTRE = np.array([3, -2, 7.0])


@pytest.mark.parametrize("edge", [1e3, 1e6, 1e20, 1e50])
def test_x0_is_refined_at_its_own_scale(edge):
    options = {"x0": [0.8, 0.9, 1.1, 1.2], "max_evals": 2000, "seed": 1}
    assert wolfcore.minimize(rosen, [(-edge, edge)] * 4, **options).fun < 1e-8


def test_a_kink_near_x0_in_a_vast_box():
    options = {"x0": [1, 1, 5], "max_evals": 3000, "seed": 1}
    result = wolfcore.minimize(lambda x: abs(x - CENTRE).max(), [(-1e20, 1e20)] * 3, **options)
    assert result.fun < 1e-8


def test_a_constraint_near_x0_in_a_vast_box():
    options = {"x0": [1, 1, 5], "constraints": lambda x: x @ x - 1, "max_evals": 300, "seed": 1}
    result = wolfcore.minimize(lambda x: CENTRE @ x, [(-1e20, 1e20)] * 3, **options)
    assert result.success
    assert result.fun == pytest.approx(-np.linalg.norm(CENTRE), abs=1e-8)


def test_an_x0_of_very_unequal_sizes():
    options = {"x0": [0.8e-7, 0.9, 1.1e-4], "max_evals": 600, "seed": 1}
    assert (
        wolfcore.minimize(lambda x: rosen(x * [1e7, 1, 1e4]), [(0, 10)] * 3, **options).fun < 1e-8
    )


@pytest.mark.parametrize(("x0", "size"), [(None, 1), ([0, 0, 0], 1e5)])
def test_the_minimum_need_not_be_near_x0(x0, size):
    def cost(x):
        return np.sum((x / size - CENTRE) ** 2)

    assert wolfcore.minimize(cost, [(-1e20, 1e20)] * 3, x0=x0, max_evals=2000, seed=1).fun < 1e-8


@pytest.mark.parametrize("elsewhere", [1e6, np.nan])
def test_a_flat_box_is_sampled_uniformly(elsewhere):
    """Uniform points miss a hundredth of the box 300 times in a row with chance 0.05."""

    def cost(x):
        inside = (abs(x - [0.2, 0.75, 0.3, 0.8]) < 0.01**0.25 / 2).all(axis=1)
        return np.where(inside, x.sum(axis=1), elsewhere)

    options = {"max_evals": 300, "batched": True, "target": 5}
    found = [wolfcore.minimize(cost, [(0, 1)] * 4, seed=s, **options).fun < 5 for s in range(100)]
    assert sum(found) >= 88
