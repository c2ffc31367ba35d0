"""Which rows are best, and which good ones differ most."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wolfcore._log.findings.scales import scales_of
from wolfcore._log.records import OK
from wolfcore._log.rows import Rows
from wolfcore._support.checks import Array

# Of a variable's range. A smaller gap is tried only if too few points lie farther apart.
_GAPS = (0.25, 0.1, 0.02)


def costs(rows: Rows) -> Array:
    """The values in the sign in which less is better, and NaN for a row that failed."""
    signed = np.where(rows.maximize, -rows.values, rows.values)
    return np.where((rows.status == OK)[:, None], signed, np.nan)


def has_value(rows: Rows) -> NDArray[np.bool_]:
    return np.asarray((costs(rows) < np.inf).all(axis=1))


def on_front(rows: Rows) -> NDArray[np.bool_]:
    """The feasible rows that no other beats in every objective."""
    import moocore

    found = rows.feasible & has_value(rows)
    if found.any():
        found[found] = moocore.is_nondominated(_ranks(costs(rows)[found]))
    return found


def _ranks(table: Array) -> Array:
    return np.column_stack([np.searchsorted(np.sort(one), one) for one in table.T]).astype(float)


def violations(rows: Rows) -> Array:
    """The largest of each row; infinite where a constraint has no value."""
    amounts = [
        np.zeros(len(rows)),
        *rows.inequalities.values(),
        *map(abs, rows.equalities.values()),
    ]
    return np.where(rows.feasible, 0, np.nan_to_num(np.max(amounts, axis=0), nan=np.inf))


def best_first(rows: Rows) -> NDArray[np.intp]:
    """The rows with a value: feasible ones first, and of a front the most balanced first."""
    usable = np.flatnonzero(has_value(rows))
    keys = [costs(rows)[usable, 0]]
    if len(rows.maximize) > 1:
        front = on_front(rows)[usable]
        ranks = _ranks(costs(rows)[usable])
        ranks[front] = _ranks(ranks[front])
        keys = [ranks.max(axis=1), ~front]
    return usable[np.lexsort([*keys, violations(rows)[usable], ~rows.feasible[usable]])]


def alternatives(rows: Rows, count: int) -> NDArray[np.intp]:
    """Each next row is the best feasible one that differs enough from those picked."""
    order = best_first(rows)
    order = order[rows.feasible[order]]
    scales = list(scales_of(rows).values())
    units = [scale.unit(order) for scale in scales]
    nearest = np.full(len(order), np.inf)
    picked: list[int] = []
    for gap in _GAPS:
        while len(picked) < count and (far := nearest >= gap).any():
            picked.append(row := int(far.argmax()))
            widest = np.zeros(len(order))
            for scale, unit in zip(scales, units, strict=True):
                np.maximum(widest, scale.distances(unit, unit[row]), out=widest)
            nearest = np.minimum(nearest, widest)
    return order[sorted(picked)]
