"""The kinds of named variable."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from wolfcore._support import checks

_LARGEST_INTEGER = 2**51
_MOST_OPTIONS = 1_000_000


@dataclass(frozen=True)
class Real:
    """A real number from `low` to `high`. With `log=True` every decade gets an equal share."""

    low: float
    high: float
    log: bool = False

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


@dataclass(frozen=True)
class Integer:
    """A whole number from `low` to `high`, both included."""

    low: int
    high: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", checks.whole("Integer: low", self.low, -_LARGEST_INTEGER))
        object.__setattr__(
            self, "high", checks.whole("Integer: high", self.high, -_LARGEST_INTEGER)
        )
        if self.low > self.high:
            raise ValueError(f"{self} is empty: low is above high")
        if self.high > _LARGEST_INTEGER:
            raise ValueError(f"{self}: high is above the limit of 2**51")


@dataclass(frozen=True, init=False)
class Choice:
    """One of the given objects. The search takes neighbours in the list to be alike."""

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
