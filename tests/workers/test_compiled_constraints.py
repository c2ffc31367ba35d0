"""Compiled constraints. The reference is the same function called by Python."""

import sys
from ctypes import CFUNCTYPE, POINTER, c_double, c_int

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import LinearConstraint

from wolfcore import GWO, CompiledOutcome, Equality, Inequality

numba = pytest.importorskip("numba")
BOX = [(-3, 3)] * 3
DOUBLES = numba.types.CPointer(numba.float64)


@numba.njit
def cost(x):
    return (x[0] - 2) ** 2 + (x[1] - 1) ** 2 + x[2] ** 2


@numba.njit
def inside(x):
    return x[0] ** 2 + x[1] ** 2 - 1


@numba.njit
def in_order(x):
    if x[2] > 2.9:
        raise ArithmeticError("too long")
    return x[1:] - x[:-1]


@numba.njit
def design(x):
    return cost(x), inside(x), x[2] - 0.5


@numba.cfunc(numba.float64(DOUBLES, numba.intc))
def c_inside(x, n):
    return x[0] ** 2 + x[1] ** 2 - 1


def fill(x, n, out):
    out[0], out[1] = x[0] ** 2 + x[1] ** 2 - 1, x[2] - 0.5
    return (x[0] - 2) ** 2 + (x[1] - 1) ** 2 + x[2] ** 2


def solve(fun, constraints=None, **options):
    result = GWO().minimize(fun, BOX, constraints=constraints, max_iter=40, seed=1, **options)
    arrays = result.x, result.inequalities, result.equalities, result.history.best
    return result.nfev, result.nfail, [one.tolist() for one in arrays]


def from_python(function):
    return lambda x: function(x)


def python_calls(run):
    calls = []
    sys.setprofile(lambda frame, event, _: event in ("call", "c_call") and calls.append(1))
    try:
        run()
    finally:
        sys.setprofile(None)
    return len(calls)


@pytest.mark.parametrize("workers", [1, 2])
def test_compiled_constraints_give_the_result_of_python_calls(workers):
    expected = solve(from_python(cost), from_python(inside))
    for constraint in inside, c_inside, c_inside.ctypes:
        assert solve(cost, constraint, workers=workers) == expected
    kept = solve(cost, Inequality(inside, keep_feasible=True), workers=workers)
    assert kept == solve(cost, Inequality(from_python(inside), keep_feasible=True))


@pytest.mark.parametrize("workers", [1, 2])
def test_a_compiled_constraint_may_return_an_array_and_raise(workers):
    with pytest.raises(ArithmeticError, match="too long"):
        solve(cost, in_order, workers=workers)
    skipping = solve(cost, in_order, workers=workers, on_error="skip")
    assert skipping == solve(cost, from_python(in_order), on_error="skip")
    assert skipping[1] > 0


@pytest.mark.parametrize("workers", [1, 2])
def test_one_compiled_call_gives_the_objective_and_the_constraints(workers):
    expected = solve(cost, [from_python(inside), Equality(lambda x: x[2] - 0.5, tol=0.1)])
    c_fill = numba.cfunc(numba.float64(DOUBLES, numba.intc, DOUBLES))(fill)
    python_fill = CFUNCTYPE(c_double, POINTER(c_double), c_int, POINTER(c_double))(fill)
    for fun in design, c_fill, c_fill.ctypes, python_fill:
        outcome = CompiledOutcome(fun, inequalities=1, equalities=1, tol=0.1)
        assert solve(outcome, workers=workers) == expected
    assert (
        solve(CompiledOutcome(from_python(design), inequalities=1, equalities=1, tol=0.1))
        == expected
    )


def test_a_compiled_outcome_must_bring_what_it_declares():
    for fun in design, from_python(design):
        with pytest.raises(ValueError, match="returned 3 numbers.*are 2"):
            solve(CompiledOutcome(fun, inequalities=1))
    with pytest.raises(TypeError, match="a tuple or a 1-D array"):
        solve(CompiledOutcome(cost, inequalities=1))
    with pytest.raises(TypeError, match="CompiledOutcome"):
        solve(design)


def test_python_is_not_entered_for_each_point():
    def run(iterations):
        constraints = [inside, LinearConstraint([1, 1, 1], ub=2)]
        return lambda: GWO().minimize(cost, BOX, constraints=constraints, max_iter=iterations)

    run(1)()
    assert python_calls(run(100)) < python_calls(run(1)) + 1000


@pytest.mark.parametrize("dim", [3, 8, 131, 300])
def test_a_linear_constraint_has_the_bits_of_numpy_and_scipy(dim):
    random = np.random.default_rng(dim)
    matrix, x = random.normal(size=(4, dim)), random.uniform(size=dim)
    compressed = sparse.csr_array(matrix)
    for given, expected in (matrix, (matrix * x).sum(axis=1)), (compressed, compressed @ x):
        constraint = LinearConstraint(given, ub=0)
        result = GWO().minimize(sum, [(0, 1)] * dim, constraints=constraint, x0=x, max_evals=1)
        assert result.inequalities == pytest.approx(
            expected, rel=0 if given is matrix else 1e-12, abs=0
        )
