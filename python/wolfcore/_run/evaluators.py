"""The ways to close the driver's loop, and the choice among them."""

from __future__ import annotations

import contextlib
import functools
import time
from collections.abc import Callable, Iterator
from typing import TypeAlias

from wolfcore import _core
from wolfcore._evaluation.native import NativeFunction
from wolfcore._evaluation.pools.factory import open_pool, worker_count
from wolfcore._evaluation.scoring import Failures, Reading, Scorer, collect
from wolfcore._model.problem import Problem
from wolfcore._run.scheduler import BatchScheduler
from wolfcore._run.state import RunState
from wolfcore._support import checks

# advance(seconds, one_iteration) scores at least one point. It returns after about that long at
# the latest, or as soon as it can, and with `one_iteration` never passes the end of an iteration.
Advance: TypeAlias = Callable[[float, bool], None]


@contextlib.contextmanager
def open_evaluator(state: RunState, scorer: Scorer, workers: object) -> Iterator[Advance]:
    count = worker_count(workers)
    native = scorer.fun if isinstance(scorer.fun, NativeFunction) else None
    if native and native.starts_threads and count not in (1, None):
        raise ValueError(
            f"workers is {workers}, but fun has parallel=True, and numba's threads may not be "
            "started from several threads; drop one of the two"
        )
    if count is not None and (loop := _core_loop(state, scorer, count)):
        yield loop
    elif count == 1:
        score = _score_points if scorer.layout == "point" else _score_batch
        yield functools.partial(score, state, scorer)
    else:
        with open_pool(workers, scorer, threads=native is not None) as pool:
            yield BatchScheduler(state, pool, scorer.layout != "point").advance


def _core_loop(state: RunState, scorer: Scorer, threads: int) -> Advance | None:
    """The core's own loop, if it can call the objective."""
    fun = scorer.fun
    if scorer.constraints:
        return None
    if isinstance(fun, Problem):
        return _core.Loop(state.driver, fun._compiled.objective(), threads).advance
    if isinstance(fun, NativeFunction):
        skipped = _core.native.Skipped() if scorer.skip_errors else None
        objective = fun.compiled.objective(len(scorer.space.table), skipped)
        advance = _core.Loop(state.driver, objective, threads).advance
        return functools.partial(_count_skipped, state, advance, skipped) if skipped else advance
    if threads > 1 or scorer.layout != "point" or scorer.skip_errors or scorer.space.by_name:
        return None
    objective = _core.python_objective(fun, scorer.args, checks.objective_value)
    return _core.Loop(state.driver, objective, 1).advance


def _count_skipped(
    state: RunState, advance: Advance, skipped: _core.native.Skipped, seconds: float, one: bool
) -> None:
    try:
        advance(seconds, one)
    finally:
        state.failures.add(Failures(*skipped.take()))


def _score_points(state: RunState, scorer: Scorer, seconds: float, _: bool) -> None:
    driver = state.driver
    deadline = time.monotonic() + min(seconds, driver.seconds_left())
    readings: list[Reading] = []
    try:
        for serial, x in enumerate(driver.ask(), driver.nfev):
            readings.append(scorer.read_point(x, serial))
            if time.monotonic() >= deadline:
                break
    finally:
        if readings:
            state.tell(collect(readings))


def _score_batch(state: RunState, scorer: Scorer, _seconds: float, _: bool) -> None:
    state.tell(scorer((state.driver.nfev, state.driver.ask())))
