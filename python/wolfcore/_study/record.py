"""What a study keeps: its settings, and one record a run."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

CURVE_POINTS = 100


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


def thin(values: ArrayLike) -> Floats:
    """Copy at most `CURVE_POINTS` evenly spaced values, the first and the last among them."""
    whole = np.asarray(values, dtype=np.float64)
    count = min(len(whole), CURVE_POINTS)
    return whole[np.arange(count) * (len(whole) - 1) // max(count - 1, 1)]
