"""Ask and tell: a run whose caller evaluates the points."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore import _core
from wolfcore._checkpoint import file as checkpoint_file
from wolfcore._checkpoint.header import Signature, UnsavedOption
from wolfcore._checkpoint.match import refuse_difference, space_facts
from wolfcore._evaluation.scoring import Scorer, Scores, failed_batch
from wolfcore._model.constraints import (
    EQUALITY_TOLERANCE,
    Constraint,
    constraint_values,
    equality_tolerance,
    make_constraints,
)
from wolfcore._model.kinds import Block
from wolfcore._model.outcome import VALUE_READERS, Outcome, add_batch, holds_outcome
from wolfcore._model.plan import Method, make_plan, read_rules
from wolfcore._model.problem import Problem
from wolfcore._model.space import Space, make_space
from wolfcore._run import saving
from wolfcore._run.options import RunOptions, StopOptions, refuse_unknown
from wolfcore._run.recording import Recording, RunLog
from wolfcore._run.result import Result
from wolfcore._run.rows import is_own_log, known_for, point_anywhere
from wolfcore._run.state import RunState
from wolfcore._run.trials import Trial
from wolfcore._support import checks
from wolfcore._support.checks import Array
from wolfcore._support.files import PathLike, path_text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


class Run:
    """A run whose caller evaluates the points. `Algorithm.start` and `wolfcore.load` make one.

    Examples:
        >>> import wolfcore
        >>> run = wolfcore.GWO(pop_size=10).start([(-5, 5)] * 2, max_iter=20, seed=1)
        >>> while not run.done:
        ...     run.tell([x @ x for x in run.ask()])
        >>> run.result().nfev
        200
    """

    def __init__(
        self,
        state: RunState,
        problem: Problem | None,
        constraints: tuple[Constraint, ...],
        signature: Signature,
        log: RunLog | None = None,
    ) -> None:
        self._state = state
        self._problem = problem
        self._constraints = constraints
        self._signature = signature
        own = problem if problem is not None and problem._spec().constrained else None
        self._scorer = state.screen_points(Scorer(own, (), state.plan.space, constraints))
        # The open trials of a loaded run, until they are handed out again.
        self._reopened = {key for key, _ in state.driver.open_trials()}
        self._asked_trials: list[tuple[int, Array]] = []
        self._log = log
        self._recording = Recording(state, log)
        if state.driver.journal.held() and self._missing_function() is None:
            state.driver.look_ahead()
        self._rest()

    @property
    def done(self) -> bool:
        """Whether a stop rule has been met."""
        if self._missing_function() is None:
            self._state.driver.look_ahead()
        return self._state.driver.done

    def ask(self) -> Any:
        """Gives the next points to evaluate.

        Asking again before `tell` gives the same points. Open trials come first, as one batch.

        Returns:
            An (n, dim) array, or a list of dicts if `bounds` was a dict.
        """
        self._require_functions()
        driver, space = self._state.driver, self._state.plan.space
        self._asked_trials = [] if driver.done else driver.open_trials()
        points = self._asked_points()
        return list(map(space.labelled, points)) if space.has_labels else space.numbers(points)

    def tell(
        self,
        values: ArrayLike | Outcome | Sequence[Outcome | float],
        constraints: ArrayLike | None = None,
        *,
        equalities: ArrayLike | None = None,
        tol: float = EQUALITY_TOLERANCE,
    ) -> None:
        """Takes the objective's values. After an error, you can tell again.

        Constraints that were given to `start` are evaluated here. Every call must bring as many
        inequalities and equalities as the first.

        Args:
            values: A number or an `Outcome` for each point, in the order of `ask`; or one `Outcome`
                that holds the rows of all points.
            constraints: Without an `Outcome`: g(x), one row per point. It is met if <= 0.
            equalities: Without an `Outcome`: h(x), one row per point. It is met if abs(h(x)) <=
                tol.
            tol: The tolerance of `equalities`.
        """
        count = len(self._asked_trials) or self._state.driver.awaited
        if count == 0:
            raise RuntimeError("tell() needs an ask() before it; each ask() takes one tell()")
        self._require_functions()
        if constraints is not None or equalities is not None or tol != EQUALITY_TOLERANCE:
            values = _as_outcome(values, constraints, equalities, tol, count)
        scores = self._own_scores(count, self._asked_points)
        add_batch(scores.evaluations, "values", values, several=self._scorer.several_objectives)
        if self._asked_trials:
            self._state.observe([key for key, _ in self._asked_trials], scores)
            self._asked_trials = []
        else:
            self._state.tell(scores)
        self._rest()

    def suggest(self, n: int = 1, *, only_new: bool = False) -> list[Trial]:
        """Hands out up to `n` trials, to be evaluated and observed in any order.

        There are fewer, or none, at the end of the budget, and while an algorithm without an
        asynchronous form waits for the open trials of its batch.

        Args:
            n: How many are wanted.
            only_new: A loaded run first hands out its open trials again. Pass True if they are
                still being evaluated.

        Returns:
            The trials. Each stays open until it is observed.

        Examples:
            >>> import wolfcore
            >>> run = wolfcore.GWO().start([(-5, 5)] * 2, max_evals=300, seed=1)
            >>> while not run.done:
            ...     for trial in reversed(run.suggest(4)):
            ...         run.observe(trial, trial.x @ trial.x)
            >>> run.result().nfev
            300
        """
        count, driver = checks.whole("n", n, 0), self._state.driver
        self._require_functions()
        again = []
        if self._reopened and not checks.flag("only_new", only_new) and not driver.done:
            again = [one for one in driver.open_trials() if one[0] in self._reopened][:count]
        new = driver.suggest(count - len(again), False)
        self._reopened -= {key for key, _ in again}
        return [self._trial(*one) for one in again + new]

    @property
    def open_trials(self) -> list[Trial]:
        """The trials that were handed out and are not yet observed, oldest first."""
        return [self._trial(*one) for one in self._state.driver.open_trials()]

    def observe(
        self, trial: Trial | int, value: float | Outcome | None = None, *, failed: bool = False
    ) -> None:
        """Takes the result of an open trial, also after the run has ended.

        Args:
            trial: The trial, or its `id`.
            value: The objective's value, or an `Outcome`.
            failed: True, in place of a value, for an evaluation that gave none. The point ranks
                last and counts in `nfev` and `nfail`.

        Raises:
            ValueError: If the trial is unknown or was observed before. The run stays as it was.
        """
        number = checks.whole("trial", trial.id if isinstance(trial, Trial) else trial, 0)
        key = _core.serial_of(self._state.driver, number)
        if checks.flag("failed", failed) == (value is not None):
            raise TypeError("observe() takes either a value or failed=True")
        self._require_functions()
        x = self._state.driver.trial_point(key)
        if isinstance(trial, Trial) and not np.array_equal(trial._point, x):
            raise ValueError(f"trial {number} of this run is another point; is it of another run?")
        if failed:
            scores = failed_batch(key, 1, RuntimeError(f"trial {number} was observed as failed"))
        else:
            scores = self._scores_at(x, value)
        self._state.observe([key], scores)
        self._rest()

    def add(self, point: Any, value: float | Outcome) -> None:
        """Takes the result at a point that the run did not propose, as if it were `known`.

        The search learns from it and does not evaluate it again. It counts in no budget, and goes
        to the log. A point outside the bounds cannot be the answer.

        Args:
            point: One point, in any form that `x0` takes.
            value: The objective's value there, or an `Outcome`.

        Examples:
            >>> import wolfcore
            >>> run = wolfcore.Auto().start({"width": (1, 2)}, max_evals=20, seed=1)
            >>> run.add({"width": 1.5}, 0.25)
            >>> run.result().params, run.result().nfev
            ({'width': 1.5}, 0)
        """
        self._require_functions()
        x = point_anywhere(self._state.plan.space, point)
        self._state.driver.add(x.tolist(), self._scores_at(x, value).evaluations)
        self._rest()

    def result(self) -> Result:
        """Gives the result so far. The run can continue afterwards.

        Returns:
            A `Result`, or a `Front` if there are several objectives.
        """
        return self._state.with_all_counted().result(with_warnings=self._state.driver.done)

    def save(self, path: PathLike) -> None:
        """Writes the whole state atomically, for `wolfcore.load`.

        Args:
            path: The file. An existing file is replaced only if it is a checkpoint or empty.
        """
        target = saving.file_path("path", path)
        if os.path.exists(target) and os.path.getsize(target) > 0:
            checkpoint_file.read(target)
        with saving.lock(target):
            saving.save(self._state, self._signature, target)

    def __repr__(self) -> str:
        stage = "done" if self._state.driver.done else "running"
        return f"<Run of {self._state.plan.algorithm}, {stage}, nfev={self._state.driver.nfev}>"

    def __reduce__(self) -> Any:
        raise TypeError("a Run cannot be pickled or copied; use run.save and wolfcore.load")

    def _asked_points(self) -> Array:
        if self._asked_trials:
            return np.array([x for _, x in self._asked_trials])
        return self._state.driver.ask()

    def _own_scores(self, count: int, points: Callable[[], Array]) -> Scores:
        """What the run evaluates by itself: the constraints that `start` was given."""
        if self._scorer.fun is not None or self._scorer.constraints:
            scores = self._scorer((0, points()))
            scores.evaluations.set_seconds(math.nan)
            return scores
        return Scores(_core.Evaluations(count))

    def _scores_at(self, x: Array, value: object) -> Scores:
        scores = self._own_scores(1, lambda: x[None])
        scores.evaluations.read_returns(VALUE_READERS[self._scorer.several_objectives], [value])
        return scores

    def _rest(self) -> None:
        """A run that has ended leaves its log to others."""
        driver = self._state.driver
        if self._log is not None and driver.done and driver.next_serial == driver.nfev:
            self._log.close()

    def _trial(self, key: int, x: Array) -> Trial:
        space = self._state.plan.space
        return Trial(
            _core.id_of(self._state.driver, key), space.numbers(x.copy()), space.labelled(x), x
        )

    def _require_functions(self) -> None:
        if (message := self._missing_function()) is not None:
            raise RuntimeError(message)

    def _missing_function(self) -> str | None:
        """A file holds no functions, and going on without them would solve another problem."""
        plan = self._state.plan
        if plan.constraint_count and not self._constraints:
            return "this run has constraints; pass them again: load(path, constraints=)"
        if plan.needs_problem and self._problem is None:
            return f"this run is of {plan.problem}; pass it again: load(path, problem)"
        for name, labels in plan.space.labels():
            if any(isinstance(label, UnsavedOption) for label in labels):
                return (
                    f"a file cannot hold the options of {name!r}; pass the bounds again: "
                    "load(path, bounds)"
                )
        return None


def _as_outcome(values: Any, constraints: Any, equalities: Any, tol: float, count: int) -> Outcome:
    if holds_outcome(values):
        raise TypeError("tell() got an Outcome; put its constraints, equalities and tol into that")
    if equalities is None and tol != EQUALITY_TOLERANCE:
        raise ValueError(f"tol is {equality_tolerance('tol', tol)}, but tell() got no equalities")

    def rows(name: str, given: Any) -> Any:
        if given is None or isinstance(given, Mapping):
            return given or ()
        return checks.one_row_a_point(name, constraint_values(name, given), count)

    return Outcome(
        checks.real_array("values", values),
        inequalities=rows("constraints", constraints),
        equalities=rows("equalities", equalities),
        tol=tol,
    )


def _split(bounds: Any) -> tuple[Any, Problem | None]:
    return (None, bounds) if isinstance(bounds, Problem) else (bounds, None)


def start(method: Method, bounds: Any, maximize: bool, options: RunOptions) -> Run:
    refuse_unknown(options, RunOptions)
    box, problem = _split(bounds)
    space = make_space(box, options.get("integrality"), problem, options.get("x0"))
    constraints = make_constraints(options.get("constraints"), space)
    plan = make_plan(method, space, problem, len(constraints), maximize, options)
    path, given = options.get("log"), options.get("known")
    known_is_log = is_own_log(given, path)
    state = RunState(plan, problem, None if known_is_log else known_for(plan, given))
    log = None if path is None else RunLog(path, plan, gives_way=True)
    if log is not None:
        if known_is_log:
            state = RunState(plan, problem, known_for(plan, log.open().path))
        log.join(state.driver, resumed=False)
    return Run(state, problem, constraints, Signature.of(constraints), log)


def load(
    path: PathLike,
    bounds: Any = None,
    *,
    constraints: Any = None,
    method: Any = None,
    log: PathLike | None = None,
    **limits: Unpack[StopOptions],
) -> Run:
    """Opens a run that `Run.save` or `checkpoint=` wrote.

    Args:
        path: The file.
        bounds: Needed to go on only if the run was of a `Problem` with constraints or a repair, or
            had a `Choice` of objects other than numbers, strings, None, and containers of them.
        constraints: Needed to go on if the run was started with constraints.
        method: The run's algorithm. Needed if that was made by `wolfcore.algorithm`.
        log: The log to go on with. It first gets the run's rows that it lacks.
        **limits: `max_iter`, `max_evals`, `max_time`, `target` or `patience`, each in place of the
            saved one; None lifts it. A larger budget lets a finished run go on.

    Returns:
        A `Run` that continues where the saved one stopped.

    Examples:
        >>> import wolfcore
        >>> run = wolfcore.GWO(pop_size=10).start([(-5, 5)] * 2, max_iter=20, seed=1)
        >>> run.tell([x @ x for x in run.ask()])
        >>> run.save("run.wolf")
        >>> wolfcore.load("run.wolf").result().nfev
        10
    """
    refuse_unknown(limits, StopOptions)
    source = path_text("path", path)
    box, problem = _split(bounds)
    if method is not None and (isinstance(method, type) or not hasattr(method, "_method")):
        raise TypeError(f"method must be an algorithm such as Jaya(), got {checks.show(method)}")
    state, signature = saving.restore(source, problem, None if method is None else method._method())
    saved = state.plan.space
    if problem is not None:
        refuse_difference(source, [("problem", state.plan.problem)], [("problem", repr(problem))])
    elif isinstance(box, (Mapping, Block)):
        space = make_space(box)
        refuse_difference(source, space_facts(saved), space_facts(space))
        state.plan = dataclasses.replace(state.plan, space=space)
    elif box is not None:
        refuse_difference(source, space_facts(saved), space_facts(_as_saved(box, saved)))
    given = make_constraints(constraints, saved)
    if given:
        refuse_difference(source, signature.facts(), Signature.of(given).facts())
    if limits:
        merged: Any = state.plan.rules._asdict() | dict(limits)
        saving.change_rules(state, read_rules(merged), source)
    run_log = None if log is None else RunLog(log, state.plan, gives_way=True)
    if run_log is not None:
        run_log.join(state.driver, resumed=True)
    return Run(state, problem, given, signature._replace(digests={}), run_log)


def _as_saved(box: Any, saved: Space) -> Space:
    """`load` takes no `integrality`, so pairs get that of the saved run."""
    space = make_space(box)
    fits = len(space.table) == len(saved.table) and not space.table[:, 2:].any()
    return make_space(space.table[:, :2], saved.table[:, 2] == 1) if fits else space
