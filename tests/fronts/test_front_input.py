"""Functions and arguments that are wrong, and runs that find nothing."""

import numpy as np
import pytest
from front_helpers import BOUNDS, Recorded, distances, every_method, nondominated

import wolfcore
from wolfcore import NSGA2, Outcome, pareto, problems


@pytest.mark.parametrize(
    ("returned", "error", "words"),
    [
        (1.0, ValueError, "one number.*wolfcore.minimize"),
        ([1.0], ValueError, "one number"),
        (Outcome(1.0), ValueError, "one number"),
        (Outcome(residuals=[1.0, 2.0]), ValueError, "one number"),
        (range(11), ValueError, "11 numbers.*2 to 10"),
        ([], ValueError, "one number"),
        (np.ones((2, 2)), ValueError, "shape"),
        (None, TypeError, "fun returns"),
        (("a", 1.0), TypeError, "fun returns"),
        ((1j, 1.0), TypeError, "fun returns"),
    ],
)
def test_values_of_the_wrong_kind(returned, error, words):
    with pytest.raises(error, match=words):
        pareto(lambda x: returned, BOUNDS)


def test_the_count_of_objectives_may_not_change():
    with pytest.raises(ValueError, match=r"returned \d numbers, but this run has \d objectives"):
        pareto(lambda x: x[: 2 + (x[0] > 0)], BOUNDS, seed=1)
    with pytest.raises(ValueError, match="returned 2 numbers, but this run has 3 objectives"):
        pareto(distances, BOUNDS, directions=["min"] * 3)


def test_a_refused_tell_can_be_made_again():
    run = NSGA2(pop_size=4).start(BOUNDS, seed=1)
    run.ask()
    with pytest.raises(ValueError, match="3 numbers"):
        run.tell([(1, 2), (2, 1), (0, 0, 0), (3, 3)])
    run.tell([(1, 2, 3), (3, 2, 1), np.nan, (4, 4, 4)])
    assert run.result().fun.tolist() == [[1, 2, 3], [3, 2, 1]]


@every_method
@pytest.mark.parametrize("failure", [(np.nan, -9), (-np.inf, 0), (np.inf, -9), np.nan, ValueError])
def test_failed_points_stay_off_the_front(method, failure):
    good = Recorded(distances)

    def fun(x):
        if x[0] < 0.5:
            return good(x)
        if failure is ValueError:
            raise ValueError("no mesh")
        return failure

    front = pareto(fun, BOUNDS, method=method, on_error="skip", max_evals=800, seed=1)
    np.testing.assert_array_equal(front.fun, nondominated(good.values))
    assert front.nfail == (800 - len(good.values) if failure is ValueError else 0)


@every_method
def test_values_near_the_limit_of_a_float(method):
    fun = Recorded(lambda x: (5e307 * x[0], -5e307 * x[0], 1e-320 * x[1]))
    front = pareto(fun, BOUNDS, method=method, max_evals=1000, seed=1)
    np.testing.assert_array_equal(front.fun, nondominated(fun.values))
    assert np.isfinite(fun.points).all()


@every_method
def test_without_a_feasible_point_the_least_violation_is_reported(method):
    fun = Recorded(distances)
    front = pareto(fun, BOUNDS, method=method, constraints=lambda x: 1 + x @ x, max_evals=900)
    assert (front.x.shape, front.fun.shape, front.success) == ((0, 3), (0, 2), False)
    assert front.maxcv == min(1 + x @ x for x in fun.points) == 1 + front.closest @ front.closest
    assert "No feasible point was found; the least violation is 1" in front.message
    assert front.hypervolume([1, 1]) == 0
    assert front.to_frame().shape == (0, 5)
    with pytest.raises(ValueError, match="empty"):
        front.pick()


@every_method
def test_a_function_that_always_fails(method):
    front = pareto(lambda x: np.nan, BOUNDS, method=method, max_evals=500)
    assert (len(front), front.success, front.nfev) == (0, False, 500)
    assert "finite" in repr(front)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"directions": "max"}, TypeError, "directions must be a list"),
        ({"directions": ["min", "up"]}, ValueError, r"directions\[1\]"),
        ({"directions": ["min"]}, ValueError, "2 to 10"),
        ({"max_points": 3}, ValueError, "max_points"),
        ({"target": 0}, TypeError, "target does not apply"),
        ({"penalty": 10}, TypeError, "penalty does not apply"),
        ({"method": "gwo"}, ValueError, "mogwo"),
        ({"method": wolfcore.GWO()}, TypeError, "MOGWO"),
        ({"max_eval": 5}, TypeError, "max_evals"),
    ],
)
def test_bad_arguments_are_refused_before_any_evaluation(options, error, words):
    with pytest.raises(error, match=words):
        pareto(pytest.fail, BOUNDS, **options)


def test_the_wrong_entry_point_names_the_right_one():
    with pytest.raises(ValueError, match="(?s)(?=.*pareto)(?=.*least_squares)(?=.*Outcome)"):
        wolfcore.minimize(distances, BOUNDS)
    with pytest.raises(ValueError, match="wolfcore.pareto"):
        wolfcore.minimize(problems.get("zdt1"))
    with pytest.raises(TypeError, match="wolfcore.pareto"):
        wolfcore.minimize(distances, BOUNDS, method=NSGA2())
    with pytest.raises(ValueError, match="wolfcore.minimize"):
        pareto(problems.get("sphere"))
