"""The stop rules, callbacks and Ctrl-C."""

import itertools
import math
import os
import signal
import threading

import numpy as np
import pytest
from run_helpers import BOX, Recorder, bowl

from wolfcore import AGWO, FSGWO, GBO, GWO, IGBO, VAGWO, Interrupted, Status, problems

ENDLESS = 10**12


@pytest.mark.parametrize("kind", [GWO, VAGWO, AGWO, FSGWO, GBO, IGBO])
def test_an_iteration_evaluates_one_pack(kind):
    result = kind(pop_size=13).minimize(bowl, BOX, max_iter=7)
    assert (result.nit, result.nfev, result.population.shape) == (7, 91, (13, 3))


@pytest.mark.parametrize(("kind", "evaluations"), [(GWO, 15_000), (VAGWO, 30_000), (FSGWO, 40_000)])
def test_without_a_budget_the_papers_applies(kind, evaluations):
    result = kind().minimize(problems.get("sphere", 4))
    assert result.nfev == evaluations
    assert "default budget" in result.message


def test_the_first_rule_met_ends_the_run(algorithm):
    result = algorithm.minimize(bowl, BOX, max_iter=3, max_evals=ENDLESS, max_time=1e6)
    assert (result.status, result.nit) == (Status.MAX_ITER, 3)
    result = algorithm.minimize(bowl, BOX, max_iter=ENDLESS, max_evals=3)
    assert (result.status, result.nfev, len(result.population)) == (Status.MAX_EVALS, 3, 3)


@pytest.mark.needs_real_variables
def test_target(algorithm):
    # AOA can hardly move a variable whose range is symmetric, as the manual says.
    target = 2.0 if algorithm._name == "aoa" else 1.2
    result = algorithm.minimize(bowl, BOX, target=target, max_evals=10_000, seed=1)
    assert result.status == Status.TARGET
    assert result.fun <= target
    assert np.all(result.history.best[:-1] > target)


def test_patience(algorithm):
    result = algorithm.minimize(lambda x: 1.0, BOX, patience=4, max_evals=10_000)
    assert (result.status, result.nit) == (Status.PATIENCE, 5)


def test_max_time_alone(algorithm):
    # Ever lower values keep an algorithm from stopping itself.
    countdown = itertools.count(step=-1)
    result = algorithm.minimize(lambda x: next(countdown), BOX, max_time=0.03)
    assert result.status == Status.MAX_TIME
    assert result.elapsed >= 0.03


def test_a_schedule_runs_over_the_budget_given():
    expected = [2 * (1 - t / 10) for t in range(9)]
    for budget in ({"max_iter": 10}, {"max_evals": 300}):
        assert GWO().minimize(bowl, BOX, **budget).history.a[1:] == pytest.approx(expected)


def test_a_callback_sees_each_iteration_and_may_keep_it(algorithm):
    seen = []
    result = algorithm.minimize(bowl, BOX, max_evals=333, callback=seen.append)
    assert [so_far.nit for so_far in seen] == list(range(1, result.nit + 1))
    assert [so_far.fun for so_far in seen] == result.history.best.tolist()
    assert all(bowl(so_far.x) == so_far.fun for so_far in seen)


def stop_by_raising(so_far):
    if so_far.nit == 3:
        raise StopIteration


@pytest.mark.parametrize("callback", [lambda so_far: so_far.nit == 3, stop_by_raising])
def test_a_callback_ends_the_run(algorithm, callback):
    result = algorithm.minimize(bowl, BOX, callback=callback)
    assert (result.status, result.nit, result.success) == (Status.CALLBACK, 3, True)


def test_ctrl_c_in_an_objective_keeps_every_finished_evaluation(algorithm):
    def interrupted(x):
        if len(seen.values) == 77:
            raise KeyboardInterrupt
        return bowl(x)

    seen = Recorder(interrupted)
    with pytest.raises(Interrupted) as caught:
        algorithm.minimize(seen, BOX)
    result = caught.value.result
    assert isinstance(caught.value, KeyboardInterrupt)
    assert (result.status, result.nfev, result.fun) == (Status.INTERRUPTED, 77, min(seen.values))


@pytest.mark.skipif(os.name != "posix", reason="sends itself a signal")
def test_ctrl_c_reaches_a_compiled_run(algorithm):
    # The timer's thread runs only if the loop has released the GIL. Noise keeps AGWO going.
    problem = problems.get("noisy_quartic", 200)
    if isinstance(algorithm, AGWO):
        algorithm = AGWO(delta=0, three_point=algorithm.three_point)
    timer = threading.Timer(0.25, os.kill, (os.getpid(), signal.SIGINT))
    try:
        with pytest.raises(Interrupted) as caught:
            timer.start()
            algorithm.minimize(problem, max_evals=ENDLESS, history=False)
    finally:
        timer.cancel()
    assert caught.value.result.nfev > 0
    assert math.isfinite(caught.value.result.fun)
