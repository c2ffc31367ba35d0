"""An algorithm as the `method` of scipy.optimize.minimize. SciPy's own methods are the model."""

import math

import numpy as np
import pytest
from scipy import optimize
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning

from wolfcore import FSGWO, VAGWO, problems

BOX = [(-2, 2)] * 2
X0 = [1.5, -1]


def bowl(x, centre=0.0):
    return ((x - centre) ** 2).sum()


def minimize(fun=bowl, x0=X0, method=None, options=None, **keywords):
    options = {"maxiter": 5, "seed": 1} | (options or {})
    keywords.setdefault("bounds", BOX)
    return optimize.minimize(fun, x0, method=method or VAGWO(), options=options, **keywords)


def test_it_is_the_run_that_minimize_makes(algorithm):
    found = minimize(method=algorithm, args=0.5, options={"maxiter": 7})
    own = algorithm.minimize(bowl, BOX, args=(0.5,), x0=X0, max_iter=7, seed=1)
    assert type(found) is optimize.OptimizeResult
    for name in ("x", "fun", "nfev", "nit", "success", "status", "message", "maxcv", "population"):
        np.testing.assert_array_equal(found[name], getattr(own, name))
    assert (found.nit, found.success) == (7, True)
    assert "message: Reached max_iter = 7" in repr(found)


@pytest.mark.parametrize("name", ["maxfev", "maxfun", "max_evals"])
def test_the_names_of_the_evaluation_budget(name):
    assert minimize(options={"maxiter": None, name: 47}).nfev == 47


def test_a_budget_given_twice_is_refused():
    with pytest.raises(TypeError, match="max_iter a second time"):
        minimize(options={"max_iter": 3})


def test_wolfcores_own_options_pass_through(tmp_path):
    options = {"seed": None, "rng": 3, "integrality": [0, 1], "checkpoint": tmp_path / "run.wolf"}
    found = minimize(lambda x: (x * x).sum(axis=0), options=options | {"vectorized": True})
    assert (found.seed, found.x[1] % 1) == (3, 0)
    assert (tmp_path / "run.wolf").exists()


@pytest.mark.parametrize(
    "bounds", [Bounds(-2, 2), Bounds([-2, -2], 2), [(-2, 2)], np.array(BOX), tuple(BOX)], ids=repr
)
def test_bounds_are_broadcast_to_x0(bounds):
    assert optimize.minimize(bowl, X0, method="L-BFGS-B", bounds=bounds).success
    np.testing.assert_array_equal(minimize(bounds=bounds).population, minimize().population)


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        (None, "VAGWO needs a box"),
        ([(0, 2), (None, 1)], r"bounds\[1\] is \(-inf, 1\), but VAGWO needs a box"),
        (Bounds(), "must be finite"),
        ([(0, 1)] * 3, "x0 has 2 entries, but there are 3"),
        ([(2, 1)] * 2, "lower bound is above"),
    ],
)
def test_bounds_that_give_no_box_are_refused(bounds, message):
    with pytest.raises((TypeError, ValueError), match=message):
        minimize(bounds=bounds)


def test_a_problem_brings_its_bounds():
    sphere = problems.get("sphere", dim=2)
    found = minimize(sphere, bounds=None)
    assert found.fun == sphere(found.x) <= sphere(X0)


@pytest.mark.parametrize("method", ["Nelder-Mead", VAGWO()], ids=["scipy", "wolfcore"])
def test_x0_is_moved_into_the_bounds_and_evaluated_first(method):
    seen = []
    with pytest.warns(OptimizeWarning, match="not within the specified bounds") as caught:
        optimize.minimize(
            lambda x: seen.append(x.copy()) or 0.0,
            [5, 1],
            method=method,
            bounds=BOX,
            options={"maxiter": 1},
        )
    assert seen[0].tolist() == [2, 1]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, least: x.sum() - least, "args": (1,)},
        ({"type": "eq", "fun": lambda x: x[0] + 2 * x[1] - 1},),
        [LinearConstraint([[1, -1]], 1, 3), NonlinearConstraint(np.prod, -math.inf, -0.5)],
    ],
)
def test_constraints_mean_what_they_mean_to_slsqp(constraints):
    expected = optimize.minimize(bowl, X0, method="SLSQP", bounds=BOX, constraints=constraints)
    found = minimize(method=FSGWO(20), constraints=constraints, options={"maxiter": 150})
    assert (found.success, found.maxcv) == (True, 0)
    np.testing.assert_allclose(found.x, expected.x, atol=2e-3)


def test_an_infeasible_problem_is_no_success():
    found = minimize(constraints={"type": "ineq", "fun": lambda x: x[0] - 3})
    assert (found.success, found.maxcv) == (False, 3 - found.x[0])


def test_both_forms_of_callback_see_every_iteration(algorithm):
    points, results = [], []

    def takes_a_point(xk):
        points.append(xk.copy())
        xk[:] = 99
        return True  # minimize ignores it

    def takes_a_result(*, intermediate_result):
        results.append(intermediate_result)

    found = minimize(method=algorithm, callback=takes_a_point)
    minimize(method=algorithm, callback=takes_a_result)
    assert [type(one) for one in results] == [optimize.OptimizeResult] * 5
    assert [one.fun for one in results] == [bowl(x) for x in points]
    np.testing.assert_array_equal(found.x, points[-1])


def test_a_callback_without_a_signature_gets_the_point():
    assert minimize(callback=max).nit == 5


@pytest.mark.parametrize("last", [2, 5])
def test_stop_iteration_ends_the_run_as_in_scipy(last):
    def stop_at(count):
        calls = iter(range(count - 1))
        return lambda xk: next(calls)

    found = minimize(callback=stop_at(last))
    model = optimize.minimize(bowl, X0, method="Nelder-Mead", callback=stop_at(last))
    assert found.nit == last
    for name in ("success", "status", "message"):
        assert found[name] == model[name]


def test_a_callback_must_be_callable():
    with pytest.raises(TypeError, match="callback must be callable"):
        minimize(callback=3)


@pytest.mark.parametrize("given", [{"jac": abs}, {"hess": abs}, {"hessp": abs}, {"tol": 1e-3}])
def test_what_is_not_used_gets_a_warning(given):
    with pytest.warns(RuntimeWarning, match=f"do not use {next(iter(given))}") as caught:
        assert minimize(**given).fun == minimize().fun
    assert caught[0].filename == __file__


def test_an_objective_may_return_its_gradient_too():
    with pytest.warns(RuntimeWarning, match="do not use jac"):
        assert minimize(lambda x: (bowl(x), 2 * x), jac=True).fun == minimize().fun


def test_an_unknown_option_warns_as_in_scipy():
    with pytest.warns(OptimizeWarning, match="Unknown solver options.*'maxitr'.*maxiter"):
        assert minimize(options={"maxitr": 2}).nit == 5


def test_disp_prints_the_result(capsys):
    minimize()
    assert capsys.readouterr().out == ""
    minimize(options={"disp": True})
    assert "nfev: 150" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore:Initial guess")
def test_it_serves_basinhopping():
    local = {"method": VAGWO(), "bounds": BOX, "options": {"maxiter": 30, "seed": 1}}
    found = optimize.basinhopping(bowl, X0, niter=3, stepsize=9, minimizer_kwargs=local)
    assert found.fun < 1e-3
    assert found.nfev == 4 * 900
