"""What a run returns."""

from __future__ import annotations

import enum
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore import _core
from wolfcore._support.checks import Array


class Status(enum.IntEnum):
    """Why a run ended."""

    RUNNING = 0
    MAX_ITER = 1
    MAX_EVALS = 2
    MAX_TIME = 3
    TARGET = 4
    PATIENCE = 5
    CONVERGED = 6
    CALLBACK = 7
    INTERRUPTED = 8


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """One entry for each iteration.

    Attributes:
        nfev: Evaluations so far.
        best: The value of the best point so far.
        mean: The mean of the iteration's finite values.
        a: The coefficient a, or None for an algorithm that has none.
        positions: With `history="full"`, the iteration's points as an (n, dim) array.
    """

    nfev: NDArray[np.int64]
    best: Array
    mean: Array
    a: Array | None
    positions: list[Array] | None

    def __len__(self) -> int:
        return len(self.nfev)

    def __repr__(self) -> str:
        return f"<History of {len(self)} iterations>"


def read_history(driver: _core.Driver, dim: int, full: bool) -> History:
    """Views of the core's rows, so that a callback costs the same at every iteration."""
    nfev, best, mean, a, flat = driver.history()
    if driver.inside_iteration:
        last_nfev, last_best, last_mean, last_a = driver.open_row()
        nfev = np.append(nfev, last_nfev)
        best = np.append(best, last_best)
        mean = np.append(mean, last_mean)
        a = a if np.isnan(last_a) else np.append(a, last_a)
    positions = np.split(flat.reshape(-1, dim), nfev)[:-1] if full else None
    return History(nfev, best, mean, a if len(a) else None, positions)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best point of a run, and how the run went.

    Attributes:
        x: The best point evaluated. A `Choice` appears as the index of its option.
        fun: The objective's value at `x`, without any penalty.
        params: `x` by name, or None if the variables have no names.
        maxcv: The largest constraint violation at `x`; 0 if it is feasible.
        success: Whether `x` is feasible and `fun` is finite.
        status: Why the run ended.
        message: The same in words.
        nfev: Points evaluated.
        nit: Iterations, the first pack and a last one that was cut short included.
        nfail: Evaluations that raised and were skipped.
        first_error: The exception of the first of those.
        population: The last pack, one point a row.
        seed: An integer that repeats the run.
        elapsed: Seconds spent.
        history: None with `history=False`.
    """

    x: Array
    fun: float
    params: dict[str, Any] | None
    maxcv: float
    success: bool
    status: Status
    message: str
    nfev: int
    nit: int
    nfail: int
    first_error: BaseException | None
    population: Array
    seed: int
    elapsed: float
    history: History | None

    def __repr__(self) -> str:
        rows: dict[str, object] = {
            "message": self.message,
            "success": self.success,
            "fun": self.fun,
        }
        if self.params is None or len(self.params) > 12:
            rows["x"] = np.array2string(self.x, precision=6, threshold=8, max_line_width=200)
        else:
            rows["params"] = self.params
        if self.maxcv:
            rows["maxcv"] = self.maxcv
        rows |= {"nit": self.nit, "nfev": self.nfev}
        if self.nfail:
            rows["nfail"] = self.nfail
        rows |= {"seed": self.seed, "elapsed": f"{self.elapsed:.3g} s"}
        return "\n".join(f"{name:>8}: {value}" for name, value in rows.items())


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` holds the best point so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"the best value of {self.result.nfev} evaluations is {self.result.fun}"
