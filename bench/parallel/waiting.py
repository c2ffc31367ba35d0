"""Synchronous and asynchronous runs of an objective that takes from 10 to 300 ms, on 8 workers.

python -m bench.parallel.waiting busy WORKERS              WORKERS is processes, threads or dask
python -m bench.parallel.waiting target WORKERS [SEEDS]
python -m bench.parallel.waiting simulated [SEEDS]         each method, on a simulated clock
"""

from __future__ import annotations

import contextlib
import heapq
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import wolfcore
from wolfcore import CMAES, DE, FSGWO, GBO, GWO, LSHADE, PSO, VAGWO, Auto, problems

WORKERS = 8
SECONDS = 0.01, 0.3


def duration(x: np.ndarray) -> float:
    """Random, but the same in every process."""
    return np.random.default_rng(x.view(np.uint64)).uniform(*SECONDS)


def slow_sphere(x: np.ndarray, log: Path) -> float:
    began = time.time()
    time.sleep(duration(x))
    with open(log, "a") as file:
        print(began, time.time(), file=file)
    return float(np.sum((x - 1) ** 2))


@contextlib.contextmanager
def open_workers(kind: str) -> Iterator[object]:
    if kind == "dask":
        from distributed import Client

        local = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
        with Client(n_workers=4, threads_per_worker=2, dashboard_address=None, **local) as client:
            yield client
    elif kind == "threads":
        with ThreadPoolExecutor(WORKERS) as executor:
            yield executor
    else:
        yield WORKERS


def timed_run(workers: object, kind: type = PSO, **options: object) -> np.ndarray:
    """When each evaluation began and ended, in seconds from the first."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        method, bounds = kind(pop_size=WORKERS), [(-5, 5)] * 3
        method.minimize(slow_sphere, bounds, args=(log,), workers=workers, **options)
        spans = np.loadtxt(log)
    return spans - spans.min()


def busy_share(kind: str) -> None:
    with open_workers(kind) as workers:
        for asynchronous, evaluations in ((False, 15 * WORKERS), (True, 40 * WORKERS)):
            spans = timed_run(workers, asynchronous=asynchronous, max_evals=evaluations, seed=1)
            print(f"{asynchronous=}: {np.diff(spans).sum() / WORKERS / spans.max():.1%} busy")


def time_to_target(kind: str, seeds: str = "12") -> None:
    seconds = np.empty((int(seeds), 2))
    with open_workers(kind) as workers:
        for seed, mode in np.ndindex(seconds.shape):
            spans = timed_run(workers, CMAES, asynchronous=bool(mode), target=0.01, seed=seed)
            seconds[seed, mode] = spans.max()
    for asynchronous, column in zip((False, True), seconds.T, strict=True):
        error = column.std(ddof=1) / np.sqrt(len(column))
        print(f"{asynchronous=}: {column.mean():.1f} ± {error:.1f} s")


def simulate(
    method: wolfcore.Algorithm, problem: wolfcore.Problem, seed: int, asynchronous: bool
) -> np.ndarray:
    """The moment of each evaluation's end, and the least error by then."""
    run = method.start(
        problem, max_evals=1500, target=problem.best_known + 1e-8, seed=seed, history=False
    )
    durations = np.random.default_rng(seed)
    now, running, ends, waiting = 0.0, [], [], []
    while running or not run.done:
        if run.done:
            waiting = []
        elif asynchronous:
            waiting = run.suggest(WORKERS - len(running))
        elif not waiting and not running:
            waiting = run.suggest(len(run.ask()))
        while waiting and len(running) < WORKERS:
            trial = waiting.pop(0)
            heapq.heappush(running, (now + durations.uniform(*SECONDS), trial.id, trial.x))
        now, trial_id, x = heapq.heappop(running)
        run.observe(trial_id, value := problem(x))
        ends.append((now, value - problem.best_known))
    moments, errors = np.transpose(ends)
    return np.array([moments, np.minimum.accumulate(errors)])


def speed_up(method: wolfcore.Algorithm, problem: wolfcore.Problem, seeds: int) -> str:
    """The ratio of the times to reach the larger of two runs' final errors, or else 1e-8."""
    logs = []
    for seed in range(seeds):
        curves = [simulate(method, problem, seed, each) for each in (False, True)]
        goal = max(1e-8, *(errors[-1] for _, errors in curves))
        waiting, not_waiting = (moments[np.argmax(errors <= goal)] for moments, errors in curves)
        logs.append(np.log(waiting / not_waiting))
    ratio = np.exp(np.mean(logs))
    return f"{ratio:.2f} ± {ratio * np.std(logs, ddof=1) / np.sqrt(seeds):.2f}"


def compare_methods(seeds: str = "6") -> None:
    names = "sphere", "rosenbrock", "rastrigin"
    cases = [problems.get(name, 4, shift=0.3) for name in names]
    size = {"pop_size": 2 * WORKERS}
    packs = [kind(**size) for kind in (GWO, VAGWO, FSGWO, PSO, DE)]
    print("| |", " | ".join(names), "|\n|---|---|---|---|")
    for method in (Auto(), CMAES(), LSHADE(), *packs, GBO(**size, block_size=2 * WORKERS)):
        cells = (speed_up(method, problem, int(seeds)) for problem in cases)
        print(f"| {type(method).__name__} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    commands = {"busy": busy_share, "target": time_to_target, "simulated": compare_methods}
    commands[sys.argv[1]](*sys.argv[2:])
