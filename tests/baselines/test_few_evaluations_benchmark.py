"""The benchmark at small budgets measures what it says."""

import shutil

import numpy as np
import pytest
import scipy.optimize

from bench.quality.few import circuits, generated


@pytest.mark.parametrize("base", generated.COUPLED)
def test_a_coupled_function_has_its_stated_minimum_and_no_separating_axes(base):
    formula = generated.COUPLED[base](np.random.default_rng(1), 4)
    points = np.random.default_rng(2).normal(size=(300, 4)) * np.geomspace(1e-3, 3, 300)[:, None]
    assert formula(np.zeros(4)) == pytest.approx(0, abs=1e-12)
    assert min(map(formula, points)) > 0

    def hessian(z, h=1e-3):
        steps = h * np.eye(4)
        across = [[formula(z + a + b) - formula(z + a - b) for b in steps] for a in steps]
        back = [[formula(z - a + b) - formula(z - a - b) for b in steps] for a in steps]
        matrix = np.subtract(across, back)
        return matrix / np.linalg.norm(matrix)

    # A sum of terms in rotated coordinates has Hessians that all commute.
    first, *others = map(hessian, points[-8:])
    assert max(np.linalg.norm(first @ other - other @ first) for other in others) > 0.01


def test_a_generated_constrained_problem_has_the_minimum_zero():
    task = generated.convex("convex/8/6", 0)
    units = np.abs(task.outputs(task.low)[1])
    found = scipy.optimize.minimize(
        task.function,
        np.zeros(8),
        constraints={"type": "ineq", "fun": lambda x: -np.array(task.outputs(x)[1]) / units},
        tol=1e-12,
    )
    assert found.fun == pytest.approx(0, abs=1e-7)


def test_a_front_scores_its_share_of_the_hypervolume():
    pytest.importorskip("pygmo")
    from bench.quality.few import fronts

    objective = fronts.FrontObjective(fronts.task("zdt1"), 1, 0)
    objective.value(np.append(0.25, np.zeros(7)))  # its values are 0.25 and 0.5
    whole = 1.1**2 - 1 / 3
    assert 1 - objective.final_error() == pytest.approx(0.85 * 0.6 / whole, abs=1e-3)


@pytest.mark.skipif(shutil.which("ngspice") is None, reason="needs ngspice")
def test_the_simulated_stage_agrees_with_a_calculation_by_hand():
    parts = [100e3, 20e3, 4.7e3, 100, 1e3, 1e-4]
    figures = circuits.CIRCUITS["emitter"].simulate(np.log10(parts), "8")
    # The base has 2 V behind 16.7 kΩ, and the transistor a current gain of 200.
    current = (2 - 0.66) / (1100 + 16.7e3 / 200)
    assert figures["level"] == pytest.approx(12 - 4.7e3 * current, rel=0.02)
    assert figures["power"] == pytest.approx(12e3 * (current + 12 / 120e3), rel=0.02)
