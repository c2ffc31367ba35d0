"""From a table's columns to evaluations: which column is which, and whether its cells fit."""

from __future__ import annotations

import contextlib
import itertools
import json
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore._log import cells
from wolfcore._log.cells import Column
from wolfcore._log.records import NAN, OK, STATUS_NAMES
from wolfcore._log.rows import LEGEND_START, Rows, name_in, value_names
from wolfcore._log.table import Table
from wolfcore._model.constraints import EQUALITY_TOLERANCE
from wolfcore._support.checks import Array, show
from wolfcore._support.warn import warn_user
from wolfcore._tables import numerals

_TRUTH = {True: True, False: False, None: False, "yes": True, "no": False}
# As spreadsheets save them in German, French, Spanish, Italian, Portuguese and Dutch.
_TRUTH |= dict.fromkeys(("wahr", "vrai", "verdadero", "vero", "verdadeiro", "waar", "true"), True)
_TRUTH |= dict.fromkeys(("falsch", "faux", "falso", "onwaar", "false"), False)
_HEADINGS_SHOWN = 30


class Reading:
    """Hands out each column of a table once. Those that are left are `info`."""

    def __init__(self, table: Table, variables: Sequence[str] | None = None) -> None:
        """Without `variables`, they are the columns between `status` and the first value."""
        self.table = table
        self._left = dict(table.columns)
        self._count = len(table.row_numbers)
        self.heading_of = {name: self._find_variable(name) for name in variables or ()}
        # First, so that a variable named Value or ID is not taken for one of our columns.
        found = {n: self._left.pop(h) for n, h in self.heading_of.items() if h is not None}
        value_headings = self._value_headings()
        between = self._between_status_and(value_headings[0])
        if missing := [name for name in self.heading_of if name not in found]:
            raise self._lacks(missing)
        if variables is None:
            if not between:
                raise ValueError(
                    f"{table.source} is not a log: it has no variables between the columns "
                    f"'status' and {value_headings[0]!r}"
                )
            found = {name_in(heading): self._left.pop(heading) for heading in between}
        self.other_variables = [heading for heading in between if heading in self._left]
        self.is_log = all(map(self._find, ("id", "status", "feasible")))
        self.tells_feasible = self._find("feasible") is not None
        self.rows = self._read(found, value_headings)

    def _find(self, heading: str) -> str | None:
        if heading in self._left:
            return heading
        alike = [one for one in self._left if one.casefold() == heading.casefold()]
        return alike[0] if len(alike) == 1 else None

    def _find_variable(self, name: str) -> str | None:
        found = self._find(f"variable.{name}") or self._find(name)
        # A log's own columns are no variables, but a user's table may well have one named id.
        is_log = "status" in self._left and "id" in self._left
        own = ("id", "status", "feasible", "seconds", "error") if is_log else ()
        return None if found in ("value", *own) else found

    def _lacks(self, names: Sequence[str]) -> ValueError:
        has = [one for one in self.table.columns if not one.startswith(LEGEND_START)]
        return ValueError(
            f"{self.table.source} lacks the column{'s' * (len(names) > 1)} "
            f"{listed(names)}; it has {listed(has)}"
        )

    def _value_headings(self) -> list[str]:
        if single := self._find("value"):
            return [single]
        numbered = (self._find(f"value{k}") for k in itertools.count())
        if found := list(map(str, itertools.takewhile(bool, numbered))):
            return found
        raise self._lacks(["value"])

    def _between_status_and(self, value_heading: str) -> list[str]:
        headings, status = list(self._left), self._find("status")
        start = len(headings) if status is None else headings.index(status) + 1
        own = {self._find(one) for one in ("id", "feasible", "seconds", "error")}
        between = headings[start : headings.index(value_heading)]
        return [one for one in between if one not in own and not one.startswith(LEGEND_START)]

    def _read(self, variables: dict[str, Column], value_headings: list[str]) -> Rows:
        legend = self._legend()
        values = np.column_stack([self._numbers(heading) for heading in value_headings])
        inequalities, equalities = (
            {name_in(heading): self._numbers(heading) for heading in legend.get(kind, ())}
            for kind in ("inequalities", "equalities")
        )
        status = self._status(values)
        feasible = self._feasible() if self.tells_feasible else status == OK
        if not self.tells_feasible:
            feasible &= meets_constraints(self._count, inequalities, equalities)
        ids = self._ids()
        seconds = self._numbers("seconds") if self._find("seconds") else self._empty()
        errors = self._errors()
        info = {}
        for heading, column in self._left.items():
            name = name_in(heading)
            info[heading if name in info else name] = column
        maximize = tuple(name in legend.get("maximize", ()) for name in value_names(len(values.T)))
        return Rows(
            *(ids, status, variables, values, maximize, inequalities, equalities, info),
            *(feasible, seconds, errors),
        )

    def _empty(self) -> Array:
        return cells.empty_column(self._count)

    def _legend(self) -> dict[str, list[str]]:
        heading = next((one for one in self._left if one.lower().startswith(LEGEND_START)), None)
        if heading is None:
            return {}
        column = self._left.pop(heading)
        if any(value is not None for value in cells.values_of(column)):
            self._left["notes" if "notes" not in self._left else "more notes"] = column
        with contextlib.suppress(ValueError):
            legend = json.loads(heading[len(LEGEND_START) - 1 :])
            if all(isinstance(names, list) for names in legend.values()):
                facts = {fact.lower(): list(map(str, names)) for fact, names in legend.items()}
                return facts | {"maximize": [name.lower() for name in facts.get("maximize", ())]}
        raise ValueError(f"{self.table.source}: the heading {heading!r:.200} is damaged")

    def _take(self, name: str) -> tuple[str, Column]:
        heading = self._find(name)
        if heading is None:
            raise self._lacks([name])
        return heading, self._left.pop(heading)

    def _numbers(self, name: str) -> Array:
        heading, column = self._take(name)
        if column.dtype != object:
            return column.astype(np.float64, copy=False)
        values = [
            None if isinstance(one, str) and not numerals.tidy(one) else one for one in column
        ]
        for row, value in enumerate(values):
            if isinstance(value, str):
                hint = " in the form of the others" * bool(numerals.readings(value))
                place = self.table.place(heading, row)
                raise ValueError(f"{place}: {show(value)} is not a number{hint}")
        return np.array(values, dtype=np.float64)

    def _words(self, name: str, meanings: dict[Any, Any], allowed: str) -> list[Any]:
        heading, column = self._take(name)
        values = cells.values_of(column)
        found = {}
        for value in dict.fromkeys(values):
            word = value.strip().lower() if isinstance(value, str) else value
            if word not in meanings:
                place = self.table.place(heading, values.index(value))
                raise ValueError(f"{place}: {show(value)} is not {allowed}")
            found[value] = meanings[word]
        return list(map(found.__getitem__, values))

    def _status(self, values: Array) -> NDArray[np.uint8]:
        status = np.full(self._count, OK, dtype=np.uint8)
        if self._find("status"):
            meanings = {name: k for k, name in enumerate(STATUS_NAMES)} | {None: OK}
            status[:] = self._words("status", meanings, f"one of {', '.join(STATUS_NAMES)}")
        status[np.isnan(values).any(axis=1) & (status == OK)] = NAN
        return status

    def _feasible(self) -> NDArray[np.bool_]:
        return np.array(self._words("feasible", _TRUTH, "true or false"), dtype=np.bool_)

    def _ids(self) -> NDArray[np.int64]:
        """A row without an id gets a negative one, which no run will use."""
        heading = self._find("id")
        if heading is None or (not self.is_log and self._left[heading].dtype.kind != "i"):
            return np.arange(-self._count, 0, dtype=np.int64)
        ids = self._numbers(heading).copy()
        missing = np.isnan(ids)
        for row in np.flatnonzero(~missing & ~((abs(ids) < 2**53) & (ids == np.floor(ids))))[:1]:
            raise ValueError(f"{self.table.place(heading, row)}: {ids[row]} is not a whole number")
        ids[missing] = ids[~missing].min(initial=0) + np.arange(-missing.sum(), 0)
        return ids.astype(np.int64)

    def _errors(self) -> Column:
        heading = self._find("error")
        # In a user's own table, a column of numbers with this name is an output.
        if heading is None or (not self.is_log and self._left[heading].dtype != object):
            return np.full(self._count, None, dtype=object)
        errors = cells.values_of(self._left.pop(heading))
        return np.array([None if one in (None, "") else str(one) for one in errors], dtype=object)


def listed(names: Iterable[str]) -> str:
    return ", ".join(map(show, itertools.islice(names, _HEADINGS_SHOWN))) or "none"


def meets_constraints(
    count: int, inequalities: dict[str, Array], equalities: dict[str, Array]
) -> NDArray[np.bool_]:
    met = np.ones(count, dtype=np.bool_)
    for column in inequalities.values():
        met &= column <= 0
    for column in equalities.values():
        met &= abs(column) <= EQUALITY_TOLERANCE
    return met


def warn_if_torn(table: Table) -> None:
    if table.torn_row is not None:
        warn_user(f"{table.source}, row {table.torn_row}: it is cut short, and was left out")
