"""Evaluations in the user's own names and labels, and the headings of their columns."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wolfcore._log import points
from wolfcore._log.cells import Column, column_of, empty_column, join_columns, values_of
from wolfcore._log.records import OK, STATUS_NAMES, Records
from wolfcore._model.space import Space
from wolfcore._support.checks import Array
from wolfcore._support.warn import warn_user

LEGEND_START = "wolfcore {"
MOST_INFO_COLUMNS = 1000
# The name of the column for an `info` that is one plain value.
WHOLE_INFO = "info"

_ROLE = re.compile(r"(?:variable|constraint|info)\.")
_RESERVED = re.compile(
    rf"(?:id|status|value\d*|feasible|seconds|error|)$|{_ROLE.pattern}|{re.escape(LEGEND_START)}"
)
_STATUS_COLUMN = np.array(STATUS_NAMES, dtype=object)


@dataclass(frozen=True, eq=False)
class Rows:
    ids: NDArray[np.int64]
    status: NDArray[np.uint8]
    variables: dict[str, Column]
    values: Array  # (n, objectives)
    maximize: tuple[bool, ...]
    inequalities: dict[str, Array]
    equalities: dict[str, Array]
    info: dict[str, Column]
    feasible: NDArray[np.bool_]
    seconds: Array
    errors: Column  # None where there is none

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def value_names(self) -> list[str]:
        return value_names(len(self.maximize))

    @property
    def constraints(self) -> dict[str, Array]:
        return self.inequalities | self.equalities

    def summary(self) -> str:
        counts = np.bincount(self.status, minlength=len(STATUS_NAMES))
        facts = [f"{n:,} {name}" for name, n in zip(STATUS_NAMES, counts, strict=True) if n]
        if self.constraints:
            facts.append(f"{self.feasible.sum():,} feasible")
        title = f"{len(self):,} evaluation{'s' * (len(self) != 1)}"
        return f"{title}: {', '.join(facts)}" if facts else title

    def layout(self) -> tuple[tuple[Any, ...], ...]:
        """Rows of one layout have the same header."""
        named = (self.variables, self.inequalities, self.equalities, self.info)
        return self.maximize, *map(tuple, named)

    def columns(self) -> list[Column]:
        return [
            self.ids,
            _STATUS_COLUMN[self.status],
            *self.variables.values(),
            *self.values.T,
            *self.inequalities.values(),
            *self.equalities.values(),
            *self.info.values(),
            self.feasible,
            self.seconds,
            self.errors,
        ]

    def headings(self) -> list[str]:
        """One for each of `columns`. A name that is taken gets its role in front."""
        taken: set[str] = set()

        def unique(role: str, names: Iterable[str]) -> list[str]:
            names = list(names)
            found = [f"{role}.{n}" if n in taken or _RESERVED.match(n) else n for n in names]
            taken.update(names)
            return found

        variables = unique("variable", self.variables)
        outputs = unique("constraint", [*self.inequalities, *self.equalities])
        outputs += unique("info", self.info)
        fixed_start, fixed_end = ["id", "status"], ["feasible", "seconds", "error"]
        return [*fixed_start, *variables, *self.value_names, *outputs, *fixed_end]

    @property
    def has_legend(self) -> bool:
        return any(self.maximize) or bool(self.inequalities or self.equalities)

    def headings_in_file(self) -> list[str]:
        """With the legend, which heads an empty column and tells directions and constraints."""
        headings = self.headings()
        if not self.has_legend:
            return headings
        outputs = headings[2 + len(self.variables) + len(self.maximize) :]
        split = len(self.inequalities)
        facts = {
            "maximize": [n for n, up in zip(self.value_names, self.maximize, strict=True) if up],
            "inequalities": outputs[:split],
            "equalities": outputs[split : split + len(self.equalities)],
        }
        told = {fact: names for fact, names in facts.items() if names}
        return [*headings, LEGEND_START + json.dumps(told, ensure_ascii=False)[1:]]

    def take(self, which: Any) -> Rows:
        """The rows that an index of NumPy picks."""

        def part(held: Any) -> Any:
            if isinstance(held, dict):
                return {name: column[which] for name, column in held.items()}
            return held[which] if isinstance(held, np.ndarray) else held

        return Rows(*(part(getattr(self, field.name)) for field in fields(self)))

    def by_id(self) -> Rows:
        ordered = (self.ids[:-1] <= self.ids[1:]).all()
        return self if ordered else self.take(np.argsort(self.ids, kind="stable"))

    def info_as_json(self) -> list[str]:
        if not self.info:
            return [""] * len(self)
        texts = []
        for row in zip(*map(values_of, self.info.values()), strict=True):
            info = {name: one for name, one in zip(self.info, row, strict=True) if one is not None}
            whole = info[WHOLE_INFO] if list(info) == [WHOLE_INFO] else info
            texts.append(json.dumps(whole) if info else "")
        return texts


def value_names(objectives: int) -> list[str]:
    return ["value"] if objectives == 1 else [f"value{k}" for k in range(objectives)]


def name_in(heading: str) -> str:
    """The user's name, without the role that `Rows.headings` may have put in front."""
    role = _ROLE.match(heading)
    return heading[role.end() :] if role else heading


def rows_of(space: Space, records: Records, maximize: tuple[bool, ...]) -> Rows:
    """With no `maximize`, as before a front's first value, every objective is minimised."""
    values = records.values
    maximize = maximize or (False,) * max(values.shape[1], 1)
    if values.shape[1] != len(maximize):
        values = np.full((len(values), len(maximize)), np.nan)
    return Rows(
        records.ids,
        records.status,
        points.columns_of(space, records.x),
        values,
        maximize,
        dict(zip(records.inequality_names, records.inequalities.T, strict=True)),
        dict(zip(records.equality_names, records.equalities.T, strict=True)),
        _info_columns(records.info),
        records.feasible,
        records.seconds,
        np.array([error or None for error in records.errors], dtype=object),
    )


def _info_columns(texts: Sequence[str]) -> dict[str, Column]:
    """A column for each entry that is no list or dict."""
    columns: dict[str, list[Any]] = {}
    left_out = None
    for row, text in enumerate(texts if any(texts) else ()):
        info = json.loads(text) if text else {}
        for name, value in info.items() if isinstance(info, dict) else [(WHOLE_INFO, info)]:
            if value is None or isinstance(value, (list, dict)):
                continue
            if name not in columns:
                if len(columns) == MOST_INFO_COLUMNS:
                    left_out = name
                    continue
                columns[name] = [None] * len(texts)
            columns[name][row] = value
    if left_out is not None:
        warn_user(f"only the first {MOST_INFO_COLUMNS:,} entries of info get a column")
    return {name: column_of(values) for name, values in columns.items()}


def join_rows(parts: Sequence[Rows]) -> Rows:
    """All rows, with the columns of all. The last part that has a value tells the objectives."""
    telling = [part for part in parts if (part.status == OK).any()] or parts[:1]
    maximize = telling[-1].maximize

    def named(group: Callable[[Rows], dict[str, Column]]) -> dict[str, Column]:
        names = dict.fromkeys(name for part in parts for name in group(part))
        return {
            name: join_columns([group(p).get(name, empty_column(len(p))) for p in parts])
            for name in names
        }

    def values(part: Rows) -> Array:
        fits = len(part.maximize) == len(maximize)
        return part.values if fits else np.full((len(part), len(maximize)), np.nan)

    return Rows(
        np.concatenate([part.ids for part in parts]),
        np.concatenate([part.status for part in parts]),
        named(lambda part: part.variables),
        np.concatenate(list(map(values, parts))),
        maximize,
        named(lambda part: part.inequalities),
        named(lambda part: part.equalities),
        named(lambda part: part.info),
        np.concatenate([part.feasible for part in parts]),
        np.concatenate([part.seconds for part in parts]),
        np.concatenate([part.errors for part in parts]),
    )
