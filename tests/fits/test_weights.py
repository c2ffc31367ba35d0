"""Weights, robust losses, missing readings and SciPy's bounds mean what they mean in SciPy."""

import numpy as np
import pytest
import scipy.optimize

from wolfcore import _core, least_squares

TIME = np.linspace(0, 10, 30)
BOX = [(0, 100), (0, 5)]
OPTIONS = {"max_evals": 500, "seed": 1}
TIGHT = {"ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15}
LOSSES = ["linear", "soft_l1", "huber", "cauchy", "arctan"]
DEVIATIONS = np.linspace(0.05, 0.2, len(TIME))
SIGMAS = {
    "none": None,
    "number": 0.1,
    "vector": DEVIATIONS,
    "matrix": np.outer(DEVIATIONS, DEVIATIONS) * np.exp(-abs(TIME[:, None] - TIME) / 0.4),
}


def decay(t, amount, rate):
    return amount * np.exp(-rate * t)


def slopes(p):
    return np.column_stack([decay(TIME, 1, p[1]), -TIME * decay(TIME, *p)])


DATA = decay(TIME, 5, 0.3) + np.random.default_rng(0).normal(0, DEVIATIONS)
DATA[[4, 20]] += 2


def misfit(p, data=DATA):
    return decay(TIME, *p) - data


@pytest.mark.parametrize("jac", [None, slopes])
@pytest.mark.parametrize("sigma", SIGMAS)
@pytest.mark.parametrize("loss", LOSSES)
def test_each_loss_and_sigma_agrees_with_scipy(loss, sigma, jac):
    shared = {"sigma": SIGMAS[sigma], "loss": loss, "f_scale": 1.5, "absolute_sigma": jac is None}
    popt, pcov = scipy.optimize.curve_fit(
        decay, TIME, DATA, [5, 0.3], method="trf", jac="3-point", **shared, **TIGHT
    )
    fit = least_squares(misfit, BOX, jac=jac, **shared, **OPTIONS)
    assert fit.x == pytest.approx(popt, rel=1e-5)
    assert fit.covariance == pytest.approx(pcov, rel=1e-3)
    assert fit.residuals.tolist() == misfit(fit.x).tolist()


@pytest.mark.parametrize("absolute", [False, True])
@pytest.mark.parametrize("loss", LOSSES)
def test_it_agrees_with_lmfit(loss, absolute):
    lmfit = pytest.importorskip("lmfit")
    peer = lmfit.Model(decay).fit(
        DATA,
        t=TIME,
        amount=5,
        rate=0.3,
        weights=1 / DEVIATIONS,
        scale_covar=not absolute,
        method="least_squares",
        fit_kws={"loss": loss, **TIGHT},
    )
    fit = least_squares(
        misfit, BOX, sigma=DEVIATIONS, absolute_sigma=absolute, loss=loss, **OPTIONS
    )
    assert fit.x == pytest.approx(list(peer.best_values.values()), rel=1e-5)
    # lmfit scales by the plain sum of squares, outliers included, and SciPy by the loss.
    scale = 1 if absolute else fit.fun / peer.chisqr
    assert fit.covariance == pytest.approx(peer.covar * scale, rel=1e-3)


def test_the_losses_are_exact_at_every_size():
    z = np.append(0, 10 ** np.linspace(-30, 30, 601))
    assert _core.fits.loss("cauchy", z)[0] == pytest.approx(np.log1p(z), rel=2e-15, abs=0)
    assert _core.fits.loss("arctan", z)[0] == pytest.approx(np.arctan(z), rel=2e-15, abs=0)


def test_a_function_as_loss_and_the_value_is_twice_the_cost():
    def cauchy(z):
        return [np.log1p(z), 1 / (1 + z), -1 / (1 + z) ** 2]

    peer = scipy.optimize.least_squares(misfit, [5, 0.3], loss="cauchy", f_scale=0.2, **TIGHT)
    fit = least_squares(misfit, BOX, loss=cauchy, f_scale=0.2, **OPTIONS)
    assert fit.fun == pytest.approx(2 * peer.cost, rel=1e-9)


@pytest.mark.parametrize("jac", [False, True])
def test_every_layout_gives_one_result(jac):
    def one(p):
        return (misfit(p), slopes(p)) if jac else misfit(p)

    def rows(points):
        parts = [one(p) for p in points]
        return tuple(map(np.array, zip(*parts, strict=True))) if jac else np.array(parts)

    def columns(points):
        stacked = rows(points.T)
        return tuple(np.moveaxis(part, 0, -1) for part in stacked) if jac else stacked.T

    options = {"sigma": SIGMAS["matrix"], "loss": "huber", "jac": jac, "max_evals": 150, "seed": 1}
    fits = [
        least_squares(one, BOX, **options),
        least_squares(rows, BOX, batched=True, **options),
        least_squares(columns, BOX, vectorized=True, **options),
        least_squares(one, BOX, workers=map, **options),
    ]
    assert len({(*fit.x, *fit.stderr, *fit.residuals) for fit in fits}) == 1


@pytest.mark.parametrize("sigma", SIGMAS)
def test_missing_readings_are_left_out_on_request(sigma):
    data, calls = DATA.copy(), []
    data[[3, 17]] = np.nan

    def counted(p):
        calls.append(1)
        return misfit(p, data)

    given = SIGMAS[sigma]
    popt, pcov = scipy.optimize.curve_fit(
        decay, TIME, data, [5, 0.3], given, nan_policy="omit", **TIGHT
    )
    fit = least_squares(counted, BOX, sigma=given, nan_policy="omit", **OPTIONS)
    assert (*fit.x, *fit.covariance.flat) == pytest.approx((*popt, *pcov.flat), rel=1e-4)
    assert np.flatnonzero(np.isnan(fit.residuals)).tolist() == [3, 17]
    assert fit.nfev == len(calls) == 500


def test_a_model_that_fails_cannot_hide_readings():
    def partly(p):
        return np.where((p[1] > 4) & (TIME > 0), np.nan, misfit(p))

    fit = least_squares(partly, BOX, nan_policy="omit", **OPTIONS)
    assert fit.x == pytest.approx(least_squares(misfit, BOX, **OPTIONS).x, rel=1e-6)


def test_a_missing_reading_is_named():
    data = np.ma.masked_array(DATA, mask=np.arange(len(DATA)) == 17)
    with pytest.warns(UserWarning, match="residuals .* at 17. .*nan_policy='omit'"):
        fit = least_squares(misfit, BOX, args=(data,), max_evals=50)
    assert not fit.success


@pytest.mark.parametrize(
    ("bounds", "x0"),
    [
        (([0, 0], [10, 10]), None),
        (([1, 0], [10, 5]), None),
        (([0, 0.1], [10, 20]), [1, 1]),
        ((0, [10, 5]), None),
        ((0, np.inf), [1, 1]),
        (scipy.optimize.Bounds([0, 0], [10, 10]), None),
        (((0, 10), (0, 5)), None),
    ],
)
def test_bounds_in_either_form(bounds, x0):
    fit = least_squares(misfit, bounds, x0=x0, **OPTIONS)
    assert fit.x == pytest.approx(scipy.optimize.least_squares(misfit, [5, 0.3]).x, rel=1e-4)


def test_bounds_that_have_two_readings_get_a_warning():
    with pytest.warns(UserWarning, match=r"If you mean SciPy's .* \[\(0.0, 10.0\), \(0.1, 20.0\)]"):
        fit = least_squares(misfit, ([0, 0.1], [10, 20]), **OPTIONS)
    assert fit.x.tolist() == least_squares(misfit, [(0, 0.1), (10, 20)], **OPTIONS).x.tolist()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma": [1, 2]}, "30 residuals, but sigma has 2"),
        ({"sigma": [1, 0, 1]}, r"sigma\[1] must be above 0"),
        ({"sigma": [[1, 2], [2, 1]]}, "positive definite"),
        ({"sigma": np.ones((30, 2))}, "square covariance"),
        ({"loss": "soft_11"}, "soft_l1"),
        ({"loss": np.sqrt}, "first two derivatives"),
        ({"f_scale": 0}, "f_scale"),
        ({"nan_policy": "propagate"}, "nan_policy"),
        ({"jac": lambda p: slopes(p)[1:]}, "each of the 30 residuals"),
        ({"jac": lambda p: slopes(p).T}, r"\(m, 2\)"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        least_squares(misfit, BOX, max_evals=20, **options)
