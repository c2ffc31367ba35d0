"""What it costs to keep evaluations, and whether time stays linear in the size of a run."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import wolfcore
from bench.speed.harness import Row, typical_times
from wolfcore import DE, GWO, Choice, Islands, problems

EVALUATIONS = 30_000
BOX = [(-5, 5)] * 10


def first_of(x: Any) -> float:
    return float(x[0])


def keeping() -> Iterator[Row]:
    def run(fun: Any, bounds: Any = None, file: str = "", **options: Any) -> Callable[[], object]:
        def job() -> None:
            with tempfile.TemporaryDirectory() as folder:
                path = {file: Path(folder) / file} if file else {}
                GWO().minimize(fun, bounds, max_evals=EVALUATIONS, seed=1, **options, **path)

        return job

    sphere = problems.get("sphere", 10, shift=1)
    times = typical_times(run(sphere), run(sphere, history="full"))
    plain, kept = (seconds / EVALUATIONS for seconds in times)
    # The log may add a microsecond.
    yield Row("A 10-D evaluation, log in memory", kept, "none", plain, most_cost=1 + 1e-6 / plain)
    jobs = (run(first_of, BOX, file) for file in ("", "checkpoint", "log"))
    plain, saved, logged = (seconds / EVALUATIONS for seconds in typical_times(*jobs, repeats=3))
    yield Row("A call of a Python function, `checkpoint=`", saved, "no file", plain)
    yield Row("A call of a Python function, `log=`", logged, "no file", plain)


def open_trials(count: int) -> None:
    run = DE().start(BOX, max_evals=count, seed=1)
    for trial in run.suggest(count):
        run.observe(trial, first_of(trial.x))


def watched_iterations(count: int) -> None:
    GWO().minimize(first_of, BOX, max_iter=count, seed=1, history="full", callback=lambda _: None)


def starts_on_a_choice(count: int) -> None:
    x0 = [{"part": f"p{k}"} for k in range(count)]
    space = {"part": Choice([start["part"] for start in x0])}
    wolfcore.minimize(lambda p: len(p["part"]), space, x0=x0, max_evals=count, seed=1)


def packs(count: int) -> None:
    Islands([GWO(8)] * count).minimize(problems.get("sphere", 10), max_iter=100, seed=1)


def growth() -> Iterator[Row]:
    sizes = {open_trials: 10_000, watched_iterations: 3000, starts_on_a_choice: 1000, packs: 1000}
    for job, size in sizes.items():
        jobs = (lambda job=job, n=n: job(n) for n in (size, size // 10))
        large, small = typical_times(*jobs, repeats=3)
        work = f"{size:,} {job.__name__.replace('_', ' ')}"
        yield Row(work, large, "ten times a tenth of them", 10 * small, most_cost=2)


def watched_front() -> Row:
    def run(callback: Callable[[Any], None] | None) -> Callable[[], object]:
        zdt1 = problems.get("zdt1")
        return lambda: wolfcore.pareto(zdt1, max_evals=100_000, seed=1, callback=callback)

    watched, plain = typical_times(run(lambda _: None), run(None), repeats=3)
    return Row("`pareto` on ZDT1 with an empty callback", watched, "none", plain, most_cost=2)


def measure() -> Iterator[Row]:
    yield from keeping()
    yield from growth()
    yield watched_front()
