"""Writing each evaluation down as soon as it ends: in the log, and in a checkpoint's journal."""

from __future__ import annotations

import collections
import contextlib
import dataclasses
import os
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from wolfcore import _core
from wolfcore._log.file import LogFile
from wolfcore._log.known import read_known
from wolfcore._log.records import Records
from wolfcore._model.plan import Plan
from wolfcore._run.rows import maximized, records_of
from wolfcore._run.state import RunState
from wolfcore._support.checks import Array
from wolfcore._support.files import path_text

# The logs of runs with ask and tell, by path. Nothing tells when the user has dropped such a run,
# so it gives way to the next one of this process, and opens the file again if it goes on.
_yielding: weakref.WeakValueDictionary[str, RunLog] = weakref.WeakValueDictionary()


def _keys(points: Array) -> list[bytes]:
    """Coarse, as a spreadsheet may have rounded the file's numbers."""
    with np.errstate(over="ignore"):
        return [x.tobytes() for x in points.astype(np.float32)]


def _picked(records: Records, rows: list[int], ids: list[int]) -> Records:
    def part(column: Any) -> Any:
        if isinstance(column, list):
            return [column[row] for row in rows]
        return column[rows] if isinstance(column, np.ndarray) else column

    picked = Records(**{name: part(column) for name, column in vars(records).items()})
    return dataclasses.replace(picked, ids=np.array(ids, dtype=np.int64))


class RunLog:
    """One run's part in a log file. It writes no row twice, and no id twice."""

    def __init__(self, path: object, plan: Plan, gives_way: bool = False) -> None:
        # The objective may change the working folder.
        self._path = os.path.realpath(path_text("log", path))
        self._plan = plan
        self._gives_way = gives_way
        self._file: LogFile | None = None
        self._exit = contextlib.ExitStack()
        weakref.finalize(self, self._exit.close)
        # The points that the file has from a run that is now resumed.
        self._written_before: collections.Counter[bytes] = collections.Counter()
        self._last_ids: dict[int, int] = {}  # the run's and the file's, should a write be repeated

    def open(self) -> LogFile:
        if self._file is None:
            if (other := _yielding.pop(self._path, None)) is not None:
                other.close()
            file = LogFile(self._path, self._plan.space, maximized(self._plan))
            self._file = self._exit.enter_context(file)
            if self._gives_way:
                _yielding[self._path] = self
        return self._file

    def close(self) -> None:
        self._file = None
        self._exit.close()

    def join(self, driver: _core.Driver, resumed: bool) -> None:
        """Gives the run's rows their ids. A resumed run writes those that the file lacks."""
        file, log = self.open(), driver.log()
        driver.keep_log()
        if not resumed or log is None:
            # The user has the ids of open trials.
            if driver.next_serial == driver.nfev:
                driver.first_id = max(driver.first_id, file.next_id)
            return
        if file.next_id > driver.first_id:
            held = read_known(self._path, self._plan.space, None)
            self._written_before.update(_keys(held.x[held.ids >= driver.first_id]))
        self.write(records_of(log, driver.added()))

    def write(self, records: Records) -> None:
        file, ids = self.open(), records.ids.tolist()
        if not self._written_before and not any(map(file.holds, ids)):
            self._last_ids = dict(zip(ids, ids, strict=True))
            file.append(records)
            return
        # Another run may have used the file meanwhile, and taken these ids.
        next_id = max([file.next_id, *(one + 1 for one in ids)])
        rows, new_ids = [], []
        for row, (own, key) in enumerate(zip(ids, _keys(records.x), strict=True)):
            if own in self._last_ids and file.holds(self._last_ids[own]):
                continue
            if self._written_before[key]:
                self._written_before[key] -= 1
                if not self._written_before[key]:
                    del self._written_before[key]
                continue
            rows.append(row)
            new_ids.append(next_id if file.holds(own) else own)
            next_id += file.holds(own)
        self._last_ids = {ids[row]: new for row, new in zip(rows, new_ids, strict=True)}
        file.append(_picked(records, rows, new_ids))


class Recording:
    """Listens to a run's driver for as long as it is kept."""

    def __init__(
        self,
        state: RunState,
        log: RunLog | None,
        to_journal: Callable[[int, bytes], None] | None = None,
        every: bool = True,
    ) -> None:
        """Without `every`, the journal gets only the evaluations that took long."""
        self._journal = state.driver.journal
        self._log = log
        self._to_journal = to_journal
        if log is None and to_journal is None:
            return
        state.is_recorded = True
        flush = weakref.WeakMethod(self.flush)

        def listener() -> None:
            if (method := flush()) is not None:
                method()

        has_log = log is not None
        _core.listen(state.driver, listener, to_journal is not None, has_log, every or has_log)
        self.flush()

    def flush(self) -> None:
        """What Ctrl-C or a failure has cut short here is written by the next call."""
        if self._to_journal is not None:
            self._to_journal(*self._journal.unwritten_bytes())
        if self._log is not None and len(rows := self._journal.unwritten_rows()):
            try:
                self._log.write(records_of(rows))
            except ValueError:  # the file has refused the rows, and has put them elsewhere
                self._journal.mark_written()
                raise
        self._journal.mark_written()
