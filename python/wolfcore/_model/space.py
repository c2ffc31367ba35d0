"""Every form of `bounds`, reduced to one table, and the way back to named values."""

from __future__ import annotations

import itertools
import math
import numbers
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wolfcore import _core
from wolfcore._model.problem import Problem
from wolfcore._model.variables import Binary, Choice, Integer, Real
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

_LOW, _HIGH, _STEP, _LOG = range(4)
_MOST_VARIABLES = 10_000_000
_VARIABLES = (Real, Integer, Binary, Choice)


@dataclass(frozen=True)
class Space:
    table: Array  # a row a variable: low, high, step, logarithmic
    names: tuple[str, ...] = ()
    # For each named variable: "real", "integer", or the options of a Choice.
    kinds: tuple[str | tuple[Any, ...], ...] = ()
    # The user's functions take a dict, not an array.
    by_name: bool = False
    # The numbers of each Choice without a name, by the variable's index. An array holds them.
    levels: Mapping[int, tuple[float, ...]] = field(default_factory=dict)

    def for_core(self) -> _core.Space:
        if not self.kinds and not self.levels:
            return _core.Space(self.table, (), self.levels)
        choices = itertools.chain(enumerate(self.kinds), self.levels.items())
        unordered = [j for j, kind in choices if isinstance(kind, tuple) and not _sorted(kind)]
        return _core.Space(self.table, unordered, self.levels)

    def params(self, x: Array) -> dict[str, Any]:
        return _core.named_values(self.names, self.kinds, x)

    def point_argument(self, x: Array) -> Any:
        """A copy of one point for a user's function."""
        return self.params(x) if self.by_name else x.copy()

    def batch_argument(self, points: Array, transposed: bool) -> Any:
        """A copy of the points for a user's function. Named variables come as one array a name."""
        if not self.by_name:
            return (points.T if transposed else points).copy()
        return {
            name: _named_column(kind, column)
            for name, kind, column in zip(self.names, self.kinds, points.T, strict=True)
        }

    def starts(self, x0: Any) -> list[list[float]]:
        """`x0` as rows of numbers. The core checks them against the bounds."""
        if x0 is None:
            return []
        # A pandas Series or DataFrame: by position, its values could go to other variables.
        labels = getattr(x0, "columns", getattr(x0, "index", ())) if hasattr(x0, "iloc") else ()
        if self.names and any(isinstance(label, str) for label in labels):
            x0 = x0.to_dict("records") if x0.ndim == 2 else x0.to_dict()
        if isinstance(x0, Mapping):
            return [self._numbers("x0", x0)]
        if isinstance(x0, Sequence) and x0 and all(isinstance(one, Mapping) for one in x0):
            return [self._numbers(f"x0[{i}]", one) for i, one in enumerate(x0)]
        points = np.atleast_2d(checks.real_array("x0", x0))
        if points.ndim != 2 or points.size == 0:
            raise ValueError(
                f"x0 must be one point or rows of points, got the shape {np.shape(x0)}"
            )
        rows: list[list[float]] = points.tolist()
        return rows

    def _numbers(self, what: str, params: Mapping[str, Any]) -> list[float]:
        if not self.names:
            raise ValueError(f"{what} is a dict, but the variables have no names")
        for name in params:
            if name not in self.names:
                raise ValueError(f"{what}: {checks.unknown_name('variable', name, self.names)}")
        point = []
        for name, kind, row in zip(self.names, self.kinds, self.table, strict=True):
            if name not in params:
                raise ValueError(f"{what} lacks the variable {name!r}")
            place, value = f"{what}[{name!r}]", params[name]
            number = checks.real(place, value) if isinstance(kind, str) else _index(kind, value)
            if not row[_LOW] <= number <= row[_HIGH] or (kind == "integer" and number % 1):
                raise ValueError(f"{place} is {show(value)}, which bounds[{name!r}] does not allow")
            point.append(number)
        return point


def _is_number(option: object) -> bool:
    return isinstance(option, numbers.Real)


def _sorted(options: tuple[Any, ...]) -> bool:
    return all(map(_is_number, options)) and list(options) in (
        sorted(options),
        sorted(options, reverse=True),
    )


def _index(options: tuple[Any, ...], value: object) -> float:
    """The option's place, or -1. The same type goes first, as 1, 1.0 and True are all equal."""
    equal = [k for k, one in enumerate(options) if one is value or np.array_equal(one, value)]  # type: ignore[arg-type]
    return float(min(equal, key=lambda k: type(options[k]) is not type(value), default=-1))


def _named_column(kind: str | tuple[Any, ...], column: Array) -> Any:
    if isinstance(kind, str):
        return column.astype(np.int64 if kind == "integer" else np.float64)
    options = np.fromiter(kind, dtype=object, count=len(kind))
    if {type(one) for one in kind} in ({bool}, {int}, {float}, {str}):
        options = np.array(kind)
    return options[column.astype(np.intp)]


def make_space(bounds: Any, integrality: Any = None, problem: Problem | None = None) -> Space:
    if problem is not None:
        if integrality is not None and problem._spec().repairs:
            raise ValueError(f"integrality would undo the repair of {problem.name}'s points")
        space = _problem_space(problem, bounds)
    elif bounds is None:
        raise TypeError("bounds is required: give a (low, high) pair for each variable")
    elif isinstance(bounds, Mapping):
        if integrality is not None:
            raise ValueError("integrality does not go with named bounds; use Integer(low, high)")
        if not bounds:
            raise ValueError("bounds is empty; at least one variable is needed")
        return _named_space(bounds)
    else:
        space = _listed_space(bounds)
        if integrality is not None and space.table[:, _STEP:].any():
            raise ValueError("integrality goes with pairs only; use Integer(low, high)")
    return space if integrality is None else _with_integers(space, integrality)


def _listed_space(bounds: Any) -> Space:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    elif hasattr(bounds, "__next__"):
        bounds = list(bounds)
    if isinstance(bounds, (list, np.ndarray, Sequence)) and getattr(bounds, "ndim", 1) > 0:
        if len(bounds) > _MOST_VARIABLES:
            raise ValueError(f"bounds has {len(bounds)} variables; the limit is {_MOST_VARIABLES}")
        if len(bounds) == 0:
            raise ValueError("bounds is empty; at least one variable is needed")
    elif isinstance(bounds, _VARIABLES):
        raise TypeError(f"bounds must be a list or a dict of variables, as in [{bounds!r:.60}]")
    kinds_given = set(map(type, bounds)) if isinstance(bounds, (list, tuple)) else ()
    if any(issubclass(one, _VARIABLES) for one in kinds_given):
        rows, kinds = zip(*(_variable(j, given) for j, given in enumerate(bounds)), strict=True)
        levels = {j: _levels(j, kind) for j, kind in enumerate(kinds) if isinstance(kind, tuple)}
        return Space(np.array(rows, dtype=np.float64), levels=levels)
    pairs = checks.real_array("bounds", bounds)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            "bounds must have one (low, high) pair for each variable, as in [(-5, 5)] * 3; "
            f"got the shape {pairs.shape}"
        )
    table = np.zeros((len(pairs), 4))
    table[:, :2] = pairs
    return Space(table)


def _levels(j: int, options: tuple[Any, ...]) -> tuple[float, ...]:
    if not all(_is_number(one) and math.isfinite(one) for one in options):
        raise TypeError(
            f"bounds[{j}] needs a name, as an array holds only finite numbers: "
            f"write bounds={{'a': Choice({show(list(options))}), ...}}"
        )
    return tuple(map(float, options))


def _variable(name: str | int, given: object) -> tuple[tuple[float, ...], str | tuple[Any, ...]]:
    """Its row of the table, and its kind."""
    if isinstance(given, Choice):
        return (0, len(given.options) - 1, 1, 0), given.options
    if isinstance(given, Binary):
        return (0, 1, 1, 0), "integer"
    if isinstance(given, Integer):
        return (given.low, given.high, given.step, 0), "integer"
    real = given if isinstance(given, Real) else _real_from_pair(name, given)
    return (real.low, real.high, real.step or 0, real.log), "real"


def _named_space(bounds: Mapping[Any, Any]) -> Space:
    for name in bounds:
        if not isinstance(name, str):
            raise TypeError(f"the names in bounds must be strings, got {show(name)}")
    rows, kinds = zip(*itertools.starmap(_variable, bounds.items()), strict=True)
    return Space(np.array(rows, dtype=np.float64), tuple(bounds), kinds, by_name=True)


def _real_from_pair(name: str | int, given: object) -> Real:
    refusal = TypeError(
        f"bounds[{name!r}] must be a (low, high) pair, a Real, an Integer, Binary() or a "
        f"Choice([...]), got {show(given)}"
    )
    # With two entries these would pass for a pair.
    if isinstance(given, (range, Set, Mapping)):
        raise refusal
    try:
        return Real(*checks.pair("the pair", given))
    except TypeError:
        raise refusal from None
    except ValueError as error:
        raise ValueError(f"bounds[{name!r}]: {error}") from None


def _problem_space(problem: Problem, bounds: Any) -> Space:
    spec = problem._spec()
    table = spec.table
    if bounds is not None:
        if isinstance(bounds, Mapping):
            raise TypeError(f"{problem.name} takes an array, so its bounds cannot be a dict")
        given = _listed_space(bounds)
        box = given.table
        if len(box) != problem.dim:
            raise ValueError(f"bounds has {len(box)} pairs, but {problem.name} has {problem.dim}")
        if box[:, _STEP:].any() or not np.array_equal(box[:, :2], table[:, :2]):
            if table[:, _STEP].any() or spec.repairs:
                raise ValueError(f"{problem.name} cannot be given other bounds than its own")
            names = () if given.levels else spec.names
            return Space(box, names, _kinds_of(box) if names else (), levels=given.levels)
    return Space(table, spec.names, _kinds_of(table) if spec.names else ())


def _kinds_of(table: Array) -> tuple[str, ...]:
    return tuple("integer" if row[_STEP] == 1 and row[_LOW] % 1 == 0 else "real" for row in table)


def _with_integers(space: Space, integrality: Any) -> Space:
    flags = checks.real_array("integrality", integrality)
    dim = len(space.table)
    if flags.shape not in ((), (1,), (dim,)):
        raise ValueError(f"integrality has the shape {flags.shape}, but there are {dim} variables")
    table = space.table.copy()
    for j, marked in enumerate(np.broadcast_to(flags, dim).tolist()):
        if marked not in (0, 1):
            raise ValueError(f"integrality[{j}] must be True or False, got {marked}")
        if not marked and table[j, _STEP]:
            raise ValueError(f"integrality[{j}] is False, but the problem makes it discrete")
        low, high = table[j, :2]
        # The core has the message for bounds that are not finite.
        if marked and math.isfinite(low) and math.isfinite(high):
            if math.ceil(low) > math.floor(high):
                raise ValueError(
                    f"integrality[{j}] is set, but bounds[{j}] = ({low}, {high}) holds no integer"
                )
            table[j] = math.ceil(low), math.floor(high), 1, 0
    return Space(table, space.names, _kinds_of(table) if space.names else ())
