"""Problems with several objectives. The score is the share of the best known hypervolume."""

import dataclasses
from dataclasses import dataclass
from functools import cache

import moocore
import numpy as np

from bench.fronts import cases, scores
from bench.quality.few.references import stored
from bench.quality.kinds.rows import Row
from bench.quality.kinds.task import INEQUALITY_TOLERANCE, Array, Objective, Outputs, Task


@dataclass(frozen=True)
class FrontTask(Task):
    """Its value is an array."""

    name: str = ""


class FrontObjective(Objective):
    task: FrontTask

    def __init__(self, task: FrontTask, budget: int, last_target: float) -> None:
        super().__init__(task, budget, last_target)
        self.feasible: list[Array] = []

    def _note(self, outputs: Outputs) -> None:
        values, inequalities, _ = outputs
        if np.isfinite(values).all() and all(g <= INEQUALITY_TOLERANCE for g in inequalities):
            self.feasible.append(np.asarray(values))

    def final_error(self) -> float:
        if not self.feasible:
            return 1.0
        best = stored("fronts")[self.task.name]
        scaled = (np.array(self.feasible) - best["low"]) / np.subtract(best["high"], best["low"])
        return 1 - scores.hypervolume(scaled) / best["hypervolume"]


class FrontRow(Row):
    def score(self, errors: Array) -> Array:
        return 1 - errors


def _as_objective(case: cases.Case) -> cases.Case:
    """The sum of the violations becomes one more objective. It has a kink, and is often 0."""
    count = case.objectives

    def outputs(x: Array) -> Array:
        row = case.outputs(x)
        return np.append(row[:count], np.maximum(row[count:], 0).sum())

    return dataclasses.replace(
        case, name=f"{case.name}_soft", outputs=outputs, objectives=count + 1
    )


@cache
def _cases() -> dict[str, cases.Case]:
    """They fall to the two parts in turn. Each design stays in its part of `bench.fronts`."""
    design = {case.name: case for part in cases.PARTS.values() for case in part()}
    tune = [
        *(cases.zdt(1, 8), cases.zdt(4, 4), cases.dtlz(7, 6), cases.cec("uf1", 5)),
        *(cases.wfg(4, 2, 6), cases.dtlz(2, 6, 2)),
        cases.moved(cases.zdt(2, 6), 0.0, rotate=True),
        cases.moved(cases.dtlz(2, 8), 0.5, rotate=True),
        cases.landscapes(8, "sphere", "ellipsoid"),
        cases.landscapes(5, "rosenbrock", "rastrigin"),
        cases.landscapes(16, "ridge", "powers"),
        cases.landscapes(4, "cigar", "ackley", "rosenbrock"),
        *(design[name] for name in ("osyczka_6", "tanaka_2", "i_beam_4", "heat_sink_5")),
        *(_as_objective(design[name]) for name in ("i_beam_4", "osyczka_6")),
    ]
    report = [
        *(cases.zdt(3, 6), cases.zdt(6, 4), cases.dtlz(5, 6), cases.cec("uf7", 5)),
        *(cases.wfg(2, 3, 6), cases.dtlz(4, 5, 2)),
        cases.moved(cases.zdt(1, 10), 0.0, rotate=False),
        cases.moved(cases.zdt(3, 5), 0.0, rotate=True),
        cases.landscapes(8, "cigar", "powers"),
        cases.landscapes(5, "ackley", "ellipsoid"),
        cases.landscapes(14, "rosenbrock", "ridge"),
        cases.landscapes(6, "sphere", "powers", "ridge"),
        *(design[name] for name in ("srinivas_2", "stepped_beam_10", "tube_column_6")),
        design["portfolio_12"],
        *(_as_objective(design[name]) for name in ("srinivas_2", "stepped_beam_10")),
    ]
    return {case.name: case for pair in zip(tune, report, strict=True) for case in pair}


def names() -> list[str]:
    return list(_cases())


def task(name: str, run: int = 0) -> FrontTask:
    """Integers are rounded here, and no method is told of them."""
    case = _cases()[name]
    whole = np.isin(np.arange(len(case.bounds)), case.integers)

    def outputs(x: Array) -> Outputs:
        row = case.outputs(np.where(whole, x.round(), x))
        return row[: case.objectives], row[case.objectives :].tolist(), ()

    return FrontTask(*case.bounds.T, lambda x: outputs(x)[0], constrained=outputs, name=name)


def reference(name: str, front: Array) -> dict[str, object]:
    """Describe the best known front."""
    front = moocore.filter_dominated(front)
    low, high = (
        np.zeros(front.shape[1]) + e for e in _cases()[name].extent or scores.extent(front)
    )
    volume = scores.hypervolume((front - low) / (high - low))
    return {"low": low.tolist(), "high": high.tolist(), "hypervolume": volume}
