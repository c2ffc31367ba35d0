"""A file, a data frame or a mapping of columns as rows of cells, with no meaning yet."""

from __future__ import annotations

import functools
import itertools
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from wolfcore._support.checks import show
from wolfcore._support.files import path_text
from wolfcore._tables import csv_text


class Row(NamedTuple):
    number: int  # as a spreadsheet counts a file's rows; from 1 for a table in memory
    cells: Sequence[object]

    def cell(self, column: int) -> object:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """One way to see a user's data as rows: a sheet, a separator, or columns in memory."""

    source: str
    rows: Callable[[], Iterable[Row]]
    separator: str | None = None
    ends_line: bool = True


def open_sheets(name: str, given: object) -> list[Sheet]:
    """`name` is the argument's."""
    if isinstance(given, (str, os.PathLike)):
        path = path_text(name, given)
        return sheets_of_file(path, csv_text.read_bytes(path), None)
    if not hasattr(given, "items"):
        raise TypeError(
            f"{name} must be the path of a CSV file or a workbook, a DataFrame or a mapping of "
            f"columns, got {show(given)}"
        )
    columns = list(given.items())
    for label, column in columns:
        listed = isinstance(column, Collection) and getattr(column, "ndim", 1) == 1
        if not listed or isinstance(column, (str, bytes, Mapping, Set)):
            raise TypeError(
                f"{name}[{show(label)}] must be a list or an array with one entry a row, "
                f"got {show(column)}"
            )
        if len(column) != len(columns[0][1]):
            raise ValueError(
                f"{name}[{show(label)}] has {len(column)} entries, "
                f"but {name}[{show(columns[0][0])}] has {len(columns[0][1])}"
            )
    cells = list(zip(*([label, *column] for label, column in columns), strict=True))
    return [Sheet(name, lambda: itertools.starmap(Row, enumerate(cells)))]


def sheets_of_file(path: str, data: bytes, sheet: str | None) -> list[Sheet]:
    def numbered(cells: Iterable[Sequence[object]]) -> Iterable[Row]:
        # A spreadsheet may save a million empty rows.
        return (Row(k, row) for k, row in enumerate(cells, 1) if row.count("") < len(row))

    if data.startswith(csv_text.WORKBOOK):
        from wolfcore._tables.workbook import read_sheets

        sheets = read_sheets(path, data, sheet).items()
        return [
            Sheet(f"{path}, sheet {show(name)}", functools.partial(numbered, rows))
            for name, rows in sheets
        ] or [Sheet(path, list)]
    text = csv_text.as_text(path, data)

    def rows(separator: str) -> Iterable[Row]:
        return numbered(csv_text.split_rows(path, text, separator))

    separators = [one for one in csv_text.SEPARATORS if one in text] or [","]
    ends_line = text.endswith(("\n", "\r"))
    return [Sheet(path, functools.partial(rows, one), one, ends_line) for one in separators]
