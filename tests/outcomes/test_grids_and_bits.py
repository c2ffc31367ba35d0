"""Steps, bits and lists of variables."""

from decimal import Decimal

import numpy as np
import pytest

import wolfcore
from wolfcore import GWO, Binary, Choice, Integer, Real


def values_of(variable):
    return sorted(set(GWO(2000).start([variable], seed=1).ask()[:, 0].tolist()))


@pytest.mark.parametrize(
    ("low", "high", "step"),
    [("0", "2", "0.1"), ("-0.3", "0.3", "0.05"), ("1.1", "2", "0.35"), ("1e-9", "2e-8", "1e-9")],
)
def test_a_grid_has_the_numbers_that_a_user_would_type(low, high, step):
    count = int((Decimal(high) - Decimal(low)) / Decimal(step)) + 1
    expected = [float(Decimal(low) + k * Decimal(step)) for k in range(count)]
    assert repr(values_of(Real(float(low), float(high), step=float(step)))) == repr(expected)


@pytest.mark.parametrize(
    ("variable", "expected"),
    [
        (Integer(3, 20, step=5), [3, 8, 13, 18]),
        (Binary(), [0, 1]),
        (Choice([6, 2.5, 4]), [2.5, 4, 6]),
        (Real(0, 1, step=1 / 3), [0, 1 / 3, 2 / 3, 1]),
    ],
)
def test_an_array_holds_the_variables_own_values(variable, expected):
    assert values_of(variable) == expected


def test_a_list_of_variables_works_from_start_to_checkpoint(algorithm, tmp_path):
    bounds = [Real(0, 2, step=0.1), Real(1e-9, 1, log=True), Choice([6, 2.5, 4]), (0, 1), Binary()]
    start, seen = [0.7, 1e-4, 2.5, 0.3, 1], []

    def cost(x):
        seen.append(x.tolist())
        return np.abs(x - start).sum()

    path = tmp_path / "run.wolf"
    result = algorithm.minimize(cost, bounds, x0=start, max_evals=200, seed=1, checkpoint=path)
    assert seen[0] == result.x.tolist() == wolfcore.load(path, bounds).result().x.tolist() == start
    assert {point[2] for point in seen} <= {6, 2.5, 4}
    with pytest.raises(ValueError, match=r"the step of bounds\[0\]"):
        wolfcore.load(path, [Real(0, 2, step=0.2), *bounds[1:]])


def test_named_grids_and_bits_have_their_types():
    bounds = {"gap": Real(0, 1, step=0.25), "teeth": Integer(10, 30, step=10), "on": Binary()}
    for params in GWO().start(bounds, seed=1).ask():
        assert list(map(type, params.values())) == [float, int, int]
        assert params["teeth"] in (10, 20, 30)


@pytest.mark.parametrize(
    ("bounds", "options", "error", "message"),
    [
        (lambda: [Real(0, 1, step=0)], {}, ValueError, "step must be finite and above 0"),
        (lambda: [Real(1, 9, log=True, step=1)], {}, ValueError, "logarithmic range has no step"),
        (lambda: [Integer(0, 9, step=0.5)], {}, ValueError, "step must be a whole number"),
        (lambda: [Binary(), "0 to 1"], {}, TypeError, r"bounds\[1\] must be a \(low, high\) pair"),
        (Binary, {}, TypeError, "a list or a dict of variables"),
        (lambda: [Binary()], {"integrality": True}, ValueError, "pairs only"),
        (lambda: [Real(0, 1, step=0.1)], {"x0": [0.72]}, ValueError, "allowed value is 0.7$"),
        (lambda: [Choice([2, 4])], {"x0": [1]}, ValueError, "not an option"),
    ],
)
def test_a_bad_variable_is_refused(bounds, options, error, message):
    with pytest.raises(error, match=message):
        GWO().minimize(pytest.fail, bounds(), **options)
