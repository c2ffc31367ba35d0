"""What a study keeps: its settings, and one record a run."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

CURVE_POINTS = 100
# The errors that the ECDF counts, as in COCO: five in each decade from 1e2 down to 1e-8.
TARGETS: Floats = np.array([10.0 ** (fifths / 5) for fifths in range(10, -41, -1)])


@dataclass(frozen=True)
class Entry:
    """An algorithm's or a problem's label, and a text that differs whenever its settings do."""

    label: str
    identity: str
    stored_as: str = field(default="", kw_only=True)

    @property
    def key(self) -> str:
        """The name in a folder's lines, which stays when the label changes."""
        return self.stored_as or self.label


@dataclass(frozen=True)
class AlgorithmInfo(Entry):
    # Of wolfcore; empty if the results do not depend on it, and in format 1.
    release: str = ""
    # Whether a later release has done its runs again, under its label.
    superseded: bool = False


@dataclass(frozen=True)
class ProblemInfo(Entry):
    dim: int
    best_known: float | None = None
    note: str = ""
    # Its own budget, in place of the study's.
    max_evals: int | None = None
    # A smaller error counts as 0. None in a study of a release that had no such rule.
    zero_below: float | None = None
    # Digests of the data that a user's functions read, by name. Earlier releases saved none.
    inputs: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Settings:
    """Everything that decides a study's results."""

    algorithms: tuple[AlgorithmInfo, ...]
    problems: tuple[ProblemInfo, ...]
    runs: int
    seed: int
    max_iter: int | None = None
    max_evals: int | None = None
    versions: dict[str, str] = field(default_factory=dict)

    @property
    def total_runs(self) -> int:
        return sum(not info.superseded for info in self.algorithms) * len(self.problems) * self.runs

    def budget_text(self) -> str:
        """As in "runs of 200,000 (10-D) or 1,000,000 (20-D) evaluations"."""
        dims: dict[int, set[int]] = {}
        for info in self.problems:
            if budget := info.max_evals or self.max_evals:
                dims.setdefault(budget, set()).add(info.dim)
        counts = [
            f"{budget:,}" + (f" ({', '.join(f'{d}-D' for d in sorted(some))})" * (len(dims) > 1))
            for budget, some in sorted(dims.items())
        ]
        limits = [f"{' or '.join(counts)} evaluations"] if counts else []
        limits += [f"{self.max_iter:,} iterations"] if self.max_iter else []
        return " or ".join(limits) or "the default budget of each algorithm"


def _no_values() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Record:
    """The outcome of one run. The defaults are those of a run that raised."""

    algorithm: str
    problem: str
    run: int
    seed: int
    elapsed: float
    fun: float = math.nan
    maxcv: float = math.nan
    success: bool = False
    nfev: int = 0
    nit: int | None = None
    error: str = ""
    x: Floats = field(default_factory=_no_values)
    curve_nfev: Floats = field(default_factory=_no_values)
    curve_best: Floats = field(default_factory=_no_values)

    @property
    def key(self) -> tuple[str, str, int]:
        return self.algorithm, self.problem, self.run

    @property
    def has_finite_answer(self) -> bool:
        return math.isfinite(self.fun) and math.isfinite(self.maxcv)


def first_reached(errors: Floats, targets: Floats) -> NDArray[np.intp]:
    """For each target that a curve reaches, the index from which it stays at or under it.

    A curve can rise while its best point is infeasible, so an earlier dip does not count.
    """
    highest_ahead = np.maximum.accumulate(np.where(np.isnan(errors), np.inf, errors)[::-1])
    steps_under = np.searchsorted(highest_ahead, targets, side="right")
    return len(errors) - steps_under[steps_under > 0]


def thinned_curve(nfev: ArrayLike, best: ArrayLike, best_known: float | None) -> dict[str, Floats]:
    """A record's curve: evenly spaced points with both ends, and those that reach a target."""
    counts, values = np.asarray(nfev, dtype=np.float64), np.asarray(best, dtype=np.float64)
    size = min(len(values), CURVE_POINTS)
    kept = np.arange(size) * (len(values) - 1) // max(size - 1, 1)
    if best_known is not None:
        kept = np.union1d(kept, first_reached(values - best_known, TARGETS))
    return {"curve_nfev": counts[kept], "curve_best": values[kept]}
