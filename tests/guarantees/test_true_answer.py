"""The answer is true, budgets are exact, and awkward objectives work."""

import dataclasses
import math
import weakref
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from run_helpers import BOX, Recorder, bowl

from on_bits import EVERY_ALGORITHM
from wolfcore import GWO, Status

ends = st.floats(-1e300, 1e300) | st.floats(-10, 10) | st.sampled_from([0.0, 5e-324, 1.0])
boxes = st.lists(st.tuples(ends, ends).map(sorted), min_size=1, max_size=11)


def check_truth(result, seen, bounds):
    low, high = np.array(bounds).T
    assert result.nfev == len(seen.points)
    assert np.all((low <= seen.points) & (seen.points <= high))
    assert np.all((low <= result.population) & (result.population <= high))
    assert result.fun == np.nanmin(seen.values) == seen.fun(result.x)
    assert any(np.array_equal(result.x, x) for x in seen.points)


@pytest.mark.parametrize("name", EVERY_ALGORITHM)
@settings(max_examples=40)
@given(
    bounds=boxes, budget=st.integers(1, 400), size=st.integers(5, 37), seed=st.integers(0, 2**64)
)
def test_any_box_budget_and_pack_size(name, bounds, budget, size, seed):
    seen = Recorder(lambda x: float(np.abs(x / 16 - 0.3).sum()))
    algorithm = dataclasses.replace(EVERY_ALGORITHM[name], pop_size=size)
    result = algorithm.minimize(seen, bounds, max_evals=budget, seed=seed)
    check_truth(result, seen, bounds)
    assert result.nfev == budget or result.status == Status.CONVERGED
    assert result.nfev <= budget
    assert result.history.nfev[-1] == result.nfev
    assert len(result.history) == result.nit


AWKWARD = {
    "flat": lambda x: 3.0,
    "tied": lambda x: float(round(x[0])),
    "nan in places": lambda x: math.nan if x[0] > -1 else bowl(x),
    "infinite in places": lambda x: math.inf if x[0] > -1 else bowl(x),
    "huge": lambda x: 1.7e308 * math.sin(7 * x[0]),
    "tiny": lambda x: 5e-324 * round(bowl(x)),
}


@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_objectives(algorithm, kind):
    seen = Recorder(AWKWARD[kind])
    result = algorithm.minimize(seen, BOX, max_evals=1500, seed=3)
    check_truth(result, seen, BOX)
    assert result.success


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_nothing_finite_is_no_success(algorithm, value):
    seen = Recorder(lambda x: value)
    result = algorithm.minimize(seen, BOX, max_evals=300, seed=1)
    assert not result.success
    assert "finite" in result.message
    assert np.array_equal(result.fun, value, equal_nan=True)
    assert np.isfinite(seen.points).all()


def test_nan_ranks_below_infinity(algorithm):
    result = algorithm.minimize(
        lambda x: math.inf if x[0] > 0 else math.nan, BOX, max_evals=300, seed=1
    )
    assert result.fun == math.inf


@pytest.mark.needs_real_variables
def test_one_variable(algorithm):
    result = algorithm.minimize(lambda x: (x[0] - 0.7) ** 2, [(-2, 3)], max_evals=3000, seed=1)
    assert result.x == pytest.approx([0.7], abs=0.01)


@pytest.mark.parametrize("bounds", [[(0.1, 0.1), (-3, 4), (7, 7)], [(0.1, 0.1), (2, 2), (7, 7)]])
def test_fixed_variables_keep_their_value(algorithm, bounds):
    seen = Recorder()
    check_truth(algorithm.minimize(seen, bounds, max_evals=300, seed=1), seen, bounds)


@pytest.mark.needs_real_variables
def test_starting_points_are_evaluated_unchanged_and_first(algorithm):
    starts = [[1.0, -2.0, 1.0], [0.1, 4.0, 1 / 0.7]]
    seen = Recorder()
    result = algorithm.minimize(seen, BOX, x0=starts, max_evals=100, seed=1)
    assert np.array_equal(seen.points[:2], starts)
    assert result.fun == 1


def test_maximising_is_minimising_the_negative(algorithm):
    options = {"max_evals": 700, "seed": 5}
    least = algorithm.minimize(bowl, BOX, target=1.1, **options)
    most = algorithm.maximize(lambda x: -bowl(x), BOX, target=-1.1, **options)
    assert np.array_equal(most.x, least.x)
    assert (most.fun, most.nfev, most.status) == (-least.fun, least.nfev, least.status)
    assert np.array_equal(most.history.best, -least.history.best)
    assert np.array_equal(most.history.mean, -least.history.mean)


def test_the_history_matches_what_the_objective_saw(algorithm):
    seen = Recorder()
    history = algorithm.minimize(seen, BOX, max_evals=333, seed=1, history="full").history
    groups = np.split(seen.values, history.nfev[:-1])
    assert np.array_equal(np.vstack(history.positions), seen.points)
    assert np.array_equal(history.best, np.minimum.accumulate([min(group) for group in groups]))
    assert history.mean == pytest.approx([np.mean(group) for group in groups])
    assert algorithm.minimize(bowl, BOX, max_evals=50, history=False).history is None


@pytest.mark.parametrize(
    "kind", [int, np.float32, np.float64, np.int16, np.array, np.atleast_1d, Fraction, Decimal]
)
def test_any_real_number_is_a_value(kind):
    assert GWO().minimize(lambda x: kind(3), BOX, max_iter=1).fun == 3


def test_the_objective_may_keep_or_overwrite_its_argument(algorithm):
    kept, copies = [], []

    def keeper(x):
        kept.append(x)
        copies.append(x.copy())
        return bowl(x)

    def vandal(x):
        values = [bowl(row) for row in np.atleast_2d(x)]
        x[...] = np.nan
        return values

    expected = algorithm.minimize(keeper, BOX, max_evals=200, seed=1)
    assert np.array_equal(kept, copies)
    for batched in (False, True):
        result = algorithm.minimize(vandal, BOX, max_evals=200, seed=1, batched=batched)
        assert np.array_equal(result.x, expected.x)


@pytest.mark.parametrize("options", [{}, {"batched": True}, {"constraints": lambda x: -1.0}])
@pytest.mark.parametrize("error", [ZeroDivisionError, StopIteration])
def test_an_exception_arrives_with_its_own_type_and_traceback(algorithm, options, error):
    def simulation(x):
        raise error("diverged")

    with pytest.raises(error, match="diverged") as caught:
        algorithm.minimize(simulation, BOX, **options)
    assert caught.traceback[-1].name == "simulation"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x.fill(np.nan),
        lambda x: x.setflags(write=False),
        lambda x: x.resize(2, refcheck=False),
        lambda x: setattr(x, "shape", (2, 2)),
        lambda x: setattr(x, "dtype", np.int64),
        lambda x: setattr(x, "strides", (0,)),
    ],
)
def test_what_a_function_does_to_its_argument_does_not_reach_the_next_call(spoil):
    def spoiling(x):
        assert (x.shape, x.dtype, x.flags.writeable) == ((4,), np.float64, True)
        value = x @ x
        spoil(x)
        return value

    def run(fun):
        return GWO().minimize(fun, [(-1, 2)] * 4, constraints=fun, max_iter=3, seed=1)

    assert run(spoiling).history.mean.tolist() == run(lambda x: x @ x).history.mean.tolist()


def test_a_weak_reference_to_an_argument_never_shows_a_later_point():
    references = []

    def fun(x):
        assert not any(reference() is x for reference in references)
        references.append(weakref.ref(x))
        return x @ x

    assert GWO().minimize(fun, [(-1, 2)] * 4, max_iter=1).nfev == len(references)
