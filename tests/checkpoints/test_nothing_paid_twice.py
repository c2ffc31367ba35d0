"""An evaluation that has finished is never repeated, whatever has ended the run."""

import ctypes
import os
import random
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import wolfcore
from checkpoints.common import BOX, finish, outcome, ripples, start_python
from checkpoints.paying import METHODS, OPTIONS, cost
from wolfcore import GWO

pytestmark = pytest.mark.filterwarnings("ignore:.* seems to have changed")
KILLS = 2


def calls_in(folder):
    path = folder / "calls.txt"
    return path.read_text().splitlines() if path.exists() else []


@pytest.mark.parametrize(
    ("method", "workers", "flags"),
    [
        ("gwo", 1, []),
        ("auto", 1, ["log"]),
        ("gwo", 3, ["log"]),
        ("auto", 3, ["log", "asynchronous"]),
    ],
)
def test_a_killed_run_repeats_only_what_was_under_way(tmp_path, method, workers, flags):
    for calls in sorted(random.Random(workers).sample(range(5, 90), KILLS)):
        process = start_python("paying", tmp_path, method, workers, *flags)
        while len(calls_in(tmp_path)) < calls and process.poll() is None:
            time.sleep(0.001)
        process.kill()
        finish(process)
    assert finish(start_python("paying", tmp_path, method, workers, *flags)) == (0, "")

    result = wolfcore.load(tmp_path / "run.wolf").result()
    # An executor's worker takes its next point while the reply is on its way.
    under_way = 1 if workers == 1 else 2 * workers
    assert result.nfev == 120 <= len(calls_in(tmp_path)) <= 120 + KILLS * under_way
    if "asynchronous" not in flags:
        assert outcome(result) == outcome(METHODS[method].minimize(cost, BOX, **OPTIONS))
    if "log" in flags:
        log = wolfcore.load_log(tmp_path / "runs.csv")
        assert len(set(log["id"])) == len(log) == 120
        assert sorted(log["value"]) == sorted(result.evaluations["value"])
    assert not (tmp_path / "run.wolf.journal").exists()


class SlowFirstPoint:
    """The point at 0 waits for the 19 others of its batch, and then fails once."""

    def __init__(self, error):
        self._error, self._rest_done, self.calls = [error], threading.Event(), []

    def __call__(self, x):
        if not x.any() and self._error:
            self._rest_done.wait(60)
            raise self._error.pop()
        self.calls.append(x)
        return ripples(x)

    def release(self):
        self._rest_done.set()


@pytest.mark.parametrize("resumed_with", [{}, {"workers": map}, {"batched": True}])
@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_points_that_finished_behind_a_slow_one_are_kept(tmp_path, error, resumed_with):
    fun, log = SlowFirstPoint(error()), tmp_path / "runs.csv"
    options = {"x0": [0, 0, 0], "max_evals": 50, "seed": 1}
    files = {"checkpoint": tmp_path / "run.wolf", "log": log}

    def release_once_logged():
        while not log.exists() or log.read_text().count("\n") < 20:
            time.sleep(0.005)
        fun.release()

    threading.Thread(target=release_once_logged, daemon=True).start()
    with ThreadPoolExecutor(2) as pool, pytest.raises(error) as caught:
        GWO(20).minimize(fun, BOX, workers=pool, **options, **files)
    best = min(map(ripples, fun.calls))
    stored = wolfcore.load(files["checkpoint"]).result()
    for result in [stored, getattr(caught.value, "result", stored)]:
        assert (result.nfev, result.fun, len(result.evaluations)) == (19, best, 19)

    again = (lambda rows: [fun(x) for x in rows]) if "batched" in resumed_with else fun
    result = GWO(20).minimize(again, BOX, **options, **files, **resumed_with)
    assert len(fun.calls) == 50
    assert outcome(result) == outcome(GWO(20).minimize(ripples, BOX, **options))
    assert wolfcore.load_log(log)["id"].tolist() == list(range(50))


def copy_at_call(count, folder, copy, calls):
    def fun(x):
        if len(calls) == count:
            shutil.copytree(folder, copy)
        calls.append(tuple(x))
        return ripples(x)

    return fun


@pytest.fixture
def killed(tmp_path):
    """The files of a run of 100 evaluations at its 34th, and the points before that."""
    (live := tmp_path / "live").mkdir()
    calls, files = [], {"checkpoint": live / "run.wolf", "log": live / "runs.csv"}
    fun = copy_at_call(33, live, tmp_path / "copy", calls)
    GWO(10).minimize(fun, BOX, max_evals=100, seed=1, **files)
    return {name: tmp_path / "copy" / path.name for name, path in files.items()}, calls[:33]


@pytest.mark.parametrize("max_evals", [35, 300])
def test_under_another_budget_the_journal_still_counts(killed, max_evals):
    (files, before), calls = killed, []
    fun = copy_at_call(None, None, None, calls)
    result = GWO(10).minimize(fun, BOX, max_evals=max_evals, seed=1, **files)
    assert result.nfev == max_evals == 33 + len(calls) == len(wolfcore.load_log(files["log"]))
    assert result.fun == ripples(np.array(before + calls)).min()


def test_a_torn_journal_costs_its_last_evaluation_and_no_row_comes_twice(killed):
    (files, _), calls = killed, []
    journal = files["checkpoint"].with_suffix(".wolf.journal")
    journal.write_bytes(journal.read_bytes()[:-5])
    GWO(10).minimize(copy_at_call(None, None, None, calls), BOX, max_evals=100, seed=1, **files)
    assert len(calls) == 68
    assert wolfcore.load_log(files["log"])["id"].tolist() == list(range(100))


def test_the_journal_of_a_deleted_checkpoint_is_not_used(killed):
    (files, _), calls = killed, []
    files["checkpoint"].unlink()
    fun = copy_at_call(None, None, None, calls)
    GWO(10).minimize(fun, BOX, max_evals=100, seed=1, checkpoint=files["checkpoint"])
    assert len(calls) == 100


def test_another_run_may_use_the_log_in_between(killed):
    files, _ = killed
    GWO(10).minimize(ripples, BOX, max_evals=20, seed=2, log=files["log"])
    GWO(10).minimize(ripples, BOX, max_evals=100, seed=1, **files)
    log = wolfcore.load_log(files["log"])
    assert len(set(log["id"])) == len(set(log["x0"] + 7 * log["x1"])) == len(log) == 120


def test_a_slow_compiled_function_has_a_journal_too(tmp_path):
    (live := tmp_path / "live").mkdir()
    calls = []
    inner = copy_at_call(15, live, tmp_path / "copy", calls)

    @ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double))
    def slow(size, x):
        time.sleep(0.001)
        return inner(np.array(x[:size]))

    GWO(10).minimize(slow, BOX, max_evals=20, seed=1, checkpoint=live / "run.wolf")
    assert wolfcore.load(tmp_path / "copy" / "run.wolf").result().nfev == 15
    assert os.listdir(live) == ["run.wolf"]
