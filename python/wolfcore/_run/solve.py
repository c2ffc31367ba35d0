"""`minimize` and `maximize`: checks the arguments, then drives a run to its end."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

from wolfcore._checkpoint.header import Terms
from wolfcore._evaluation.native import find_native
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.factory import worker_count
from wolfcore._evaluation.scoring import Failures, Layout, Scorer
from wolfcore._model.constraints import make_constraints
from wolfcore._model.plan import Method, make_plan
from wolfcore._model.problem import Problem
from wolfcore._model.space import make_space
from wolfcore._run.evaluators import Advance, Spread, open_evaluator, read_spread
from wolfcore._run.options import SolveOptions, refuse_unknown
from wolfcore._run.porting import as_args, check_callback
from wolfcore._run.progress import ProgressBar
from wolfcore._run.result import Interrupted, Result, Status
from wolfcore._run.saving import Checkpoint
from wolfcore._run.state import RunState
from wolfcore._support import checks

# The core hands control back this often, which is when Python acts on Ctrl-C.
_SLICE_SECONDS = 0.05


def solve(
    method: Method,
    fun: Any,
    bounds: Any,
    maximize: bool,
    options: SolveOptions,
    several_objectives: bool = False,
) -> Result:
    refuse_unknown(options, SolveOptions)
    if not callable(fun):
        raise TypeError(f"fun must be callable, got {checks.show(fun)}")
    callback = options.get("callback")
    if callback is not None:
        check_callback(callback)
    problem = fun if isinstance(fun, Problem) else None
    space = make_space(bounds, options.get("integrality"), problem, options.get("x0"))
    constraints = make_constraints(options.get("constraints"), space)
    plan = make_plan(method, space, problem, len(constraints), maximize, options)
    args, layout = _read_args(options, fun), _read_layout(options, problem)
    skip_errors = _read_on_error(options)
    spread = read_spread(options, method)
    bar = ProgressBar(options.get("progress"), _label(method, spread))
    checkpoint = None
    if (path := options.get("checkpoint")) is not None:
        checkpoint = Checkpoint(path, Terms.of(constraints).with_functions(fun, args, constraints))
    if native := find_native(
        fun, args, layout, space.has_labels, several_objectives, space.only_orders
    ):
        fun, args = native, ()
    # A Python function may return its constraints, so there the driver checks the first value.
    plain = native is not None or (problem is not None and not problem._spec().constrained)
    if plan.penalty is not None and plain and not constraints:
        raise ValueError(f"penalty is {plan.penalty}, but there are no constraints to weigh")

    state = RunState(plan, plan.driver(problem), Failures())
    with checkpoint.locked() if checkpoint else contextlib.nullcontext():
        if checkpoint:
            seeded = options.get("seed") is not None or options.get("rng") is not None
            state = checkpoint.resume(state, problem, seeded)
        scorer = Scorer(fun, args, space, constraints, layout, skip_errors, state.plan.seed)
        evaluator = open_evaluator(state, state.screen_points(scorer), spread)
        return _finish(state, evaluator, callback, bar, checkpoint)


def _label(method: Method, spread: Spread) -> str:
    count = worker_count(spread.workers)
    planned = spread.asynchronous or "batch_size" in method.parameters
    if method.name != "auto" or count == 1 or planned:
        return method.name.upper()
    return f"AUTO (to keep the workers busy, use Auto(batch_size={count or 'n'}))"


def _finish(
    state: RunState,
    evaluator: contextlib.AbstractContextManager[Advance],
    callback: Callable[[Result], object] | None,
    bar: ProgressBar,
    checkpoint: Checkpoint | None,
) -> Result:
    try:
        with bar, evaluator as advance:
            if checkpoint:
                checkpoint.begin(state)
            _drive(state, advance, callback, bar, checkpoint)
    except KeyboardInterrupt as interrupt:
        state.driver.stop(Status.INTERRUPTED)
        raise Interrupted(state.result()).with_traceback(interrupt.__traceback__) from None
    except WorkerError as error:
        state.driver.stop(Status.INTERRUPTED)
        error.result = state.result()
        raise
    finally:
        if checkpoint:
            checkpoint.save(state)
    return state.result(with_warnings=True)


def _drive(
    state: RunState,
    advance: Advance,
    callback: Callable[[Result], object] | None,
    bar: ProgressBar,
    checkpoint: Checkpoint | None,
) -> None:
    driver = state.driver
    # The first value tells whether a penalty has constraints to weigh, so it comes alone.
    seconds = 0.0 if state.plan.penalty is not None else _SLICE_SECONDS
    busy: bool | None = False
    while busy or not driver.done:
        iterations = driver.iterations
        # The gate may answer a whole batch by itself.
        if busy or driver.has_pending():
            busy = advance(seconds, callback is not None)
            seconds = _SLICE_SECONDS
        if callback is not None and (driver.iterations > iterations or (driver.done and not busy)):
            if _asks_to_stop(callback, state.result()):
                driver.stop(Status.CALLBACK)
            elif driver.seconds_left() <= 0:
                driver.stop(Status.MAX_TIME)
        if bar.due:
            name = "points" if driver.several_objectives else "best"
            bar.update(driver.fraction(), f"{name}={driver.open_row()[1]:.6g}")
        if checkpoint and checkpoint.due:
            checkpoint.save(state)


def _asks_to_stop(callback: Callable[[Result], object], result: Result) -> bool:
    try:
        return bool(callback(result))
    except StopIteration:
        return True


def _read_args(options: SolveOptions, fun: object) -> tuple[Any, ...]:
    args = as_args(options.get("args", ()), fun)
    if args and isinstance(fun, Problem):
        raise ValueError(f"args was given, but {fun.name} takes none")
    return args


def _read_layout(options: SolveOptions, problem: Problem | None) -> Layout:
    batched = checks.flag("batched", options.get("batched", False))
    vectorized = checks.flag("vectorized", options.get("vectorized", False))
    if batched and vectorized:
        raise ValueError("batched and vectorized are two layouts of a batch; set one of them")
    if vectorized and problem:
        raise ValueError(f"vectorized was set, but {problem.name} takes one point a row")
    return "batched" if batched else "vectorized" if vectorized else "point"


def _read_on_error(options: SolveOptions) -> bool:
    on_error = options.get("on_error", "raise")
    if on_error not in ("raise", "skip"):
        raise ValueError(f"on_error must be 'raise' or 'skip', got {checks.show(on_error)}")
    return on_error == "skip"
