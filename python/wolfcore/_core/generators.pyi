from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from wolfcore._core import Blueprint

_Array: TypeAlias = NDArray[np.float64]

def blueprint(start: Callable[[_Array, _Array, int], object], /) -> Blueprint: ...
def require_room(count: int, dim: int, /) -> None: ...
def order(scores: _Array, slack: float, /) -> NDArray[np.intp]: ...
def better(scores: _Array, others: _Array, slack: float, /) -> NDArray[np.bool_]: ...
def keep_better(
    x: _Array, scores: _Array, trial_x: _Array, trial_scores: _Array, slack: float, /
) -> tuple[_Array, _Array]: ...
