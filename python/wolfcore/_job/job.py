"""A job file as a problem."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.preset import Preset
from wolfcore._evaluation.pools.factory import worker_count
from wolfcore._job import resume
from wolfcore._job.folders import Workplace
from wolfcore._job.objective import JobObjective
from wolfcore._job.reader import Statement, name_of
from wolfcore._job.run import planned, plans_single_points, run_job
from wolfcore._model.outcome import Outcome
from wolfcore._model.space import make_space
from wolfcore._support import checks


class SimulatorJob(Preset):
    """A program with its variables, objectives and limits. `problems.job` makes one.

    Call it with a dict of the variables to run the program once. It returns an `Outcome`, whose
    `info` holds the outputs, and writes no log. A variable that is left out is at its start.
    """

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        workplace = self._workplace(statement.log)
        self._objective = JobObjective(
            statement.simulator, statement.variables, statement.goal, workplace
        )

    @property
    def name(self) -> str:
        """Its name in tables and plots."""
        return name_of(self._statement.path)

    @property
    def bounds(self) -> dict[str, Any]:
        """The variables by name."""
        return dict(self._statement.variables.bounds)

    @property
    def objectives(self) -> dict[str, str]:
        """Each objective's name with "min" or "max", in the order of a front's columns."""
        return dict(self._statement.goal.objectives)

    def __call__(self, params: Mapping[str, Any]) -> Outcome:
        if not isinstance(params, Mapping):
            raise TypeError(f"{self.name} takes a dict of its variables, got {params!r:.60}")
        for name in params.keys() - self.bounds.keys():
            raise ValueError(checks.unknown_name("variable", name, self.bounds))
        return self._objective(params)

    def __repr__(self) -> str:
        return f"job({self._statement.path!r})"

    _workplace = staticmethod(Workplace.beside)

    def _planned(self, method: Algorithm, workers: object) -> tuple[Algorithm, bool]:
        """The method that will run, and whether it will leave workers idle."""
        method = planned(method, self._statement.batch_size)
        count = worker_count(self._statement.workers if workers is None else workers)
        return method, count != 1 and plans_single_points(method)

    def _solve(self, method: Any, bounds: Any, caller: str, options: dict[str, Any]) -> Any:
        goal, path = self._statement.goal, self._statement.path
        if goal.several_objectives and caller != "pareto":
            raise ValueError(f"{path} has several objectives; use wolfcore.pareto")
        if caller == "pareto" and not goal.several_objectives:
            raise ValueError(f"{path} has one objective; use wolfcore.minimize")
        if caller == "maximize" and not goal.maximizes:
            raise ValueError(f"{path} says minimize; write maximize there")
        if bounds is not None:
            raise ValueError(f"bounds was given, but {path} has its own; change them there")
        return run_job(self._statement, method, options)

    def _for_study(self) -> dict[str, Any]:
        statement = self._statement
        statement.require_programs()
        objective = dataclasses.replace(self._objective, negates=statement.goal.maximizes)
        task = {"fun": _InStudy(self.name, objective), "bounds": self.bounds, "on_error": "skip"}
        # Peers take no start, so it is given only where a search cannot do without.
        if np.isinf(make_space(self.bounds).table).any():
            task["x0"] = statement.variables.start
        if statement.goal.several_objectives:
            task["directions"] = list(self.objectives.values())
        return task


class _InStudy:
    """A study knows its problems again by their repr, wherever their folder is."""

    def __init__(self, name: str, objective: JobObjective) -> None:
        self.__name__, self._objective = name, objective

    def __call__(self, params: Mapping[str, Any]) -> Outcome:
        return self._objective(params)

    def __repr__(self) -> str:
        simulator = self._objective.simulator
        facts = resume.digests(simulator), simulator.timeout, simulator.exit_codes
        digest = hashlib.sha256(ascii((facts, self._objective.goal)).encode()).hexdigest()[:12]
        return f"job({self.__name__!r}) #{digest}"
