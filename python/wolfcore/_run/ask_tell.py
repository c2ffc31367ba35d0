"""Ask and tell: a run whose caller evaluates the points."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from wolfcore import _core
from wolfcore._checkpoint import file as checkpoint_file
from wolfcore._checkpoint.header import Terms, UnsavedOption
from wolfcore._checkpoint.match import refuse_difference, space_facts
from wolfcore._evaluation.scoring import Failures, Scorer, Scores
from wolfcore._model.constraints import (
    EQUALITY_TOLERANCE,
    Constraint,
    constraint_values,
    equality_tolerance,
    make_constraints,
)
from wolfcore._model.outcome import Outcome, add_batch, holds_outcome
from wolfcore._model.plan import Method, make_plan, read_rules
from wolfcore._model.problem import Problem
from wolfcore._model.space import Space, make_space
from wolfcore._run import saving
from wolfcore._run.options import RunOptions, StopOptions, refuse_unknown
from wolfcore._run.result import Result
from wolfcore._run.state import RunState
from wolfcore._support import checks
from wolfcore._support.files import PathLike, path_text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


class Run:
    """A run whose caller evaluates the points. `Algorithm.start` and `wolfcore.load` make one."""

    def __init__(
        self,
        state: RunState,
        problem: Problem | None,
        constraints: tuple[Constraint, ...],
        terms: Terms,
    ) -> None:
        self._state = state
        self._problem = problem
        self._constraints = constraints
        self._terms = terms
        own = problem if problem is not None and problem._spec().constrained else None
        self._scorer = state.screen_points(Scorer(own, (), state.plan.space, constraints))

    @property
    def done(self) -> bool:
        """Whether a stop rule has been met."""
        if self._missing_function() is None:
            self._state.driver.look_ahead()
        return self._state.driver.done

    def ask(self) -> Any:
        """The points to evaluate: an (n, dim) array, or a list of dicts if `bounds` was a dict.

        Asking again before `tell` gives the same points.
        """
        self._require_functions()
        points, space = self._state.driver.ask(), self._state.plan.space
        return [space.params(x) for x in points] if space.by_name else points

    def tell(
        self,
        values: ArrayLike | Outcome | Sequence[Outcome | float],
        constraints: ArrayLike | None = None,
        *,
        equalities: ArrayLike | None = None,
        tol: float = EQUALITY_TOLERANCE,
    ) -> None:
        """Takes the objective's values, in the order of `ask`. After an error, tell again.

        A value may be an `Outcome`, or one `Outcome` may hold the rows of all points. Constraints
        that were given to `start` are evaluated here. Without an `Outcome`, pass those that the
        caller evaluates as one row a point: `constraints` holds g(x), which is met if <= 0, and
        `equalities` holds h(x), which is met if abs(h(x)) <= tol. Every call must bring as many of
        each as the first.
        """
        driver = self._state.driver
        if driver.awaited == 0:
            raise RuntimeError("tell() needs an ask() before it; each ask() takes one tell()")
        self._require_functions()
        if constraints is not None or equalities is not None or tol != EQUALITY_TOLERANCE:
            values = _as_outcome(values, constraints, equalities, tol, driver.awaited)
        if self._scorer.fun is not None or self._scorer.constraints:
            scores = self._scorer((0, driver.ask()))
        else:
            scores = Scores(_core.Evaluations(driver.awaited))
        add_batch(scores.evaluations, "values", values)
        self._state.tell(scores)

    def result(self) -> Result:
        """The result so far."""
        result = self._state.result()
        if self._state.driver.done:
            result._warn_of_loose_equalities()
        return result

    def save(self, path: PathLike) -> None:
        """Writes the whole state atomically. Of existing files, only a checkpoint is replaced."""
        target = saving.file_path("path", path)
        if os.path.exists(target) and os.path.getsize(target) > 0:
            checkpoint_file.read(target)
        saving.save(self._state, self._terms, target)

    def __repr__(self) -> str:
        stage = "done" if self._state.driver.done else "running"
        return f"<Run of {self._state.plan.algorithm}, {stage}, nfev={self._state.driver.nfev}>"

    def __reduce__(self) -> Any:
        raise TypeError("a Run cannot be pickled or copied; use run.save and wolfcore.load")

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
        for name, kind in zip(plan.space.names, plan.space.kinds, strict=True):
            if any(isinstance(option, UnsavedOption) for option in kind):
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
        if given is None:
            return ()
        return checks.one_row_a_point(name, constraint_values(name, given), count)

    return Outcome(
        checks.one_value_a_point("values", values, count),
        inequalities=rows("constraints", constraints),
        equalities=rows("equalities", equalities),
        tol=tol,
    )


def _split(bounds: Any) -> tuple[Any, Problem | None]:
    return (None, bounds) if isinstance(bounds, Problem) else (bounds, None)


def start(method: Method, bounds: Any, maximize: bool, options: RunOptions) -> Run:
    refuse_unknown(options, RunOptions)
    box, problem = _split(bounds)
    space = make_space(box, options.get("integrality"), problem)
    constraints = make_constraints(options.get("constraints"), space)
    plan = make_plan(method, space, problem, len(constraints), maximize, options)
    state = RunState(plan, plan.driver(problem), Failures())
    return Run(state, problem, constraints, Terms.of(constraints))


def load(
    path: PathLike,
    bounds: Any = None,
    *,
    constraints: Any = None,
    method: Any = None,
    **limits: Unpack[StopOptions],
) -> Run:
    """Opens a run that `Run.save` or `checkpoint=` wrote.

    Args:
        path: The file.
        bounds: Needed to go on only if the run was of a `Problem` with constraints or a repair, or
            had a `Choice` of objects other than numbers, strings, None, and containers of them.
        constraints: Needed to go on if the run was started with constraints.
        method: The run's algorithm. Needed if that was made by `wolfcore.algorithm`.
        **limits: `max_iter`, `max_evals`, `max_time`, `target` or `patience`, each in place of the
            saved one; None lifts it. A larger budget lets a finished run go on.
    """
    refuse_unknown(limits, StopOptions)
    source = path_text("path", path)
    box, problem = _split(bounds)
    if method is not None and (isinstance(method, type) or not hasattr(method, "_method")):
        raise TypeError(f"method must be an algorithm such as Jaya(), got {checks.show(method)}")
    state, terms = saving.restore(source, problem, None if method is None else method._method())
    saved = state.plan.space
    if problem is not None:
        refuse_difference(source, [("problem", state.plan.problem)], [("problem", repr(problem))])
    elif isinstance(box, Mapping):
        space = make_space(box)
        refuse_difference(source, space_facts(saved), space_facts(space))
        state.plan = dataclasses.replace(state.plan, space=space)
    elif box is not None:
        refuse_difference(source, space_facts(saved), space_facts(_as_saved(box, saved)))
    given = make_constraints(constraints, saved)
    if given:
        refuse_difference(source, terms.facts(), Terms.of(given).facts())
    if limits:
        merged: Any = state.plan.rules._asdict() | dict(limits)
        saving.change_rules(state, read_rules(merged), source)
    return Run(state, problem, given, terms)


def _as_saved(box: Any, saved: Space) -> Space:
    """`load` takes no `integrality`, so pairs get that of the saved run."""
    space = make_space(box)
    fits = len(space.table) == len(saved.table) and not space.table[:, 2:].any()
    return make_space(space.table[:, :2], saved.table[:, 2] == 1) if fits else space
