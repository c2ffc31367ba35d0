"""Ctrl-C acts inside a long step of SQP, and the run can go on as if nothing had happened."""

import os
import subprocess
import time

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

import wolfcore

DIM, ROWS = 450, 2000


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the objective .*seems to have changed")
@pytest.mark.skipif(os.name != "posix", reason="sends itself SIGINT")
def test_ctrl_c_leaves_a_step_that_is_then_made_again(tmp_path):
    rng = np.random.default_rng(0)
    walls = LinearConstraint(rng.normal(size=(ROWS, DIM)), -np.inf, 1)
    pull, calls, signal_at, senders = rng.normal(size=DIM), [], [], []

    def tilt(x):
        calls.append(time.process_time())
        if len(calls) in signal_at:
            senders.append(subprocess.Popen(["sh", "-c", f"sleep 0.2; kill -INT {os.getpid()}"]))
        return pull @ x

    def run(**options):
        calls.clear()
        bounds, start = [(-5, 5)] * DIM, np.ones(DIM)
        return wolfcore.minimize(
            tilt, bounds, constraints=walls, x0=start, max_evals=DIM + 3, seed=1, **options
        )

    whole = run()
    step, last_probe = np.diff(calls).max(), 1 + np.diff(calls).argmax()
    signal_at.append(last_probe)
    with pytest.raises(wolfcore.Interrupted) as caught:
        run()
    # Relative to the step itself, so that the speed of the machine does not matter.
    assert time.process_time() - calls[-1] < step / 2
    assert caught.value.result.nfev == last_probe

    with pytest.raises(wolfcore.Interrupted):
        run(checkpoint=tmp_path / "run.ckpt")
    signal_at.clear()
    assert run(checkpoint=tmp_path / "run.ckpt").population.tolist() == whole.population.tolist()
    assert [sender.wait() for sender in senders] == [0, 0]
