"""Evaluations that a run is given."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore._log import cells, points
from wolfcore._log.evaluations import Evaluations
from wolfcore._log.reading import Reading, warn_if_torn
from wolfcore._log.records import OK
from wolfcore._log.rows import Rows
from wolfcore._log.table import Table, read_file, read_in_memory
from wolfcore._model.space import Space
from wolfcore._support.checks import Array
from wolfcore._support.files import path_text


@dataclass(frozen=True, eq=False)
class Known:
    rows: Rows
    # (n, dim), also outside the space. NaN stands for a label that is no option.
    x: Array
    feasible: NDArray[np.bool_] | None  # None if the table does not tell

    def __len__(self) -> int:
        return len(self.x)

    @property
    def ids(self) -> NDArray[np.int64]:
        return self.rows.ids

    @property
    def status(self) -> NDArray[np.uint8]:
        return self.rows.status

    @property
    def values(self) -> Array:
        """(n, objectives), NaN for rows that failed."""
        return np.where((self.status == OK)[:, None], self.rows.values, np.nan)

    @property
    def inequality_names(self) -> tuple[str, ...]:
        return tuple(self.rows.inequalities)

    @property
    def equality_names(self) -> tuple[str, ...]:
        return tuple(self.rows.equalities)

    @property
    def columns(self) -> dict[str, Array]:
        """The constraints and every other column of numbers, by name."""
        info = {name: cells.as_numbers(column) for name, column in self.rows.info.items()}
        return {name: one for name, one in info.items() if one is not None} | self.rows.constraints

    @property
    def info(self) -> list[str]:
        """JSON, or "" for none."""
        return self.rows.info_as_json()

    def take(self, which: Any) -> Known:
        """The rows that an index of NumPy picks."""
        feasible = None if self.feasible is None else self.feasible[which]
        return Known(self.rows.take(which), self.x[which], feasible)


def read_known(given: object, space: Space, objectives: int | None) -> Known:
    names = points.variable_names(space)
    table = known_table(given, space)
    if not table.columns:
        table.columns = dict.fromkeys([*names, "value"], cells.empty_column(0))
    reading = Reading(table, names)
    rows = reading.rows
    for heading in reading.other_variables if reading.is_log else ():
        seen = set(cells.values_of(table.columns[heading]))
        # A column with gaps holds a user's notes.
        if len(seen) > 1 and None not in seen:
            raise ValueError(
                f"{table.source}, column {heading!r}: this variable is not in bounds, so the "
                "values are not those of this run's points. Add it, or remove the column"
            )
    if objectives not in (None, len(rows.maximize)):
        if (rows.status == OK).any():
            raise ValueError(
                f"{table.source} has the column{'s' * (len(rows.maximize) > 1)} "
                f"{', '.join(rows.value_names)}, but the run has {objectives} "
                f"objective{'s' * (objectives != 1)}"
            )
        values = np.full((len(rows), int(objectives or 1)), np.nan)
        rows = replace(rows, values=values, maximize=(False,) * values.shape[1])
    x = points.points_of(
        space, rows.variables, lambda name, row: table.place(str(reading.heading_of[name]), row)
    )
    known = Known(rows, x, rows.feasible if reading.tells_feasible else None)
    # Workers write their rows in any order, which must not change a result.
    return known.take(np.argsort(rows.ids, kind="stable"))


def known_table(given: object, space: Space) -> Table:
    if isinstance(given, (str, os.PathLike)):
        table = read_file(path_text("known", given))
        warn_if_torn(table)
        return table
    if isinstance(given, Evaluations):
        rows = given._rows
        legend = cells.empty_column(len(rows))
        columns = dict(zip(rows.headings_in_file(), [*rows.columns(), legend], strict=False))
        return Table("known", columns, np.arange(1, len(rows) + 1))
    return read_in_memory("known", points.with_cells(space, given))
