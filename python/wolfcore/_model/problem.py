"""A compiled problem as Python sees it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wolfcore import _core
from wolfcore._support import checks
from wolfcore._support.checks import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class ProblemSpec(NamedTuple):
    """All that a run needs of a problem."""

    compiled: _core.Problem
    table: Array  # a row a variable, as in Space
    names: tuple[str, ...]
    constrained: bool
    repairs: bool
    objectives: int = 1


class Problem:
    """A compiled objective with its bounds, constraints and variable kinds.

    `problems.get`, `problems.suite` and `problems.dispatch` make one.

    Examples:
        >>> from wolfcore import problems
        >>> sphere = problems.get("sphere", dim=2)
        >>> sphere([3, 4]), sphere.best_known
        (25.0, 0.0)
    """

    def __init__(
        self,
        compiled: _core.Problem,
        identity: str,
        rebuild: Callable[[], Problem],
        shift: float | list[float] | None = None,
    ) -> None:
        self._compiled = compiled
        self._identity = identity
        self._rebuild = rebuild
        self._shift = shift
        table, names = compiled.variables(), tuple(compiled.variable_names())
        self._bounds = table[:, :2]
        self._for_runs = ProblemSpec(
            compiled, table, names, compiled.constrained(), compiled.repairs()
        )
        # Numbers the direct calls, so that a noisy problem draws anew for each.
        self._calls = 0
        self._lock = threading.Lock()

    @property
    def name(self) -> str:
        """Its name in tables and plots."""
        return self._compiled.name

    @property
    def dim(self) -> int:
        """The number of variables."""
        return len(self._bounds)

    @property
    def bounds(self) -> Array:
        """A (low, high) row for each variable."""
        return self._bounds.copy()

    @property
    def best_known(self) -> float | None:
        """The least value known inside the bounds, for the shift in use; None if there is none."""
        return self._compiled.best_known

    @property
    def shift(self) -> float | Array | None:
        """One number if all variables share it; None if there is none."""
        return np.array(self._shift) if isinstance(self._shift, list) else self._shift

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables' names; empty if they have none."""
        return self._for_runs.names

    @property
    def note(self) -> str:
        """What a reader of results must know, such as that the instance is generated."""
        return self._compiled.note

    def __call__(self, x: ArrayLike) -> Any:
        """The value at one point, or an array of values for (n, dim) points."""
        points = self._points(x)
        rows = points.reshape(-1, self.dim)
        with self._lock:
            serial = self._calls
            self._calls += len(rows)
        values = self._compiled.evaluate(rows, 0, serial)[0]
        return values if points.ndim == 2 else float(values[0])

    def constraints(self, x: ArrayLike) -> Array:
        """Evaluates the constraints. Each is met if its value is at most 0.

        Args:
            x: One point, or (n, dim) points.

        Returns:
            The (m,) values at one point, or (n, m) values for many.
        """
        points = self._points(x)
        rows = self._compiled.evaluate(points.reshape(-1, self.dim), 0, 0)[1]
        return rows if points.ndim == 2 else rows.ravel()

    def _spec(self) -> ProblemSpec:
        """The one way in for the rest of wolfcore."""
        return self._for_runs

    def _points(self, x: ArrayLike) -> Array:
        points = checks.real_array("x", x)
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise ValueError(
                f"x must have the shape ({self.dim},) or (n, {self.dim}) for {self.name}, "
                f"got {points.shape}"
            )
        return points

    def __repr__(self) -> str:
        return self._identity

    def __reduce__(self) -> tuple[Callable[[], Problem], tuple[()]]:
        return self._rebuild, ()
