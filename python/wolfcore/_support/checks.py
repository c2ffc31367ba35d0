"""Checks of single arguments. Each returns the plain value, or raises with the argument's name."""

from __future__ import annotations

import numbers
import reprlib
import sys
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wolfcore import _core

Array: TypeAlias = NDArray[np.float64]

LARGEST_COUNT = 2**63 - 1
_FLAGS = (bool, np.bool_)


def show(value: object) -> str:
    """A repr that is short enough for a message."""
    return reprlib.repr(value)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """A message for a name that is not among `known`, with the nearest ones."""
    return _core.unknown_name(kind, printable(str(name)), list(known))


def printable(text: str) -> str:
    """Text that the core can take: lone surrogates and control characters are escaped."""
    return text if text.isprintable() else ascii(text)[1:-1]


def word(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, got {show(value)}")
    return printable(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, _FLAGS):
        raise TypeError(f"{name} must be True or False, got {show(value)}")
    return bool(value)


def real(name: str, value: object) -> float:
    if isinstance(value, _FLAGS) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {show(value)}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float: {show(value)}") from None


def whole(name: str, value: Any, least: int = 1) -> int:
    """An integer; a float such as 1e5 counts if it has no fraction."""
    if type(value) is int and least <= value <= LARGEST_COUNT:
        return value
    if isinstance(value, _FLAGS) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, got {show(value)}")
    number: Any = value
    if not isinstance(value, numbers.Integral) and not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number, got {value}")
    if number < least:
        raise ValueError(f"{name} must be at least {least}, got {value}")
    if number > LARGEST_COUNT:
        raise ValueError(f"{name} is {show(value)}, above the limit of 2**63 - 1")
    return int(number)


def pair(name: str, value: Any) -> tuple[float, float]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a pair of numbers, got {show(value)}") from None
    return real(f"{name}[0]", first), real(f"{name}[1]", second)


def _reads_as_float(value: object) -> bool:
    return hasattr(value, "__float__") or hasattr(value, "__index__")


def as_array(value: Any) -> NDArray[Any]:
    """A tensor with a gradient, or one on a GPU, refuses to become an array by itself."""
    try:
        return np.asarray(value)
    except (RuntimeError, TypeError):
        if isinstance(value, (list, tuple)):
            return np.asarray([as_array(one) for one in value])
        if hasattr(value, "tolist"):
            return np.asarray(value.tolist())
        return np.asarray(float(value))


def real_array(name: str, value: Any) -> Array:
    """Real numbers of any shape. NumPy alone would read text as digits and None as NaN."""
    if isinstance(value, np.ndarray) and type(value) is not np.ndarray:
        masked = sys.modules.get("numpy.ma")
        if masked and masked.is_masked(value):
            value = masked.filled(value.astype(np.float64), np.nan)
    try:
        array = as_array(value)
    except ValueError:
        raise ValueError(f"{name} has rows of unequal length: {show(value)}") from None
    if array.dtype.kind in "fiub":
        return array.astype(np.float64, copy=False)
    for index, entry in np.ndenumerate(
        array if array.dtype == object else np.asarray(value, dtype=object)
    ):
        if isinstance(entry, (str, bytes, complex)) or not _reads_as_float(entry):
            place = "".join(f"[{k}]" for k in index)
            raise TypeError(f"{name}{place} must be a real number, got {show(entry)}")
    if array.dtype.kind != "O":
        raise TypeError(f"{name} must hold real numbers, got {show(value)}")
    return array.astype(np.float64)


def objective_value(value: object) -> float:
    """What an objective returned for one point, as a float."""
    if isinstance(value, (float, int, np.floating, np.integer)):
        return float(value)
    array = real_array("the value that fun returns", value)
    if array.size != 1:
        raise ValueError(
            f"fun must return one real number, got the shape {array.shape}. Return an Outcome to "
            "add constraints; use wolfcore.least_squares for residuals, wolfcore.pareto for "
            "several objectives, and batched=True if it scores many points at once"
        )
    return float(array.item())


def one_value_a_point(name: str, values: object, count: int) -> Array:
    array = real_array(name, values)
    if array.shape not in ((count,), (count, 1)):
        raise ValueError(
            f"{name} must have the shape ({count},), one value for each point, got {array.shape}"
        )
    return array.reshape(count)


def one_row_a_point(name: str, values: Array, count: int, transposed: bool = False) -> Array:
    """From one number or one row a point; with `transposed`, from one column a point."""
    if values.shape == (0,):
        return np.empty((count, 0))
    rows = values[:, None] if values.ndim == 1 else values.T if transposed else values
    if rows.ndim != 2 or len(rows) != count:
        wanted = f"(m, {count})" if transposed else f"({count}, m)"
        raise ValueError(
            f"{name} must have the shape ({count},) or {wanted} for {count} points, "
            f"got {values.shape}"
        )
    return rows
