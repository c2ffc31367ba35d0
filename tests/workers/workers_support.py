"""Shared by the tests of workers. Objectives are closures, so that they travel by value."""

import os
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import psutil

from wolfcore import GWO, problems

BOX = [(-5, 5)] * 4


def fingerprint(result):
    history = result.history
    arrays = result.x, result.population, history.nfev, history.best, history.mean
    numbers = np.array([result.fun, result.maxcv, result.nfev, result.nit, result.nfail])
    return [array.tobytes() for array in (*arrays, numbers)], result.message


def run(algorithm, fun, bounds=BOX, **options):
    """Any algorithm with any workers and checkpoint; the two warnings have their own tests."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* evaluates one point at a time")
        warnings.filterwarnings("ignore", ".* seems to have changed")
        return algorithm.minimize(fun, bounds, **{"max_evals": 130, "seed": 5, **options})


def same_as_serial(workers, fun, bounds=BOX, algorithm=GWO(pop_size=11), **options):  # noqa: B008
    options = {"max_evals": 40, **options}
    serial = run(algorithm, fun, bounds, **options)
    result = run(algorithm, fun, bounds, workers=workers, **options)
    assert fingerprint(result) == fingerprint(serial)
    return result


def uneven_sphere():
    """Some points take longer, so that workers finish out of order."""

    def cost(x):
        if x[0] > 3:
            time.sleep(0.002)
        return float(np.sum((x - 1) ** 2))

    return cost


def repairing_problem():
    return problems.dispatch(Path(__file__).parents[2] / "examples" / "generators.csv", demand=900)


def logged(path, fun):
    """`fun`, with a line for each call in a file: the process and the first coordinate."""

    def call(x, *args):
        with open(path, "a") as log:
            log.write(f"{os.getpid()} {x[0]}\n")
        return fun(x, *args)

    return call


def callers(path):
    return [int(line.split()[0]) for line in path.read_text().splitlines()] if path.exists() else []


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def start_script(text, folder):
    (folder / "script.py").write_text(text)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=folder,
        text=True,
        start_new_session=True,
        **pipes,
    )


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.02)


def counted_argument(path):
    """An argument that adds a line to a file whenever a process unpickles it."""

    def rebuild():
        with open(path, "a") as log:
            log.write(f"{os.getpid()}\n")
        return "copy"

    class Counted:
        def __reduce__(self):
            return rebuild, ()

    return Counted()
