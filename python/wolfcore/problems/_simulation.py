"""What the problems whose cost is a simulation share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore._model.problem import Problem
from wolfcore._support import checks

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Simulation(Problem):
    def __call__(self, x: ArrayLike) -> Any:
        """The value at one point, or an array of values for (n, dim) points."""
        points = self._points(x)
        cost = super().__call__
        # Point by point, so that Ctrl-C need not wait for a whole batch.
        return np.array([cost(point) for point in points]) if points.ndim == 2 else cost(points)

    def _one_point(self, x: ArrayLike) -> list[float]:
        point = checks.real_array("x", x)
        if point.shape != (self.dim,):
            raise ValueError(
                f"x must be one point ({', '.join(self.variables)}), got the shape {point.shape}"
            )
        return [float(entry) for entry in point]
