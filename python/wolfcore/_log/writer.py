"""Writing rows to one CSV file."""

from __future__ import annotations

import codecs
import collections
import io
import itertools
import math
import os
import stat
import time
from dataclasses import replace

import numpy as np

from wolfcore._log import cells
from wolfcore._log.reading import Reading, listed
from wolfcore._log.rows import Rows, join_rows
from wolfcore._log.table import read_file, read_own_form
from wolfcore._support import files
from wolfcore._support.warn import warn_user

_SECONDS_BETWEEN_SYNCS = 1.0
_ROWS_AT_ONCE = 10_000
# Each widening writes the whole file again.
_MOST_WIDENINGS = 100
# More than a run writes while a spreadsheet has the file open.
_MOST_REMEMBERED_BYTES = 32_000_000
_APPEND = os.O_WRONLY | os.O_APPEND | getattr(os, "O_BINARY", 0)


def _header(rows: Rows) -> bytes:
    return (",".join(map(cells.write_cell, rows.headings_in_file())) + "\n").encode()


def _lines(rows: Rows) -> bytes:
    ids, status, *others = rows.columns()
    columns = [cells.write_cells(ids), status.tolist(), *map(cells.write_cells, others)]
    end = ",\n" if rows.has_legend else "\n"
    return (end.join(map(",".join, zip(*columns, strict=True))) + end).encode() if rows else b""


def write_log(path: str, rows: Rows) -> None:
    starts = range(0, len(rows), _ROWS_AT_ONCE)
    parts = [_header(rows), *(_lines(rows.take(slice(k, k + _ROWS_AT_ONCE))) for k in starts)]
    # Excel needs the mark to see UTF-8. Other readers trip on it, so plain ASCII goes without.
    mark = b"" if all(part.isascii() for part in parts) else codecs.BOM_UTF8
    files.write_atomically(path, mark, *parts)


def read_to_continue(path: str, variables: tuple[str, ...] | None) -> tuple[Rows, bool] | None:
    """A log's rows, and whether more can be appended as it is. None for no file or an empty one.

    Raises ValueError for a file that would lose something if its rows were written again.
    """
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise OSError(f"{path} is not a regular file")
    if status.st_size == 0:
        return None
    table = read_file(path)
    reading = Reading(table, variables)
    if not reading.is_log or not table.is_text:
        raise ValueError(f"{path} is no CSV file with the columns 'id', 'status' and 'feasible'")
    if reading.other_variables:
        raise ValueError(
            f"{path} has variables that the run lacks: {listed(reading.other_variables)}"
        )
    if table.notes:
        raise ValueError(f"{path}, row {table.notes[0]}: this is no evaluation")
    same_header = table.headings == reading.rows.headings_in_file()
    return reading.rows, table.own_form and table.ends_line and same_header


def add_missing(held: Rows, more: Rows) -> Rows:
    return join_rows([held, more.take(~np.isin(more.ids, held.ids))])


def _stamp(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_size, status.st_ino, status.st_mtime_ns


class Writer:
    """Appends rows. It widens the header, and puts back rows that a spreadsheet has saved over."""

    def __init__(self, path: str, blank: Rows) -> None:
        self.path = path
        self.blank = blank  # no rows, but the file's columns
        # Of the file as we left it. None if it may hold rows that we are about to write.
        self.stamp: tuple[int, int, int] | None = None
        self._layout, self._header = blank.layout(), b""
        self._has_mark = False
        self._synced = -math.inf
        self._widenings = 0
        self._written: collections.deque[tuple[bytes, bytes]] = collections.deque()
        self._written_bytes = 0

    def read(self) -> tuple[Rows, bool]:
        return read_to_continue(self.path, tuple(self.blank.variables)) or (self.blank, False)

    def start_from(self, rows: Rows, rewrite: bool) -> None:
        if rewrite:
            write_log(self.path, rows)
        self.blank = rows.take(np.arange(0))
        self._layout, self._header = rows.layout(), _header(rows)
        with open(self.path, "r+b") as file:
            self._has_mark = file.read(len(codecs.BOM_UTF8)) == codecs.BOM_UTF8
            self.stamp = _stamp(os.fstat(file.fileno()))

    def is_untouched(self) -> bool:
        try:
            return _stamp(os.stat(self.path)) == self.stamp
        except OSError:
            return False

    def write(self, rows: Rows) -> None:
        """Writes all rows or none, and then raises OSError or ValueError."""
        untouched = self.is_untouched()
        if untouched and rows.layout() != self._layout:
            rows = join_rows([self.blank, self._within_limit(rows)])
        if untouched and rows.layout() == self._layout:
            lines = _lines(rows)
            if self._has_mark or lines.isascii():
                self._append(lines)
                self._remember(self._header, lines)
                return
        held, _ = self.read()
        for part in () if untouched else self.remembered():
            held = add_missing(held, part)
        held = join_rows([held, rows]) if self.stamp else add_missing(held, rows)
        self.start_from(held, rewrite=True)
        self._widenings += untouched
        self._remember(_header(rows), _lines(rows))

    def _within_limit(self, rows: Rows) -> Rows:
        kept = {name: column for name, column in rows.info.items() if name in self.blank.info}
        if self._widenings < _MOST_WIDENINGS or len(kept) == len(rows.info):
            return rows
        if self._widenings == _MOST_WIDENINGS:
            self._widenings += 1
            warn_user(f"info keeps getting new names; {self.path} gets no more columns for them")
        return replace(rows, info=kept)

    def _append(self, lines: bytes) -> None:
        # Opened each time, so that Windows lets a spreadsheet open it between two rows.
        descriptor = os.open(self.path, _APPEND)
        try:
            left = memoryview(lines)
            while left:
                left = left[os.write(descriptor, left) :]
            if not lines or time.monotonic() - self._synced >= _SECONDS_BETWEEN_SYNCS:
                os.fsync(descriptor)
                self._synced = time.monotonic()
        except OSError:
            before, self.stamp = self.stamp, None
            if before:
                os.ftruncate(descriptor, before[0])
                self.stamp = _stamp(os.fstat(descriptor))
            raise
        else:
            self.stamp = _stamp(os.fstat(descriptor))
        finally:
            os.close(descriptor)

    def sync(self) -> None:
        if self.is_untouched():
            self._append(b"")

    def _remember(self, header: bytes, lines: bytes) -> None:
        self._written.append((header, lines))
        self._written_bytes += len(lines)
        while self._written_bytes > _MOST_REMEMBERED_BYTES:
            self._written_bytes -= len(self._written.popleft()[1])

    def remembered(self) -> list[Rows]:
        """The latest rows that this writer wrote."""
        parts = []
        for header, group in itertools.groupby(self._written, key=lambda one: one[0]):
            text = io.BytesIO(b"".join([header, *(lines for _, lines in group)]))
            parts.append(Reading(read_own_form(self.path, text), tuple(self.blank.variables)).rows)
        return parts
