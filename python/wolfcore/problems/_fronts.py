"""Problems with several objectives, and their true fronts."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore import _core
from wolfcore._model.problem import Problem
from wolfcore._support import checks
from wolfcore._support.checks import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

SUITES = ("zdt", "dtlz", "uf")
_MOST_POINTS = 1_000_000
_FINE = 200_001  # samples of a curve


class ParetoProblem(Problem):
    """A compiled problem for `wolfcore.pareto`. A call gives one value for each objective.

    Examples:
        >>> from wolfcore import problems
        >>> problems.get("zdt1", dim=2)([0.25, 0]).tolist()
        [0.25, 0.5]
    """

    def __init__(
        self, compiled: _core.Problem, identity: str, rebuild: Callable[[], Problem]
    ) -> None:
        super().__init__(compiled, identity, rebuild)
        count = compiled.evaluate(self.bounds[None, :, 0], 0, 0)[0].shape[1]
        self._for_runs = self._for_runs._replace(objectives=count)

    @property
    def objectives(self) -> int:
        """How many there are. All are minimised."""
        return self._for_runs.objectives

    def __call__(self, x: ArrayLike) -> Any:
        """The (m,) objectives at one point, or (n, m) for many."""
        points = self._points(x)
        values = self._compiled.evaluate(points.reshape(-1, self.dim), 0, 0)[0]
        return values.reshape(*points.shape[:-1], self.objectives)

    def true_front(self, points: int = 1000) -> Array:
        """The values of at most that many points, spread over the Pareto front.

        Args:
            points: From 21 to a million.

        Returns:
            An (n, m) array.

        Raises:
            ValueError: The front is not known: for a dispatch, and for DTLZ5 and DTLZ6 above three
                objectives.

        Examples:
            >>> from wolfcore import problems
            >>> problems.get("zdt2").true_front(21)[10].tolist()
            [0.5, 0.75]
        """
        if not 21 <= checks.whole("points", points) <= _MOST_POINTS:
            raise ValueError(f"points must be from 21 to {_MOST_POINTS:,}, got {points}")
        front = _true_front(self.name, self.objectives, points)
        if front is None:
            raise ValueError(f"the true front of {self!r} is not known")
        return front

    @property
    def _has_true_front(self) -> bool:
        return _true_front(self.name, self.objectives, 21) is not None


def get_front_problem(
    name: str, dim: int | None, shift: list[float], parameters: dict[str, Any]
) -> ParetoProblem:
    compiled = _core.get_front_problem(name, dim, shift, parameters)
    size = len(compiled.variables())
    # The default count is left out, so that one problem has one identity.
    given = {key: int(value) for key, value in parameters.items() if value != 3}
    arguments = "".join(f", {key}={value}" for key, value in given.items())
    return ParetoProblem(
        compiled,
        f"problems.get({name!r}, dim={size}{arguments})",
        functools.partial(get_front_problem, name, size, [], given),
    )


def suite_members(suite: str) -> list[str]:
    return [name for name in _core.front_problem_names() if name.rstrip("0123456789") == suite]


def _true_front(name: str, objectives: int, count: int) -> Array | None:
    t = np.linspace(0, 1, count)
    match name:
        case "zdt1" | "zdt4" | "uf1" | "uf2" | "uf3":
            return np.column_stack([t, 1 - np.sqrt(t)])
        case "zdt2" | "uf4":
            return np.column_stack([t, 1 - t**2])
        case "zdt3":
            t = _descending(_zdt3, count)
            return np.column_stack([t, _zdt3(t)])
        case "zdt6":
            x = math.atan(9 * math.pi) / (6 * math.pi)  # where the first objective is least
            t = np.linspace(1 - math.exp(-4 * x) * math.sin(6 * math.pi * x) ** 6, 1, count)
            return np.column_stack([t, 1 - t**2])
        case "uf5":
            t = np.linspace(0, 1, 21)
            return np.column_stack([t, 1 - t])
        case "uf6":
            t = np.linspace(0.25, 0.75, count - 1)
            t = np.append(0, np.where(t <= 0.5, t, t + 0.25))
            return np.column_stack([t, 1 - t])
        case "uf7":
            return np.column_stack([t, 1 - t])
        case "uf9":
            plane = _simplex(3, count)
            first, second = plane[:, 0], plane[:, 1]
            return plane.compress(
                np.maximum(first, second) >= 3 * np.minimum(first, second) - 1e-12, 0
            )
        case "dtlz1":
            return _simplex(objectives, count) / 2
        case "dtlz2" | "dtlz3" | "dtlz4" | "uf8" | "uf10":
            plane = _simplex(objectives, count)
            return np.asarray(plane / np.linalg.norm(plane, axis=1, keepdims=True))
        case "dtlz5" | "dtlz6" if objectives <= 3:
            side = np.cos(t * np.pi / 2) / math.sqrt(objectives - 1)
            return np.column_stack([*[side] * (objectives - 1), np.sin(t * np.pi / 2)])
        case "dtlz7":
            steps = _descending(_dtlz7, max(2, int(count ** (1 / (objectives - 1)) + 1e-9)))
            grid = np.array(list(itertools.product(steps, repeat=objectives - 1)))
            grid = grid[np.linspace(0, len(grid) - 1, min(count, len(grid))).round().astype(int)]
            return np.column_stack([grid, 2 * objectives + _dtlz7(grid).sum(axis=1)])
    return None


def _zdt3(t: Array) -> Array:
    return np.asarray(1 - np.sqrt(t) - t * np.sin(10 * np.pi * t))


def _dtlz7(t: Array) -> Array:
    return np.asarray(-t * (1 + np.sin(3 * np.pi * t)))


def _descending(curve: Callable[[Array], Array], count: int) -> Array:
    """Evenly spread places in [0, 1] at which `curve` is lower than anywhere before."""
    t = np.linspace(0, 1, max(_FINE, 5 * count))
    heights = curve(t)
    t = t[heights <= np.minimum.accumulate(heights)]
    return np.asarray(t[np.linspace(0, len(t) - 1, count).round().astype(int)])


def _simplex(objectives: int, most: int) -> Array:
    """The finest even lattice of weights that add up to 1, with at most that many points."""
    parts = 1
    while math.comb(parts + objectives, objectives - 1) <= most:
        parts += 1
    places = parts + objectives - 1
    cuts = np.array(list(itertools.combinations(range(places), objectives - 1)))
    return np.asarray((np.diff(cuts, prepend=-1, append=places) - 1) / parts)
