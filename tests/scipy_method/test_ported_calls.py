"""Calls as people write them for SciPy work, or the error says what to write."""

import inspect
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import differential_evolution, dual_annealing

import wolfcore
from wolfcore import GWO, VAGWO, Outcome

BOX = [(-5, 5)] * 3
SHARED = {"func", "bounds", "args", "x0", "seed", "rng", "callback", "workers", "vectorized"}
SHARED |= {"constraints", "integrality"}
THEIRS = {
    name
    for one in (differential_evolution, dual_annealing)
    for name in inspect.signature(one).parameters
}
OURS = "pop_size|max_iter|max_evals|patience|progress|x0|method|workers"


def bowl(x, centre=1):
    return np.sum((x - centre) ** 2)


@pytest.mark.parametrize("name", sorted(THEIRS - SHARED))
def test_the_error_for_a_scipy_keyword_names_ours(name):
    with pytest.raises(TypeError, match=f"{name}.*({OURS})"):
        wolfcore.minimize(pytest.fail, BOX, **{name: 1})


def test_a_callback_of_scipys_form_is_refused_before_any_evaluation():
    with pytest.raises(TypeError, match=r"callback\(result\)"):
        wolfcore.minimize(pytest.fail, BOX, callback=lambda x, f, context: False)


def test_a_result_is_read_like_a_mapping():
    result = GWO().minimize(bowl, BOX, max_iter=2)
    assert result["x"] is result.x
    assert dict(result)["nfev"] == result.get("nfev") == 60
    assert "fun" in result
    assert result.get("jac") is None
    with pytest.raises(KeyError):
        result["jac"]


def test_a_list_of_args_is_unpacked_only_if_it_cannot_be_one_argument():
    options = {"args": [2, 7], "x0": [2, 2, 2], "max_evals": 1}
    assert GWO().minimize(lambda x, centre, floor: bowl(x, centre) + floor, BOX, **options).fun == 7
    assert GWO().minimize(lambda x, both: sum(both), BOX, **options).fun == 9
    assert (
        wolfcore.least_squares(lambda x, centre, gap: x - centre + gap, BOX, **options).fun == 147
    )
    with pytest.raises(TypeError, match="args must be a tuple"):
        GWO().minimize(lambda x, a, b, c: 0, BOX, **options)


@pytest.mark.needs_real_variables
def test_all_start_points_are_evaluated_however_many(algorithm, tmp_path):
    starts, seen = np.random.default_rng(1).uniform(-5, 5, (130, 3)), []
    starts[100] = 1

    def cost(x):
        seen.append(x.tolist())
        return bowl(x)

    options = {"x0": starts, "max_evals": 400, "seed": 1}
    result = algorithm.minimize(cost, BOX, checkpoint=tmp_path / "run.wolf", **options)
    assert seen[:130] == starts.tolist()
    assert (result.fun, result.nfev) == (0, 400)
    assert wolfcore.load(tmp_path / "run.wolf").result().fun == 0


def test_the_best_start_points_become_the_pack():
    starts = np.random.default_rng(1).uniform(-5, 5, (50, 3))
    pack = GWO(10).minimize(bowl, BOX, x0=starts, max_iter=1).population
    assert pack.tolist() == sorted(starts.tolist(), key=lambda x: bowl(np.array(x)))[:10]


class Tracked:
    """Behaves as a torch tensor with a gradient."""

    def __init__(self, value):
        self.value = value

    def __array__(self, *_, **__):
        raise RuntimeError("Can't call numpy() on Tensor that requires grad.")

    def __float__(self):
        return float(self.value)


class Counted:
    def __index__(self):
        return 2


@pytest.mark.parametrize("two", [Tracked(2), Counted(), Decimal(2), Fraction(2), np.array([2.0])])
def test_what_float_reads_is_a_value(two):
    assert GWO().minimize(lambda x: two, BOX, max_evals=1).fun == 2
    result = GWO().minimize(lambda x: Outcome(two, inequalities=[two]), BOX, max_evals=1)
    assert (result.fun, result.inequalities.tolist()) == (2, [2])


def test_a_schedule_that_patience_cuts_short_gets_a_warning():
    wide = [(-100, 100)] * 30
    with pytest.warns(UserWarning, match="patience ended VAGWO.*default method"):
        VAGWO().minimize(bowl, wide, max_iter=1000, patience=50, seed=1)
    assert wolfcore.minimize(bowl, wide, patience=50, seed=1).fun < 1e-6


def test_a_run_that_misses_an_equality_points_to_the_default():
    weights = wolfcore.Equality(lambda x: x.sum() - 1, tol=1e-12)
    result = VAGWO().minimize(bowl, BOX, constraints=weights, max_iter=20, seed=1)
    assert not result.success
    assert "default method" in result.message
