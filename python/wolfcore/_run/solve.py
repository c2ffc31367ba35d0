"""`minimize` and `maximize`: checks the arguments, then drives a run to its end."""

from __future__ import annotations

import contextlib
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from wolfcore._checkpoint.header import Signature
from wolfcore._evaluation.derivatives import WithDerivatives
from wolfcore._evaluation.native import find_native
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.factory import worker_count
from wolfcore._evaluation.scoring import FIRST_FAILURES, Layout, Scorer
from wolfcore._model.constraints import make_constraints
from wolfcore._model.plan import Method, make_plan
from wolfcore._model.problem import Problem
from wolfcore._model.space import make_space
from wolfcore._run.cautions import warn_of_failing_start
from wolfcore._run.evaluators import Advance, Spread, open_evaluator, read_spread
from wolfcore._run.options import SolveOptions, refuse_unknown
from wolfcore._run.porting import as_args, check_callback
from wolfcore._run.progress import ProgressBar
from wolfcore._run.recording import Recording, RunLog
from wolfcore._run.result import Interrupted, Result, Status
from wolfcore._run.rows import is_own_log, known_for
from wolfcore._run.saving import Checkpoint
from wolfcore._run.state import Finish, RunState
from wolfcore._support import checks
from wolfcore._support.deferred import settle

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
    return prepare(method, fun, bounds, maximize, options, several_objectives).execute()


def prepare(
    method: Method,
    fun: Any,
    bounds: Any,
    maximize: bool,
    options: SolveOptions,
    several_objectives: bool = False,
) -> Prepared:
    """Checks all arguments. It evaluates nothing and writes no file."""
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
        checkpoint = Checkpoint(
            path, Signature.of(constraints).with_functions(fun, args, constraints)
        )
    native = None
    if plan.jac:
        fun = WithDerivatives.of(fun, options["jac"], space, layout, maximize, constraints)
    elif native := find_native(
        fun, args, layout, space.has_labels, several_objectives, space.only_orders
    ):
        fun, args = native, ()
    # A Python function may return its constraints, so there the driver checks the first value.
    plain = native is not None or (problem is not None and not problem._spec().constrained)
    if plan.penalty is not None and plain and not constraints:
        raise ValueError(f"penalty is {plan.penalty}, but there are no constraints to weigh")
    log, known = options.get("log"), options.get("known")
    if path is not None and is_own_log(path, log):
        raise ValueError("log and checkpoint are two kinds of file; give each its own path")
    known_is_log = is_own_log(known, log)
    return Prepared(
        RunState(plan, problem, None if known_is_log else known_for(plan, known)),
        problem,
        Scorer(fun, args, space, constraints, layout, skip_errors, plan.seed),
        spread,
        callback,
        bar,
        checkpoint,
        None if log is None else RunLog(log, plan),
        known_is_log,
        seeded=options.get("seed") is not None or options.get("rng") is not None,
    )


@dataclass
class Prepared:
    """A run that can be executed once."""

    state: RunState
    problem: Problem | None
    scorer: Scorer
    spread: Spread
    callback: Callable[[Result], object] | None
    bar: ProgressBar
    checkpoint: Checkpoint | None
    log: RunLog | None
    known_is_log: bool
    seeded: bool

    def execute(self, finish: Finish | None = None) -> Result:
        """`finish` gets each result first: the last one, a callback's and an interrupt's."""
        with contextlib.ExitStack() as files:
            if self.checkpoint or self.log:
                self._open_files(files)
            state = self.state
            state.finish_result = finish
            try:
                self._run()
            except KeyboardInterrupt as interrupt:
                error = Interrupted(self._result_of_broken_run())
                raise error.with_traceback(interrupt.__traceback__) from None
            except WorkerError as error:
                error.result = self._result_of_broken_run()
                raise
        return state.result(with_warnings=True)

    def _open_files(self, files: contextlib.ExitStack) -> None:
        checkpoint, log = self.checkpoint, self.log
        if checkpoint:
            files.enter_context(checkpoint.locked())
            files.callback(checkpoint.close)
        if log:
            files.callback(log.close)
            path = log.open().path
            if self.known_is_log:
                plan = self.state.plan
                self.state = RunState(plan, self.problem, known_for(plan, path))
        fresh = self.state
        if checkpoint:
            self.state = checkpoint.resume(fresh, self.problem, self.seeded)
            self.scorer = self.scorer.with_seed(self.state.plan.seed)
        if log:
            log.join(self.state.driver, resumed=self.state is not fresh)
        to_journal = checkpoint.write_down if checkpoint else None
        # Writing down each value of a compiled function could cost a hundred times the run.
        every = not self.scorer.is_compiled
        files.callback(Recording(self.state, log, to_journal, every).flush)

    def _run(self) -> None:
        state, checkpoint = self.state, self.checkpoint
        evaluator = open_evaluator(state, state.screen_points(self.scorer), self.spread)
        try:
            with self.bar, evaluator as advance:
                if checkpoint:
                    checkpoint.begin(state)
                self._drive(advance)
            state.driver.count_held()
        except (KeyboardInterrupt, WorkerError):
            state.driver.stop(Status.INTERRUPTED)
            raise
        finally:
            if checkpoint:
                checkpoint.save(state)

    def _result_of_broken_run(self) -> Result:
        """The checkpoint keeps what ended out of turn for its turn. The result counts it now."""
        self.state.driver.stop(Status.INTERRUPTED)
        self.state.driver.count_held()
        return self.state.result()

    def _drive(self, advance: Advance) -> None:
        state, callback, bar, checkpoint = self.state, self.callback, self.bar, self.checkpoint
        driver = state.driver
        # The first value tells whether a penalty has constraints to weigh, so it comes alone.
        seconds = 0.0 if state.plan.penalty is not None else _SLICE_SECONDS
        all_failed = self.scorer.skip_errors and not driver.nfev
        busy: bool | None = False
        while busy or not driver.done:
            reports = driver.reports
            # A whole batch may need no evaluation.
            if busy or driver.has_pending():
                busy = advance(0.0 if all_failed else seconds, callback is not None)
                seconds = _SLICE_SECONDS
            if all_failed and driver.nfev >= FIRST_FAILURES:
                warn_of_failing_start(state.failures, self.scorer.fun)
            all_failed = all_failed and driver.nfev <= min(state.failures.count, FIRST_FAILURES - 1)
            if callback is not None and (driver.reports > reports or (driver.done and not busy)):
                if _asks_to_stop(callback, state):
                    driver.stop(Status.CALLBACK)
                elif driver.seconds_left() <= 0:
                    driver.stop(Status.MAX_TIME)
            if bar.due:
                name = "points" if driver.several_objectives else "best"
                bar.update(driver.fraction(), f"{name}={driver.open_row()[1]:.6g}")
            if checkpoint and checkpoint.due:
                checkpoint.save(state)


def _asks_to_stop(callback: Callable[[Result], object], state: RunState) -> bool:
    result = state.passing_result()
    kept = weakref.ref(result)
    try:
        return bool(callback(result))
    except StopIteration:
        return True
    finally:
        del result
        if (alive := kept()) is not None:
            settle(alive)


def _label(method: Method, spread: Spread) -> str:
    count = worker_count(spread.workers)
    planned = spread.asynchronous or "batch_size" in method.parameters
    if method.name != "auto" or count == 1 or planned:
        return method.name.upper()
    return f"AUTO (to keep the workers busy, use Auto(batch_size={count or 'n'}))"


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
