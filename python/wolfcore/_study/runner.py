"""One run of a study, as a worker does it."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.fronts import ParetoAlgorithm
from wolfcore._algorithms.papers import GWO
from wolfcore._run.solve import prepare
from wolfcore._study.entries import Contender, Task
from wolfcore._study.fronts import MEASURE_KEYS, Indicator, run_front
from wolfcore._study.record import Record, thinned_curve
from wolfcore._study.rival import Rival, run_rival
from wolfcore._study.rival_problem import objective_of, space_of

_NOT_FOR_RIVALS = ("x0", "target", "patience", "cache")
_LONGEST_ERROR = 500


class PlannedRun(NamedTuple):
    algorithm: str
    problem: str
    run: int
    seed: int


@dataclass(frozen=True)
class StudyWorker:
    """Turns a planned run into its record. It is picklable if the user's functions are."""

    algorithms: Mapping[str, Contender]
    tasks: Mapping[str, Task]
    max_iter: int | None
    max_evals: int | None
    # Of the problems with several objectives; `check` makes them.
    indicators: dict[str, Indicator] = field(default_factory=dict)

    def check(self) -> dict[str, int]:
        """Refuse what would fail in every run, and return each problem's dimension."""
        for problem, task in self.tasks.items():
            for label, contender in self.algorithms.items():
                try:
                    self._check_pair(contender, task)
                    if task.several_objectives and problem not in self.indicators:
                        self.indicators[problem] = Indicator(task.fun, task.options)
                except (ValueError, TypeError) as error:
                    kind = TypeError if isinstance(error, TypeError) else ValueError
                    raise kind(f"{label} on {problem}: {error}") from error
        return {problem: len(space_of(task).table) for problem, task in self.tasks.items()}

    def __call__(self, job: PlannedRun) -> Record:
        contender, task = self.algorithms[job.algorithm], self.tasks[job.problem]
        start = time.perf_counter()
        try:
            if isinstance(contender, Rival):
                outcome = self._run_rival(contender, task, job.seed)
            elif indicator := self.indicators.get(job.problem):
                options = self._options(task) | {"seed": job.seed}
                outcome = run_front(contender, task.fun, options, indicator)
            else:
                outcome = self._run_own(contender, task, job.seed)
        except Exception as error:
            outcome = {"error": f"{type(error).__name__}: {error}"[:_LONGEST_ERROR]}
        return Record(*job, elapsed=time.perf_counter() - start, **outcome)

    def repeats_answer(self, problem: str, record: Record) -> bool | None:
        """Whether a problem has a record's value and violation at its point.

        None if that cannot be told, as the problem is noisy or raises.
        """
        task = self.tasks[problem]

        def evaluate(seed: int) -> tuple[float, float]:
            options = {**task.options, "x0": record.x, "on_error": "raise", "seed": seed}
            result = GWO().minimize(task.fun, max_evals=1, progress=False, **options)
            return result.fun, result.maxcv

        with contextlib.suppress(Exception):
            first = evaluate(0)
            # Another machine or another NumPy may round differently.
            if np.allclose(first, (record.fun, record.maxcv), rtol=1e-6, atol=0):
                return True
            if np.array_equal(first, evaluate(1), equal_nan=True):
                return False
        return None

    def _options(self, task: Task) -> dict[str, Any]:
        budget = {"max_iter": self.max_iter, "max_evals": self.max_evals}
        return {**budget, **task.limits, **task.options, "progress": False}

    def _check_pair(self, contender: Contender, task: Task) -> None:
        if isinstance(contender, Rival):
            if (task.max_evals or self.max_evals) is None or self.max_iter is not None:
                raise ValueError("a rival's iterations cannot be counted; give max_evals alone")
            for name in _NOT_FOR_RIVALS:
                if task.options.get(name) is not None:
                    raise ValueError(f"a rival cannot take {name}")
            contender = GWO()
        options: Any = {k: v for k, v in self._options(task).items() if k not in MEASURE_KEYS}
        bounds = options.pop("bounds", None)
        if isinstance(contender, ParetoAlgorithm):
            method = contender._method_for(task.fun, options.pop("directions", None), None, options)
        else:
            method = contender._method()
        prepare(method, task.fun, bounds, False, options, task.several_objectives)

    def _run_own(self, algorithm: Algorithm, task: Task, seed: int) -> dict[str, Any]:
        result = algorithm.minimize(task.fun, seed=seed, **self._options(task))
        assert result.history is not None
        return {
            **{name: getattr(result, name) for name in ("fun", "maxcv", "success", "nfev", "nit")},
            "x": result.x,
            **thinned_curve(result.history.nfev, result.history.best, task.best_known),
        }

    def _run_rival(self, rival: Rival, task: Task, seed: int) -> dict[str, Any]:
        objective = objective_of(task, self._options(task)["max_evals"], seed)
        best, curve = run_rival(rival, objective, seed)
        return {
            "fun": best.fun,
            "maxcv": best.maxcv,
            "success": math.isfinite(best.fun) and best.maxcv == 0,
            "nfev": len(curve),
            "x": best.x,
            **thinned_curve(np.arange(1, len(curve) + 1), curve, task.best_known),
        }
