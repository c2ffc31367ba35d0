"""A run's state: the core's driver, and what Python keeps beside it."""

from __future__ import annotations

import dataclasses
import json
import math
from typing import cast

from wolfcore import _core
from wolfcore._evaluation.scoring import Failures, Scorer, Scores
from wolfcore._model.plan import HISTORY_LEVELS, Plan
from wolfcore._run.cautions import warn_of_doubts
from wolfcore._run.front import read_front
from wolfcore._run.result import Result, Status, read_history


class RunState:
    def __init__(self, plan: Plan, driver: _core.Driver, failures: Failures) -> None:
        self.plan = plan
        self.driver = driver
        self.skipped = _core.Skipped()  # where the core's own calls leave their failures
        self._failures = failures

    @property
    def failures(self) -> Failures:
        count, first = self.skipped.take()
        if count:
            self._failures.add(Failures(count, first))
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

    def observe(self, ids: list[int], scores: Scores) -> None:
        """Takes the scores of open trials."""
        self.driver.observe(ids, scores.evaluations)
        self.failures.add(scores.failures)

    def result(self, with_warnings: bool = False) -> Result:
        """With several objectives it is a `Front`, which the loop handles like a result."""
        result = self._best_point()
        if with_warnings:
            warn_of_doubts(result, self.plan.algorithm, self.driver.fraction())
        if not self.driver.several_objectives:
            return result
        return cast(Result, read_front(self.driver.front(), result, self.plan))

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
        has_point = not math.isnan(fields["x"][0])
        fields.update(
            params=space.labelled(fields["x"]) if has_point else None,
            x=space.numbers(fields["x"]),
            nfail=failures.count,
            first_error=failures.first,
            seed=self.plan.seed,
            history=read_history(self.driver, len(space.table), level == "full") if level else None,
        )
        # The constructor, with its many frozen fields, would take a tenth of a short run's time.
        result = Result.__new__(Result)
        result.__setstate__(fields)
        return result
