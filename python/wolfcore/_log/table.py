"""From a file or a table in memory to columns of plain values under their headings."""

from __future__ import annotations

import codecs
import collections
import contextlib
import csv
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from wolfcore._log import cells
from wolfcore._log.cells import Column
from wolfcore._log.points import label_of
from wolfcore._support.checks import show
from wolfcore._tables import numerals
from wolfcore._tables.sheets import Row, Sheet, open_sheets, sheets_of_file

_OWN_START = b"id,status,"
_CELLS_AT_ONCE = 20_000
_BYTES_AT_ONCE = 400_000
_HEADER_SEARCH_ROWS = 100
_ENOUGH_VOTES = 100
_LONGEST_CELL = 2**31 - 1
_VALUE_HEADING = re.compile(r"value0?", re.IGNORECASE)


@dataclass
class Table:
    source: str
    columns: dict[str, Column]
    row_numbers: NDArray[np.int64]  # as a spreadsheet counts them
    headings: list[str] = field(default_factory=list)  # of a file, with empty ones
    # Whether the file has the encoding and the marks that we write.
    own_form: bool = False
    is_text: bool = False
    ends_line: bool = True
    torn_row: int | None = None  # a last line that was cut short and left out
    notes: list[int] = field(default_factory=list)  # rows of other text, such as a title

    def place(self, heading: str, row: int) -> str:
        return f"{self.source}, row {self.row_numbers[row]}, column {heading!r}"


@contextlib.contextmanager
def _long_cells() -> Iterator[None]:
    limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        yield
    finally:
        csv.field_size_limit(limit)


@_long_cells()
def read_file(path: str) -> Table:
    with open(path, "rb") as file:
        data = file.read(len(codecs.BOM_UTF8 + _OWN_START))
        if data.removeprefix(codecs.BOM_UTF8).startswith(_OWN_START) and file.seekable():
            with contextlib.suppress(UnicodeDecodeError, csv.Error):
                size = os.fstat(file.fileno()).st_size
                table = read_own_form(path, file)
                if os.fstat(file.fileno()).st_size != size:
                    table.torn_row = None  # a run was just writing it
                return table
            file.seek(len(data))
        data += file.read()
    return _read_sheet(*_sheet_with_log(sheets_of_file(path, data, None)))


@_long_cells()
def read_own_form(path: str, file: BinaryIO) -> Table:
    """Goes through the file in blocks, so that a large one is never in memory as text."""
    file.seek(0)
    header = file.readline().decode("utf-8-sig")
    reader = _Reader(path, next(csv.reader([header], skipinitialspace=True)), ",")
    ends_line, count = header.endswith("\n"), 1
    for lines in _blocks(file):
        ends_line = lines[-1].endswith("\n")
        if ends_line and reader.add_like_last(lines, count + 1):
            count += len(lines)
            continue
        rows = list(enumerate(csv.reader(lines, skipinitialspace=True), count + 1))
        count += len(rows)
        reader.add(rows if ends_line else rows[:-1])
        if not ends_line:
            reader.last = rows[-1]
            break
    table = reader.finish(ends_line)
    table.own_form = not header.endswith("\r\n") and reader.decimal_mark == "."
    return table


def _blocks(file: BinaryIO) -> Iterator[list[str]]:
    """Lines, but never only a part of a quoted cell. A line without its end is the last."""
    while lines := file.readlines(_BYTES_AT_ONCE):
        quotes = b"".join(lines).count(b'"')
        while quotes % 2 and (line := file.readline()):
            lines.append(line)
            quotes += line.count(b'"')
        # A run may have finished a line since its start was read.
        whole = list(itertools.takewhile(lambda line: line.endswith(b"\n"), lines))
        texts = list(map(bytes.decode, whole))
        if len(whole) < len(lines):
            # A kill may split a character, and a power cut may leave zeros.
            torn = lines[len(whole)].rstrip(b"\0\x1a")
            texts.append(codecs.getincrementaldecoder("utf-8")().decode(torn))
        yield texts


def _header_in(sheet: Sheet) -> Row | None:
    with contextlib.suppress(ValueError):
        for row in itertools.islice(sheet.rows(), _HEADER_SEARCH_ROWS):
            texts = [cell.strip() for cell in row.cells if isinstance(cell, str) and cell.strip()]
            if len(texts) > 1 and any(map(_VALUE_HEADING.fullmatch, texts)):
                return row
    return None


def _sheet_with_log(sheets: list[Sheet]) -> tuple[Sheet, Row]:
    found = [(sheet, header) for sheet in sheets if (header := _header_in(sheet))]
    if not found:
        raise ValueError(
            f"{sheets[0].source} is not a log: no header has the column 'value' or 'value0'"
        )
    if found[0][0].source != found[-1][0].source:
        raise ValueError(
            f"{found[0][0].source} and {found[-1][0].source} both hold a log; save one as CSV"
        )
    return max(found, key=lambda one: len(one[1].cells))


def _read_sheet(sheet: Sheet, header: Row) -> Table:
    rows: Iterator[tuple[int, Sequence[Any]]] = iter(sheet.rows())
    if sheet.separator is None:
        rows = ((number, list(map(_workbook_cell, row))) for number, row in rows)
    titles = [number for number, _ in itertools.takewhile(lambda row: row[0] < header.number, rows)]
    reader = _Reader(sheet.source, list(map(str, header.cells)), sheet.separator)
    for chunk in reader.chunks(rows):
        reader.add(chunk)
    table = reader.finish(sheet.ends_line)
    table.notes = titles + table.notes
    return table


def _workbook_cell(cell: object) -> str:
    """A workbook holds every number as a float."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


class _Reader:
    """Takes rows of text, and turns a chunk at a time into columns."""

    def __init__(self, source: str, header: Sequence[str], separator: str | None) -> None:
        self.source, self.header, self.separator = source, list(header), separator
        self.headings = list(map(cells.read_text, header))
        self.decimal_mark: str | None = None if separator else "."
        self.parts: list[list[Column]] = [[] for _ in header]
        self.numbers: list[NDArray[np.int64]] = []
        self.notes: list[int] = []
        self.last: tuple[int, Sequence[str]] | None = None
        plain = [heading.lower() for heading in self.headings]
        # A row may lack the empty cells at its end, but `feasible` is never empty.
        full = max(k for k, heading in enumerate(plain) if heading) + 1
        self.shortest = plain.index("feasible") + 1 if "feasible" in plain else full
        self.whole = plain.index("error") + 1 if "error" in plain else self.shortest

    def chunks(
        self, rows: Iterator[tuple[int, Sequence[str]]]
    ) -> Iterator[list[tuple[int, Sequence[str]]]]:
        """All but the last row, which may be torn and so waits for `finish`."""
        self.last = next(rows, None)
        size = _CELLS_AT_ONCE // len(self.header) + 1
        while self.last and (following := list(itertools.islice(rows, size))):
            chunk, self.last = [self.last, *following[:-1]], following[-1]
            yield chunk

    def add(self, chunk: Sequence[tuple[int, Sequence[str]]]) -> None:
        width, first = len(self.header), self.header[0]
        if not all(len(row) == width and row[0] != first and row[0] and row[1] for _, row in chunk):
            chunk = list(self._evaluations_among(chunk))
        if chunk:
            numbers, rows = zip(*chunk, strict=True)
            self.decimal_mark = self.decimal_mark or self._find_decimal_mark(chunk)
            self.numbers.append(np.array(numbers, dtype=np.int64))
            for k, column in enumerate(zip(*rows, strict=True)):
                self.parts[k].append(self._read(k, column))

    def add_like_last(self, lines: list[str], first_number: int) -> bool:
        """NumPy's reader is twice as fast, if the last chunk's columns of floats still are such."""
        if self.decimal_mark != "." or not self.numbers:
            return False
        floats = [one[-1].dtype.kind == "f" and not np.isnan(one[-1]).any() for one in self.parts]
        if not any(floats) or not lines[0].strip():
            return False
        fields = [(f"f{k}", float if is_float else object) for k, is_float in enumerate(floats)]
        try:
            rows = np.loadtxt(lines, fields, None, ",", quotechar='"', ndmin=1)
        except ValueError:
            return False
        if len(rows) != len(lines):
            return False
        self.numbers.append(first_number + np.arange(len(rows)))
        for k, (name, kind) in enumerate(fields):
            column = rows[name].copy()
            self.parts[k].append(column if kind is float else self._read(k, column.tolist()))
        return True

    def _read(self, k: int, column: Sequence[str]) -> Column:
        if self.headings[k] == "status" and "nan" in column:
            column = ["'nan" if cell == "nan" else cell for cell in column]
        return cells.read_cells(column, self.decimal_mark or ".")

    def _evaluations_among(
        self, chunk: Sequence[tuple[int, Sequence[str]]]
    ) -> Iterator[tuple[int, Sequence[str]]]:
        width = len(self.header)
        # Empty cells past the header are harmless only if every row has them.
        longest = max(width, min((len(row) for _, row in chunk if any(row)), default=0))
        for number, row in chunk:
            filled = [cell for cell in row if cell.strip()]
            if not filled or list(row) == self.header:
                continue
            if len(filled) == 1 and isinstance(cells.read_cell(filled[0]), str):
                self.notes.append(number)
            elif not self.shortest <= len(row) <= longest or any(
                cell.strip() for cell in row[width:]
            ):
                raise ValueError(
                    f"{self.source}, row {number}: it has {len(row)} cells, "
                    f"but the header has {width}"
                )
            else:
                yield number, [*row, *[""] * width][:width]

    def _find_decimal_mark(self, chunk: Sequence[tuple[int, Sequence[str]]]) -> str | None:
        """The mark of most numbers; None as long as all are whole."""
        votes: collections.Counter[str] = collections.Counter()
        doubtful = None
        for number, row in chunk:
            for heading, cell in zip(self.headings, row, strict=True):
                readings = numerals.readings(numerals.tidy(cell))
                if len(readings) == 1:
                    votes.update(readings.keys())
                elif len(set(readings.values())) > 1:
                    doubtful = doubtful or (number, heading, cell)
            if votes.total() > _ENOUGH_VOTES:
                break
        if votes:
            return votes.most_common(1)[0][0]
        if doubtful and (self.separator != "," or "," in doubtful[2]):
            raise ValueError(
                f"{self.source}, row {doubtful[0]}, column {doubtful[1]!r}: the mark in "
                f"{doubtful[2]!r} may start a fraction or part thousands; save more digits"
            )
        return "." if self.separator == "," else None

    def finish(self, ends_line: bool) -> Table:
        torn_row = None
        if self.last and not ends_line and len(self.last[1]) < self.whole:
            torn_row = self.last[0]
        elif self.last:
            self.add([self.last])
        self.decimal_mark = self.decimal_mark or "."
        columns = []
        for parts in self.parts:
            columns.append(cells.join_columns(parts or [cells.empty_column(0)]))
            parts.clear()
        return Table(
            self.source,
            _named(self.source, self.headings, columns),
            np.concatenate(self.numbers or [np.empty(0, np.int64)]),
            self.headings,
            is_text=self.separator is not None,
            ends_line=ends_line,
            torn_row=torn_row,
            notes=self.notes,
        )


def _named(source: str, headings: list[str], columns: list[Column]) -> dict[str, Column]:
    named: dict[str, Column] = {}
    for k, (heading, column) in enumerate(zip(headings, columns, strict=True), 1):
        if heading in named:
            raise ValueError(
                f"{source}: columns {headings.index(heading) + 1} and {k} are both {heading!r}"
            )
        if heading or any(value is not None for value in cells.values_of(column)):
            named[heading or f"column {k}"] = column
    return named


def read_in_memory(name: str, given: Any) -> Table:
    """A DataFrame, a dict of columns, or a list of dicts. `name` is the argument's."""
    if hasattr(type(given), "evaluations") or "evaluations" in getattr(given, "__dict__", ()):
        raise TypeError(f"{name} takes result.evaluations, not the result itself")
    if isinstance(given, Iterable) and not isinstance(given, (bytes, os.PathLike)):
        if not hasattr(given, "items"):
            given = _columns_of_dicts(name, list(given))
        rows = [row.cells for row in open_sheets(name, given)[0].rows()]
        # pandas gives the headings of a log as they are in the file.
        headings = [cells.read_text(str(label)) for label in rows[0]] if rows else []
        columns = [
            cells.column_of([_plain(row[k]) for row in rows[1:]]) for k in range(len(headings))
        ]
        return Table(name, _named(name, headings, columns), np.arange(1, max(len(rows), 1)))
    raise TypeError(
        f"{name} must be the path of a log, an Evaluations, a DataFrame or a list of dicts, "
        f"got {show(given)}"
    )


def _columns_of_dicts(name: str, rows: list[Any]) -> dict[Any, list[Any]]:
    flat = []
    for k, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise TypeError(
                f"{name}[{k}] must be a dict with each variable and 'value', got {show(row)}"
            )
        entries = {key: "None" if value is None else value for key, value in row.items()}
        for key in ("x", "value"):
            if isinstance(row.get(key), (list, np.ndarray)) and np.ndim(row[key]) == 1:
                entries |= {f"{key}{j}": one for j, one in enumerate(entries.pop(key))}
        flat.append(entries)
    keys = dict.fromkeys(key for row in flat for key in row)
    return {key: [row.get(key) for row in flat] for key in keys}


def _plain(value: Any) -> Any:
    if isinstance(value, (np.generic, np.ndarray)) and value.ndim == 0:
        value = value.item()
    missing = value is None or (isinstance(value, float) and value != value)
    return None if missing or type(value).__name__ == "NAType" else label_of(value)
