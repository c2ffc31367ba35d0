"""`minimize` and `maximize`: checks the arguments, then drives a run to its end."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable
from typing import Any, Literal

from wolfcore import _core
from wolfcore._evaluation.native import find_native
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.factory import worker_count
from wolfcore._evaluation.scoring import Failures, Scorer
from wolfcore._model.constraints import make_constraints
from wolfcore._model.plan import Parameters, make_plan
from wolfcore._model.problem import Problem
from wolfcore._model.space import make_space
from wolfcore._run.evaluators import Advance, open_evaluator
from wolfcore._run.options import SolveOptions, refuse_unknown
from wolfcore._run.progress import ProgressBar
from wolfcore._run.result import Interrupted, Result, Status
from wolfcore._run.saving import Checkpoint
from wolfcore._run.state import RunState
from wolfcore._support import checks

# The core hands control back this often, which is when Python acts on Ctrl-C.
_SLICE_SECONDS = 0.05


def solve(
    algorithm: str,
    parameters: Parameters,
    fun: Any,
    bounds: Any,
    maximize: bool,
    options: SolveOptions,
) -> Result:
    refuse_unknown(options, SolveOptions)
    if not callable(fun):
        raise TypeError(f"fun must be callable, got {checks.show(fun)}")
    callback = options.get("callback")
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be callable, got {checks.show(callback)}")
    problem = fun if isinstance(fun, Problem) else None
    space = make_space(bounds, options.get("integrality"), problem)
    constraints = make_constraints(options.get("constraints"), space)
    plan = make_plan(algorithm, parameters, space, problem, len(constraints), maximize, options)
    if plan.penalty is not None and not (constraints or (problem and problem._constrained)):
        raise ValueError(f"penalty is {plan.penalty}, but there are no constraints to weigh")
    args, layout = _read_args(options, problem), _read_layout(options, problem)
    skip_errors = _read_on_error(options)
    bar = ProgressBar(options.get("progress"), algorithm.upper())
    workers = options.get("workers")
    if worker_count(workers) != 1:
        _warn_if_sequential(algorithm, parameters)
    if native := find_native(fun, args, layout, space.by_name):
        fun, args = native, ()

    state = RunState(plan, plan.driver(problem), Failures())
    checkpoint = None
    if (path := options.get("checkpoint")) is not None:
        checkpoint = Checkpoint(path, constraints)
        seeded = options.get("seed") is not None or options.get("rng") is not None
        state = checkpoint.resume(state, problem, seeded)
    scorer = Scorer(fun, args, space, constraints, layout, skip_errors, state.plan.seed)

    try:
        with bar, open_evaluator(state, scorer, workers) as advance:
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
    return state.result()


def _drive(
    state: RunState,
    advance: Advance,
    callback: Callable[[Result], object] | None,
    bar: ProgressBar,
    checkpoint: Checkpoint | None,
) -> None:
    driver = state.driver
    while not driver.done:
        advance(_SLICE_SECONDS, callback is not None)
        iteration_ended = driver.done or not driver.inside_iteration
        if callback is not None and iteration_ended and _asks_to_stop(callback, state.result()):
            driver.stop(Status.CALLBACK)
        if bar.due:
            bar.update(driver.fraction(), f"best={driver.open_row()[1]:.6g}")
        if checkpoint and checkpoint.due:
            checkpoint.save(state)


def _asks_to_stop(callback: Callable[[Result], object], result: Result) -> bool:
    try:
        return bool(callback(result))
    except StopIteration:
        return True


def _warn_if_sequential(algorithm: str, parameters: Parameters) -> None:
    option = _core.parallel_option(algorithm, parameters)
    if option is None:
        return
    # The warning points at the user's line, however many of our frames lie between.
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("wolfcore."):
        level, frame = level + 1, frame.f_back
    warnings.warn(
        f"{algorithm.upper()} evaluates one point at a time after its first pack, so all workers "
        f"but one stand idle. Set {option} to evaluate several at once.",
        stacklevel=level,
    )


def _read_args(options: SolveOptions, problem: Problem | None) -> tuple[Any, ...]:
    given = options.get("args", ())
    args = given if isinstance(given, tuple) else (given,)
    if args and problem:
        raise ValueError(f"args was given, but {problem.name} takes none")
    return args


def _read_layout(
    options: SolveOptions, problem: Problem | None
) -> Literal["point", "batched", "vectorized"]:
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
