"""The ways to close the driver's loop, and the choice among them."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import TypeAlias

from wolfcore import _core
from wolfcore._evaluation.native import NativeFunction
from wolfcore._evaluation.pools.factory import open_pool, worker_count
from wolfcore._evaluation.scoring import Scorer
from wolfcore._model.problem import Problem
from wolfcore._run.scheduler import BatchScheduler
from wolfcore._run.state import RunState

# advance(seconds, one_iteration) scores at least one pending point. It returns after about that
# long at the latest, or as soon as it can, and with `one_iteration` never passes the end of an
# iteration.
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
        yield loop.advance
    elif count == 1:
        yield functools.partial(_score_batch, state, scorer)
    else:
        with open_pool(workers, scorer, threads=native is not None) as pool:
            yield BatchScheduler(state, pool, scorer.layout != "point").advance


def _core_loop(state: RunState, scorer: Scorer, threads: int) -> _core.Loop | None:
    """The core's own loop, if it can call the objective."""
    if scorer.layout != "point" and (scorer.constraints or not isinstance(scorer.fun, Problem)):
        return None
    objective = scorer.objective(state.skipped)
    if objective.needs_gil and threads > 1:
        return None
    return _core.Loop(state.driver, objective, threads)


def _score_batch(state: RunState, scorer: Scorer, _seconds: float, _: bool) -> None:
    state.tell(scorer((state.driver.nfev, state.driver.ask())))
