"""The rules of the CEC competitions, and the budget of each problem of a study."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Iterable

from wolfcore._study.entries import Task
from wolfcore._study.rival_problem import space_of

ZERO_BELOW = 1e-8
WITHDRAWN = ("cec2017_f2",)

_USUAL_RUNS = 30
_RUNS = {2014: 51, 2017: 51, 2022: 30}
_EVALS_PER_DIM = 10_000
_CEC2022_EVALS = {10: 200_000, 20: 1_000_000}
_IDENTITY = re.compile(r"problems\.get\('cec(\d{4})_f")


def year_of(identity: str) -> int | None:
    """The competition that a problem belongs to, if any."""
    match = _IDENTITY.match(identity)
    return int(match[1]) if match else None


def default_runs(tasks: Iterable[Task], competition: bool) -> int:
    years = {_year(task) for task in tasks} if competition else ()
    return max((_RUNS[year] for year in years if year), default=_USUAL_RUNS)


def zero_below(task: Task, competition: bool) -> float:
    """Elsewhere than in a competition, papers do tell 1e-30 from 1e-20."""
    return ZERO_BELOW if task.best_known is not None and (competition or _year(task)) else 0.0


def with_budget(task: Task, evals_per_dim: int | None, by_competition: bool) -> Task:
    if evals_per_dim is None and not by_competition:
        return task
    dim = len(space_of(task).table)
    budget = (evals_per_dim or _EVALS_PER_DIM) * dim
    if evals_per_dim is None and _year(task) == 2022:
        budget = _CEC2022_EVALS.get(dim, budget)
    return dataclasses.replace(task, max_evals=budget)


def ending_when_solved(task: Task) -> Task:
    """Only for a competition's own functions: any other best known value might be beaten."""
    least = task.built_in.best_known if task.built_in and _year(task) else None
    if least is None:
        return task
    # The sum is rounded, and a run must not end with an error that does not count as 0.
    return dataclasses.replace(task, solved_at=math.nextafter(least + ZERO_BELOW, -math.inf))


def _year(task: Task) -> int | None:
    return year_of(repr(task.built_in))
