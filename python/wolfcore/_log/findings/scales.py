"""Each variable on a scale from 0 to 1. A log has no bounds, so its rows must tell."""

from __future__ import annotations

import contextlib
import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore._log import cells
from wolfcore._log.rows import Rows
from wolfcore._support.checks import Array

_LOG_FROM_RATIO = 20.0
# A search starts with points all over its range, and so shows its scale before it closes in.
_OPENING_ROWS = 20


@dataclass(frozen=True, eq=False)
class Scale:
    numbers: Array  # for each row: the value, or the index of its label; NaN if it has none
    low: float
    high: float
    log: bool = False
    labels: tuple[Any, ...] = ()  # empty for a number
    orders: NDArray[np.intp] | None = None  # if the labels are orders, the items of each

    @property
    def varies(self) -> bool:
        return self.high > self.low

    def unit(self, which: Any = slice(None)) -> Array:
        numbers: Array = self.numbers[which]
        if not self.varies:
            return np.where(np.isnan(numbers), np.nan, 0.5)
        if self.log:
            span = math.log(self.high) - math.log(self.low)
            return (np.log(numbers) - math.log(self.low)) / span
        return (numbers / 2 - self.low / 2) / (self.high / 2 - self.low / 2)

    def distances(self, unit: Array, other: float) -> Array:
        """Two labels are 1 apart, and two orders by the share of their places that differ.

        A variable that does not apply to a row adds nothing.
        """
        apart = np.nan_to_num(abs(unit - other))
        if self.orders is not None and apart.any():
            first, others = (
                np.rint(np.nan_to_num(u) * self.high).astype(int) for u in (other, unit)
            )
            return np.where(apart, (self.orders[others] != self.orders[first]).mean(axis=1), 0)
        return np.ceil(apart) if self.labels else apart


def scale_of(column: cells.Column) -> Scale:
    numbers = cells.as_numbers(column)
    if numbers is None:
        values = cells.values_of(column)
        labels = sorted(set(values) - {None}, key=str)
        index = {label: float(k) for k, label in enumerate(labels)}
        numbers = np.array([index.get(value, np.nan) for value in values])
        return Scale(numbers, 0, len(labels) - 1, labels=tuple(labels), orders=_orders(labels))
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    finite = numbers[~np.isnan(numbers)]
    if not len(finite):
        return Scale(numbers, 0, 0)
    low, high = float(finite.min()), float(finite.max())
    return Scale(numbers, low, high, _is_logarithmic(finite[:_OPENING_ROWS], low, high))


def _orders(labels: list[Any]) -> NDArray[np.intp] | None:
    """A log has the value of a Permutation as a JSON list."""
    with contextlib.suppress(ValueError, TypeError, KeyError):
        index = {str(item): k for k, item in enumerate(json.loads(labels[0]))}
        orders = np.array([[index[str(item)] for item in json.loads(one)] for one in labels])
        return orders if (np.sort(orders) == np.arange(len(index))).all() else None
    return None


def _is_logarithmic(opening: Array, low: float, high: float) -> bool:
    """Whether the rows are likelier if each decade has an equal share than if each unit has."""
    if low <= 0 or high < _LOG_FROM_RATIO * low:
        return False
    span = math.log(high) - math.log(low)
    return bool(np.log(opening).mean() + math.log(span) < math.log(high - low))


def scales_of(rows: Rows) -> dict[str, Scale]:
    return {name: scale_of(column) for name, column in rows.variables.items()}
