"""Integers, logarithmic ranges and choices."""

import dataclasses
import enum
import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import Bounds, LinearConstraint

import wolfcore
from wolfcore import GWO, Choice, Integer, Real

ACTIVATIONS = ["relu", None, (64, 32), np.tanh]
SPACE = {
    "rate": Real(1e-5, 0.1, log=True),
    "depth": Integer(-2, 5),
    "kind": Choice(ACTIVATIONS),
    "share": (0, 1),
    "only": Choice(["one"]),
    "fixed": Integer(7, 7),
}


def check_valid(params):
    assert list(params) == list(SPACE)
    assert [type(params[name]) for name in ("rate", "depth", "share")] == [float, int, float]
    assert 1e-5 <= params["rate"] <= 0.1
    assert -2 <= params["depth"] <= 5
    assert 0 <= params["share"] <= 1
    assert any(params["kind"] is option for option in ACTIVATIONS)
    assert (params["only"], params["fixed"]) == ("one", 7)
    return -1.0


def loss(params):
    smooth = abs(math.log10(params["rate"]) + 3) + params["share"]
    return smooth + abs(params["depth"] - 3) + (params["kind"] != (64, 32))


def test_everyone_sees_valid_named_values(algorithm):
    def objective(params):
        check_valid(params)
        value = loss(params)
        params.clear()
        return value

    def callback(result):
        check_valid(result.params)
        whole = result.population[:, [1, 2, 4, 5]]
        np.testing.assert_array_equal(whole, whole.round())

    result = algorithm.minimize(
        objective, SPACE, constraints=check_valid, callback=callback, max_evals=600, seed=1
    )
    assert result.fun == loss(result.params) < 1.5
    assert ACTIVATIONS[int(result.x[2])] is result.params["kind"]


def test_the_default_method_finds_a_mixed_optimum():
    best = wolfcore.minimize(loss, SPACE, max_evals=3000, seed=1).params
    assert (best["depth"], best["kind"]) == (3, (64, 32))
    assert best["rate"] == pytest.approx(1e-3, rel=0.01)


def test_ask_tell_and_batches_give_the_same_named_run(algorithm):
    def batch_loss(columns):
        assert (columns["depth"].dtype, columns["rate"].dtype) == (np.int64, np.float64)
        rows = zip(*columns.values(), strict=True)
        return [loss(dict(zip(columns, row, strict=True))) for row in rows]

    options = {"max_evals": 200, "seed": 2}
    run = algorithm.start(SPACE, **options)
    while not run.done:
        points = run.ask()
        assert run.ask() == points
        run.tell([loss(params) for params in points])
    for other in (run.result(), algorithm.minimize(batch_loss, SPACE, batched=True, **options)):
        expected = algorithm.minimize(loss, SPACE, **options)
        assert other.params == expected.params
        np.testing.assert_array_equal(other.population, expected.population)


class Colour(str, enum.Enum):
    RED = "r"
    GREEN = "g"


@pytest.mark.parametrize(
    "options", [list(Colour), [1, 2.5], [True, 0], [(1, 2), (3, 4)], [2**70, 1], ["a", "bc"]]
)
def test_a_batch_holds_the_options_unchanged(options):
    seen = []

    def record(columns):
        seen.extend(columns["c"].tolist())
        return np.zeros(len(columns["c"]))

    GWO().minimize(record, {"c": Choice(options)}, batched=True, max_iter=1, seed=1)
    assert {(type(one), one) for one in seen} == {(type(one), one) for one in options}


@pytest.mark.parametrize("sense", [1, -1])
def test_integrality_keeps_to_the_integers_inside_the_bounds(algorithm, sense):
    result = algorithm.minimize(
        lambda x: sense * x.sum(),
        Bounds([-2.5, 0.2, 0], [3.7, 1.9, 1]),
        integrality=[True, True, False],
        history="full",
        max_evals=800,
        seed=1,
    )
    seen = np.vstack([*result.history.positions, result.population])
    assert set(seen[:, 0]) <= {-2, -1, 0, 1, 2, 3}
    assert set(seen[:, 1]) == {1}
    assert (seen[:, 2] % 1).any()
    assert result.x[0] == (-2 if sense == 1 else 3)


@pytest.mark.parametrize("variable", [Integer(3, 3), Choice([5]), Real(2, 2), Real(3, 3, log=True)])
def test_a_space_of_one_point_is_searched(algorithm, variable):
    only = variable.options[0] if isinstance(variable, Choice) else variable.low
    result = algorithm.minimize(lambda p: p["v"], {"v": variable}, max_evals=150, seed=1)
    assert (result.fun, result.params) == (only, {"v": only})


def test_extreme_ranges_stay_valid(algorithm):
    def objective(params):
        assert abs(params["n"]) <= 2**51
        assert 1e-300 <= params["r"] <= 1e300
        return -abs(params["n"]) / 2**51 - abs(math.log10(params["r"])) / 300

    space = {"n": Integer(-(2**51), 2**51), "r": Real(1e-300, 1e300, log=True)}
    assert algorithm.minimize(objective, space, max_evals=400, seed=1).fun < -1.5


def test_every_value_gets_an_equal_share_of_the_first_batch(algorithm):
    if isinstance(algorithm, wolfcore.CMAES):
        pytest.skip("CMA-ES samples around a mean")
    space = {"n": Integer(-1, 2), "c": Choice([0, 1, 2]), "r": Real(1e-3, 100, log=True)}
    points = dataclasses.replace(algorithm, pop_size=3000).start(space, seed=1).ask()
    for cells, count in (
        ([p["n"] + 1 for p in points], 4),
        ([p["c"] for p in points], 3),
        ([math.floor(math.log10(p["r"])) + 3 for p in points], 5),
    ):
        assert stats.chisquare(np.bincount(cells, minlength=count)).pvalue > 1e-4


def test_named_starts_are_evaluated_unchanged(algorithm):
    start = {"rate": 0.003, "depth": 5, "kind": np.tanh, "share": 0.1, "only": "one", "fixed": 7}
    starts = [start, start | {"rate": 0.1, "kind": None}]
    assert algorithm.start(SPACE, x0=starts, seed=1).ask()[:2] == starts


def test_a_start_picks_the_option_of_its_own_type():
    run = GWO().start({"c": Choice([1, True, 1.0])}, x0=[{"c": True}, {"c": 1.0}, {"c": 1}])
    assert [type(params["c"]) for params in run.ask()[:3]] == [bool, float, int]


def test_variables_are_values():
    for variable in (Real(1, 2, log=True), Integer(1, 2), Choice(np.array([1, 2]))):
        assert pickle.loads(pickle.dumps(variable)) == variable
    assert Choice(range(2)) == Choice([0, 1])


@pytest.mark.parametrize(
    ("kind", "arguments", "error", "message"),
    [
        (Real, (2, 1), ValueError, "is empty"),
        (Real, (math.inf, math.inf), ValueError, "finite"),
        (Real, (math.nan, 1), ValueError, "finite"),
        (Real, (0, 1, True), ValueError, "above 0"),
        (Real, ("0", 1), TypeError, "low must be a real number"),
        (Integer, (2, 1), ValueError, "is empty"),
        (Integer, (0.5, 1), ValueError, "whole number"),
        (Integer, (0, -math.inf), ValueError, "whole number"),
        (Integer, (0, 2**52), ValueError, "limit"),
        (Choice, ([],), ValueError, "is empty"),
        (Choice, ("abc",), TypeError, "list of options"),
        (Choice, ({1, 2},), TypeError, "list of options"),
        (Choice, (itertools.count(),), ValueError, "limited to 1000000"),
    ],
)
def test_a_bad_variable_is_refused(kind, arguments, error, message):
    with pytest.raises(error, match=message):
        kind(*arguments)


@pytest.mark.parametrize(
    ("bounds", "options", "error", "message"),
    [
        ({}, {}, ValueError, "bounds is empty"),
        ({1: (0, 1)}, {}, TypeError, "must be strings, got 1"),
        ({"a": (1, 0)}, {}, ValueError, r"bounds\['a'\].*is empty"),
        ({"a": ["relu", "tanh"]}, {}, TypeError, r"bounds\['a'\] must be.*Choice"),
        ({"a": [16, 32, 64]}, {}, TypeError, r"bounds\['a'\] must be.*Choice"),
        ({"a": range(1, 3)}, {}, TypeError, r"bounds\['a'\] must be.*Integer"),
        ([(0, 1), Choice(["a", "b"])], {}, TypeError, r"bounds\[1\] needs a name"),
        ({"a": (0, 1)}, {"integrality": [True]}, ValueError, "use Integer"),
        ([(0.2, 0.8)], {"integrality": True}, ValueError, r"\(0.2, 0.8\) holds no integer"),
        ([(0, 1)] * 3, {"integrality": [0, 1]}, ValueError, "there are 3 variables"),
        ([(0, 1)] * 2, {"integrality": [0, 2]}, ValueError, r"integrality\[1\] must be True"),
        ([(0, 1e18)], {"integrality": True}, ValueError, "limit"),
        ([(0, 3)], {"integrality": True, "x0": [1.5]}, ValueError, r"x0\[0\] is 1.5"),
        ({"a": Integer(0, 3)}, {"x0": {"a": 1.5}}, ValueError, r"x0\['a'\] is 1.5"),
        ({"a": Choice(["b"])}, {"x0": {"a": "c"}}, ValueError, r"x0\['a'\] is 'c'"),
        ({"a": (0, 1)}, {"x0": {"a": 0, "b": 0}}, ValueError, "unknown variable 'b'"),
        ({"a": (0, 1)}, {"x0": {}}, ValueError, "lacks the variable 'a'"),
        ([(0, 1)], {"x0": {"a": 0}}, ValueError, "have no names"),
    ],
)
def test_a_bad_space_is_refused_before_any_evaluation(bounds, options, error, message):
    with pytest.raises(error, match=message):
        GWO().minimize(lambda x: pytest.fail("evaluated"), bounds, **options)


@pytest.mark.parametrize("form", [pd.Series, lambda start: pd.DataFrame([start])])
def test_a_pandas_start_is_read_by_its_labels(form):
    start = {"b": 0.9, "a": 0.1}
    assert GWO().start({"a": (0, 1), "b": (0, 9)}, x0=form(start)).ask()[0] == start


def test_a_linear_constraint_may_not_involve_a_choice():
    space = {"a": (0, 1), "b": Choice([10, 20, 40])}
    for limit in LinearConstraint([0, 1], ub=25), Bounds([0, 0], [1, 25]):
        with pytest.raises(ValueError, match="involves the Choice 'b'"):
            GWO().start(space, constraints=limit)
    half = LinearConstraint([1, 0], ub=0.5)
    assert GWO().maximize(lambda p: p["a"], space, constraints=half, seed=1).fun <= 0.5


def test_a_problems_integers_cannot_be_declared_real():
    with pytest.raises(ValueError, match="the problem makes it discrete"):
        GWO().minimize(wolfcore.problems.get("gear_train"), integrality=False)
