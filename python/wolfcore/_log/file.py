"""The file of `log=`: one run at a time, and no row lost whatever happens to the file."""

from __future__ import annotations

import contextlib
import os
import tempfile
import time
from collections.abc import Callable

from wolfcore._log.reading import listed
from wolfcore._log.records import OK, Records, no_records
from wolfcore._log.rows import Rows, join_rows, rows_of
from wolfcore._log.writer import Writer, add_missing, read_to_continue, write_log
from wolfcore._model.space import Space
from wolfcore._support import files
from wolfcore._support.files import PathLike
from wolfcore._support.locks import hold_lock
from wolfcore._support.warn import warn_user

_SECONDS_BETWEEN_RETRIES = 1.0
_WORKBOOKS = (".xlsx", ".xls", ".ods")


def _lock(path: str) -> contextlib.AbstractContextManager[None]:
    return hold_lock(path, f"another run is writing the log {path}; give this run its own")


def _spare_path(path: str) -> str:
    stem, suffix = os.path.splitext(path)
    return f"{stem}.unsaved{suffix}"


def _unsaved_rows(path: str, variables: tuple[str, ...]) -> Rows | None:
    with contextlib.suppress(OSError, ValueError):
        if found := read_to_continue(_spare_path(path), variables):
            return found[0]
    return None


def rewrite_log(path: PathLike, change: Callable[[Rows], Rows]) -> None:
    """Replaces the rows of a log, if there is one, in one step. `change` may return them as is."""
    text = files.path_text("log", path)
    with _lock(text):
        if found := read_to_continue(text, None):
            unsaved = _unsaved_rows(text, tuple(found[0].variables))
            rows = change(found[0] if unsaved is None else add_missing(found[0], unsaved))
            if rows is not found[0]:
                write_log(text, rows)
            if unsaved is not None:
                os.unlink(_spare_path(text))


class LogFile:
    """A run's log. Rows that it cannot take wait in a spare file, which the next run takes in."""

    def __init__(self, path: PathLike, space: Space, maximize: tuple[bool, ...]) -> None:
        """`maximize` is empty for a front whose objectives are not yet counted."""
        # The objective may change the working folder.
        self.path = os.path.abspath(files.path_text("log", path))
        if self.path.lower().endswith(_WORKBOOKS):
            raise ValueError(f"log is a CSV file, so its name cannot be that of a workbook: {path}")
        self.next_id = 0
        self._space, self._maximize = space, maximize
        self._blank = rows_of(space, no_records(len(space.table)), maximize)
        self._writer = Writer(self.path, self._blank)
        self._spare = Writer(_spare_path(self.path), self._blank)
        self._ids: set[int] = set()
        self._earlier: Rows | None = None  # the file's columns, if earlier rows settle them
        self._waiting: list[Rows] = []
        self._spared = 0  # how many of them the spare file has
        self._retry_at = 0.0
        self._writing = False  # stays True if Ctrl-C cuts a write short
        self._exit = contextlib.ExitStack()

    def __enter__(self) -> LogFile:
        with contextlib.ExitStack() as stack:
            stack.enter_context(_lock(self.path))
            try:
                with files.naming(self.path):
                    self._open()
            except ValueError as error:
                raise ValueError(
                    f"log: {error}. The file is left as it is; give log= another path"
                ) from None
            self._exit = stack.pop_all()
        return self

    def _open(self) -> None:
        rows, can_append = self._writer.read()
        unsaved = _unsaved_rows(self.path, tuple(rows.variables))
        if unsaved is not None:
            rows, can_append = add_missing(rows, unsaved), False
        if (rows.status == OK).any():
            self._check_objectives(rows, self._maximize or (False,) * len(rows.maximize))
        elif self._maximize and rows.maximize != self._maximize:
            rows, can_append = join_rows([self._blank, rows]), False
        files.remove_drafts(self.path)
        self._writer.start_from(rows, rewrite=not can_append)
        if unsaved is not None:
            os.unlink(self._spare.path)
        self._note_ids(rows)
        done = rows.status == OK
        if done.any() if rows.constraints else rows.feasible[done].any():
            self._earlier = self._writer.blank

    def _check_objectives(self, held: Rows, maximize: tuple[bool, ...]) -> None:
        def words(directions: tuple[bool, ...]) -> str:
            return " and ".join("a maximum" if up else "a minimum" for up in directions)

        if held.maximize != maximize:
            raise ValueError(
                f"{self.path} is from a search for {words(held.maximize)}, "
                f"but this one is for {words(maximize)}"
            )

    def _check_outputs(self, held: Rows, rows: Rows) -> None:
        done = rows.status == OK
        if done.any():
            self._check_objectives(held, rows.maximize)
        for kind in ("inequalities", "equalities"):
            had, has = getattr(held, kind).keys(), getattr(rows, kind).keys()
            # Only a feasible row is sure to have every constraint of its run.
            if has - had or (had - has and rows.feasible[done].any()):
                raise ValueError(
                    f"the {kind} of {self.path} are {listed(had)}, "
                    f"but those of this run are {listed(has)}"
                )

    def _note_ids(self, rows: Rows) -> None:
        ids = rows.ids.tolist()
        self._ids.update(ids)
        self.next_id = max(self.next_id, max(ids, default=-1) + 1)

    def holds(self, id: int) -> bool:
        return id in self._ids

    def append(self, records: Records) -> None:
        if len(records.ids):
            self.append_rows(rows_of(self._space, records, self._maximize))

    def append_rows(self, rows: Rows) -> None:
        if self._earlier is not None:
            try:
                self._check_outputs(self._earlier, rows)
            except ValueError as error:
                raise ValueError(
                    f"log: {error}. Give log= another path, and this one as known=. "
                    f"What was just evaluated is {self._set_aside(rows)}"
                ) from None
        was_writable = not self._waiting
        self._waiting.append(rows)
        self._note_ids(rows)
        if was_writable or time.monotonic() >= self._retry_at:
            if (failure := self._write_waiting()) and was_writable:
                warn_user(f"cannot write the log: {failure}. The run goes on, and tries again")
        elif self._spared == len(self._waiting) - 1:
            self._write_spare()

    def _write_waiting(self) -> Exception | None:
        parts = self._waiting or [self._writer.blank]
        if self._writing:
            self._writer.stamp = None
        self._writing = True
        try:
            self._writer.write(parts[0] if len(parts) == 1 else join_rows(parts))
        except (OSError, ValueError) as error:
            self._writing = False
            self._retry_at = time.monotonic() + _SECONDS_BETWEEN_RETRIES
            self._write_spare()
            return error
        if self._spared:
            with contextlib.suppress(OSError):
                os.unlink(self._spare.path)
            self._spare = Writer(self._spare.path, self._blank)
        self._waiting, self._spared, self._writing = [], 0, False
        return None

    def _write_spare(self) -> None:
        if new := self._waiting[self._spared :]:
            # On a full disk this fails too.
            with contextlib.suppress(OSError, ValueError):
                self._spare.write(join_rows(new))
                self._spared = len(self._waiting)

    def _set_aside(self, rows: Rows) -> str:
        """Writes a new file beside the log or else in the temporary folder, and says where."""
        folder, name = os.path.split(self.path)
        for place in (folder, None):
            with contextlib.suppress(OSError):
                descriptor, path = tempfile.mkstemp(".csv", f"{os.path.splitext(name)[0]}-", place)
                os.close(descriptor)
                try:
                    write_log(path, rows)
                except OSError:
                    os.unlink(path)
                    raise
                return f"in {path}"
        return "only in result.evaluations"

    def __exit__(self, *_: object) -> None:
        with self._exit:
            behind = self._waiting or not self._writer.is_untouched()
            if behind and (failure := self._write_waiting()):
                self._rescue(failure)
            with contextlib.suppress(OSError):
                self._writer.sync()

    def _rescue(self, failure: Exception) -> None:
        if not self._writer.is_untouched():
            self._waiting += self._writer.remembered()
            self._write_spare()
        if not self._waiting:
            return
        if self._spared == len(self._waiting):
            where = f"in {self._spare.path}, and the next run with this log takes them in"
        else:
            where = self._set_aside(join_rows(self._waiting))
        warn_user(f"cannot write the log: {failure}. The rows that it lacks are {where}")
