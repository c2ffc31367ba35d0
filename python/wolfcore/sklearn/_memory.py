"""`log`, `known` and `max_time` of the estimators: going on where a search has stopped."""

from __future__ import annotations

import contextlib
import math
import os
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wolfcore._log.cells import column_of, values_of
from wolfcore._log.file import LogFile
from wolfcore._log.known import known_table
from wolfcore._log.reading import Reading
from wolfcore._log.records import NAN, OK
from wolfcore._log.rows import Rows
from wolfcore._model.space import Space, make_space
from wolfcore._support import checks
from wolfcore._support.fingerprint import fingerprint
from wolfcore._support.inputs import GIVEN, input_digests
from wolfcore._support.warn import warn_user

_SETUP = "setup"


class Scored(NamedTuple):
    """A row of the log."""

    labels: dict[str, Any]  # of the variables; None for one that does not apply
    value: float
    info: dict[str, Any]
    seconds: float = math.nan
    error: str | None = None


class Memory:
    """What one fit knows from before, where it writes what it learns, and its time limit."""

    def __init__(self, search: Any, names: Sequence[str], data: object) -> None:
        """`search` is the estimator, and `data` all else that its scores depend on."""
        limit = math.inf if search.max_time is None else checks.real("max_time", search.max_time)
        if not limit > 0:
            raise ValueError(f"max_time must be above 0, got {limit}")
        self._deadline = time.monotonic() + limit
        self._search, self._names = search, list(names)
        self._file: LogFile | None = None
        self._setup = ""
        if search.log is not None or search.known is not None:
            parts = [fingerprint(one) for one in (search.estimator, search.scoring, search.cv)]
            # The letter keeps a spreadsheet from taking it for a number.
            self._setup = "s" + input_digests([data, parts])[GIVEN]
        self.known: list[Scored] = []

    @property
    def goes_step_by_step(self) -> bool:
        """Whether a large batch should be evaluated in small parts."""
        return self._search.log is not None or self._search.max_time is not None

    @property
    def time_is_up(self) -> bool:
        return time.monotonic() >= self._deadline

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            # The log comes first, so that one path can serve as both from the first fit on.
            if self._search.log is not None:
                self._file = stack.enter_context(
                    LogFile(self._search.log, self._columns(), (True,))
                )
            if self._search.known is not None:
                self.known = self._read(self._search.known)
            yield

    def _columns(self) -> Space:
        """Only its names count: the cells are labels, which each estimator reads for itself."""
        return make_space(dict.fromkeys(self._names, (0, 1)))

    def _read(self, given: object) -> list[Scored]:
        table = known_table(given, self._columns())
        if not len(table.row_numbers):
            return []
        rows = Reading(table, self._names).rows.by_id()
        values = np.where(rows.status == OK, rows.values[:, 0], np.nan).tolist()
        columns = _by_row(rows.variables, len(rows)), values, _by_row(rows.info, len(rows))
        found = list(map(Scored, *columns, rows.seconds.tolist(), values_of(rows.errors)))
        usable = [one for one in found if one.info.get(_SETUP) in (None, self._setup)]
        if len(usable) < len(found):
            source = os.fspath(given) if isinstance(given, str | os.PathLike) else "known"
            warn_user(
                f"{source}: {len(found) - len(usable)} rows are left out, as they were scored with "
                f"other data, or another estimator, cv or scoring. If their scores still hold, "
                f"empty the column {_SETUP!r}"
            )
        return usable

    def write(self, scored: Sequence[Scored]) -> None:
        if self._file is None:
            return
        values = np.array([[one.value] for one in scored])
        info_names = dict.fromkeys(name for one in scored for name in one.info)
        info = {name: column_of([one.info.get(name) for one in scored]) for name in info_names}
        self._file.append_rows(
            Rows(
                ids=self._file.next_id + np.arange(len(scored)),
                status=np.where(np.isnan(values[:, 0]), NAN, OK).astype(np.uint8),
                variables={
                    n: column_of([one.labels.get(n) for one in scored]) for n in self._names
                },
                values=values,
                maximize=(True,),
                inequalities={},
                equalities={},
                info=info | {_SETUP: column_of([self._setup] * len(scored))},
                feasible=~np.isnan(values[:, 0]),
                seconds=np.array([one.seconds for one in scored]),
                errors=np.array([one.error for one in scored], dtype=object),
            )
        )


def _by_row(columns: Mapping[str, Any], count: int) -> list[dict[str, Any]]:
    cells = {name: values_of(column) for name, column in columns.items()}
    return [{name: column[row] for name, column in cells.items()} for row in range(count)]


class WithoutMemory:
    """The values for an estimator that was pickled before it had these arguments."""

    max_time: float | None = None
    log: Any = None
    known: Any = None
