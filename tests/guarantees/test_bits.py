"""On many bits: the guarantees whose usual tests need points between two values, and the budget."""

import numpy as np
import pytest
from run_helpers import Recorder, ask_and_tell, bits

from wolfcore import Binary, Status
from wolfcore._algorithms.registry import ALL_ALGORITHMS

pytestmark = pytest.mark.parametrize("algorithm", ALL_ALGORITHMS.values(), ids=ALL_ALGORITHMS)

GOAL = np.arange(21) % 3 == 0
BITS = [Binary()] * len(GOAL)


def wrong_bits(x):
    return float(np.sum(x != GOAL))


def test_the_answer_is_true_and_repeats_with_its_seed(algorithm):
    seen, options = Recorder(wrong_bits), {"max_evals": 203, "seed": 1}
    result = algorithm.minimize(seen, BITS, **options)
    assert np.isin(seen.points, [0, 1]).all()
    assert result.nfev == len(seen.points) == 203
    assert result.fun == min(seen.values) == wrong_bits(result.x)
    assert bits(ask_and_tell(algorithm.start(BITS, **options), wrong_bits)) == bits(result)


def test_one_bit(algorithm):
    assert algorithm.maximize(sum, [Binary()], max_evals=100, seed=1).x.tolist() == [1]


def test_starting_points_are_evaluated_unchanged_and_first(algorithm):
    seen, starts = Recorder(wrong_bits), [~GOAL, GOAL]
    assert algorithm.minimize(seen, BITS, x0=starts, max_evals=100, seed=1).fun == 0
    assert np.array_equal(seen.points[:2], starts)


def test_target(algorithm):
    result = algorithm.minimize(wrong_bits, BITS, target=6, max_evals=10_000, seed=1)
    assert (result.status, result.fun <= 6) == (Status.TARGET, True)
    assert np.all(result.history.best[:-1] > 6)
