"""Every way to state a constraint means the same, in every way to run."""

import math

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from wolfcore import GWO, Equality, problems

BOX = [(-2, 2)] * 2
INF = math.inf


def bowl(x):
    return x[0] * x[0] + x[1] * x[1]


def same(one, other):
    assert (one.fun, one.maxcv, one.nfev) == (other.fun, other.maxcv, other.nfev)
    np.testing.assert_array_equal(one.population, other.population)


SUM_AT_LEAST_ONE = {
    "list": [lambda x: 1 - (x[0] + x[1])],
    "vector": lambda x: np.array([1 - (x[0] + x[1]), -1.0]),
    "dict": {"type": "ineq", "fun": lambda x: x[0] + x[1] - 1},
    "dict with args": {"type": "INEQ", "fun": lambda x, c: x[0] + x[1] - c, "args": (1,)},
    "nonlinear, lower": NonlinearConstraint(lambda x: x[0] + x[1], 1, INF),
    "nonlinear, upper": NonlinearConstraint(lambda x: -(x[0] + x[1]), -INF, -1),
    "nonlinear, both": NonlinearConstraint(lambda x: x[0] + x[1], 1, 100),
    "dense": LinearConstraint([[1, 1]], 1, INF),
    "sparse array": LinearConstraint(sparse.coo_array([[1, 1]]), 1, INF),
    "sparse matrix": LinearConstraint(sparse.csc_matrix([[1.0, 1.0]]), 1, INF),
}
SUM_IS_ONE = [
    {"type": "eq", "fun": lambda x: x[0] + x[1] - 1},
    NonlinearConstraint(lambda x: x[0] + x[1], 1, 1),
    LinearConstraint([1, 1], 1, 1),
]


def test_forms_of_an_inequality_give_one_run(algorithm):
    def run(constraints):
        return algorithm.minimize(bowl, BOX, constraints=constraints, max_evals=200, seed=1)

    expected = run(lambda x: 1 - (x[0] + x[1]))
    assert expected.success
    assert expected.x.sum() >= 1
    for form in SUM_AT_LEAST_ONE.values():
        same(run(form), expected)
    same(run(iter(SUM_AT_LEAST_ONE["list"])), expected)


def test_forms_of_an_equality_give_one_run(algorithm):
    def run(constraints):
        return algorithm.minimize(bowl, BOX, constraints=constraints, max_evals=200, seed=1)

    expected = run(Equality(lambda x: x[0] + x[1] - 1))
    for form in SUM_IS_ONE:
        same(run(form), expected)


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (lambda x: x[0], 0.5),
        (lambda x: x[1], 0),
        (lambda x: 0, 0),
        (lambda x: [], 0),
        (lambda x: [0.25, 2, -9], 2),
        (lambda x: -INF, 0),
        (lambda x: math.nan, INF),
        (Equality(lambda x: math.nan), INF),
        (Equality(lambda x: x[1], tol=0.25), 1.25),
        (Equality(lambda x: x[0], tol=0.5), 0),
        ({"type": "ineq", "fun": lambda x: x[0]}, 0),
        ({"type": "ineq", "fun": lambda x: INF}, 0),
        ({"type": "ineq", "fun": lambda x: x[1], "jac": None}, 1.5),
        (NonlinearConstraint(lambda x: x, [0, -1], [0.25, 1]), 0.5),
        (NonlinearConstraint(lambda x: x, [0.5, -INF], [0.5, -1.75]), 0.25),
        (LinearConstraint([[2, 0], [1, 1]], ub=[0.25, 0]), 0.75),
        (Bounds([0, -1], [1, 1]), 0.5),
    ],
)
def test_violation_of_a_known_point(constraints, expected):
    options = {"x0": [0.5, -1.5], "max_evals": 1, "constraints": constraints}
    result = GWO().minimize(bowl, BOX, **options)
    assert (result.maxcv, result.success) == (expected, expected == 0)


def three_values(x):
    return np.array([x[0] + x[1], x[0] * x[1], x[0] - x[1]])


def mixed(wrap):
    return [
        wrap(lambda x: x[0] - 1),
        Equality(wrap(lambda x: x[0] + x[1] - 1), tol=0.01),
        NonlinearConstraint(wrap(three_values), [0.5, 0.25, -INF], [1.5, 0.25, 1]),
        LinearConstraint([[0.3, 0.7], [1.1, -0.2]], -1, 1),
    ]


@pytest.mark.parametrize("penalty", [None, 3.0])
def test_layouts_and_ask_tell_give_one_run(algorithm, penalty):
    options = {"max_evals": 257, "seed": 2, "penalty": penalty}
    plain = mixed(lambda g: g)
    expected = algorithm.minimize(bowl, BOX, constraints=plain, **options)
    same(algorithm.minimize(bowl, BOX, constraints=plain, vectorized=True, **options), expected)
    by_rows = mixed(lambda g: lambda rows: g(rows.T).T)
    batched = algorithm.minimize(
        lambda rows: bowl(rows.T), BOX, constraints=by_rows, batched=True, **options
    )
    same(batched, expected)
    run = algorithm.start(BOX, constraints=plain, **options)
    while not run.done:
        run.tell(bowl(run.ask().T))
    same(run.result(), expected)


def test_the_caller_may_evaluate_the_constraints(algorithm):
    options = {"max_evals": 257, "seed": 3}
    constraints = [lambda x: x - 1, Equality(lambda x: x[0] + x[1] - 1, tol=0.01)]
    run = algorithm.start(BOX, **options)
    while not run.done:
        x = run.ask()
        run.tell(bowl(x.T), x - 1, equalities=x[:, 0] + x[:, 1] - 1, tol=0.01)
    same(run.result(), algorithm.minimize(bowl, BOX, constraints=constraints, **options))


def test_constraints_add_to_those_of_a_problem(algorithm):
    beam, options = problems.get("welded_beam"), {"max_evals": 300, "seed": 4}

    def thick(x):
        return 0.3 - x[0]

    expected = algorithm.minimize(
        lambda x: beam(x), beam.bounds, constraints=[beam.constraints, thick], **options
    )
    same(algorithm.minimize(beam, constraints=thick, **options), expected)
    run = algorithm.start(beam, constraints=thick, **options)
    while not run.done:
        run.tell(beam(run.ask()))
    same(run.result(), expected)


def test_tell_must_keep_bringing_its_constraints():
    run = GWO().start(BOX, seed=1)
    x = run.ask()
    run.tell(bowl(x.T), 1 - x[:, 0])
    x = run.ask()
    with pytest.raises(ValueError, match="with 0 inequalities.*but with 1 inequalities"):
        run.tell(bowl(x.T))
    with pytest.raises(ValueError, match=r"constraints must have the shape \(30,\) or \(30, m\)"):
        run.tell(bowl(x.T), x.T)
    with pytest.raises(TypeError, match="not True or False"):
        run.tell(bowl(x.T), x[:, 0] >= 1)
    np.testing.assert_array_equal(run.ask(), x)
    run.tell(bowl(x.T), 1 - x[:, 0])
    assert run.result().nfev == 60


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"constraints": 3}, TypeError, "constraints must be a function"),
        ({"constraints": "x < 1"}, TypeError, "constraints must be a function"),
        ({"constraints": [abs, None]}, TypeError, r"constraints\[1\] must be a function"),
        ({"constraints": {abs, sum}}, TypeError, "a set's order"),
        ({"constraints": {"fun": abs}}, ValueError, "must be 'eq' or 'ineq', got None"),
        ({"constraints": {"type": "eq"}}, ValueError, "lacks the key 'fun'"),
        ({"constraints": {"type": "eq", "fun": 1}}, TypeError, "must be callable, got 1"),
        ({"constraints": {"type": "eq", "func": abs}}, ValueError, "unknown key 'func'"),
        ({"constraints": {"type": "eq", "fun": abs, "args": 1}}, TypeError, "must be a tuple"),
        ({"constraints": NonlinearConstraint(abs, [0, 2], 1)}, ValueError, "of component 1"),
        ({"constraints": NonlinearConstraint(abs, math.nan, 1)}, ValueError, "no value meets"),
        ({"constraints": NonlinearConstraint(abs, [0] * 2, [1] * 3)}, ValueError, "2 lower"),
        ({"constraints": LinearConstraint([1, 1, 1], 0, 1)}, ValueError, "3 columns"),
        ({"constraints": LinearConstraint([1, INF], 0, 1)}, ValueError, "not finite"),
        ({"constraints": Bounds([0] * 3, 1)}, ValueError, "3 limits for 2 variables"),
        ({"penalty": 0, "constraints": abs}, ValueError, "penalty must be"),
        ({"penalty": INF, "constraints": abs}, ValueError, "penalty must be"),
    ],
)
def test_bad_constraints_are_refused_before_any_evaluation(options, error, message):
    with pytest.raises(error, match=message):
        GWO().minimize(lambda x: pytest.fail("evaluated"), BOX, **options)


def test_a_penalty_without_constraints_is_refused_as_soon_as_that_is_known(algorithm):
    """Only its first value tells whether a Python function returns constraints."""
    calls = []
    with pytest.raises(ValueError, match="no constraints"):
        algorithm.minimize(lambda x: calls.append(x) or 1.0, BOX, penalty=10)
    assert len(calls) == 1
    with pytest.raises(ValueError, match="no constraints"):
        algorithm.minimize(problems.get("sphere"), penalty=10, callback=pytest.fail)


@pytest.mark.parametrize("tol", [-1, INF, math.nan, "0.1"])
def test_a_bad_tolerance_is_refused(tol):
    with pytest.raises((ValueError, TypeError), match="Equality: tol"):
        Equality(abs, tol)


@pytest.mark.parametrize("layout", [{}, {"batched": True}, {"vectorized": True}], ids=str)
@pytest.mark.parametrize(
    ("constraint", "error", "message"),
    [
        (lambda x: x.sum() < 1, TypeError, "not True or False"),
        (lambda x: None, TypeError, "got None"),
        (lambda x: "1", TypeError, "got '1'"),
        (lambda x: 1j, TypeError, "got 1j"),
        (NonlinearConstraint(lambda x: x, [0] * 3, 1), ValueError, "2 values for 3 limits"),
    ],
)
def test_a_wrong_return_is_a_mistake_and_never_skipped(constraint, error, message, layout):
    objective = (lambda points: [0.0]) if layout else (lambda x: 0.0)
    with pytest.raises(error, match=rf"constraints\[0\].*{message}"):
        GWO().minimize(
            objective, BOX, constraints=[constraint], max_evals=1, on_error="skip", **layout
        )


def test_a_batch_of_the_wrong_shape_is_refused():
    with pytest.raises(ValueError, match=r"\(30,\) or \(30, m\) for 30 points, got \(2, 30\)"):
        GWO().minimize(lambda x: x[:, 0], BOX, constraints=lambda x: x.T, batched=True)
