"""`curve_fit` takes SciPy's call and needs no first guess, and `plots.fit` draws the result."""

import numpy as np
import pytest
import scipy.optimize
from matplotlib.figure import Figure

from wolfcore import curve_fit, least_squares, plots

X = np.linspace(0, 10, 60)


def decay(x, amount, rate, offset):
    return amount * np.exp(-rate * x) + offset


def peak(x, height, centre, width):
    return height * np.exp(-0.5 * ((x - centre) / width) ** 2)


def noisy(curve, size=0.05):
    return curve + np.random.default_rng(0).normal(0, size, np.shape(curve))


Y = noisy(decay(X, 5, 0.6, 1))
GAPS = np.where(np.arange(len(X)) % 7 == 3, np.nan, Y)


def decay_slopes(x, amount, rate, offset):
    return np.column_stack([np.exp(-rate * x), -x * amount * np.exp(-rate * x), np.ones_like(x)])


@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        ((X, Y), {}),
        ((list(X), list(Y), [4, 1, 0], np.linspace(1, 2, 60), True), {}),
        ((X, Y), {"bounds": (0, [10, 3, np.inf]), "loss": "soft_l1", "f_scale": 0.1}),
        ((X, Y), {"bounds": scipy.optimize.Bounds([0, 0, 1.1], [9, 9, 9]), "method": "trf"}),
        ((X, Y), {"jac": decay_slopes, "maxfev": 100_000, "ftol": 1e-12}),
        ((X, GAPS), {"nan_policy": "omit", "sigma": np.eye(60) + 0.1}),
    ],
)
def test_it_replaces_scipys(arguments, keywords):
    expected = scipy.optimize.curve_fit(decay, *arguments, **keywords)
    popt, pcov = curve_fit(decay, *arguments, **keywords)
    assert popt == pytest.approx(expected[0], rel=1e-4)
    assert pcov == pytest.approx(expected[1], rel=1e-3)


def test_several_predictors_any_number_of_parameters_and_full_output():
    def plane(x, *weights):
        calls.append(1)
        return weights[0] * x[0] + weights[1] * x[1]

    calls, x = [], np.array([X, np.sin(X)])
    y = noisy(2 * x[0] - x[1])
    popt, _, info, _, ier = curve_fit(plane, x, y, [1, 1], sigma=0.5, full_output=True)
    assert popt == pytest.approx(np.linalg.lstsq(x.T, y)[0])
    assert info["fvec"] == pytest.approx((popt @ x - y) / 0.5)
    assert (info["nfev"], ier) == (len(calls), 1)
    assert len(calls) <= 1200


@pytest.mark.parametrize("centre", [3, 520, -4e4])
def test_a_peak_is_found_anywhere_without_a_guess_or_bounds(centre):
    x = centre - 3 + X
    y = noisy(peak(x, 30, centre, 0.4), 0.3)
    expected = scipy.optimize.curve_fit(peak, x, y, [30, centre, 0.4])
    popt, pcov = curve_fit(peak, x, y)
    assert popt == pytest.approx(expected[0], rel=1e-5)
    assert pcov.diagonal() == pytest.approx(expected[1].diagonal(), rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_of_equal_fits_it_gives_the_one_near_the_guess(seed):
    def wave(x, height, frequency, phase):
        return height * np.sin(frequency * x + phase)

    y = noisy(wave(X, 2, 1.5, 0.7))
    expected = scipy.optimize.curve_fit(wave, X, y, [1.5, 1.4, 1])[0]
    assert curve_fit(wave, X, y, [1.5, 1.4, 1], seed=seed)[0] == pytest.approx(expected, rel=1e-5)


def test_parameters_that_the_data_do_not_fix_are_named():
    with pytest.warns(scipy.optimize.OptimizeWarning, match="do not fix gain, loss"):
        _, pcov = curve_fit(lambda x, gain, loss, start: gain * loss * x + start, X, noisy(2 * X))
    assert np.isinf(pcov.diagonal()).tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("arguments", "keywords", "error", "message"),
    [
        ((decay, X, GAPS), {}, ValueError, r"ydata\[3] is nan.*nan_policy='omit'"),
        ((decay, X, Y[1:]), {}, ValueError, r"shape \(60,\), but ydata has \(59,\)"),
        ((lambda x, *p: x, X, Y), {}, ValueError, "give p0"),
        ((decay, X, Y), {"bounds": [(0, 1)] * 3}, ValueError, r"\(lower, upper\)"),
        ((decay, X, Y), {"bounds": ([0, 0], 9)}, ValueError, "2 lower bounds for 3"),
        ((decay, X, Y), {"los": "huber"}, TypeError, "loss"),
        ((lambda x, a: x * np.nan, X, Y), {}, RuntimeError, "not found"),
    ],
)
def test_bad_input_is_named(arguments, keywords, error, message):
    with pytest.raises(error, match=message):
        curve_fit(*arguments, **keywords)


@pytest.mark.parametrize("named", [False, True])
def test_the_plot_has_the_band_of_a_straight_line_and_its_residuals(named):
    def line(x, slope, start):
        return slope * x + start

    y = noisy(2 * X + 1, 0.5)
    weights, covariance = np.polyfit(X, y, 1, cov=True)
    if named:
        space = {"start": (-9, 9), "slope": (-9, 9)}
        fitted = [least_squares(lambda p: line(X, **p) - y, space, max_evals=200, seed=1)]
    else:
        fitted = curve_fit(line, X, y)
    ax = plots.fit(line, X, y, *fitted, sigma=0.5, ax=Figure().subplots())
    x, edge = ax.collections[-1].get_paths()[0].vertices.T
    rows = np.column_stack([x, np.ones_like(x)])
    half = 1.96 * np.sqrt(np.sum(rows @ covariance * rows, axis=1))
    assert abs(edge - rows @ weights) == pytest.approx(half, rel=1e-4)
    drawn = ax.figure.axes[-1].lines[-1].get_ydata()
    assert drawn == pytest.approx((y - np.polyval(weights, X)) / 0.5, abs=1e-5)
