"""`least_squares` fits models within loose bounds, with the options of `minimize`."""

import pickle

import numpy as np
import pytest
import scipy.optimize

import wolfcore
from wolfcore import Auto, Equality, Integer, Outcome, Real, least_squares

TIME = np.linspace(0, 400, 60)
LOOSE = [(0, 1e3), (0, 1), (0, 1e3), (0, 1)]


def two_decays(p):
    return p[0] * np.exp(-p[1] * TIME) + p[2] * np.exp(-p[3] * TIME)


DATA = two_decays([40, 0.004, 15, 0.06])


def misfit(p, data=DATA):
    return two_decays(p) - data


def test_loose_bounds_and_no_first_guess():
    fits = [least_squares(misfit, LOOSE, max_evals=800, seed=seed) for seed in range(10)]
    assert sum(fit.fun < 1e-12 for fit in fits) >= 9


def test_noisy_data_gives_the_fit_that_scipy_finds_from_the_truth():
    data = DATA + np.random.default_rng(0).normal(0, 0.5, len(TIME))
    tight = {"x_scale": "jac", "ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15}
    peer = scipy.optimize.least_squares(misfit, [40, 0.004, 15, 0.06], args=(data,), **tight)
    fit = least_squares(misfit, LOOSE, args=(data,), max_evals=2000, seed=1)
    assert fit.fun == pytest.approx(2 * peer.cost, rel=1e-9)
    assert fit.residuals.tolist() == misfit(fit.x, data).tolist()


def test_parameters_many_decades_smaller_than_their_box():
    def decay(p):
        return p[0] * np.exp(-TIME * 2.5e-9 / (p[1] + 1e-30)) + p[2]

    true = [3e-9, 2e-7, 1e-9]
    options = {"bounds": [(0, 1)] * 3, "max_evals": 3000}
    fits = [least_squares(lambda p: decay(p) - decay(true), seed=s, **options) for s in range(5)]
    assert sum(np.allclose(fit.x, true, rtol=1e-6, atol=0) for fit in fits) >= 4


def test_linear_residuals_take_a_few_gradients():
    rng = np.random.default_rng(0)
    matrix, data = rng.normal(size=(60, 20)), rng.normal(size=60)
    peer = scipy.optimize.lsq_linear(matrix, data, (-0.1, 9), "bvls")
    fit = least_squares(lambda x: matrix @ x - data, [(-0.1, 9)] * 20, max_evals=250, seed=1)
    assert fit.x == pytest.approx(peer.x, abs=1e-5)


@pytest.mark.parametrize("together", [False, True])
def test_the_nearest_point_of_a_sphere(together):
    point = np.array([1, -2, 3, -4, 5.0])

    def outcome(x):
        return Outcome(residuals=x - point, equalities=x @ x - 1, tol=1e-9)

    sphere = [] if together else [Equality(lambda x: x @ x - 1, tol=1e-9)]
    residuals = outcome if together else lambda x: x - point
    fit = least_squares(residuals, [(-9, 9)] * 5, constraints=sphere, max_evals=400, seed=1)
    assert fit.success
    assert fit.x == pytest.approx(point / np.linalg.norm(point), abs=1e-5)


def test_named_and_whole_parameters():
    t = np.linspace(0.5, 2, 12)
    space = {"gain": Real(1e-3, 1e3, log=True), "order": Integer(1, 9)}
    fit = least_squares(
        lambda p: p["gain"] * t ** p["order"] - 0.7 * t**4, space, max_evals=600, seed=1
    )
    assert fit.params == {"gain": pytest.approx(0.7), "order": 4}


def test_every_way_of_evaluating_gives_one_result():
    options = {"max_evals": 200, "seed": 1}
    fit = least_squares(misfit, LOOSE, **options)
    others = [
        least_squares(lambda rows: [misfit(p) for p in rows], LOOSE, batched=True, **options),
        least_squares(
            misfit, LOOSE, workers=lambda f, xs: map(pickle.loads(pickle.dumps(f)), xs), **options
        ),
        wolfcore.minimize(lambda p: Outcome(residuals=misfit(p)), LOOSE, **options),
    ]
    assert [other.x.tolist() for other in others] == [fit.x.tolist()] * 3


@pytest.mark.parametrize("method", ["gwo", Auto(batch_size=8)])
def test_another_method_gets_the_sum_of_squares(method):
    fit = least_squares(misfit, LOOSE, method=method, max_evals=300, seed=1)
    assert fit.fun == pytest.approx(np.sum(misfit(fit.x) ** 2))


def test_a_model_that_fails_in_part_of_the_box():
    def root(p):
        return np.sqrt(p[0] - p[1] * TIME) - np.sqrt(900 - 2 * TIME)

    with np.errstate(invalid="ignore"):
        fit = least_squares(root, [(0, 1e4), (0, 100)], max_evals=800, seed=1)
    assert fit.x == pytest.approx([900, 2])


@pytest.mark.parametrize(
    ("residuals", "error"),
    [(None, TypeError), (lambda p: [], ValueError), (lambda p: None, TypeError)],
)
def test_bad_residuals_are_named(residuals, error):
    with pytest.raises(error, match="residuals"):
        least_squares(residuals, LOOSE, max_evals=50)
