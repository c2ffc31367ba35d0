"""From the points of a space to a column for each variable, in the user's labels, and back."""

from __future__ import annotations

import collections
import difflib
import functools
import json
import math
import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from wolfcore._log.cells import Column, column_of, read_cell, read_text, values_of
from wolfcore._model.kinds import Block, Kind, Same, labels_of, numbers_of
from wolfcore._model.space import Space
from wolfcore._model.variables import Fractions, Permutation
from wolfcore._support.checks import Array, show
from wolfcore._support.warn import warn_user

# Says in words where a cell is, given its variable's name and the index of its row.
Place: TypeAlias = Callable[[str, int], str]

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
# A spreadsheet may save only six digits of a number.
_SAVED_PRECISION = 1e-5
_MISSPELT_FROM_LIKENESS = 0.75


class _Field(NamedTuple):
    """A column of the table, and the numbers of a point that it holds."""

    name: str
    kind: Kind
    span: slice
    variable: int = -1  # its index among the named ones


def _fields(space: Space) -> Iterator[_Field]:
    """An order is one cell, and each share of a mixture has a column."""
    if not space.names:
        for j, name in enumerate(_numbered(len(space.table))):
            yield _Field(
                name, space.items or ("integer" if space.only_orders else "real"), slice(j, j + 1)
            )
    for k, (name, kind, span) in enumerate(space.variables()):
        if isinstance(kind, Fractions):
            for j, label in enumerate(labels_of(kind) or range(len(kind)), span.start):
                yield _Field(f"{name}.{label}", "real", slice(j, j + 1), k)
        else:
            yield _Field(name, kind, span, k)


def variable_names(space: Space) -> tuple[str, ...]:
    if not space.blocks:
        return space.names or _numbered(len(space.table))
    names = tuple(field.name for field in _fields(space))
    for name, count in collections.Counter(names).most_common(1):
        if count > 1:
            raise ValueError(f"a variable and a share would both have the column {name!r}")
    return names


@functools.lru_cache(maxsize=4)
def _numbered(count: int) -> tuple[str, ...]:
    return tuple(f"x{j}" for j in range(count))


def columns_of(space: Space, x: Array) -> dict[str, Column]:
    """A cell is empty where its variable does not apply."""
    active = space.activity(x)
    columns = {}
    for name, kind, span, variable in _fields(space):
        column = x[:, span.start]
        if isinstance(kind, Permutation):
            orders = _item_labels(kind)[x[:, span].astype(np.intp)].tolist()
            column = column_of([json.dumps(order, ensure_ascii=False) for order in orders])
        elif isinstance(kind, tuple):
            column = _labels(Same(kind))[column.astype(np.intp)]
        elif kind == "integer" and not (column % 1).any():
            column = column.astype(np.int64)
        if variable in active:
            cells = zip(column.tolist(), active[variable].tolist(), strict=True)
            column = column_of([value if applies else None for value, applies in cells])
        columns[name] = column
    return columns


def points_of(space: Space, columns: Mapping[str, Column], place: Place) -> Array:
    """The points may lie outside the space. NaN stands for a label that is no option."""
    fields = sorted(_fields(space), key=lambda field: space.depth(field.variable))
    x = np.full((len(columns[fields[0].name]), len(space.table)), np.nan)
    every_row = np.arange(len(x))
    for name, kind, span, variable in fields:
        rows = np.flatnonzero(space.activity(x)[variable]) if space.depth(variable) else every_row
        column = columns[name]
        if len(rows) < len(x):
            column = column_of(values_of(column[rows]))

        def where(row: int, name: str = name, rows: Any = rows) -> str:
            return place(name, int(rows[row]))

        if isinstance(kind, Permutation):
            x[rows, span] = _orders(kind, column, where)
        elif isinstance(kind, tuple):
            x[rows, span.start] = _indices(kind, column, where)
        else:
            x[rows, span.start] = _finite_numbers(column, where)
    return space.at_rest(x)


def with_cells(space: Space, given: Any) -> Any:
    """Rows in memory may hold a block as the objective gets it, and omit what does not apply."""
    if not (space.conditions or space.blocks) or isinstance(given, bytes):
        return given
    if hasattr(given, "items"):
        columns = {name: list(column) for name, column in given.items()}
        return _columns_with_cells(space, columns)
    if isinstance(given, Iterable):
        return [_row_with_cells(space, row) if isinstance(row, Mapping) else row for row in given]
    return given


def _columns_with_cells(space: Space, columns: dict[Any, list[Any]]) -> dict[Any, list[Any]]:
    cells = zip(*columns.values(), strict=False)
    rows = [_row_with_cells(space, dict(zip(columns, row, strict=True))) for row in cells]
    if len({len(column) for column in columns.values()}) != 1 or not rows:
        return columns
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _row_with_cells(space: Space, given: Mapping[Any, Any]) -> dict[Any, Any]:
    row = dict(given)
    for name, kind, _ in space.variables():
        value = row.get(name)
        if not isinstance(kind, Block) or isinstance(value, str) or not isinstance(value, Iterable):
            continue
        if isinstance(kind, Permutation):
            row[name] = json.dumps(list(map(label_of, value)))
        else:
            labels = labels_of(kind) or range(len(kind))
            shares = (
                dict(value) if hasattr(value, "keys") else dict(zip(labels, value, strict=False))
            )
            row |= {f"{name}.{label}": share for label, share in shares.items()}
            del row[name]
    for field in _fields(space):
        if space.depth(field.variable) and field.name not in row:
            row[field.name] = math.nan
    return row


def _item_labels(order: Permutation) -> Column:
    items = labels_of(order)
    return _labels(Same(items)) if items else np.arange(len(order))


def _orders(kind: Permutation, column: Column, where: Callable[[int], str]) -> Array:
    """Equal items may come without the numbers that tell them apart."""
    labelled = Permutation(_item_labels(kind).tolist())
    plain = Permutation(list(map(label_of, labels_of(kind))) or len(kind))
    orders = np.empty((len(column), len(kind)))
    for row, cell in enumerate(values_of(column)):
        try:
            items = json.loads(read_text(cell))
        except (AttributeError, ValueError, RecursionError):
            raise ValueError(
                f'{where(row)}: {show(cell)} is not a list such as [2, 0, 1] or ["b", "a"]'
            ) from None
        try:
            orders[row] = numbers_of(labelled, "", items)
        except (TypeError, ValueError):
            orders[row] = numbers_of(plain, f"{where(row)}: the order", items)
    return orders


def _finite_numbers(column: Column, where: Callable[[int], str]) -> Array:
    if column.dtype == object or not np.isfinite(column).all():
        for row, value in enumerate(values_of(column)):
            if value is None:
                raise ValueError(f"{where(row)}: the variable has no value")
            if isinstance(value, str) or not math.isfinite(value):
                raise ValueError(f"{where(row)}: {show(value)} is not a finite number")
    return column.astype(np.float64)


def label_of(option: object) -> Any:
    """A plain value for any object, which is the same in every process."""
    if isinstance(option, (bool, np.bool_)):
        return bool(option)
    if isinstance(option, str):
        return str.__str__(option)
    if isinstance(option, numbers.Integral):
        return int(option)
    if isinstance(option, numbers.Real) and not math.isnan(option):
        return float(option)
    name = getattr(option, "__name__", None)
    return name if isinstance(name, str) else _ADDRESS.sub("", repr(option))


def _key(label: object) -> tuple[bool, object]:
    """True is not 1 here. 1.0 is, since a spreadsheet saves it so."""
    return isinstance(label, bool), label


@functools.lru_cache(maxsize=256)
def _labels(choice: Same) -> Column:
    """An option that looks like an earlier one is numbered, as in `<lambda> #2`."""
    counts: collections.Counter[object] = collections.Counter()
    labels = []
    for label in map(label_of, choice.options):
        counts[_key(label)] += 1
        count = counts[_key(label)]
        labels.append(label if count == 1 else f"{label} #{count}")
    return column_of(labels)


def _loose_key(label: object) -> object:
    """What is left of a label after a spreadsheet, pandas or a person has written it again."""
    label = read_cell(label) if isinstance(label, str) else label
    # pandas reads None as an empty cell.
    return _key("none" if label is None else label.casefold() if isinstance(label, str) else label)


def _indices(options: tuple[Any, ...], column: Column, where: Callable[[int], str]) -> Array:
    labels = _labels(Same(options)).tolist()
    exact = {_key(label): k for k, label in enumerate(labels)}
    loose = collections.defaultdict(list)
    for k, label in enumerate(labels):
        loose[_loose_key(label)].append(k)

    def find(key: tuple[bool, Any]) -> float:
        # pandas keeps the apostrophe that guards a text.
        for written in (key, _key(read_cell(key[1])) if isinstance(key[1], str) else key):
            if written in exact:
                return exact[written]
        alike = loose.get(_loose_key(key[1])) or _rounded_from(key[1], labels)
        return alike[0] if len(alike) == 1 else math.nan

    keys = list(map(_key, values_of(column)))
    found = {key: find(key) for key in dict.fromkeys(keys)}
    indices = np.array([found[key] for key in keys], dtype=np.float64)
    if unknown := [key for key, index in found.items() if math.isnan(index)]:
        _judge_unknown(unknown, keys, labels, len(unknown) == len(found), where)
    return indices


def _rounded_from(value: object, labels: list[Any]) -> list[int]:
    if type(value) is not float:
        return []
    return [
        k
        for k, label in enumerate(labels)
        if type(label) is float
        and label % 1
        and math.isclose(label, value, rel_tol=_SAVED_PRECISION)
    ]


def _judge_unknown(
    unknown: list[tuple[bool, Any]],
    keys: list[tuple[bool, Any]],
    labels: list[Any],
    all_unknown: bool,
    where: Callable[[int], str],
) -> None:
    """Tells a mistake in the table from an option that has been dropped since."""
    counts = collections.Counter(keys)
    words = [label for label in labels if isinstance(label, str)]

    def complaint(key: tuple[bool, Any]) -> str:
        if key[1] is None:
            return f"{where(keys.index(key))}: the variable has no value"
        return f"{where(keys.index(key))}: {show(key[1])} is none of the options {show(labels)}"

    for key in unknown:
        label = key[1]
        is_word = isinstance(label, str)
        if label is None or (is_word and not words) or (all_unknown and words):
            raise ValueError(complaint(key))
        near = (
            difflib.get_close_matches(label, words, 1, _MISSPELT_FROM_LIKENESS) if is_word else []
        )
        # A slip happens once, or in every row. Labels such as M8 and M10 are alike on purpose.
        if (
            near
            and (counts[key] == 1 or not counts[_key(near[0])])
            and re.sub(r"\d", "", label) != re.sub(r"\d", "", near[0])
        ):
            raise ValueError(
                f"{complaint(key)}; did you mean {near[0]!r}? Correct it, or leave its rows out"
            )
    # Numbers between today's options are like numbers outside today's bounds.
    if words or all_unknown:
        warn_user(f"{complaint(unknown[0])}; such rows cannot be the answer")
