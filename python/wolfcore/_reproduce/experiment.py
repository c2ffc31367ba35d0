"""Run one table of a paper and judge its figures."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wolfcore._reproduce import rule
from wolfcore._reproduce.figures import Row, published_rows
from wolfcore._reproduce.papers import PAPERS, Data, stop_iteration
from wolfcore._reproduce.set_aside import set_aside
from wolfcore._study.comparison import compare
from wolfcore._study.entries import label_problems
from wolfcore._study.record import Floats
from wolfcore._study.statistics import describe
from wolfcore._study.study import Study

REPRODUCED = "reproduced"
MISSED = "missed"
SKIPPED = "skipped"
NOT_JUDGED = "not judged"

_PILOT_SHARE = 0.02
_PILOT_ITERATIONS = 40


class Cell(NamedTuple):
    """One published figure beside ours."""

    table: str
    algorithm: str
    problem: str
    statistic: str
    published: str
    ours: float | None = None
    low: float | None = None
    high: float | None = None
    verdict: str = NOT_JUDGED
    note: str = ""


class Experiment:
    """One table of a paper, with the problems whose data is at hand.

    With `rivals`, its columns are those that the paper compares with, in place of its own: those
    of one `part` of the table, as they may differ in their protocol.
    """

    def __init__(
        self,
        paper: str,
        table: str,
        data: Data,
        runs: int | None = None,
        rivals: bool = False,
        part: int = 0,
    ) -> None:
        self.paper = paper
        self.table = table
        self.protocol = PAPERS[paper].rivals[table][part] if rivals else PAPERS[paper].tables[table]
        self.runs = min(runs or self.protocol.runs, self.protocol.runs)
        self._folder = f"{paper}-{table}-rivals" if rivals else f"{paper}-{table}"
        self._folder += f"-{part + 1}" if part else ""
        columns = self.protocol.algorithms
        self._rows = [r for r in published_rows(paper, table, rivals) if r.algorithm in columns]
        self._algorithms = {row.algorithm: columns[row.algorithm] for row in self._rows}
        self._problems: dict[str, Any] = {}
        self._missing: dict[str, str] = {}
        for name in dict.fromkeys(row.problem for row in self._rows if not _is_ratio(row)):
            try:
                self._problems[name] = self.protocol.problem(name, data)
            except FileNotFoundError as error:
                self._missing[name] = str(error)

    def estimate_seconds(self) -> float:
        """The time on one core, from the first iterations of each algorithm on each problem."""
        if not self._problems:
            return 0.0
        pilot = min(max(round(_PILOT_SHARE * self.protocol.max_iter), 1), _PILOT_ITERATIONS)
        tasks = label_problems(self._problems).values()
        seconds = sum(
            algorithm.minimize(task.fun, max_iter=pilot, progress=False, **task.options).elapsed
            for task in tasks
            for algorithm in self._algorithms.values()
        )
        return seconds * self.protocol.max_iter / pilot * self.runs

    def run(
        self, seed: int, workers: int = 1, out: Path | None = None, progress: bool | None = None
    ) -> list[Cell]:
        if not self._problems:
            return self.judge(None)
        with warnings.catch_warnings():
            # The papers count iterations, and no column is compared with another here.
            warnings.filterwarnings("ignore", "The budgets are unequal")
            study = compare(
                self._algorithms,
                self._problems,
                self.runs,
                max_iter=self.protocol.max_iter,
                seed=seed,
                workers=workers,
                out=None if out is None else out / self._folder,
                progress=progress,
            )
        return self.judge(study)

    def judge(self, study: Study | None) -> list[Cell]:
        cells = []
        for row in self._rows:
            ours = (
                None if study is None or row.problem in self._missing else self._sample(study, row)
            )
            cells += [self._cell(row, statistic, ours) for statistic in row.figures]
        return cells

    def _sample(self, study: Study, row: Row) -> Floats:
        if _is_ratio(row):
            stops = [list(map(stop_iteration, r[row.algorithm])) for r in study._records.values()]
            ratios: Floats = np.mean(stops, axis=0) / (self.protocol.max_iter - 1)
            return ratios
        records = study._records[row.problem][row.algorithm]
        return np.array([self.protocol.measure(r) for r in records if r.success], dtype=np.float64)

    def _cell(self, row: Row, statistic: str, ours: Floats | None) -> Cell:
        cell = Cell(self.table, row.algorithm, row.problem, statistic, row.figures[statistic])
        judged = self.protocol.designs or statistic in ("mean", "median")
        if ours is None:
            return (
                cell._replace(verdict=SKIPPED, note=self._missing[row.problem]) if judged else cell
            )
        cell = cell._replace(ours=describe(ours)[statistic] if len(ours) else None)
        if not judged:
            return cell
        if aside := set_aside(self.paper, row, statistic):
            return cell._replace(verdict=aside[0], note=aside[1])
        if not len(ours) or (len(ours) < self.runs and not self.protocol.designs):
            note = f"{self.runs - len(ours)} of {self.runs} runs ended without a result"
            return cell._replace(verdict=MISSED, note=note)
        if len(ours) == 1 and not self.protocol.designs:
            return cell._replace(note="a verdict needs at least two runs")
        admitted = self._admitted(row, statistic, ours)
        verdict = REPRODUCED if admitted.admits(cell.published) else MISSED
        return cell._replace(low=admitted.low, high=admitted.high, verdict=verdict)

    def _admitted(self, row: Row, statistic: str, ours: Floats) -> rule.Range:
        if self.protocol.designs:
            return rule.design_range(ours)
        usable = self.protocol.usable_spread and "std" in row.figures
        usable = usable and not set_aside(self.paper, row, "std")
        their_std = float(row.figures["std"]) if usable else None
        admitted = rule.mean_range if statistic == "mean" else rule.median_range
        return admitted(ours, self.protocol.runs, their_std)


def _is_ratio(row: Row) -> bool:
    """Whether the row is the share of iterations used over a span of functions, as in "f1-f7"."""
    return "-" in row.problem
