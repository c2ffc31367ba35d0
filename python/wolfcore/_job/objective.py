"""A job as a function of one point, which workers can be sent."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from wolfcore._job import outputs
from wolfcore._job.folders import Workplace
from wolfcore._job.goal import Goal
from wolfcore._job.simulator import SimulationError, Simulator
from wolfcore._job.variables import Variables
from wolfcore._model.outcome import Outcome

_MOST_FAULTS_TOLD = 3
_MISSING = ("the output ", " is missing: ")


class FailingStart(Exception):
    """Holds the output that no evaluation gave, their number, and an error's text.

    The output is None if the program has always failed.
    """


@dataclasses.dataclass(frozen=True)
class JobObjective:
    simulator: Simulator
    variables: Variables
    goal: Goal
    workplace: Workplace
    negates: bool = False  # a study can only minimise

    def __call__(self, params: Mapping[str, Any]) -> Outcome:
        values, mark = self.variables.placeholders(params), self.workplace.new_mark()
        with self.workplace.scratch(mark) as folder:
            try:
                self.simulator.run(folder, values, mark)
                found = self._read(folder)
            except (SimulationError, TimeoutError) as error:
                raise type(error)(self._explained(str(error), folder)) from None
            numbers = values | found
            self.workplace.keep_if_best(folder, self.goal.rank(numbers), values)
        objectives = [-one if self.negates else one for one in self.goal.values(numbers)]
        return Outcome(
            objectives if self.goal.several_objectives else objectives[0],
            inequalities=self.goal.inequalities(numbers),
            info=found,
        )

    def _judge_failing_start(self, errors: list[BaseException]) -> None:
        """A run calls this if its first evaluations have all failed."""
        texts = list(map(str, errors))
        finished = [text for text in texts if text.startswith(_MISSING[0])]
        if not finished:
            raise FailingStart(None, len(errors), texts[0])
        for output in self.simulator.outputs:
            if all(output.name.join(_MISSING) in text for text in finished):
                raise FailingStart(output.name, len(errors), finished[0])

    def _read(self, folder: str) -> dict[str, float]:
        readings, faults = self.simulator.read(folder)
        if faults:
            told = [name.join(_MISSING) + why for name, why in faults.items()]
            raise SimulationError(". Also, ".join(told[:_MOST_FAULTS_TOLD]))
        readings |= outputs.unlisted_outputs(folder, readings, self.variables.bounds)
        return {name: reading.value for name, reading in readings.items()}

    def _explained(self, cause: str, folder: str) -> str:
        sentences = [cause]
        if words := outputs.last_words(folder):
            sentences.append(f"It said {words}")
        if kept := self.workplace.keep_failed(folder):
            sentences.append(f"See {kept}")
        return ". ".join(sentences)
