"""A run's state: the core's driver, and what Python keeps beside it."""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Callable
from typing import TypeAlias, cast

from wolfcore import _core
from wolfcore._evaluation.scoring import Failures, Scorer, Scores
from wolfcore._log.known import Known
from wolfcore._model.plan import HISTORY_LEVELS, JAC_FORMS, Plan
from wolfcore._model.problem import Problem
from wolfcore._run.cautions import warn_of_doubts, warn_of_wrong_derivatives
from wolfcore._run.front import read_front
from wolfcore._run.result import Result, Status, read_history
from wolfcore._run.rows import evaluations_so_far, known_table
from wolfcore._support.deferred import settle

# Turns each result of a run into a richer one.
Finish: TypeAlias = Callable[[Result, "RunState"], Result]


class RunState:
    def __init__(
        self,
        plan: Plan,
        problem: Problem | None,
        known: Known | None = None,
        memory_limit: float | None = None,
    ) -> None:
        self.plan = plan
        self.known = known
        table = None if known is None else known_table(known, plan)
        self.driver = plan.driver(problem, memory_limit, table)
        if known is not None:
            self.driver.first_id = max(int(known.ids.max(initial=-1)) + 1, 0)
        self.skipped = _core.Skipped()  # where the core's own calls leave their failures
        self.is_recorded = False  # each evaluation goes to a file as soon as it ends
        self.finish_result: Finish | None = None
        self._problem = problem
        self._failures = Failures()

    @property
    def failures(self) -> Failures:
        self._failures.add(Failures(*self.skipped.take()))
        return self._failures

    def screen_points(self, scorer: Scorer) -> Scorer:
        """Gives the keep_feasible constraints to the driver's gate. Returns what is left to do."""
        if self.driver.several_objectives:
            scorer = dataclasses.replace(scorer, several_objectives=True)
        cheap = tuple(one for one in scorer.constraints if one.keeps_feasible)
        if not cheap:
            return scorer
        screen = dataclasses.replace(scorer, fun=None, args=(), constraints=cheap)
        self.driver.set_screen(screen.objective(self.skipped))
        others = tuple(one for one in scorer.constraints if not one.keeps_feasible)
        return dataclasses.replace(scorer, constraints=others)

    def tell(self, scores: Scores) -> None:
        """Takes the scores of the first points that are awaited."""
        self.driver.tell(scores.evaluations)
        self.failures.add(scores.failures)

    def finish(self, serial: int, scores: Scores) -> None:
        """Takes the scores of the points from that number on, in or out of turn."""
        if len(scores.evaluations):
            self.failures.add(scores.failures)
            self.driver.finish(serial, scores.evaluations)

    def observe(self, ids: list[int], scores: Scores) -> None:
        """Takes the scores of open trials."""
        self.driver.observe(ids, scores.evaluations)
        self.failures.add(scores.failures)

    def with_all_counted(self) -> RunState:
        """The run, or a copy in which the evaluations that ended out of turn have been recorded."""
        if not self.driver.journal.held():
            return self
        copy = RunState(self.plan, self._problem, self.known)
        copy.driver.restore(bytes(self.driver.save()))
        copy.driver.count_held()
        copy.failures.add(self.failures)
        return copy

    def result(self, with_warnings: bool = False) -> Result:
        """With several objectives it is a `Front`, which the loop handles like a result."""
        result = self.passing_result(with_warnings)
        if self.driver.several_objectives:
            settle(result)
        return result

    def passing_result(self, with_warnings: bool = False) -> Result:
        """The same, but whoever keeps it while the run goes on must `settle` it first."""
        result = self._best_point()
        if with_warnings:
            warn_of_doubts(result, self.plan.algorithm, self.driver.fraction())
        if with_warnings and self.plan.jac:
            warn_of_wrong_derivatives(_core.fits.wrong_derivatives(self.driver))
        if self.driver.several_objectives:
            return cast(Result, read_front(self.driver, result, self.plan))
        return result if self.finish_result is None else self.finish_result(result, self)

    def _best_point(self) -> Result:
        fields, failures = self.driver.result(), self.failures
        fields["status"] = Status(fields["status"])
        if "info" in fields:
            fields["info"] = json.loads(fields["info"])
        if fields.get("_constraint_states", ((), ()))[1] and self.plan.algorithm != "auto":
            fields["message"] += " The default method, 'auto', follows equalities more closely."
        if failures.count:
            fields["message"] += (
                f" {failures.count} of {fields['nfev']} evaluations failed, "
                f"the first with {failures.first!r}."
            )
        space, level = self.plan.space, HISTORY_LEVELS[self.plan.history]
        if self.plan.jac == JAC_FORMS[0]:
            fields["njev"] = fields["nfev"] - failures.count
        x = fields.pop("x")
        return Result(
            **fields,
            x=space.numbers(x),
            params=None if math.isnan(x[0]) else space.labelled(x),
            nfail=failures.count,
            first_error=failures.first,
            seed=self.plan.seed,
            history=read_history(self.driver, len(space.table), level == "full") if level else None,
            evaluations=evaluations_so_far(self.driver, self.plan, self.known),
        )
