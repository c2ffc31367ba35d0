"""Where workers meet other libraries: BLAS, numba, multiprocessing, functools and Windows."""

import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import connection

import numpy as np
import pytest
import threadpoolctl
from workers_support import BOX, run, same_as_serial, uneven_sphere

from wolfcore import GWO
from wolfcore._evaluation.pools import processes, thread_limits


def output_of(script, folder, **variables):
    (folder / "script.py").write_text(script)
    done = subprocess.run(
        [sys.executable, "script.py"],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


DAEMON_SCRIPT = """
import functools, multiprocessing, wolfcore

@functools.cache
def square(n):
    return n and square(n - 1) + 2 * n - 1

def solve(workers):
    cost = lambda x: square(int(x[0])) + x[1]
    return wolfcore.GWO().minimize(cost, [(0, 9)] * 2, max_iter=2, workers=workers, seed=1).fun

if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        print(*pool.map(solve, [1, 2]))
"""


def test_workers_run_inside_a_pool_and_get_a_cached_function_of_the_script(tmp_path):
    serial, spread = output_of(DAEMON_SCRIPT, tmp_path)
    assert serial == spread


@pytest.fixture
def unset_threads(monkeypatch):
    for name in thread_limits._THREAD_VARIABLES:
        monkeypatch.delenv(name, raising=False)


def blas_threads():
    return lambda x: max(one["num_threads"] for one in threadpoolctl.threadpool_info())


def test_workers_share_the_cores_unless_the_user_has_chosen(unset_threads, monkeypatch):
    share = max(1, thread_limits.core_count() // 2)
    assert run(GWO(), blas_threads(), max_evals=2, workers=2).fun == share
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    chosen = lambda x: int(os.environ["OPENBLAS_NUM_THREADS"])  # noqa: E731
    assert run(GWO(), chosen, max_evals=2, workers=2).fun == 3


def test_the_processes_of_an_executor_share_the_cores_only_during_a_call(unset_threads, spawn):
    with ProcessPoolExecutor(thread_limits.core_count(), spawn) as executor:
        before = executor.submit(threadpoolctl.threadpool_info).result()
        assert run(GWO(), blas_threads(), max_evals=1, workers=executor).fun == 1
        executor.submit(np.zeros, 1).result()
        after = executor.submit(threadpoolctl.threadpool_info).result()
    assert all(one in after for one in before)


def test_a_wait_never_takes_more_pipes_than_the_system_allows(monkeypatch):
    def limited(pipes, seconds=None, wait=connection.wait):
        assert len(pipes) == 1
        return wait(pipes, seconds)

    monkeypatch.setattr(processes, "_MOST_PIPES_A_WAIT", 1)
    monkeypatch.setattr(connection, "wait", limited)
    same_as_serial(2, uneven_sphere())


def test_an_error_ends_busy_workers_without_any_outside_program(monkeypatch, tmp_path):
    def cost(x):
        try:
            (tmp_path / "first").touch(exist_ok=False)
        except FileExistsError:
            raise ZeroDivisionError from None
        time.sleep(600)

    monkeypatch.setenv("PATH", "")
    with pytest.raises(ZeroDivisionError):
        run(GWO(), cost, workers=2)


NUMBA_SCRIPT = """
from concurrent.futures import ThreadPoolExecutor
import numba, wolfcore

@numba.njit(parallel=True, nogil=True)
def inner(x):
    total = 0
    for k in numba.prange(200_000):
        total += int(x[0] * k) % 7
    return total

outer = numba.njit(nogil=True)(lambda x: inner(x))

def solve(fun, workers):
    return wolfcore.GWO().minimize(fun, [(0, 1)], max_iter=3, seed=1, workers=workers).fun

with ThreadPoolExecutor(2) as threads:
    print(*[solve(fun, threads) for fun in (inner, outer, lambda x: inner(x))], solve(inner, 1))
try:
    solve(outer, 2)
except ValueError as error:
    print("parallel=True" in str(error))
"""


@pytest.mark.slow
def test_numbas_own_threads_do_not_abort_the_process(tmp_path):
    pytest.importorskip("numba")
    *values, refused = output_of(NUMBA_SCRIPT, tmp_path, NUMBA_THREADING_LAYER="workqueue")
    assert len(set(values)) == 1
    assert refused == "True"


def test_a_numba_that_has_changed_inside_gets_plain_calls(monkeypatch):
    numba = pytest.importorskip("numba")
    monkeypatch.setitem(sys.modules, "numba.core.runtime._nrt_python", None)
    monkeypatch.delitem(sys.modules, "wolfcore._evaluation.numba_bridge", raising=False)

    def first(x, size):
        if x[0] > 4:
            raise ValueError("too far")
        return x[0]

    expected = run(GWO(), first, args=(4,), on_error="skip")
    forms = {numba.njit(first): (4,), numba.cfunc("f8(CPointer(f8), i8)")(first): ()}
    for fun, args in forms.items():
        with pytest.warns(RuntimeWarning, match="calls the function from Python"):
            result = run(GWO(), fun, BOX, args=args, on_error="skip")
        assert (result.fun, result.nfail) == (expected.fun, expected.nfail)
        assert result.nfail > 0


@pytest.mark.parametrize("wrong", [lambda x: (x[0] + x[1],), lambda x: (x[0] + 10 * x[1],)])
def test_a_bridge_that_gives_a_wrong_value_or_drops_an_exception_is_not_used(monkeypatch, wrong):
    numba = pytest.importorskip("numba")
    from wolfcore._evaluation import numba_bridge

    monkeypatch.setattr(numba_bridge, "_probe", wrong)
    monkeypatch.setattr(numba_bridge, "passes_self_test", numba_bridge.passes_self_test.__wrapped__)
    with pytest.warns(RuntimeWarning, match="wrong answer.*calls the function from Python"):
        result = run(GWO(), numba.njit(lambda x: x[0]), BOX)
    assert result.fun == result.x[0]
