"""on_error="skip" without workers."""

import math

import numpy as np
import pytest
from workers_support import fingerprint, run

from wolfcore import GWO, Interrupted


def test_a_failure_ranks_like_nan_and_is_counted(algorithm):
    failed = []

    def fragile(x):
        if x[0] > 0:
            failed.append(OSError(len(failed)))
            raise failed[-1]
        return x @ x

    result = run(algorithm, fragile, on_error="skip", max_evals=300)
    with_nan = run(algorithm, lambda x: math.nan if x[0] > 0 else x @ x, max_evals=300)
    assert fingerprint(result)[0][:-1] == fingerprint(with_nan)[0][:-1]
    assert result.success
    assert result.nfail == len(failed) > 0
    assert result.first_error is failed[0]
    assert f"{len(failed)} of 300 evaluations failed" in result.message


@pytest.mark.parametrize("layout", [{}, {"batched": True}, {"vectorized": True}])
def test_a_run_in_which_everything_failed_is_no_success(algorithm, layout):
    with pytest.warns(match="first 20 evaluations have all failed with ZeroDivisionError"):
        result = run(algorithm, lambda x: 1 / 0, on_error="skip", **layout)
    assert not result.success
    assert result.nfail == result.nfev > 0
    assert isinstance(result.first_error, ZeroDivisionError)


def test_a_failing_constraint_fails_its_point():
    result = run(GWO(), lambda x: x[0], constraints=lambda x: -math.sqrt(x[0]), on_error="skip")
    assert result.success
    assert result.nfail > 0
    assert result.x[0] >= 0


def test_a_failing_batch_fails_all_its_points():
    batches = []

    def second_fails(points):
        batches.append(points)
        return points[:, 0] + 1 / (len(batches) - 2)

    result = run(GWO(), second_fails, batched=True, on_error="skip")
    assert result.nfail == 30
    assert np.isnan(result.history.mean).tolist() == [False, True, False, False, False]


def test_ctrl_c_is_not_skipped():
    def interrupted(x):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted):
        run(GWO(), interrupted, on_error="skip")
