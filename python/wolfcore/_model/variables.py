"""The kinds of variable."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeAlias

import numpy as np

from wolfcore._support import checks

_LARGEST_INTEGER = 2**51
_MOST_OPTIONS = 1_000_000
_SUM_ROUNDING = 1e-12

When: TypeAlias = Mapping[str, Any] | None


def _set(variable: object, **fields: object) -> None:
    for name, value in fields.items():
        object.__setattr__(variable, name, value)


def _read_when(kind: str, when: object) -> When:
    if when is None:
        return None
    if not isinstance(when, Mapping) or not all(isinstance(name, str) for name in when):
        raise TypeError(
            f"{kind}: when must be a dict such as {{'solver': 'sgd'}}, got {checks.show(when)}"
        )
    return dict(when) or None


def _shown(variable: object, *always: str, **defaults: object) -> str:
    """A repr that leaves out what was not set. Stored studies know their bounds by it."""
    settings = (defaults | {"when": None}).items()
    names = [*always, *(name for name, default in settings if getattr(variable, name) != default)]
    listed = ", ".join(f"{name}={getattr(variable, name)!r}" for name in names)
    return f"{type(variable).__name__}({listed})"


def _listed(kind: str, what: str, given: object) -> tuple[Any, ...]:
    # A set's order changes from one process to the next, and a seed's result would with it.
    if isinstance(given, (str, bytes, Set)) or not isinstance(given, Iterable):
        raise TypeError(f"{kind} takes a list of {what}s, got {checks.show(given)}")
    plain = given.tolist() if isinstance(given, np.ndarray) else given
    entries = tuple(itertools.islice(plain, _MOST_OPTIONS + 1))
    if len(entries) > _MOST_OPTIONS:
        advice = "an Integer" if kind == "Choice" else "a count"
        raise ValueError(f"a {kind} is limited to {_MOST_OPTIONS} {what}s; use {advice}")
    if not entries:
        raise ValueError(f"{kind}([]) is empty: it needs at least one {what}")
    return entries


def _count_or_list(kind: str, what: str, given: object) -> int | tuple[Any, ...]:
    if isinstance(given, Iterable):
        return _listed(kind, what, given)
    return checks.whole(f"{kind}: the number of {what}s", given)


@dataclass(frozen=True)
class Real:
    """A real number from `low` to `high`.

    Args:
        low: The least value. None or `-inf` is no limit, and then the run needs `x0`.
        high: The greatest value, or None or `inf`.
        log: True gives every decade an equal share of the search.
        step: Allow only `low`, `low + step` and so on, up to `high`.
        when: `{name: value}` or `{name: [values]}`: the variable exists only while that other
            variable has such a value.

    Examples:
        >>> import wolfcore
        >>> bounds = [wolfcore.Real(0, 2, step=0.1), wolfcore.Real(1e-9, 1, log=True)]
        >>> result = wolfcore.minimize(lambda x: abs(x[0] - 0.72) + x[1], bounds, max_evals=500)
        >>> float(result.x[0])
        0.7
    """

    low: float | None
    high: float | None
    log: bool = False
    _: KW_ONLY
    step: float | None = None
    when: When = field(default=None, hash=False)

    def __post_init__(self) -> None:
        low = -math.inf if self.low is None else checks.real("Real: low", self.low)
        high = math.inf if self.high is None else checks.real("Real: high", self.high)
        _set(self, low=low, high=high, log=checks.flag("Real: log", self.log))
        _set(self, when=_read_when("Real", self.when))
        if not (low < math.inf and high > -math.inf):
            raise ValueError(f"{self}: both bounds must be finite, or open on their own side")
        if low > high:
            raise ValueError(f"{self} is empty: low is above high")
        if self.log and low <= 0:
            raise ValueError(f"{self}: a logarithmic range must lie above 0")
        if self.step is not None:
            _set(self, step=checks.real("Real: step", self.step))
            if not 0 < self.step < math.inf:
                raise ValueError(f"{self}: step must be finite and above 0")
            if self.log:
                raise ValueError(f"{self}: a logarithmic range has no step; use a Choice")
            if math.isinf(low):
                raise ValueError(f"{self}: steps count from low, so it must be finite")

    def __repr__(self) -> str:
        return _shown(self, "low", "high", "log", step=None)


@dataclass(frozen=True)
class Integer:
    """A whole number from `low` to `high`, both included.

    Args:
        low: The least value. None or `-inf` is no limit, and then the run needs `x0`.
        high: The greatest value, or None or `inf`.
        step: Allow only `low`, `low + step` and so on.
        log: True gives every decade an equal share of the search.
        when: `{name: value}` or `{name: [values]}`: the variable exists only while that other
            variable has such a value.

    Examples:
        >>> import wolfcore
        >>> bounds = {"teeth": wolfcore.Integer(10, 40, step=2)}
        >>> wolfcore.minimize(lambda p: abs(p["teeth"] - 22.6), bounds, seed=1).params
        {'teeth': 22}
    """

    low: int | None
    high: int | None
    _: KW_ONLY
    step: int = 1
    log: bool = False
    when: When = field(default=None, hash=False)

    def __post_init__(self) -> None:
        for side, no_limit in (("low", -math.inf), ("high", math.inf)):
            given = getattr(self, side)
            if given is None or (isinstance(given, float) and given == no_limit):
                _set(self, **{side: None})
                continue
            _set(self, **{side: checks.whole(f"Integer: {side}", given, -_LARGEST_INTEGER)})
        _set(self, log=checks.flag("Integer: log", self.log), when=_read_when("Integer", self.when))
        if self.low is not None and self.high is not None and self.low > self.high:
            raise ValueError(f"{self} is empty: low is above high")
        for side in ("high", "low"):
            if (getattr(self, side) or 0) > _LARGEST_INTEGER:
                raise ValueError(f"{self}: {side} is above the limit of 2**51")
        _set(self, step=checks.whole("Integer: step", self.step))
        if self.log and (self.low or 0) <= 0:
            raise ValueError(f"{self}: a logarithmic range must lie above 0")
        if self.log and self.step != 1:
            raise ValueError(f"{self}: a logarithmic range has no step; use a Choice")
        if self.low is None and self.step != 1:
            raise ValueError(f"{self}: steps count from low, so it must be finite")

    def __repr__(self) -> str:
        return _shown(self, "low", "high", step=1, log=False)


@dataclass(frozen=True)
class Binary:
    """A bit: 0 or 1.

    Args:
        when: `{name: value}` or `{name: [values]}`: the variable exists only while that other
            variable has such a value.

    Examples:
        >>> import wolfcore
        >>> wolfcore.maximize(sum, [wolfcore.Binary()] * 3, seed=1).x.tolist()
        [1.0, 1.0, 1.0]
    """

    _: KW_ONLY
    when: When = field(default=None, hash=False)

    def __post_init__(self) -> None:
        _set(self, when=_read_when("Binary", self.when))

    def __repr__(self) -> str:
        return _shown(self)


@dataclass(frozen=True, init=False)
class Choice:
    """One of the given objects. Only numbers in rising or falling order count as ordered.

    Args:
        options: A list of objects of any type. Without names for the variables, they must be
            numbers.
        when: `{name: value}` or `{name: [values]}`: the variable exists only while that other
            variable has such a value.

    Examples:
        >>> import wolfcore
        >>> density = {"steel": 7850, "aluminium": 2700}
        >>> bounds = {"metal": wolfcore.Choice(["steel", "aluminium"])}
        >>> wolfcore.minimize(lambda p: density[p["metal"]], bounds, seed=1).params
        {'metal': 'aluminium'}
    """

    options: tuple[Any, ...]
    when: When = field(default=None, hash=False)

    def __init__(self, options: Iterable[Any], *, when: When = None) -> None:
        _set(self, options=_listed("Choice", "option", options), when=_read_when("Choice", when))

    def __repr__(self) -> str:
        return _shown(self, "options")


@dataclass(frozen=True, init=False)
class Permutation:
    """An order of items, in which each appears once.

    Args:
        items: A list of objects of any type, and the objective gets them as a list. Or a count
            n, and it gets an integer array of 0 to n - 1.
        when: `{name: value}` or `{name: [values]}`: the variable exists only while that other
            variable has such a value.

    Examples:
        >>> import wolfcore
        >>> minutes = {"bake": 40, "mix": 5, "knead": 15}
        >>> def waiting(jobs):
        ...     return sum(minutes[job] * (3 - k) for k, job in enumerate(jobs))
        >>> wolfcore.minimize(waiting, wolfcore.Permutation(list(minutes)), seed=1).params
        ['mix', 'knead', 'bake']
    """

    items: int | tuple[Any, ...]
    when: When = field(default=None, hash=False)

    def __init__(self, items: int | Iterable[Any], *, when: When = None) -> None:
        _set(self, items=_count_or_list("Permutation", "item", items))
        _set(self, when=_read_when("Permutation", when))

    def __len__(self) -> int:
        return self.items if isinstance(self.items, int) else len(self.items)

    def __repr__(self) -> str:
        return _shown(self, "items")


@dataclass(frozen=True, init=False)
class Fractions:
    """The shares of a mixture. They sum to 1.

    Args:
        components: A list of names, and the objective gets a dict of the shares. Or a count, and
            it gets an array.
        low: The least share: one number for all, a list, or a dict for some of the names.
        high: The greatest share, in the same forms.
        when: `{name: value}` or `{name: [values]}`: the variable exists only while that other
            variable has such a value.

    Examples:
        >>> import wolfcore
        >>> mix = wolfcore.Fractions(["sand", "cement"], low={"cement": 0.25})
        >>> wolfcore.minimize(lambda p: p["cement"], mix, max_evals=200, seed=1).params
        {'sand': 0.75, 'cement': 0.25}
    """

    components: int | tuple[Any, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]
    when: When = field(default=None, hash=False)

    def __init__(
        self,
        components: int | Iterable[str],
        low: float | Iterable[float] | Mapping[str, float] = 0.0,
        high: float | Iterable[float] | Mapping[str, float] = 1.0,
        *,
        when: When = None,
    ) -> None:
        _set(self, components=_count_or_list("Fractions", "component", components))
        if len(self) > _MOST_OPTIONS:
            raise ValueError(f"Fractions is limited to {_MOST_OPTIONS} components")
        if not isinstance(self.components, int):
            for name in self.components:
                checks.word("Fractions: a component's name", name)
            if len(set(self.components)) < len(self):
                raise ValueError(f"Fractions: a name is repeated in {checks.show(self.components)}")
        _set(self, low=self._limits("low", low, 0.0), high=self._limits("high", high, 1.0))
        _set(self, when=_read_when("Fractions", when))
        for label, least, most in zip(self._labels(), self.low, self.high, strict=True):
            if least > most:
                raise ValueError(f"Fractions: for {label!r}, low is {least} but high is {most}")
        if (total := math.fsum(self.low)) > 1 + _SUM_ROUNDING:
            raise ValueError(f"Fractions: the least shares sum to {total:.12g}, which is above 1")
        if (total := math.fsum(self.high)) < 1 - _SUM_ROUNDING:
            raise ValueError(
                f"Fractions: the greatest shares sum to {total:.12g}, which is below 1"
            )

    def _labels(self) -> Iterable[Any]:
        return range(len(self)) if isinstance(self.components, int) else self.components

    def _limits(self, side: str, given: Any, default: float) -> tuple[float, ...]:
        what = f"Fractions: {side}"
        if hasattr(given, "keys"):  # a dict, or a pandas Series
            given = dict(given)
            for name in given.keys() - set(self._labels()):
                known = map(str, self._labels())
                raise ValueError(f"{what}: {checks.unknown_name('component', name, known)}")
            given = [given.get(label, default) for label in self._labels()]
        limits = checks.real_array(what, given)
        if limits.shape not in ((), (len(self),)):
            raise ValueError(f"{what} must be one number or {len(self)}, got {checks.show(given)}")
        if not ((limits >= 0) & (limits <= 1)).all():
            raise ValueError(f"{what} must lie from 0 to 1, got {checks.show(given)}")
        return tuple(np.broadcast_to(limits, len(self)).tolist())

    def __len__(self) -> int:
        return self.components if isinstance(self.components, int) else len(self.components)

    def __repr__(self) -> str:
        return _shown(self, "components", low=(0.0,) * len(self), high=(1.0,) * len(self))
