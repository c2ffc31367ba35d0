"""The kinds of variable."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from wolfcore._support import checks

_LARGEST_INTEGER = 2**51
_MOST_OPTIONS = 1_000_000


@dataclass(frozen=True)
class Real:
    """A real number from `low` to `high`.

    Args:
        low: The least value.
        high: The greatest value.
        log: True gives every decade an equal share of the search.
        step: Allow only `low`, `low + step` and so on, up to `high`.

    Examples:
        >>> import wolfcore
        >>> bounds = [wolfcore.Real(0, 2, step=0.1), wolfcore.Real(1e-9, 1, log=True)]
        >>> result = wolfcore.minimize(lambda x: abs(x[0] - 0.72) + x[1], bounds, max_evals=500)
        >>> float(result.x[0])
        0.7
    """

    low: float
    high: float
    log: bool = False
    _: KW_ONLY
    step: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", checks.real("Real: low", self.low))
        object.__setattr__(self, "high", checks.real("Real: high", self.high))
        object.__setattr__(self, "log", checks.flag("Real: log", self.log))
        if not (math.isfinite(self.low) and math.isfinite(self.high)):
            raise ValueError(f"{self}: both bounds must be finite")
        if self.low > self.high:
            raise ValueError(f"{self} is empty: low is above high")
        if self.log and self.low <= 0:
            raise ValueError(f"{self}: a logarithmic range must lie above 0")
        if self.step is not None:
            object.__setattr__(self, "step", checks.real("Real: step", self.step))
            if not 0 < self.step < math.inf:
                raise ValueError(f"{self}: step must be finite and above 0")
            if self.log:
                raise ValueError(f"{self}: a logarithmic range has no step; use a Choice")

    def __repr__(self) -> str:
        step = "" if self.step is None else f", step={self.step!r}"
        return f"Real(low={self.low!r}, high={self.high!r}, log={self.log!r}{step})"


@dataclass(frozen=True)
class Integer:
    """A whole number from `low` to `high`, both included.

    Args:
        low: The least value.
        high: The greatest value.
        step: Allow only `low`, `low + step` and so on.

    Examples:
        >>> import wolfcore
        >>> bounds = {"teeth": wolfcore.Integer(10, 40, step=2)}
        >>> wolfcore.minimize(lambda p: abs(p["teeth"] - 22.6), bounds, seed=1).params
        {'teeth': 22}
    """

    low: int
    high: int
    _: KW_ONLY
    step: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", checks.whole("Integer: low", self.low, -_LARGEST_INTEGER))
        object.__setattr__(
            self, "high", checks.whole("Integer: high", self.high, -_LARGEST_INTEGER)
        )
        if self.low > self.high:
            raise ValueError(f"{self} is empty: low is above high")
        if self.high > _LARGEST_INTEGER:
            raise ValueError(f"{self}: high is above the limit of 2**51")
        object.__setattr__(self, "step", checks.whole("Integer: step", self.step))

    def __repr__(self) -> str:
        step = "" if self.step == 1 else f", step={self.step!r}"
        return f"Integer(low={self.low!r}, high={self.high!r}{step})"


@dataclass(frozen=True)
class Binary:
    """A bit: 0 or 1.

    Examples:
        >>> import wolfcore
        >>> wolfcore.maximize(sum, [wolfcore.Binary()] * 3, seed=1).x.tolist()
        [1.0, 1.0, 1.0]
    """


@dataclass(frozen=True, init=False)
class Choice:
    """One of the given objects. Only numbers in rising or falling order count as ordered.

    Args:
        options: A list of objects of any type. Without names for the variables, they must be
            numbers.

    Examples:
        >>> import wolfcore
        >>> density = {"steel": 7850, "aluminium": 2700}
        >>> bounds = {"metal": wolfcore.Choice(["steel", "aluminium"])}
        >>> wolfcore.minimize(lambda p: density[p["metal"]], bounds, seed=1).params
        {'metal': 'aluminium'}
    """

    options: tuple[Any, ...]

    def __init__(self, options: Iterable[Any]) -> None:
        # A set's order changes from one process to the next, and a seed's result would with it.
        if isinstance(options, (str, bytes, Set)) or not isinstance(options, Iterable):
            raise TypeError(f"Choice takes a list of options, got {checks.show(options)}")
        listed = options.tolist() if isinstance(options, np.ndarray) else options
        object.__setattr__(self, "options", tuple(itertools.islice(listed, _MOST_OPTIONS + 1)))
        if len(self.options) > _MOST_OPTIONS:
            raise ValueError(f"a Choice is limited to {_MOST_OPTIONS} options; use an Integer")
        if not self.options:
            raise ValueError("Choice([]) is empty: it needs at least one option")
