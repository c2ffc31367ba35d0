"""A fit's error bars agree with exact Jacobians and with peers, and say when they mean little."""

import pickle

import numpy as np
import pytest
import scipy.stats

import wolfcore
from wolfcore import Equality, Integer, Real, least_squares

TIME = np.linspace(0, 10, 40)
BOX = [(0, 100), (0, 5)]


def decay(p):
    return p[0] * np.exp(-p[1] * TIME)


def noisy(curve, size=0.05, seed=0):
    return curve + np.random.default_rng(seed).normal(0, size, np.shape(curve))


DATA = noisy(decay([5, 0.3]))


def misfit(p):
    return decay(p) - DATA


def exact_covariance(residuals, x):
    """By complex steps, which are exact to rounding."""
    jacobian = np.array([residuals(x + 1e-40j * unit).imag / 1e-40 for unit in np.eye(len(x))]).T
    lengths = np.linalg.norm(jacobian, axis=0)
    inverse = np.linalg.pinv(jacobian / lengths, rcond=0) / lengths[:, None]
    return inverse @ inverse.T * np.sum(residuals(x) ** 2) / (len(jacobian) - len(x))


ILL_CONDITIONED = {
    "three close rates": (
        lambda p: sum(p[k] * np.exp(-p[k + 3] * TIME) for k in range(3)),
        [3, 2, 1, 0.4, 0.7, 1.1],
        [(0, 10)] * 3 + [(0, 0.55), (0.55, 0.9), (0.9, 3)],
        1e-7,
    ),
    "a cubic in the year": (
        lambda p: np.polyval(p, 2000 + 5 * TIME),
        [1e-4, -0.6, 1200, -8e5],
        [(-1, 1), (-100, 100), (-1e5, 1e5), (-1e8, 1e8)],
        1e-2,
    ),
    "Arrhenius over ten kelvin": (
        lambda p: p[0] * np.exp(-p[1] / (300 + TIME)),
        [1e13, 9000],
        [Real(1e5, 1e20, log=True), (0, 3e4)],
        1e-4,
    ),
    "a step at a Unix time": (
        lambda p: p[0] * np.tanh((1.7e9 + TIME - p[1]) / p[2]) + p[3],
        [2, 1.7e9 + 4, 1.5, 0],
        [(0, 10), (1.7e9, 1.7e9 + 10), (0.1, 10), (-5, 5)],
        1e-2,
    ),
}


@pytest.mark.parametrize("name", ILL_CONDITIONED)
def test_errors_agree_with_an_exact_jacobian(name):
    model, truth, bounds, noise = ILL_CONDITIONED[name]
    data = noisy(model(np.array(truth)), noise)
    fit = least_squares(lambda p: model(p) - data, bounds, x0=truth, max_evals=1500, seed=1)
    exact = exact_covariance(lambda p: model(p) - data, fit.x)
    errors = np.sqrt(exact.diagonal())
    assert fit.stderr == pytest.approx(errors, rel=0.01)
    assert fit.correlation == pytest.approx(exact / np.outer(errors, errors), abs=0.01)
    assert fit.undetermined == []


def test_intervals_cover_the_truth_as_often_as_they_should():
    truth, runs = np.array([5, 0.3]), 400
    covered = np.zeros(2)
    for seed in range(runs):
        data = noisy(decay(truth), 0.1, seed)
        fit = least_squares(lambda p, y: decay(p) - y, BOX, args=(data,), max_evals=150, seed=seed)
        covered += abs(fit.x - truth) < scipy.stats.t.ppf(0.975, len(TIME) - 2) * fit.stderr
    assert covered / runs == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / runs))


@pytest.mark.parametrize("budget", [12, 40, 90, 333])
def test_the_jacobian_is_paid_for_inside_the_budget(budget):
    seen = []

    def counted(p):
        seen.append(misfit(p) @ misfit(p))
        return misfit(p)

    fit = least_squares(counted, BOX, x0=[4, 0.4], max_evals=budget, seed=1)
    assert fit.nfev == len(seen) == len(fit.evaluations) == budget
    assert fit.fun == pytest.approx(min(seen), rel=1e-14)
    assert fit.covariance == pytest.approx(exact_covariance(misfit, fit.x), rel=1e-3)


@pytest.mark.parametrize("rule", [{"patience": 3}, {"max_iter": 6}, {"max_time": 0.3}])
def test_a_run_that_ends_by_another_rule_has_errors(rule):
    fit = least_squares(misfit, BOX, seed=1, **rule)
    assert fit.covariance == pytest.approx(exact_covariance(misfit, fit.x), rel=1e-3)


ROUGH = {
    "two decimals": lambda p: decay(p).round(2),
    "single precision": lambda p: decay(p).astype(np.float32),
    "independent noise": lambda p: decay(p) + 1e-3 * np.sin(1e9 * p[0] * p[1] * (1 + TIME)),
}


@pytest.mark.parametrize("name", ROUGH)
def test_a_model_with_few_good_digits_is_fitted_and_has_errors(name):
    data = noisy(decay([50, 0.3]), 0.5)
    smooth = least_squares(lambda p: decay(p) - data, BOX, max_evals=300, seed=1)
    exact = np.sqrt(exact_covariance(lambda p: decay(p) - data, smooth.x).diagonal())
    for seed in range(10):
        fit = least_squares(lambda p: ROUGH[name](p) - data, BOX, max_evals=400, seed=seed)
        assert (abs(fit.x - smooth.x) < 0.5 * exact).all()
        assert fit.stderr == pytest.approx(exact, rel=0.05)


def test_discrete_parameters_alone_have_no_errors():
    fit = least_squares(misfit, [Integer(1, 9), Real(0, 1, step=0.1)], max_evals=200, seed=1)
    assert fit.x.tolist() == [5, 0.3]
    assert "all parameters are discrete" in str(fit)


@pytest.mark.parametrize("seed", range(3))
def test_parameters_that_act_only_together_are_undetermined(seed):
    def level(p):
        return p["absorbed"] / p["volume"] * np.exp(-p["rate"] * TIME) - DATA

    space = {"absorbed": (1, 100), "volume": (1, 50), "rate": (0, 5), "unused": (0, 1)}
    fit = least_squares(level, space, max_evals=800, seed=seed)
    assert fit.undetermined == ["absorbed", "volume", "unused"]
    assert "Undetermined: absorbed, volume, unused" in str(fit)
    assert np.isinf(fit.stderr[[0, 1, 3]]).all()
    plain = least_squares(misfit, BOX, max_evals=300, seed=1)
    assert fit.stderr[2] == pytest.approx(plain.stderr[1], rel=1e-4)


def test_a_saturation_that_the_data_never_reach_is_undetermined():
    data = noisy(0.5 * TIME)
    fit = least_squares(
        lambda p: p[0] * TIME / (p[1] + TIME) - data, [(0, 1e6), (1, 1e6)], max_evals=600, seed=1
    )
    assert fit.undetermined == [0, 1]


def test_a_parameter_near_zero_is_determined():
    fit = least_squares(lambda p: misfit(p) + p[2], [*BOX, (-9, 9)], max_evals=600, seed=1)
    assert abs(fit.x[2]) < 2 * fit.stderr[2]
    assert (fit.undetermined, fit._notes) == ([], ())


def test_a_second_minimum_is_named():
    def absorption(p):
        return 100 * p[1] / (p[0] * (p[1] - p[2])) * (np.exp(-p[2] * TIME) - np.exp(-p[1] * TIME))

    data = noisy(absorption([4, 1.5, 0.15]))
    with np.errstate(all="ignore"):
        fit = least_squares(
            lambda p: absorption(p) - data, [(0.1, 100), (0, 5), (0, 5)], max_evals=1500, seed=1
        )
    assert "Another point fits as well: x[0] = " in str(fit)


def test_a_bound_a_constraint_and_an_integer_get_a_note():
    def printed(residuals, bounds, **options):
        return str(least_squares(residuals, bounds, max_evals=500, seed=1, **options))

    assert "At a bound: x[0]" in printed(misfit, [(0, 4), (0, 5)])
    assert "inequality constraint is active" in printed(misfit, BOX, constraints=lambda p: p[0] - 4)
    space = {"amount": Integer(1, 9), "rate": (0, 5)}
    fit = least_squares(lambda p: misfit(list(p.values())), space, max_evals=500, seed=1)
    assert np.isnan(fit.stderr[0]) and 0 < fit.stderr[1] < 0.01
    assert "without an error: amount" in str(fit)


def test_an_equality_and_fractions_remove_a_direction():
    basis = np.array([np.sin(TIME), np.cos(TIME), TIME / 10])
    data = noisy([0.2, 0.3, 0.5] @ basis)
    free = (basis[:2] - basis[2]).T
    pair = np.linalg.inv(free.T @ free) * np.linalg.lstsq(free, data - basis[2])[1] / 38
    expected = np.sqrt([*pair.diagonal(), pair.sum()])
    total = Equality(lambda p: p.sum() - 1, tol=1e-10)
    for bounds, constraints in (([(0, 1)] * 3, total), (wolfcore.Fractions(3), None)):
        fit = least_squares(
            lambda p: p @ basis - data, bounds, constraints=constraints, max_evals=600, seed=1
        )
        assert fit.stderr == pytest.approx(expected, rel=1e-4)
        assert fit.undetermined == []


def test_the_table_rounds_each_value_to_its_error():
    space = {"amount": (0, 100), "rate": (0, 5), "offset": (0, 0)}
    fit = least_squares(lambda p: misfit([p["amount"], p["rate"]]), space, max_evals=300, seed=1)
    rows = [line.split() for line in str(fit).splitlines()[-4:]]
    assert rows == [
        ["parameter", "value", "error"],
        ["amount", f"{fit.x[0]:.3f}", f"{fit.stderr[0]:.3f}"],
        ["rate", f"{fit.x[1]:.4f}", f"{fit.stderr[1]:.4f}"],
        ["offset", "0", "0", "fixed"],
    ]
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)


def test_another_method_keeps_its_run_and_says_that_it_has_no_errors():
    options = {"method": "gwo", "max_evals": 300, "seed": 1}
    fit = least_squares(misfit, BOX, **options)
    assert fit.fun == wolfcore.minimize(lambda p: np.sum(misfit(p) ** 2), BOX, **options).fun
    assert np.isnan(fit.stderr).all()
    assert "Only the default method" in str(fit)


@pytest.mark.parametrize("stop_at", [1, 4, 9, 20])
def test_a_checkpoint_gives_the_same_errors_and_pays_nothing_twice(tmp_path, stop_at):
    calls = []

    def counted(p):
        calls.append(1)
        return misfit(p)

    options = {"sigma": 0.05, "loss": "soft_l1", "max_evals": 200, "seed": 1}
    whole = least_squares(misfit, BOX, **options)
    options["checkpoint"] = tmp_path / "fit.ckpt"
    least_squares(counted, BOX, callback=lambda so_far: so_far.nfev > 9 * stop_at, **options)
    for _ in range(2):
        fit = least_squares(counted, BOX, **options)
        assert fit.covariance.tolist() == whole.covariance.tolist()
        assert fit.residuals.tolist() == whole.residuals.tolist()
    assert len(calls) == 200


@pytest.mark.parametrize("budget", [30, 300])
def test_a_fit_goes_on_from_its_log(tmp_path, budget):
    path = tmp_path / "fit.csv"
    first = least_squares(misfit, BOX, max_evals=300, seed=1, log=path)
    assert len(wolfcore.load_log(path)) == 300
    later = least_squares(misfit, BOX, max_evals=budget, seed=2, known=path, log=path)
    assert later.fun <= first.fun
    assert later.stderr == pytest.approx(first.stderr, rel=1e-4)
