"""The ways to close the driver's loop, and the choice among them."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from wolfcore import _core
from wolfcore._evaluation.derivatives import asking
from wolfcore._evaluation.native import NativeFunction
from wolfcore._evaluation.pools.factory import is_map, open_pool, worker_count
from wolfcore._evaluation.pools.thread_limits import aborts_on_threads
from wolfcore._evaluation.scoring import Scorer, Scores
from wolfcore._model.outcome import add_batch
from wolfcore._model.plan import Method
from wolfcore._model.problem import Problem
from wolfcore._run.jobs import JobScorer
from wolfcore._run.scheduler import BatchScheduler
from wolfcore._run.state import RunState
from wolfcore._run.trials import TrialScheduler
from wolfcore._support import checks
from wolfcore._support.warn import warn_user

# advance(seconds, one_report) works on the pending points. It returns after about that long at
# the latest, or as soon as it can, and with `one_report` never passes one of the driver's reports.
# It returns True while workers are busy: it must then be called again, even if the run has ended.
Advance: TypeAlias = Callable[[float, bool], bool | None]


class Spread(NamedTuple):
    """The options that say where evaluations run."""

    workers: object
    asynchronous: bool
    eval_timeout: float | None


def read_spread(options: Mapping[str, Any], method: Method) -> Spread:
    workers, limit = options.get("workers"), options.get("eval_timeout")
    asynchronous = checks.flag("asynchronous", options.get("asynchronous", False))
    if limit is not None and not 0 < (limit := checks.real("eval_timeout", limit)) < math.inf:
        raise ValueError(f"eval_timeout must be a finite number of seconds above 0, got {limit}")
    if asynchronous and not method.blueprint().asynchronous:
        raise ValueError(
            f"{method.name.upper()} has no asynchronous form with these settings. Auto, GWO, "
            "VAGWO, FSGWO (deferred), PSO, DE, LSHADE and CMAES have one, as have GBO and IGBO "
            "with block_size=pop_size, and Islands of those other than Auto and CMAES"
        )
    if asynchronous and is_map(workers):
        raise ValueError(
            "asynchronous=True hands out points one by one, which a map does not allow. "
            "Give workers a count, an Executor or a Dask client"
        )
    if worker_count(workers) != 1 and (option := method.blueprint().parallel_option):
        warn_user(
            f"{method.name.upper()} evaluates one point at a time after its first pack, so all "
            f"workers but one stand idle. Set {option} to evaluate several at once."
        )
    return Spread(workers, asynchronous, limit)


def open_evaluator(
    state: RunState, scorer: Scorer, spread: Spread
) -> contextlib.AbstractContextManager[Advance]:
    count = worker_count(spread.workers)
    own = asking(scorer, state.driver.wants_derivatives)
    native = scorer.fun if isinstance(scorer.fun, NativeFunction) else None
    on_threads = count not in (1, None) and spread.eval_timeout is None
    if native and on_threads and (native.starts_threads or aborts_on_threads(native)):
        raise ValueError(
            f"workers is {spread.workers}, but fun uses parallel=True, and numba's threads may not "
            "be started from several threads; drop one of the two"
        )
    here: Advance | None = None
    if count is not None and spread.eval_timeout is None and not spread.asynchronous:
        if loop := _core_loop(state, own, count):
            here = loop.advance
        elif count == 1:
            here = _core_batches(state, own) or functools.partial(_score_batch, state, own)
    if here is not None and not state.driver.open_trials():
        return contextlib.nullcontext(here)
    return _with_pool(state, scorer, spread, here)


@contextlib.contextmanager
def _with_pool(
    state: RunState, scorer: Scorer, spread: Spread, here: Advance | None
) -> Iterator[Advance]:
    """`here` takes over once the open trials of a resumed run are done."""
    fun, limit = scorer.fun, spread.eval_timeout
    threads = isinstance(fun, NativeFunction) or (
        isinstance(fun, Problem) and not scorer.constraints
    )
    with open_pool(spread.workers, JobScorer(scorer), threads=threads, time_limit=limit) as pool:
        trials = TrialScheduler(state, pool, suggests=spread.asynchronous)
        # A point in a group would wait for the others before it is written down.
        groups_points = limit is None and not state.is_recorded
        may_fail = scorer.skip_errors or limit is not None
        batches = BatchScheduler(state, pool, scorer.layout != "point", groups_points, may_fail)
        advance = here or batches.advance
        if spread.asynchronous:
            advance = trials.advance
        elif state.driver.open_trials():
            advance = _after_open_trials(trials, advance)
        try:
            yield advance
        except BaseException:
            trials.salvage()
            batches.salvage()
            raise


def _after_open_trials(trials: TrialScheduler, advance: Advance) -> Advance:
    busy = True

    def either(seconds: float, one_report: bool) -> bool | None:
        nonlocal busy
        if not busy:
            return advance(seconds, one_report)
        return (busy := trials.advance(seconds, one_report))

    return either


def _core_loop(state: RunState, scorer: Scorer, threads: int) -> _core.Loop | None:
    """The core's own loop, if it can call the objective."""
    if scorer.layout != "point" and (scorer.constraints or not isinstance(scorer.fun, Problem)):
        return None
    objective = scorer.objective(state.skipped)
    if objective.needs_gil and threads > 1:
        return None
    return _core.Loop(state.driver, objective, threads)


def _core_batches(state: RunState, scorer: Scorer) -> Advance | None:
    """The core's loop around a batched function, if nothing else takes part in the scoring."""
    driver, fun, transposed = state.driver, scorer.fun, scorer.layout == "vectorized"
    more = (
        scorer.constraints or scorer.skip_errors or scorer.space.by_name or scorer.space.only_orders
    )
    if more or driver.several_objectives or not callable(fun) or isinstance(fun, Problem):
        return None

    def tell_other(returned: object, seconds_each: float) -> None:
        scores = Scores(_core.Evaluations(driver.awaited))
        scores.evaluations.set_seconds(seconds_each)
        add_batch(scores.evaluations, "the values that fun returns", returned, transposed)
        state.tell(scores)

    return functools.partial(_core.score_batches, driver, fun, scorer.args, transposed, tell_other)


def _score_batch(state: RunState, scorer: Scorer, _seconds: float, _: bool) -> None:
    points = state.driver.ask()
    state.tell(scorer((state.driver.nfev, points)))
