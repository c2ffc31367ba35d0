"""What an algorithm that is written as a generator works with."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore import _core
from wolfcore._support import checks

Floats = NDArray[np.float64]


class Search:
    """The first argument of a function under `wolfcore.algorithm`.

    Attributes:
        low: The lower corner of the box, as (dim,). Integers and choices are continuous in it, and
            a logarithmic variable is its logarithm.
        high: The upper corner.
        dim: The number of variables.
        rng: A NumPy generator that the run's seed decides. Draw every random number from it.
        progress: The share of the budget that is used, from 0 to 1.
    """

    def __init__(self, low: Floats, high: Floats, seed: int) -> None:
        self.low, self.high, self.dim = low, high, len(low)
        self.rng = np.random.default_rng(seed)
        self.progress = 0.0
        self._slack = 0.0  # how far an equality may be missed at this point of the run

    def uniform(self, count: int) -> Floats:
        """Points that are spread evenly over the box at random, as (count, dim)."""
        shape = checks.whole("the number of points", count, least=1), self.dim
        _core.generators.require_room(*shape)
        return self.low + (self.high - self.low) * self.rng.random(shape)


class Pack:
    """Points with their scores, as a `yield` gives them back. A pack never changes.

    `len(pack)` counts its points. `pack[i]` is a pack of some of them, where `i` is an index, a
    slice, a list of indices or a mask.

    Attributes:
        x: The points, as (n, dim), clipped to the box and repaired. It is read-only.
    """

    __slots__ = ("_order", "_order_slack", "_scores", "_search", "x")

    def __init__(self, x: Floats, scores: Floats, search: Search) -> None:
        self.x, self._scores, self._search = x, scores, search
        self._order: NDArray[np.intp]
        self._order_slack: float | None = None

    @property
    def values(self) -> Floats:
        """The values to minimise, as (n,), with any `penalty`. NaN has become infinity.

        They say nothing of constraints, so compare points by `order` or `better_than`.
        """
        return self._scores[:, 0]

    @property
    def order(self) -> NDArray[np.intp]:
        """The indices from best to worst. Feasible points come first, and ties keep their order."""
        if self._order_slack != self._search._slack:
            self._order_slack = self._search._slack
            self._order = _core.generators.order(self._scores, self._order_slack)
        return self._order

    def keep_better(self, trials: Pack) -> Pack:
        """A pack in which each trial replaces the point of the same index, unless it is worse."""
        if type(trials) is not Pack or len(trials.x) != len(self.x):
            raise _misfit("keep_better", trials, f"{len(self)} points")
        search = self._search
        x, scores = _core.generators.keep_better(
            self.x, self._scores, trials.x, trials._scores, search._slack
        )
        return Pack(x, scores, search)

    def better_than(self, other: Pack) -> NDArray[np.bool_]:
        """Whether each point beats the other's point of the same index, or its only point."""
        if type(other) is not Pack or len(other) not in (1, len(self)):
            raise _misfit("better_than", other, f"1 or {len(self)} points")
        return _core.generators.better(self._scores, other._scores, self._search._slack)

    def join(self, other: Pack) -> Pack:
        """A pack of these points, and then the other's."""
        if type(other) is not Pack:
            raise _misfit("join", other, "points")
        return self._like(np.vstack([self.x, other.x]), np.vstack([self._scores, other._scores]))

    def __getitem__(self, which: Any) -> Pack:
        if isinstance(which, tuple):
            raise TypeError("a pack takes one index, for its points; pack.x[i, j] is a coordinate")
        rows = np.arange(len(self))[which].reshape(-1)
        return self._like(self.x[rows], self._scores[rows])

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"<Pack of {len(self)} points in {self._search.dim} dimensions>"

    def _like(self, x: Floats, scores: Floats) -> Pack:
        x.flags.writeable = scores.flags.writeable = False
        return Pack(x, scores, self._search)


def _misfit(method: str, given: object, wanted: str) -> Exception:
    if isinstance(given, Pack):
        return ValueError(f"{method} needs a pack of {wanted}, got one of {len(given)}")
    return TypeError(
        f"{method} needs a scored pack, got {type(given).__name__}; points get their scores "
        "from `trials = yield points`"
    )
