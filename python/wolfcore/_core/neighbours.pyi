import numpy as np
from numpy.typing import NDArray

from wolfcore._core import _Array

class Fold:
    # `classes` is 0 for regression. A column enters as table * scales + offsets.
    def __init__(
        self,
        table: _Array,
        scales: _Array,
        offsets: _Array,
        targets: _Array,
        classes: int,
        neighbours: int,
        training: NDArray[np.intp],
        test: NDArray[np.intp],
        /,
    ) -> None: ...
    # None if a prediction depends on how a tie in distance is broken.
    def predict(self, columns: NDArray[np.intp], /) -> _Array | None: ...
