"""`workers` as a count, and pools that break."""

import importlib
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import joblib
import psutil
import pytest
from workers_support import BOX, callers, fingerprint, gone, logged, run, start_script, wait_until

import wolfcore
from wolfcore import FSGWO, GBO, GWO, IGBO, WorkerError, problems


def dies_after(mark, death):
    def cost(x):
        if mark.exists():
            death()
        return x @ x

    return cost


@pytest.mark.parametrize("on_error", ["raise", "skip"])
@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_dead_worker_is_an_error_with_the_best_point_so_far(tmp_path, on_error):
    mark = tmp_path / "mark"
    cost = dies_after(mark, lambda: os.kill(os.getpid(), signal.SIGKILL))
    options = {"checkpoint": tmp_path / "run.wolf", "on_error": on_error}
    with pytest.raises(WorkerError, match="killed by signal 9") as caught:
        run(GWO(), cost, workers=2, callback=lambda _: mark.touch(), **options)
    result = caught.value.result
    assert (result.nfev, result.fun) == (30, result.x @ result.x)
    mark.unlink()
    assert fingerprint(run(GWO(), cost, **options)) == fingerprint(run(GWO(), cost))


def test_a_dead_worker_of_an_executor_is_the_same_error(tmp_path, spawn):
    mark = tmp_path / "mark"
    cost = dies_after(mark, lambda: os._exit(3))
    with ProcessPoolExecutor(1, spawn) as executor:
        with pytest.raises(WorkerError, match="broke down") as caught:
            run(GWO(), cost, workers=executor, callback=lambda _: mark.touch())
        with pytest.raises(WorkerError, match="broke down"):
            run(GWO(), cost, workers=executor.map)
    assert caught.value.result.nfev == 30


def test_an_executor_that_is_shut_down_gives_the_best_point_so_far():
    with ThreadPoolExecutor(2) as executor, pytest.raises(WorkerError, match="shutdown") as caught:
        run(GWO(), sum, workers=executor, callback=lambda _: executor.shutdown())
    assert caught.value.result.nfev == 30


INTERRUPTED_SCRIPT = """
import os, subprocess, sys, time
import wolfcore

def cost(x):
    if os.path.exists("slow"):
        program = subprocess.Popen(["sleep", "600"], start_new_session=True)
        with open("busy", "a") as log:
            log.write(f"{os.getpid()}\\n{program.pid}\\n")
        program.wait()
    return x @ x

try:
    wolfcore.GWO().minimize(cost, [(-5, 5)] * 4, max_evals=130, seed=5, workers=2,
                            checkpoint="run.wolf", callback=lambda _: open("slow", "w").close())
except wolfcore.Interrupted as interrupt:
    print(interrupt.result.nfev, flush=True)
    sys.stdin.read()
"""


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_leaves_nothing_busy_and_saves_the_checkpoint(tmp_path):
    with start_script(INTERRUPTED_SCRIPT, tmp_path) as script:
        wait_until(lambda: len(callers(tmp_path / "busy")) == 4)
        os.killpg(script.pid, signal.SIGINT)
        assert script.stdout.readline() == "30\n"
        wait_until(lambda: all(map(gone, callers(tmp_path / "busy"))))
        # A program that was left running would hold the pipes open.
        assert script.communicate(timeout=60) == ("", "")
    assert wolfcore.load(tmp_path / "run.wolf").result().nfev == 30
    resumed = run(GWO(), lambda x: x @ x, checkpoint=tmp_path / "run.wolf")
    assert fingerprint(resumed) == fingerprint(run(GWO(), lambda x: x @ x))


IDLE_SCRIPT = """
import os, sys
import wolfcore

def cost(x):
    print(os.getpid())
    return x[0]

wolfcore.GWO().minimize(cost, [(0, 1)], max_evals=2, workers=2)
print("done", flush=True)
sys.stdin.read()
"""


@pytest.mark.parametrize("killed", [False, True])
def test_workers_end_with_their_parent(tmp_path, killed):
    with start_script(IDLE_SCRIPT, tmp_path) as script:
        lines = "".join(iter(script.stdout.readline, "done\n"))
        workers = psutil.Process(script.pid).children()
        assert sum(str(worker.pid) in lines for worker in workers) == 2
        if killed:
            script.kill()
        script.communicate(timeout=30)
    wait_until(lambda: all(gone(worker.pid) for worker in workers), seconds=30)


def test_workers_serve_again_until_their_code_or_folder_changes(tmp_path, monkeypatch):
    source = tmp_path / "edited_objective.py"
    source.write_text("def cost(x): return 1.0\n")
    os.utime(source, (0, time.time() - 10))
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("edited_objective")

    def solve(name):
        result = run(GWO(), logged(tmp_path / name, module.cost), max_evals=2, workers=2)
        return result.fun, set(callers(tmp_path / name))

    value, first = solve("first")
    assert solve("second") == (value, first) == (1.0, first)
    source.write_text("def cost(x): return 22.0\n")
    importlib.reload(module)
    value, third = solve("third")
    assert value == 22.0
    monkeypatch.chdir(tmp_path)
    assert not solve("fourth")[1] & third
    del sys.modules["edited_objective"]


def test_a_function_that_a_worker_cannot_load_gives_the_reason():
    class Unloadable:
        def __reduce__(self):
            return importlib.import_module, ("no_such_module_here",)

    with pytest.raises(ModuleNotFoundError, match="no_such_module_here"):
        run(GWO(), lambda x, _: x[0], args=(Unloadable(),), workers=2)


def test_problems_run_on_threads(algorithm):
    problem = problems.get("rastrigin", dim=6)
    results = [run(algorithm, problem, None, max_evals=900, workers=n) for n in (None, 3, -1)]
    assert fingerprint(results[0]) == fingerprint(results[1]) == fingerprint(results[2])


def test_threads_need_no_pickle(thread_executor):
    for workers in (thread_executor, thread_executor.map, map):
        args = [], threading.Lock()
        result = run(GWO(), lambda x, seen, _: seen.append(x) or 0, args=args, workers=workers)
        assert result.nfev == len(args[0])


def test_a_map_on_this_thread_stops_at_ctrl_c():
    seen = []

    def cost(x):
        seen.append(x)
        if len(seen) == 35:
            raise KeyboardInterrupt
        return 0.0

    with pytest.raises(wolfcore.Interrupted):
        run(GWO(), cost, workers=lambda function, items: [function(item) for item in items])
    assert len(seen) == 35


@pytest.mark.parametrize(
    ("algorithm", "option"),
    [(GBO(), "block_size"), (IGBO(), "block_size"), (FSGWO(updating="immediate"), "deferred")],
)
def test_an_algorithm_of_one_point_at_a_time_names_the_option(algorithm, option):
    with pytest.warns(UserWarning, match=f"one point at a time.*{option}") as caught:
        algorithm.minimize(sum, BOX, max_evals=5, workers=map)
    assert caught[0].filename == __file__
    algorithm.minimize(sum, BOX, max_evals=5, workers=1)


@pytest.mark.parametrize(
    ("workers", "kind", "message"),
    [
        *[(count, ValueError, "workers must be from 1") for count in (0, -2, 10**6, 10**30)],
        *[(one, TypeError, "workers must be a count") for one in (True, 2.0, "2", [1], list)],
        (joblib.Parallel(2), TypeError, "workers must be a count"),
        (ProcessPoolExecutor, TypeError, "workers must be a count"),
        (lambda function, items: None, TypeError, "as map does; got None"),
        (lambda function, items: [1.0] * len(items), TypeError, "got the entry 1.0"),
        (lambda function, items: [], ValueError, "30 of 30 are missing"),
    ],
)
def test_bad_workers_are_refused(workers, kind, message):
    with pytest.raises(kind, match=message):
        run(GWO(), lambda x: pytest.fail("evaluated"), workers=workers)


def test_a_plain_run_loads_no_optional_package():
    code = (
        "import sys, wolfcore; wolfcore.minimize(sum, [(0, 1)], max_evals=50);"
        "wolfcore.GWO().minimize(wolfcore.problems.get('sphere'), max_iter=2, workers=2);"
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"joblib", "tqdm", "numba", "dask", "distributed", "scipy", "pandas", "matplotlib"}
    assert not heavy & set(loaded)


def test_a_module_value_that_workers_would_miss_gets_a_warning(tmp_path, monkeypatch):
    (tmp_path / "run_settings.py").write_text("level = 0\ndef lift(x): return x[0] + level\n")
    monkeypatch.syspath_prepend(tmp_path)
    settings = importlib.import_module("run_settings")
    objectives = settings.lift, lambda x: settings.lift(x), lambda x: x[0] + settings.level
    for objective in objectives:
        settings.level = 0
        assert run(GWO(), objective, max_evals=2, workers=2).success
        settings.level = 100
        with pytest.warns(RuntimeWarning, match="run_settings.level is 100 in this process, but 0"):
            run(GWO(), objective, max_evals=2, workers=2)
    del sys.modules["run_settings"]
