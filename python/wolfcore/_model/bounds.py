"""The entries of `bounds`, each as rows of a Space's table."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from wolfcore._model.kinds import Block, Kind
from wolfcore._model.variables import Binary, Choice, Fractions, Integer, Permutation, Real
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

LOW, HIGH, STEP, LOG = range(4)
MOST_VARIABLES = 10_000_000
VARIABLES = (Real, Integer, Binary, Choice, Permutation, Fractions)


def open_bounds(x0: Any) -> Any:
    first = x0[0] if isinstance(x0, (list, tuple)) and x0 else x0
    if isinstance(first, Mapping):
        return dict.fromkeys(first, (None, None))
    return np.tile((-np.inf, np.inf), (np.atleast_1d(checks.real_array("x0", x0)).shape[-1], 1))


def read_pairs(bounds: Any) -> Array:
    """As in SciPy, None is no limit."""
    try:
        return checks.real_array("bounds", bounds)
    except TypeError:
        entries = np.array(bounds, dtype=object)
        if entries.ndim != 2 or entries.shape[1] != 2:
            raise
    missing = np.frompyfunc(lambda entry: entry is None, 1, 1)(entries).astype(bool)
    return checks.real_array("bounds", np.where(missing, (-np.inf, np.inf), entries))


def levels_of(j: int, options: tuple[Any, ...]) -> tuple[float, ...]:
    if not all(isinstance(one, numbers.Real) and math.isfinite(one) for one in options):
        raise TypeError(
            f"bounds[{j}] needs a name, as an array holds only finite numbers: "
            f"write bounds={{'a': Choice({show(list(options))}), ...}}"
        )
    return tuple(map(float, options))


def _variable(name: str | int, given: object) -> tuple[Any, Kind]:
    """Its rows of the table, and its kind."""
    if isinstance(given, Permutation):
        if len(given) > MOST_VARIABLES:
            raise ValueError(f"{show(given)} is too long; the limit is {MOST_VARIABLES} items")
        return np.tile((0.0, len(given) - 1, 1, 0), (len(given), 1)), given
    if isinstance(given, Fractions):
        return [(low, high, 0, 0) for low, high in zip(given.low, given.high, strict=True)], given
    if isinstance(given, Choice):
        return [(0, len(given.options) - 1, 1, 0)], given.options
    if isinstance(given, Binary):
        return [(0, 1, 1, 0)], "integer"
    if isinstance(given, Integer):
        low = -math.inf if given.low is None else given.low
        high = math.inf if given.high is None else given.high
        return [(low, high, given.step, given.log)], "integer"
    real = given if isinstance(given, Real) else _real_from_pair(name, given)
    return [(real.low, real.high, real.step or 0, real.log)], "real"


def table_of(variables: Iterable[tuple[Any, object]]) -> tuple[Array, dict[int, Kind]]:
    """The table, and each variable's kind by the index of its first number."""
    rows: list[Any] = []
    kinds = {}
    for name, given in variables:
        own, kinds[len(rows)] = _variable(name, given)
        rows.extend(own)
    return np.array(rows, dtype=np.float64), kinds


def blocks_among(kinds: Mapping[int, Kind]) -> tuple[tuple[int, Block], ...]:
    return tuple((j, kind) for j, kind in kinds.items() if isinstance(kind, Block))


def refuse_when(place: str, given: object) -> None:
    if getattr(given, "when", None):
        raise TypeError(f"{place} has when=, which needs names: give bounds as a dict")


def _real_from_pair(name: str | int, given: Any) -> Real:
    refusal = TypeError(
        f"bounds[{name!r}] must be a (low, high) pair, a Real, an Integer, Binary(), a "
        f"Choice([...]), a Permutation or Fractions, got {show(given)}"
    )
    # With two entries these would pass for a pair.
    if isinstance(given, (range, Set, Mapping)):
        raise refusal
    try:
        low, high = given
    except (TypeError, ValueError):
        raise refusal from None
    try:
        return Real(low, high)
    except TypeError:
        raise refusal from None
    except ValueError as error:
        raise ValueError(f"bounds[{name!r}]: {error}") from None


def kinds_of(table: Array) -> tuple[str, ...]:
    whole = (table[:, STEP] == 1) & (table[:, LOW] == np.floor(table[:, LOW]))
    return tuple("integer" if flag else "real" for flag in whole)
