from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Function:
    def at_rows(self, points: NDArray[np.float64], /) -> NDArray[np.float64]: ...
    def with_constraints(
        self, objectives: int, inequalities: int, equalities: int, tolerance: float, /
    ) -> Function: ...

def linear_map(weights: NDArray[np.float64], row_starts: Any, columns: Any, /) -> Function: ...
def c_function(
    code: int, size_first: bool, wide_size: bool, data: int | None, owner: object, /
) -> Function: ...
def numba_function(bridge: int, code: int, data: int, owner: object, /) -> Function: ...
def numba_array_function(
    runtime: int,
    bridge: int,
    code: int,
    data: int,
    owner: object,
    gives_several: bool,
    integers: bool,
    /,
) -> Function: ...
def python_function(callback: Callable[[int, int, int], object], /) -> Function: ...
