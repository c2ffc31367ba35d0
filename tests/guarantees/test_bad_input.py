"""Bad input is refused before the first evaluation, with its cause."""

import dataclasses
import math
import re

import numpy as np
import pytest
from run_helpers import BOX, Recorder, bowl

import wolfcore
from wolfcore import GWO, VAGWO

MISTAKES = [
    ({"bounds": [(0, 1), (3, 2)]}, ValueError, "bounds[1] is (3, 2)"),
    ({"bounds": [(0, math.inf)]}, ValueError, "bounds[0] is (0, inf)"),
    ({"bounds": [(0, 1), (math.nan, 1)]}, ValueError, "bounds[1] is (nan, 1)"),
    ({"bounds": [(-1.7e308, 1.7e308)]}, ValueError, "limit is 1e300"),
    ({"bounds": [(0, 1), (0, None)]}, ValueError, "bounds[1] is (0, inf)"),
    ({"bounds": [(0, 1), (0, 1j)]}, TypeError, "bounds[1][1]"),
    ({"bounds": [("0", "1")]}, TypeError, "bounds[0][0]"),
    ({"bounds": []}, ValueError, "bounds is empty"),
    ({"bounds": None}, TypeError, "bounds is required"),
    ({"bounds": [(0, 1, 2)]}, ValueError, "(low, high) pair"),
    ({"x0": [0, 0]}, ValueError, "x0 has 2 entries"),
    ({"x0": [0, 9, 1]}, ValueError, "x0[1] is 9"),
    ({"x0": [[0, 0, 1]] * 3, "max_evals": 2}, ValueError, "x0 has 3 points"),
    ({"max_iter": 0}, ValueError, "max_iter must be at least 1, got 0"),
    ({"max_evals": 2.5}, ValueError, "max_evals must be a whole number, got 2.5"),
    ({"max_evals": 10**30}, ValueError, "max_evals"),
    ({"max_time": -1}, ValueError, "max_time"),
    ({"target": math.nan}, ValueError, "target"),
    ({"patience": True}, TypeError, "patience"),
    ({"seed": -1}, ValueError, "seed must be at least 0, got -1"),
    ({"seed": 1.5}, TypeError, "seed"),
    ({"seed": 1, "rng": 1}, TypeError, "seed and rng"),
    ({"batched": True, "vectorized": True}, ValueError, "batched and vectorized"),
    ({"callback": 3}, TypeError, "callback must be callable, got 3"),
    ({"history": "all"}, ValueError, "history"),
    ({"history": "full", "max_evals": 10**15}, ValueError, "limit"),
    ({"progress": "yes"}, TypeError, "progress"),
    ({"maxiter": 10}, TypeError, "max_iter"),
]


@pytest.mark.parametrize(("arguments", "error", "cause"), MISTAKES)
def test_a_mistake_is_refused_before_any_evaluation(algorithm, arguments, error, cause):
    seen = Recorder()
    with pytest.raises(error, match=re.escape(cause)):
        algorithm.minimize(seen, **{"bounds": BOX, **arguments})
    assert seen.points == []


def test_a_size_that_cannot_fit_is_refused_at_once(algorithm):
    with pytest.raises(ValueError, match="limit"):
        dataclasses.replace(algorithm, pop_size=10**13).minimize(bowl, BOX)


@pytest.mark.parametrize("size", [0, -1, 2.5, "30", True])
def test_an_impossible_pack_size(algorithm, size):
    with pytest.raises((TypeError, ValueError), match="pop_size"):
        dataclasses.replace(algorithm, pop_size=size)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: GWO(schedule="lineer"), "linear"),
        (lambda: VAGWO(v_max=0), "v_max"),
        (lambda: VAGWO(a=(1, math.nan)), "a"),
        (lambda: VAGWO(k=0.5), "k must be a pair"),
        (lambda: wolfcore.minimize(bowl, BOX, method="vagow"), "vagwo"),
        (lambda: wolfcore.minimize(bowl, BOX, method=GWO), "VAGWO()"),
        (lambda: wolfcore.minimize("sphere", BOX), "fun must be callable"),
    ],
)
def test_a_wrong_parameter_or_method(make, cause):
    with pytest.raises((TypeError, ValueError), match=re.escape(cause)):
        make()


@pytest.mark.parametrize(
    "value", [None, "1.5", 1j, np.complex128(1), [1, 2], [], {}, np.ones((2, 2))]
)
def test_a_value_that_is_not_one_real_number(value):
    with pytest.raises((TypeError, ValueError), match="fun"):
        GWO().minimize(lambda x: value, BOX)


def test_a_batch_of_the_wrong_shape():
    with pytest.raises(ValueError, match=re.escape("shape (30,)")):
        GWO().minimize(lambda x: x.sum(axis=0), BOX, batched=True)


def test_misuse_of_ask_and_tell_loses_nothing(algorithm):
    run = algorithm.start(BOX, max_evals=4, seed=1)
    assert not run.result().success
    with pytest.raises(RuntimeError, match="ask"):
        run.tell([1.0])
    points = run.ask()
    values = [bowl(x) for x in points]
    for wrong in (values[:-1], [*values, 0.0], [None] * len(values)):
        with pytest.raises((TypeError, ValueError), match="values"):
            run.tell(wrong)
    assert np.array_equal(run.ask(), points)
    run.tell(values)
    with pytest.raises(RuntimeError, match="ask"):
        run.tell(values)
    with pytest.raises(RuntimeError, match="ended"):
        run.ask()
    assert run.result().fun == min(values)


def test_a_comparison_among_a_constraints_numbers_is_refused():
    with pytest.raises(TypeError, match="not True or False"):
        GWO().minimize(bowl, BOX, constraints=lambda x: [x[0] <= 1, x[1] - 2])


def test_an_algorithms_own_slips_are_named():
    with pytest.raises(TypeError, match="lacks its parentheses"):
        VAGWO.minimize(bowl, BOX)
    with pytest.raises(TypeError, match="pop_size belongs to the algorithm"):
        wolfcore.minimize(bowl, BOX, pop_size=10)


def test_a_tolerance_without_equalities_is_refused():
    run = GWO().start(BOX)
    with pytest.raises(ValueError, match="got no equalities"):
        run.tell([bowl(x) for x in run.ask()], tol=0.1)
