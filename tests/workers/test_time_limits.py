"""`max_time` with workers, and `eval_timeout`."""

import ctypes
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from workers_support import BOX, callers, fingerprint, gone, logged, run, start_script, wait_until

import wolfcore
from wolfcore import GWO, Status


@pytest.mark.parametrize("asynchronous", [False, True])
@pytest.mark.parametrize("kind", ["processes", "thread_executor", "dask_client"])
def test_no_evaluation_begins_after_max_time(kind, asynchronous, request, tmp_path):
    workers, log, mark = request.getfixturevalue(kind), tmp_path / "log", tmp_path / "mark"
    run(GWO(), sum, workers=workers, max_evals=4)

    def slows_down(x):
        if mark.exists():
            time.sleep(1.5)
        return x @ x

    options = {"workers": workers, "asynchronous": asynchronous, "max_time": 1.5}
    slowly = lambda result: mark.touch() if result.nit == 2 else None  # noqa: E731
    result = GWO().minimize(logged(log, slows_down), BOX, callback=slowly, **options)
    assert result.status is Status.MAX_TIME
    # One slow evaluation uses up the time, so no worker begins a second.
    assert result.nfev == len(callers(log)) <= 60 + 2 * 3


def test_a_slow_callback_is_not_followed_by_an_evaluation():
    result = GWO().minimize(sum, BOX, max_time=0.2, callback=lambda _: time.sleep(0.25))
    assert result.nfev <= 30


def test_the_points_that_max_time_left_out_are_evaluated_after_resuming(tmp_path, thread_executor):
    seen, slow = [], []

    def cost(x):
        seen.append(x.tobytes())
        time.sleep(sum(slow))
        return x @ x

    options = {"checkpoint": tmp_path / "run.wolf", "max_iter": 4, "max_evals": None}
    hasty = {"max_time": 0.5, "callback": lambda result: slow.append(0.5 * (result.nit == 2))}
    assert run(GWO(), cost, workers=thread_executor, **options, **hasty).nfev == len(seen) < 90
    slow.clear()
    result = run(GWO(), cost, **options)
    assert result.nfev == len(seen) == 120
    assert result.fun == run(GWO(), cost, max_iter=4, max_evals=None).fun


@pytest.mark.parametrize("asynchronous", [False, True])
def test_max_time_ends_a_run_on_a_cluster_without_workers(empty_dask_client, asynchronous):
    options = {"workers": empty_dask_client, "asynchronous": asynchronous}
    result = GWO().minimize(sum, BOX, max_time=0.3, **options)
    assert (result.status, result.nfev, result.success) == (Status.MAX_TIME, 0, False)


def hanging(log):
    """Hangs on a tenth of the box: in Python, in C with the GIL held, or in programs."""

    def cost(x):
        if x[0] > 4:
            way = len(log.read_text().split("way")) % 3 if log.exists() else 0
            with open(log, "a") as file:
                print(os.getpid(), "way", file=file)
            if way == 0:
                # One program loses its parent, and the other leaves the process group.
                subprocess.run(f"sleep 600 & echo $! >> {log}", shell=True)
                subprocess.run(f"echo $$ >> {log}; sleep 600", shell=True, start_new_session=True)
            elif way == 1:
                ctypes.PyDLL(None).sleep(600)
            while True:
                time.sleep(0.01)
        return x @ x

    return cost


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
@pytest.mark.parametrize(
    "kind", [None, "processes", pytest.param("dask_client", marks=pytest.mark.slow)]
)
def test_a_hung_evaluation_is_ended_with_its_programs(kind, request, tmp_path):
    workers, log = kind and request.getfixturevalue(kind), tmp_path / "log"
    starts = {"x0": [[4.5, 0], [4.5, 1], [4.5, 2]], "bounds": [(-5, 5)] * 2}
    result = run(GWO(pop_size=8), hanging(log), eval_timeout=1, workers=workers, **starts)
    failing = lambda x: 1 / 0 if x[0] > 4 else x @ x  # noqa: E731
    expected = run(GWO(pop_size=8), failing, on_error="skip", **starts)
    assert fingerprint(result)[0] == fingerprint(expected)[0]
    assert result.nfail >= 3
    assert result.fun < 1e-2
    assert isinstance(result.first_error, TimeoutError)
    wait_until(lambda: all(map(gone, callers(log))))


def test_a_timeout_error_of_the_objectives_own_still_ends_the_run():
    def cost(x):
        raise TimeoutError("mine")

    with pytest.raises(TimeoutError, match="mine"):
        run(GWO(), cost, eval_timeout=60)


HUNG_SCRIPT = """
import ctypes, os, subprocess, wolfcore

def cost(x):
    program = subprocess.Popen(["sleep", "600"])
    with open("busy", "a") as log:
        log.write(f"{os.getpid()}\\n{program.pid}\\n")
    ctypes.PyDLL(None).sleep(600)

wolfcore.GWO().minimize(cost, [(-5, 5)], eval_timeout=600, asynchronous=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends C code whose parent is killed")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_no_process_outlives_a_run_that_is_interrupted_or_killed(tmp_path, how):
    with start_script(HUNG_SCRIPT, tmp_path) as script:
        wait_until(lambda: len(callers(tmp_path / "busy")) == 2)
        script.send_signal(getattr(signal, how))
        script.communicate(timeout=60)
    wait_until(lambda: all(map(gone, callers(tmp_path / "busy"))))


def test_eval_timeout_is_refused_where_nothing_can_be_ended(thread_executor):
    for workers in (thread_executor, map):
        with pytest.raises(ValueError, match="eval_timeout.*workers=8"):
            run(GWO(), sum, workers=workers, eval_timeout=1)
    kind = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_double), ctypes.c_int)
    with pytest.raises(TypeError, match="eval_timeout.*inside a Python objective"):
        run(GWO(), kind(lambda x, n: 0.0), eval_timeout=1)


@pytest.mark.parametrize("seconds", [0, -1, np.inf, np.nan, "1"])
def test_a_bad_eval_timeout_is_refused(seconds):
    with pytest.raises((ValueError, TypeError), match="eval_timeout"):
        wolfcore.minimize(sum, BOX, eval_timeout=seconds)
