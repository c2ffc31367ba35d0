"""Transmission losses by Kron's formula: P' B P + B0' P + B00, with P in MW."""

from __future__ import annotations

import itertools
import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wolfcore._support import checks
from wolfcore._support.checks import Array, show
from wolfcore._tables.sheets import Row, Sheet, open_sheets
from wolfcore._tables.table import (
    LARGEST_NUMBER,
    Expected,
    Table,
    header_matches,
    heading,
    is_number,
    read_table,
    text_of,
)
from wolfcore.problems._load_dispatch.notes import warn_of_notes

_COLUMNS = ("term", "i", "j", "value")
_MOST_TITLE_ROWS = 100
_MOST_ENTRIES = 5_000_000
_INDICES = {"B": ("i", "j"), "B0": ("i",), "B00": ()}


class Losses(NamedTuple):
    matrix: Array  # symmetric
    linear: Array
    constant: float

    def at(self, power: Array) -> float:
        return float(power @ self.matrix @ power + self.linear @ power + self.constant)


def read_losses(
    given: Any, low: Array, high: Array, names: Sequence[str], decimal: str | None
) -> Losses:
    """The coefficients for units that run between `low` and `high`."""
    size = len(low)
    if isinstance(given, (np.ndarray, list, tuple)):
        terms = _from_arrays({"B": given}, size)
    elif isinstance(given, Mapping) and not any(heading(key).key == "term" for key in given):
        terms = _from_arrays(given, size)
    elif isinstance(given, (str, os.PathLike)) or hasattr(given, "items"):
        sheets, expected = open_sheets("losses", given), Expected(_COLUMNS, _MOST_ENTRIES)
        if any(header_matches(sheet, expected) > 1 for sheet in sheets):
            terms = _from_table(read_table(sheets, expected), size, decimal)
        else:
            terms = _from_square(sheets, names, decimal)
    else:
        raise TypeError(
            "losses must be a matrix, a mapping with B, B0 and B00, or a table with the columns "
            f"{', '.join(_COLUMNS)}; got {show(given)}"
        )
    matrix = (terms["B"] + terms["B"].T) / 2
    losses = Losses(matrix + 0.0, terms["B0"] + 0.0, float(terms["B00"]) + 0.0)
    _check_scale(losses, low, high)
    return losses


def _zero_terms(size: int) -> dict[str, Array]:
    return {term: np.zeros((size,) * len(indices)) for term, indices in _INDICES.items()}


def _from_arrays(given: Mapping[Any, Any], size: int) -> dict[str, Array]:
    terms = _zero_terms(size)
    if not given:
        raise ValueError("losses is empty; pass None if there are none")
    for term, value in given.items():
        if term not in terms:
            raise ValueError(f"losses: {checks.unknown_name('term', term, terms)}")
        name = f"losses[{term!r}]"
        array = checks.real_array(name, value)
        if array.shape != terms[term].shape:
            raise ValueError(
                f"{name} must have the shape {terms[term].shape} for {size} units, "
                f"got {array.shape}"
            )
        for index in np.argwhere(~(np.abs(array) <= LARGEST_NUMBER)):
            place = "".join(f"[{k}]" for k in index)
            raise ValueError(
                f"{name}{place} must be finite and at most 1e15 in size, got {array[tuple(index)]}"
            )
        terms[term] = array
    return terms


def _from_table(table: Table, size: int, decimal: str | None) -> dict[str, Array]:
    warn_of_notes(table.source, table.notes)
    columns = table.columns(_COLUMNS)
    term_column = columns.pop("term")
    terms = _zero_terms(size)
    rows: dict[tuple[str, tuple[int, ...]], Row] = {}
    for row, numbers in zip(table.rows, table.numbers(columns, decimal), strict=True):
        label = text_of(row.cell(term_column))
        term = label.upper()
        if term not in terms:
            raise table.error(row, term_column, f"{show(label)} is none of B, B0 and B00")
        for name in columns:
            wanted = name == "value" or name in _INDICES[term]
            if wanted != (name in numbers):
                cause = "a number is required" if wanted else "the cell must be empty"
                raise table.error(row, columns[name], f"{cause} for {term}")
        for name in _INDICES[term]:
            if numbers[name] % 1 or not 1 <= numbers[name] <= size:
                raise table.error(
                    row, columns[name], f"{numbers[name]:.15g} is no unit from 1 to {size}"
                )
        index = tuple(int(numbers[name]) - 1 for name in _INDICES[term])
        first = rows.setdefault((term, index), row)
        if first is not row:
            raise table.error(row, None, f"it repeats the entry of row {first.number}")
        terms[term][index] = numbers["value"]
    for (term, index), row in rows.items():
        if (term, index[::-1]) not in rows:
            raise table.error(
                row,
                None,
                f"B has no entry for i={index[1] + 1}, j={index[0] + 1} to match this one; "
                "list both halves of the matrix",
            )
    return terms


def _from_square(
    sheets: list[Sheet], names: Sequence[str], decimal: str | None
) -> dict[str, Array]:
    """The matrix B alone, with or without a row and a column of labels."""
    size = len(names)
    tables = [table for sheet in sheets if (table := _square(sheet, names))]
    if not tables:
        raise ValueError(
            f"{sheets[0].source} holds neither a matrix of {size} by {size} numbers, one for each "
            f"pair of units, nor a table with the columns {', '.join(_COLUMNS)}"
        )
    table = tables[0]
    if table.source != tables[-1].source:
        raise ValueError(f"{table.source} and {tables[-1].source} both hold a matrix of losses")
    columns = {str(k): k for k in range(len(table.header) - size, len(table.header))}
    rows = table.numbers(columns, decimal)
    for row, numbers in zip(table.rows, rows, strict=True):
        for name in sorted(columns.keys() - numbers.keys()):
            raise table.error(row, columns[name], "a number is required; list both halves of B")
    matrix = np.array([[numbers[name] for name in columns] for numbers in rows])
    if size > 1 and np.triu(matrix, 1).any() != np.tril(matrix, -1).any():
        raise table.error(None, None, "one half of the matrix is 0; list both halves of B")
    return _zero_terms(size) | {"B": matrix}


def _square(sheet: Sheet, names: Sequence[str]) -> Table | None:
    size = len(names)
    rows = list(itertools.islice(sheet.rows(), size + _MOST_TITLE_ROWS))
    if sheet.separator and all(len(row.cells) == 1 for row in rows):  # as numpy.savetxt writes
        rows = [Row(row.number, str(row.cells[0]).split()) for row in rows]
    above, body = rows[:-size], rows[-size:]
    used = [k for row in body for k, cell in enumerate(row.cells) if text_of(cell)]
    if len(body) < size or not used or (width := max(used) + 1) < size:
        return None
    first = width - size
    table = Table(sheet.source, [heading(None)] * width, body, sheet.separator)
    labels = [[text_of(row.cell(k)) for row in body] for k in range(first)]
    labels += [[text_of(row.cell(k)) for k in range(first, width)] for row in above]
    counting = [list(map(str, range(start, start + size))) for start in (0, 1)]
    for texts in labels:
        texts = [text.removesuffix(".0") for text in texts]
        if texts != list(names) and sorted(texts) == sorted(names):
            raise table.error(
                None, None, "its labels list the units in another order than the table"
            )
        if any(map(is_number, texts)) and texts not in (*counting, list(names)):
            return None
    if not all(is_number(row.cell(first + k)) for k, row in enumerate(body)):
        return None
    warn_of_notes(sheet.source, above)
    return table


def _check_scale(losses: Losses, low: Array, high: Array) -> None:
    """More output must deliver more power: the repair and the check of the demand rely on it."""
    steepest = losses.linear + 2 * np.maximum(losses.matrix * low, losses.matrix * high).sum(axis=1)
    unit = int(np.argmax(steepest))
    if steepest[unit] >= 1:
        raise ValueError(
            f"losses: one more MW from unit {unit + 1} can lose {steepest[unit]:.3g} MW. The "
            "coefficients must be for P in MW; divide a per-unit B by the base power, "
            "and multiply B00 by it"
        )
