"""Columns of plain values, and their cells in a CSV file.

A plain value is a bool, an int, a float, a str, or None for an empty cell. A column is an array of
bools, of integers, of floats with NaN for None, or else of the plain values themselves.
"""

from __future__ import annotations

import contextlib
import functools
import json
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wolfcore._support.checks import Array
from wolfcore._tables import numerals

Column: TypeAlias = NDArray[Any]

_NONE = type(None)
_EXACT_INTEGERS = 2**53
_WORDS = {"true": True, "false": False, "nan": None, "inf": np.inf, "-inf": -np.inf}
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# A spreadsheet leaves text alone that starts with a letter, unless it is a truth value or a date.
_STAYS_TEXT = re.compile(
    rf"(?!(?:true|false|nan|inf|infinity)$|(?:{_MONTH})[a-z]*[\s./,-]*\d[\d\s./,-]*$)[^\W\d]",
    re.IGNORECASE,
)
# The semicolon is the separator in much of the world.
_NEEDS_QUOTES = re.compile('[,;"]')


def column_of(values: Sequence[Any]) -> Column:
    types = set(map(type, values))
    if types == {bool}:
        return np.array(values, dtype=np.bool_)
    if types == {int}:
        with contextlib.suppress(OverflowError):
            return np.array(values, dtype=np.int64)
    if types <= {float, _NONE} or (
        float in types
        and types <= {float, int, _NONE}
        and all(abs(one) <= _EXACT_INTEGERS for one in values if type(one) is int)
    ):
        return np.array(values, dtype=np.float64)
    return np.fromiter(values, dtype=object, count=len(values))


def values_of(column: Column) -> list[Any]:
    values: list[Any] = column.tolist()
    return [None if one != one else one for one in values] if column.dtype.kind in "fO" else values


def empty_column(count: int) -> Array:
    return np.full(count, np.nan)


def join_columns(parts: Sequence[Column]) -> Column:
    parts = [part for part in parts if len(part)] or parts[:1]
    if len({part.dtype for part in parts}) == 1:
        return np.concatenate(parts)
    return column_of([value for part in parts for value in values_of(part)])


def as_numbers(column: Column) -> Array | None:
    """The column as floats, unless it holds text, truth values or integers that would change."""
    if column.dtype.kind in "fi":
        return column.astype(np.float64, copy=False)
    if all(
        one is None or type(one) is float or (type(one) is int and abs(one) <= _EXACT_INTEGERS)
        for one in column
    ):
        return np.array(column.tolist(), dtype=np.float64)
    return None


def write_cells(column: Column) -> list[str]:
    if column.dtype.kind in "fi":
        cells = list(map(repr, column.tolist()))
        return ["" if cell == "nan" else cell for cell in cells] if "nan" in cells else cells
    return list(map(write_cell, column.tolist()))


def write_cell(value: object) -> str:
    if isinstance(value, str):
        return _write_text(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None or value != value else repr(value)


@functools.lru_cache(maxsize=1024)
def _write_text(text: str) -> str:
    if not text.isprintable() or text.endswith(" "):
        # So a row is one line, and a kill can tear only the last.
        text = json.dumps(text)
    elif not _STAYS_TEXT.match(text):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def read_cells(cells: Sequence[str], decimal_mark: str) -> Column:
    with contextlib.suppress(ValueError):
        try:
            return np.fromiter(map(int, cells), dtype=np.int64, count=len(cells))
        except OverflowError:
            pass
        except ValueError:
            if decimal_mark == ".":
                return np.fromiter(map(float, cells), dtype=np.float64, count=len(cells))
    values = {cell: read_cell(cell, decimal_mark) for cell in set(cells)}
    return column_of(list(map(values.__getitem__, cells)))


def read_cell(cell: str, decimal_mark: str = ".") -> Any:
    text = cell.strip()
    if not text:
        return None
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    number = _read_number(numerals.tidy(text), decimal_mark)
    return read_text(text) if number is None else number


def read_text(cell: str) -> str:
    text = cell.strip()
    if text.startswith("'"):
        return text[1:]
    if text.startswith('"'):
        with contextlib.suppress(ValueError):
            return str(json.loads(text))
    return text


def _read_number(text: str, decimal_mark: str) -> int | float | None:
    with contextlib.suppress(ValueError):
        return int(text)
    # A spreadsheet that expects the other mark turns 0.123456 into 123.456 or 123,456.
    if numerals.OTHER_MARK[decimal_mark] in text and decimal_mark not in text:
        return None
    return numerals.readings(text).get(decimal_mark)
