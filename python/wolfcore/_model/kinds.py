"""Between one variable's numbers in a row and the value that the user sees."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from wolfcore._model.variables import Fractions, Permutation
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

# A variable that takes several numbers of a row.
Block: TypeAlias = Permutation | Fractions
# "real", "integer", the options of a Choice, or a block.
Kind: TypeAlias = str | tuple[Any, ...] | Block

_SUM_TOLERANCE = 1e-9
_PLAIN = frozenset({str, int, float, bool, type(None)})


def width_of(kind: Kind) -> int:
    return len(kind) if isinstance(kind, Block) else 1


def labels_of(kind: Kind) -> tuple[Any, ...]:
    """The user's own objects that it holds: options, items or names."""
    if isinstance(kind, Block):
        labels = kind.items if isinstance(kind, Permutation) else kind.components
        return () if isinstance(labels, int) else labels
    return () if isinstance(kind, str) else kind


def value_of(kind: Kind, numbers: Array) -> Any:
    """From the variable's numbers in one row."""
    if isinstance(kind, str):
        return int(numbers[0]) if kind == "integer" else float(numbers[0])
    labels = labels_of(kind)
    if isinstance(kind, Permutation):
        order = numbers.astype(np.int64)
        return [labels[k] for k in order.tolist()] if labels else order
    if isinstance(kind, Fractions):
        return dict(zip(labels, numbers.tolist(), strict=True)) if labels else numbers.copy()
    return labels[int(numbers[0])]


def values_of(kind: Kind, rows: Array, transposed: bool, active: Any = None) -> Any:
    """From its numbers in many rows. Where it is not `active`, a number is NaN and a label None."""
    labels = labels_of(kind)
    if isinstance(kind, Fractions) and labels:
        return {
            name: values_of("real", rows[:, k : k + 1], False, active)
            for k, name in enumerate(labels)
        }
    if labels:
        table = np.fromiter(labels, dtype=object, count=len(labels))
        if active is None and {type(one) for one in labels} in ({bool}, {int}, {float}, {str}):
            table = np.array(labels)
        values = table[rows.astype(np.intp)]
    else:
        whole = active is None and (kind == "integer" or isinstance(kind, Permutation))
        values = rows.astype(np.int64 if whole else np.float64)
    if active is not None:
        values[~active] = None if labels else np.nan
    if not isinstance(kind, Block):
        return values[:, 0]
    return values.T.copy() if transposed else values


def flat_columns(batch: Mapping[str, Any]) -> dict[str, Any]:
    """For a table: a column for each named share, and one cell for any other block."""
    columns: dict[str, Any] = {}
    for name, values in batch.items():
        if isinstance(values, dict):
            columns |= {f"{name}.{label}": shares for label, shares in values.items()}
        elif values.ndim == 2:
            columns[name] = np.fromiter(values.tolist(), dtype=object, count=len(values))
        else:
            columns[name] = values
    return columns


def numbers_of(kind: Kind, place: str, value: Any) -> list[float]:
    """From the user's value, which `place` names. An unknown option gives -1."""
    if isinstance(kind, str):
        return [checks.real(place, value)]
    if isinstance(kind, Permutation):
        return _order_numbers(kind, place, value)
    if isinstance(kind, Fractions):
        return _share_numbers(kind, place, value)
    return [index_of(kind, value)]


class Same:
    """Options as the key of a cache, although they need not be hashable."""

    def __init__(self, options: tuple[Any, ...]) -> None:
        self.options = options

    def __hash__(self) -> int:
        return id(self.options)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.options is self.options


@functools.lru_cache(maxsize=256)
def _plain_places(choice: Same) -> dict[tuple[type, object], int]:
    places: dict[tuple[type, object], int] = {}
    for k, option in enumerate(choice.options):
        if type(option) in _PLAIN:
            places.setdefault((type(option), option), k)
    return places


def index_of(options: tuple[Any, ...], value: object) -> float:
    """The option's place, or -1. The same type goes first, as 1, 1.0 and True are all equal."""
    if type(value) in _PLAIN and (type(value), value) in (places := _plain_places(Same(options))):
        return float(places[type(value), value])
    equal = [k for k, one in enumerate(options) if _same(one, value)]
    return float(min(equal, key=lambda k: type(options[k]) is not type(value), default=-1))


def sums_to_one(shares: Iterable[float]) -> bool:
    return abs(sum(shares) - 1) <= _SUM_TOLERANCE


def _same(option: Any, value: Any) -> bool:
    return option is value or np.array_equal(option, value)


def _key(item: object) -> Hashable:
    try:
        hash(item)
    except TypeError:
        return id(item)
    return item


def _order_numbers(kind: Permutation, place: str, value: Any) -> list[float]:
    refusal = f"{place} is {show(value)}, but it must list each of the {len(kind)} items once"
    if isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable):
        raise TypeError(refusal)
    items = labels_of(kind) or range(len(kind))
    # Equal items are allowed, and are taken in turn.
    unused: dict[Hashable, list[int]] = {}
    for k in reversed(range(len(items))):
        unused.setdefault(_key(items[k]), []).append(k)
    order = []
    for item in value:
        equals = unused.get(_key(item)) or next(
            (left for left in unused.values() if left and _same(items[left[0]], item)), None
        )
        if not equals:
            raise ValueError(refusal)
        order.append(float(equals.pop()))
    if len(order) != len(items):
        raise ValueError(refusal)
    return order


def _share_numbers(kind: Fractions, place: str, value: Any) -> list[float]:
    names = labels_of(kind)
    if names and hasattr(value, "keys"):
        shares = dict(value)
        for name in shares:
            if name not in names:
                raise ValueError(f"{place}: {checks.unknown_name('component', name, names)}")
        for name in names:
            if name not in shares:
                raise ValueError(f"{place} lacks the component {name!r}")
        return [checks.real(f"{place}[{name!r}]", shares[name]) for name in names]
    numbers = checks.real_array(place, value)
    if numbers.shape != (len(kind),):
        raise ValueError(f"{place} must be {len(kind)} shares, got {show(value)}")
    return list(numbers.tolist())
