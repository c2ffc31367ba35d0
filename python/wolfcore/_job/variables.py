"""The table [variables] of a job file."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from wolfcore._job.source import Entry
from wolfcore._job.templates import can_be_placeholder
from wolfcore._model.kinds import labels_of, numbers_of
from wolfcore._model.space import make_space
from wolfcore._model.variables import Choice, Fractions, Integer, Permutation, Real
from wolfcore._support import checks

_FOR_ALL = ("start", "when")
# The key that marks a kind, and the others that go with it.
_KINDS = {
    "options": (),
    "permutation": (),
    "fractions": ("low", "high"),
    "low": ("high", "log", "integer", "step"),
    "high": ("log", "integer", "step"),
}
_KEYS = (*_KINDS, *_KINDS["high"], *_FOR_ALL)
_FORMS = "{ low = 1, high = 5 } or { options = [1, 2, 5] }"


class Variables(NamedTuple):
    bounds: dict[str, Any]
    # The user's start, and the middle of each range that has none.
    start: dict[str, Any]
    has_start: bool

    def completed(self, x0: Any) -> Any:
        """A point by name may leave out the variables that stay at their start."""
        if isinstance(x0, list) and all(isinstance(one, Mapping) for one in x0):
            return list(map(self.completed, x0))
        return self.start | dict(x0) if isinstance(x0, Mapping) else x0

    def placeholders(self, params: Mapping[str, Any]) -> dict[str, Any]:
        """What each placeholder stands for. A variable that does not apply rests at its start."""
        values: dict[str, Any] = {}
        for name, value in (self.start | dict(params)).items():
            plain = value.tolist() if isinstance(value, (np.ndarray, np.generic)) else value
            if isinstance(plain, (list, dict)):
                parts = plain if isinstance(plain, dict) else dict(enumerate(plain))
                values |= {f"{name}.{key}": part for key, part in parts.items()}
                plain = list(parts.values())
            values[name] = plain
        return values


def read_variables(table: Entry) -> Variables:
    entries = table.table()
    if not entries:
        raise table.error(f"[variables] is empty; give each variable as R1 = {_FORMS}")
    bounds, start = {}, {}
    for name, entry in entries.items():
        if not can_be_placeholder(name):
            raise entry.error(f"{name!r} cannot stand in {{{{ }}}}; use letters, digits and _")
        with entry.checking():
            bounds[name], start[name] = _read_variable(entry)
    try:
        make_space(bounds).starts(start)
    except (ValueError, TypeError) as error:
        cause = str(error).replace("x0[", "start[").replace("bounds[", "variables[")
        named = [(cause.find(repr(name)), name) for name in entries if repr(name) in cause]
        raise (entries[min(named)[1]] if named else table).error(cause) from None
    given = [one.value for one in entries.values() if isinstance(one.value, dict)]
    return Variables(bounds, start, any("start" in keys for keys in given))


def _read_variable(entry: Entry) -> tuple[Any, Any]:
    """The variable and its start."""
    if isinstance(entry.value, list):
        raise entry.error(f"a list does not say what {entry.name} is; write {_FORMS}")
    if not isinstance(entry.value, dict):
        return _fixed(entry), entry.value
    parts = entry.table(_KEYS)
    kind = next((key for key in _KINDS if key in parts), None)
    if kind is None and "start" not in parts:
        raise entry.error(f"{entry.name} needs a range or options, as in {_FORMS}")
    for key, part in parts.items():
        if key not in (kind, *_KINDS[kind or "high"], *_FOR_ALL):
            raise part.error(f"{key} does not go with {kind}")
    keys = {key: part.value for key, part in parts.items()}
    start = keys.pop("start", None)
    if kind in ("options", "permutation", "fractions"):
        listed = isinstance(keys.pop(kind), list)
        given = _labels(parts[kind]) if listed else parts[kind].value
        make = {"options": _choice, "permutation": _order, "fractions": _mixture}[kind]
        variable, middle = make(given, keys)
    else:
        variable, middle = _range(keys)
    if start is None and middle is None:
        raise entry.error(f"{entry.name} needs both low and high, or else a start")
    if start is None:
        return variable, middle
    # As a run gives it, so that a placeholder is filled alike in each case.
    if kind == "fractions" and isinstance(middle, dict):
        shares = numbers_of(variable, "start", start)
        start = dict(zip(middle, shares, strict=True))
    elif kind not in ("options", "permutation", "fractions"):
        start = checks.real("start", start) if isinstance(variable, Real) else start
    return variable, start


def _fixed(entry: Entry) -> Any:
    kind = {int: Integer, float: Real}.get(type(entry.value))
    return kind(entry.value, entry.value) if kind else Choice(_labels(entry))


def _labels(entry: Entry) -> list[Any]:
    labels = []
    for one in entry.listed():
        if not isinstance(one.value, (str, int, float)) or one.value != one.value:
            raise one.error(f"{one.name} must be a number or text, got {checks.show(one.value)}")
        labels.append(one.value)
    return labels


def _choice(labels: Any, keys: dict[str, Any]) -> tuple[Any, Any]:
    choice = Choice(labels, **keys)
    are_numbers = all(type(one) in (int, float) for one in labels)
    return choice, labels[len(labels) // 2 if are_numbers else 0]


def _order(items: Any, keys: dict[str, Any]) -> tuple[Any, Any]:
    order = Permutation(items, **keys)
    return order, list(labels_of(order) or range(len(order)))


def _mixture(components: Any, keys: dict[str, Any]) -> tuple[Any, Any]:
    """In the middle, each share has used the same part of its range."""
    mixture = Fractions(components, **keys)
    low, room = np.array(mixture.low), np.subtract(mixture.high, mixture.low)
    shares = (low + room * (1 - low.sum()) / (room.sum() or 1)).clip(low, mixture.high).tolist()
    names = labels_of(mixture)
    return mixture, dict(zip(names, shares, strict=True)) if names else shares


def _range(keys: dict[str, Any]) -> tuple[Any, Any]:
    whole = checks.flag("integer", keys.pop("integer", False))
    low = checks.real("low", keys.pop("low", -math.inf))
    high = checks.real("high", keys.pop("high", math.inf))
    variable = (Integer if whole else Real)(low, high, **keys)  # type: ignore[arg-type]
    if math.isinf(low) or math.isinf(high):
        return variable, None
    middle = math.sqrt(low) * math.sqrt(high) if keys.get("log") else low / 2 + high / 2
    if variable.step is not None:
        middle = low + (middle - low) // variable.step * variable.step
    # Six digits are easier to read in a deck.
    short = float(f"{middle:.15g}" if variable.step else f"{middle:.6g}")
    return variable, int(middle) if whole else short if low <= short <= high else middle
