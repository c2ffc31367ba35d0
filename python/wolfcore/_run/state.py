"""A run's state: the core's driver, and what Python keeps beside it."""

from __future__ import annotations

from dataclasses import dataclass

from wolfcore import _core
from wolfcore._evaluation.scoring import Failures, Scores
from wolfcore._model.plan import HISTORY_LEVELS, Plan
from wolfcore._run.result import Result, Status, read_history


@dataclass
class RunState:
    plan: Plan
    driver: _core.Driver
    failures: Failures

    def tell(self, scores: Scores) -> None:
        """Takes the scores of the first points that are awaited."""
        self.driver.tell(scores.values, scores.constraints, scores.equalities)
        self.failures.add(scores.failures)

    def result(self) -> Result:
        fields = self.driver.result()
        fields["status"] = Status(fields["status"])
        if self.failures.count:
            fields["message"] += (
                f" {self.failures.count} of {fields['nfev']} evaluations failed, "
                f"the first with {self.failures.first!r}."
            )
        space, level = self.plan.space, HISTORY_LEVELS[self.plan.history]
        return Result(
            **fields,
            params=space.params(fields["x"]) if space.names and fields["nfev"] else None,
            nfail=self.failures.count,
            first_error=self.failures.first,
            seed=self.plan.seed,
            history=read_history(self.driver, len(space.table), level == "full") if level else None,
        )
