"""Finding a row of totals or averages among the units, by its label or by its numbers."""

from __future__ import annotations

import decimal
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wolfcore._support.checks import Array, show
from wolfcore._support.warn import warn_user
from wolfcore._tables.sheets import Row
from wolfcore._tables.table import Table, heading, text_of

_WORDS = (
    "totals?|grandtotal|subtotal|sum|average|avg|mean|median|overall|summe|zwischensumme|gesamt"
    "|mittelwert|durchschnitt|totale|totaal|somme|moyenne|suma|soma|promedio|m\u00e9dia|toplam"
    "|\u0438\u0442\u043e\u0433\u043e|\u0432\u0441\u0435\u0433\u043e"
    "|[\u5408\u603b\u7e3d\u5c0f][\u8ba1\u8a08]|\u5e73\u5747"
)
_WHOLE_LABEL = re.compile(f"{_WORDS}|min(imum)?|max(imum)?|std|count")
_IN_LABEL = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)
_WAY_OUT = "delete it. If it is a real unit, add a column status with 1 for each unit that runs"


def _label(row: Row) -> tuple[int, str]:
    return next(((k, text) for k, text in enumerate(map(text_of, row.cells)) if text), (0, ""))


def check_labels(table: Table) -> None:
    for row in table.rows:
        column, label = _label(row)
        if _WHOLE_LABEL.fullmatch(heading(label).key):
            cause = f"{show(label)} marks a summary and no unit; delete the row"
            raise table.error(row, column, cause)


def check_numbers(table: Table, rows: Sequence[Row], numbers: Array, vouched: bool) -> None:
    """`numbers` has p_min, p_max and the three costs. With `vouched`, the table has a status."""
    for k, row in enumerate(rows):
        named = any(_IN_LABEL.search(cell) for cell in row.cells[:2] if isinstance(cell, str))
        sides = (numbers[:k][::-1], numbers[k + 1 :])
        kinds = [kind for side in sides if (kind := _summary_of(numbers[k], side, named))]
        cause = f"it is the {kinds[0]} of the other rows beside it" if kinds else ""
        if cause and not vouched:
            raise table.error(row, None, f"{cause}; {_WAY_OUT}")
        if cause or (named and not vouched):
            cause = cause or "its label may mark a summary"
            warn_user(f"{table.source}, row {row.number} is read as a unit, though {cause}")


def _summary_of(row: Array, side: Array, named: bool) -> str | None:
    """What the row is of its first neighbours on one side, if anything."""
    if not len(side) or not row[1]:
        return None
    rounding = np.array([_half_of_last_digit(value) for value in row.tolist()])
    counts = np.arange(1, len(side) + 1)[:, None]
    sums = side.cumsum(axis=0)
    spread = np.maximum.accumulate(side) - np.minimum.accumulate(side)
    # Units are often nearly alike, so a mean must be closer than rounding alone would have it.
    slack = np.minimum(rounding, spread / 4) + 1e-12 * abs(row)
    with np.errstate(all="ignore"):
        weighted = (side * side[:, 1:2]).cumsum(axis=0) / sums[:, 1:2]

    def near(values: Array, tolerance: Array) -> NDArray[np.bool_]:
        return np.asarray(abs(values - row) <= tolerance)

    is_sum, is_mean = near(sums, np.minimum(rounding, abs(row) / 100)), near(sums / counts, slack)
    costs = is_sum | is_mean | near(weighted, slack) | near(sums, abs(row) / 100) | (row == 0)
    enough = costs[:, 2:].all(axis=1) & (named | (counts[:, 0] > 1))
    if (enough & is_sum[:, :2].all(axis=1)).any():
        return "sum"
    # A copy of a neighbour is a twin unit.
    twin = np.logical_or.accumulate((side == row).all(axis=1))
    return "mean" if (enough & is_mean.all(axis=1) & (named | ~twin)).any() else None


def _half_of_last_digit(value: float) -> float:
    exponent = int(decimal.Decimal(repr(value)).normalize().as_tuple().exponent)
    return float(0.5 * 10.0 ** min(exponent, 0) + 1e-12 * abs(value))
