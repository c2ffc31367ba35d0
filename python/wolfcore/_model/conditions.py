"""`when=`: variables that exist only under some values of others."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from wolfcore._model.kinds import index_of
from wolfcore._model.variables import Binary, Choice, Integer
from wolfcore._support import checks


class Condition(NamedTuple):
    """A variable exists only while the number of `parent` is among `values`. Both are indices."""

    variable: int
    parent: int
    values: tuple[float, ...]


def read_conditions(bounds: Mapping[str, Any]) -> tuple[Condition, ...]:
    """Each variable also gets the conditions of its parents, so their order does not matter."""
    places = {name: k for k, name in enumerate(bounds)}
    found: dict[str, set[tuple[int, tuple[float, ...]]]] = {}

    def clauses(name: str, path: tuple[str, ...]) -> set[tuple[int, tuple[float, ...]]]:
        if name in path:
            circle = " -> ".join(map(repr, (*path[path.index(name) :], name)))
            raise ValueError(f"when= goes in a circle: {circle}")
        if name not in found:
            own = set()
            for parent, wanted in (getattr(bounds[name], "when", None) or {}).items():
                place = f"bounds[{name!r}].when"
                if parent not in bounds:
                    raise ValueError(f"{place}: {checks.unknown_name('variable', parent, bounds)}")
                own |= clauses(parent, (*path, name))
                own.add((places[parent], _values(place, parent, bounds[parent], wanted)))
            found[name] = own
        return found[name]

    return tuple(
        Condition(places[name], *clause) for name in bounds for clause in sorted(clauses(name, ()))
    )


def _values(place: str, name: str, parent: object, wanted: Any) -> tuple[float, ...]:
    if not isinstance(parent, (Choice, Integer, Binary)):
        raise TypeError(f"{place}: {name!r} must be a Choice, an Integer or Binary()")
    several = isinstance(wanted, Iterable) and not isinstance(wanted, (str, bytes, Mapping))
    # A list may itself be an option.
    if not several or _number(parent, wanted) is not None:
        wanted = [wanted]
    values = set()
    for one in wanted:
        if (number := _number(parent, one)) is None:
            known = checks.show(list(parent.options)) if isinstance(parent, Choice) else parent
            raise ValueError(f"{place}: {name!r} is never {checks.show(one)}; it is one of {known}")
        values.add(number)
    if not values:
        raise ValueError(f"{place} lists no value of {name!r}")
    return tuple(sorted(values))


def _number(parent: Choice | Integer | Binary, value: Any) -> float | None:
    """What a row holds where the parent has this value; None if it never has."""
    if isinstance(parent, Choice):
        index = index_of(parent.options, value)
        return index if index >= 0 else None
    if not isinstance(value, numbers.Real):
        return None
    whole, number = Integer(0, 1) if isinstance(parent, Binary) else parent, float(value)
    outside = (whole.low is not None and number < whole.low) or (
        whole.high is not None and number > whole.high
    )
    return None if outside or (number - (whole.low or 0)) % whole.step != 0 else number
