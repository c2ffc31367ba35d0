"""SciPy's fits take `(lower, upper)`, where wolfcore takes a (low, high) pair for each variable."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from wolfcore._support import checks
from wolfcore._support.checks import Array, show
from wolfcore._support.warn import warn_user


def pairs_from_ends(bounds: Any, count: int) -> Array:
    """From `(lower, upper)` or `scipy.optimize.Bounds`. One number serves all parameters."""
    ends = (bounds.lb, bounds.ub) if hasattr(bounds, "lb") else bounds
    if not hasattr(ends, "__len__") or isinstance(ends, Mapping) or len(ends) != 2:
        raise ValueError(f"bounds must be (lower, upper), as in SciPy, got {show(bounds)}")
    pairs = np.empty((count, 2))
    for side, (name, given) in enumerate(zip(("lower", "upper"), ends, strict=True)):
        values = checks.real_array(f"the {name} bounds", given)
        if values.shape not in ((), (1,), (count,)):
            raise ValueError(f"there are {values.size} {name} bounds for {count} parameters")
        pairs[:, side] = values
    return pairs


def _is_numbers(given: object) -> bool:
    if isinstance(given, np.ndarray):
        return given.ndim <= 1 and given.dtype.kind in "fiu"
    entries = given if isinstance(given, (list, tuple)) else [given]
    return all(isinstance(one, numbers.Real) for one in entries)


def _holds(pairs: Array, start: Array | None) -> bool:
    low, high = pairs.T
    inside = start is None or start.shape[-1] != 2 or ((low <= start) & (start <= high)).all()
    return bool(inside and (low <= high).all() and (low < high).any())


def read_either_form(bounds: Any, x0: Any) -> Any:
    """Gives pairs for SciPy's form, and any other form as it is."""
    if not isinstance(bounds, (list, tuple)) or len(bounds) != 2:
        return bounds
    if not all(map(_is_numbers, bounds)):
        return bounds
    start = None if x0 is None else np.atleast_1d(checks.real_array("x0", x0))
    lengths = [np.size(end) for end in bounds if np.ndim(end)]
    if not lengths:
        return bounds if start is None else pairs_from_ends(bounds, start.shape[-1])
    if isinstance(bounds, list) and all(type(end) is tuple and len(end) == 2 for end in bounds):
        return bounds
    ends = pairs_from_ends(bounds, max(lengths))
    if lengths != [2, 2]:
        return ends
    pairs = ends.T
    if not _holds(ends, start) or (pairs == ends).all():
        return pairs
    if not _holds(pairs, start):
        return ends
    own, other = ([tuple(row) for row in one.tolist()] for one in (pairs, ends))
    warn_user(
        f"bounds was read as one (low, high) pair for each of two parameters: {own}. If you mean "
        f"SciPy's (lower, upper), write {other}. A list of tuples is always read as pairs"
    )
    return pairs
