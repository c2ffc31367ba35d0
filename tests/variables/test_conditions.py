"""Variables that exist only under some values of others."""

import pickle
import re

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

import wolfcore
from wolfcore import GWO, Binary, Choice, Fractions, Integer, Permutation, Real

# A child comes before its parent on purpose.
TUNING = {
    "damping": Real(0, 1, when={"nesterov": 0}),
    "solver": Choice(["adam", "sgd", "lbfgs"]),
    "nesterov": Binary(when={"solver": "sgd"}),
    "rate": Real(1e-4, 1, log=True, when={"solver": ["adam", "sgd"]}),
    "layers": Integer(1, 3),
    "order": Permutation(3, when={"layers": 3, "solver": "adam"}),
    "mix": Fractions(["a", "b"], when={"layers": range(2, 4)}),
}


def expected_names(p):
    present = {
        "nesterov": p["solver"] == "sgd",
        "damping": p["solver"] == "sgd" and p["nesterov"] == 0,
        "rate": p["solver"] != "lbfgs",
        "order": p["layers"] == 3 and p["solver"] == "adam",
        "mix": p["layers"] > 1,
    }
    return [name for name in TUNING if present.get(name, True)]


def test_every_algorithm_passes_only_what_applies(algorithm):
    def loss(p):
        assert list(p) == expected_names(p)
        return p.get("damping", 1) + p.get("rate", 1)

    result = algorithm.minimize(loss, TUNING, max_evals=300, seed=1)
    assert result.fun == loss(result.params) < 1


def test_points_that_differ_only_where_nothing_applies_are_one_point():
    bounds = {
        "kind": Choice(["none", "tree", "line"]),
        "depth": Integer(1, 4, when={"kind": "tree"}),
        "prune": Choice(["no", "half", "all"], when={"depth": [3, 4]}),
        "order": Permutation(3, when={"kind": "line"}),
    }
    seen = []
    result = GWO().minimize(lambda p: seen.append(repr(p)) or 0, bounds, cache=True, seed=1)
    assert len(seen) == len(set(seen)) == 1 + (2 + 2 * 3) + 6
    assert "All 15 points" in result.message


def test_a_start_need_not_give_what_does_not_apply():
    start = {"solver": "lbfgs", "layers": 1}
    for x0 in (start, start | {"rate": 0.1, "nesterov": None}):
        assert GWO().start(TUNING, x0=x0).ask()[0] == start
    with pytest.raises(ValueError, match="x0 lacks the variable 'rate'"):
        GWO().start(TUNING, x0=start | {"solver": "adam"})


def test_a_batch_has_nan_or_none_where_a_variable_does_not_apply():
    bounds = TUNING | {"line": Choice(["wolfe", "armijo"], when={"solver": "lbfgs"})}
    batches = []
    GWO().minimize(
        lambda p: batches.append(p) or p["layers"], bounds, batched=True, max_iter=1, seed=1
    )
    (batch,) = batches
    for k, point in enumerate(GWO().start(bounds, seed=1).ask()):
        assert batch["line"][k] == point.get("line")
        np.testing.assert_equal(batch["nesterov"][k], point.get("nesterov", np.nan))
        np.testing.assert_equal(batch["order"][k], point.get("order", np.nan))
        np.testing.assert_equal(batch["mix"]["a"][k], point.get("mix", {"a": np.nan})["a"])


def test_an_option_that_is_a_list_is_one_option():
    bounds = {"shape": Choice([(1, 2), 1, 2]), "x": Real(0, 1, when={"shape": (1, 2)})}
    assert all(("x" in p) == (p["shape"] == (1, 2)) for p in GWO().start(bounds, seed=1).ask())


def test_variables_are_values():
    assert pickle.loads(pickle.dumps(TUNING)) == TUNING
    assert len(set(TUNING.values())) == len(TUNING)
    assert eval(repr(TUNING), vars(wolfcore).copy()) == TUNING
    assert Real(0, 1) != TUNING["damping"]


@pytest.mark.parametrize(
    ("bounds", "error", "cause"),
    [
        (lambda: TUNING | {"x": Binary(when={"solvr": "sgd"})}, ValueError, "'solvr'"),
        (lambda: TUNING | {"x": Binary(when={"solver": "SGD"})}, ValueError, "is never 'SGD'"),
        (lambda: TUNING | {"x": Binary(when={"layers": [1, 4]})}, ValueError, "is never 4"),
        (lambda: TUNING | {"x": Binary(when={"solver": []})}, ValueError, "lists no value"),
        (lambda: TUNING | {"x": Binary(when={"rate": 0.1})}, TypeError, "must be a Choice"),
        (lambda: {"x": Binary(when={"x": 1})}, ValueError, "circle: 'x' -> 'x'"),
        (
            lambda: {"a": Binary(when={"b": 1}), "b": Binary(when={"a": 1})},
            ValueError,
            "circle: 'a' -> 'b' -> 'a'",
        ),
        (lambda: [Binary(), Binary(when={"a": 1})], TypeError, "needs names"),
        (lambda: {"x": Binary(when="sgd")}, TypeError, "when must be a dict"),
    ],
)
def test_mistakes(bounds, error, cause):
    with pytest.raises(error, match=re.escape(cause)):
        wolfcore.minimize(pytest.fail, bounds())


def test_a_linear_constraint_cannot_involve_what_may_be_absent():
    bounds = {"on": Binary(), "x": Real(0, 1, when={"on": 1})}
    with pytest.raises(ValueError, match="'x', which has when="):
        wolfcore.minimize(pytest.fail, bounds, constraints=LinearConstraint([[1, 1]], ub=1))
