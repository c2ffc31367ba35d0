from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wolfcore._core import Problem

def build(
    name: str,
    note: str,
    units: Sequence[Sequence[float]],
    zones: Sequence[tuple[int, float, float]],
    curves: Sequence[tuple[int, Sequence[float], Sequence[tuple[float, float]]]],
    losses: tuple[NDArray[np.float64], NDArray[np.float64], float] | None,
    demand: float,
    weights: Sequence[float] | None,
    /,
) -> Problem: ...
def repair(problem: Problem, rows: NDArray[np.float64], /) -> NDArray[np.float64]: ...
