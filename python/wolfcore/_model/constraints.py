"""Every form of `constraints`, reduced to `low <= function(x) <= high`."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from wolfcore._model.space import Space
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

EQUALITY_TOLERANCE = 1e-4
_NUMBERS = (float, np.float64, int)


def equality_tolerance(name: str, value: object) -> float:
    tolerance = checks.real(name, value)
    if not 0 <= tolerance < math.inf:
        raise ValueError(f"{name} must be finite and at least 0, got {tolerance}")
    return tolerance


def _holds_flag(given: object) -> bool:
    if isinstance(given, (list, tuple)):
        return any(type(one) not in _NUMBERS and _holds_flag(one) for one in given)
    return np.asarray(given).dtype == bool


def constraint_values(name: str, given: Any) -> Array:
    """True, meant as "met", would be read as 1, which is a violation."""
    values = checks.real_array(name, given)
    if _holds_flag(given):
        raise TypeError(f"{name} must be numbers, not True or False: for a <= b, give a - b")
    return values


@dataclass(frozen=True)
class Equality:
    """The constraint `abs(h(x)) <= tol`, where `h` returns one number or several."""

    h: Callable[..., Any]
    tol: float = EQUALITY_TOLERANCE

    def __post_init__(self) -> None:
        if not callable(self.h):
            raise TypeError(f"Equality: h must be callable, got {show(self.h)}")
        object.__setattr__(self, "tol", equality_tolerance("Equality: tol", self.tol))


class Constraint:
    """One of the user's constraints. A component whose two limits are equal is an equality."""

    def __init__(
        self,
        name: str,
        function: Callable[..., Any],
        low: Any,
        high: Any,
        args: tuple[Any, ...] = (),
        tolerance: float = EQUALITY_TOLERANCE,
    ) -> None:
        if not callable(function):
            raise TypeError(f"{name}: its function must be callable, got {show(function)}")
        self.name = name
        self._function = function
        self._args = args
        self._tolerance = tolerance
        self._limits = _checked_limits(name, low, high)

    def terms(self) -> dict[str, Any]:
        """All but the function, as JSON values. None stands for no limit."""
        lows = [low if low > -math.inf else None for low, _ in self._limits]
        highs = [high if high < math.inf else None for _, high in self._limits]
        return {"lb": lows, "ub": highs, "tol": self._tolerance}

    def at_point(self, x: Array, space: Space) -> object:
        return self._function(space.point_argument(x), *self._args)

    def at_batch(self, points: Array, space: Space, transposed: bool) -> object:
        return self._function(space.batch_argument(points, transposed), *self._args)

    def batch_rows(self, returned: object, count: int, transposed: bool) -> Array:
        """What `at_batch` returned, with one row a point."""
        values = constraint_values(f"the values of {self.name}", returned)
        rows = values[:, None] if values.ndim == 1 else values.T if transposed else values
        if rows.ndim != 2 or len(rows) != count:
            wanted = f"(m, {count})" if transposed else f"({count}, m)"
            raise ValueError(
                f"{self.name} must return the shape ({count},) or {wanted} for {count} points, "
                f"got {values.shape}"
            )
        return rows

    def batch_excesses(self, returned: object, count: int, transposed: bool) -> tuple[Array, Array]:
        """The `over` and `off` of `add_excesses`, bit for bit, with one row a point."""
        rows = self.batch_rows(returned, count, transposed)
        lows, highs = np.reshape(self._limits_for(rows.shape[1]), (-1, 2)).T
        equal = lows == highs
        limited = np.column_stack([highs < math.inf, lows > -math.inf]) & ~equal[:, None]
        with np.errstate(all="ignore"):
            over = np.stack([rows - highs, lows - rows], axis=2)[:, limited]
            return over, np.abs(rows[:, equal] - lows[equal]) - self._tolerance

    def _limits_for(self, count: int) -> list[tuple[float, float]]:
        limits = self._limits * count if len(self._limits) == 1 else self._limits
        if len(limits) != count:
            raise ValueError(f"{self.name} returned {count} values for {len(limits)} limits")
        return limits

    def add_excesses(self, returned: object, over: list[float], off: list[float]) -> None:
        """Appends a point's inequalities to `over` and equalities to `off`; met if <= 0."""
        if isinstance(returned, float):
            values = [float(returned)]
        else:
            values = constraint_values(f"the values of {self.name}", returned).ravel().tolist()
        for value, (low, high) in zip(values, self._limits_for(len(values)), strict=True):
            if low == high:
                off.append(abs(value - low) - self._tolerance)
                continue
            if high < math.inf:
                over.append(value - high)
            if low > -math.inf:
                over.append(low - value)


class _Linear(Constraint):
    """Limits on `matrix @ x`. Always point by point, so that a batch gives the same bits."""

    def at_point(self, x: Array, space: Space) -> object:
        return self._function(x)

    def at_batch(self, points: Array, space: Space, transposed: bool) -> object:
        rows = np.array([np.ravel(self._function(x)) for x in points])
        return rows.T if transposed else rows


def _checked_limits(name: str, low: Any, high: Any) -> list[tuple[float, float]]:
    lows = checks.real_array(f"{name}.lb", low).ravel()
    highs = checks.real_array(f"{name}.ub", high).ravel()
    if len(lows) != len(highs) and 1 not in (len(lows), len(highs)):
        raise ValueError(f"{name} has {len(lows)} lower limits and {len(highs)} upper ones")
    limits = [(float(a), float(b)) for a, b in np.broadcast(lows, highs)]
    for k, (a, b) in enumerate(limits):
        if not a <= b or a == math.inf or b == -math.inf:
            raise ValueError(f"{name}: no value meets the limits ({a}, {b}) of component {k}")
    return limits


def _from_dict(name: str, given: Mapping[str, Any]) -> Constraint:
    keys = ("type", "fun", "args", "jac")
    for key in given:
        if key not in keys:
            raise ValueError(f"{name}: {checks.unknown_name('key', key, keys)}")
    kind = str(given.get("type")).lower()
    if kind not in ("eq", "ineq"):
        raise ValueError(f"{name}['type'] must be 'eq' or 'ineq', got {show(given.get('type'))}")
    if "fun" not in given:
        raise ValueError(f"{name} lacks the key 'fun'")
    args = given.get("args", ())
    if not isinstance(args, Iterable):
        raise TypeError(f"{name}['args'] must be a tuple, got {show(args)}")
    # SciPy's inequality is fun(x) >= 0.
    high = 0 if kind == "eq" else math.inf
    return Constraint(name, given["fun"], 0, high, tuple(args))


def _refuse_choices(name: str, space: Space, involved: Any) -> None:
    """A linear constraint would act on the index of the option, not on the option."""
    for variable, kind, used in zip(space.names, space.kinds, np.ravel(involved), strict=False):
        if used and not isinstance(kind, str):
            raise ValueError(f"{name} involves the Choice {variable!r}; state it as a function")


def _from_scipy(name: str, given: Any, space: Space) -> Constraint:
    dim = len(space.table)
    if np.any(getattr(given, "keep_feasible", False)):
        raise ValueError(f"{name}: keep_feasible cannot be kept; infeasible points are evaluated")
    if hasattr(given, "fun"):
        return Constraint(name, given.fun, given.lb, given.ub)
    if not hasattr(given, "A"):
        if np.size(given.lb) not in (1, dim):
            raise ValueError(f"{name} has {np.size(given.lb)} limits for {dim} variables")
        limited = np.isfinite(given.lb) | np.isfinite(given.ub)
        _refuse_choices(name, space, np.broadcast_to(limited, dim))
        return _Linear(name, np.copy, given.lb, given.ub)
    sparse = hasattr(given.A, "tocsr")
    matrix = given.A.tocsr() if sparse else np.atleast_2d(checks.real_array(f"{name}.A", given.A))
    if matrix.shape[1] != dim:
        raise ValueError(f"{name}.A has {matrix.shape[1]} columns, but there are {dim} variables")
    if not np.isfinite(matrix.data if sparse else matrix).all():
        raise ValueError(f"{name}.A has an entry that is not finite")
    _refuse_choices(name, space, (matrix != 0).sum(axis=0))
    product = matrix.dot if sparse else functools.partial(_row_sums, np.ascontiguousarray(matrix))
    return _Linear(name, product, given.lb, given.ub)


def _row_sums(matrix: Array, x: Array) -> Any:
    """`matrix @ x` without BLAS, whose rounding depends on the processor."""
    return (matrix * x).sum(axis=1)


def _from_any(name: str, given: Any, space: Space) -> Constraint:
    if isinstance(given, Equality):
        return Constraint(name, given.h, 0, 0, tolerance=given.tol)
    if isinstance(given, Mapping):
        return _from_dict(name, given)
    if hasattr(given, "lb") and hasattr(given, "ub"):
        return _from_scipy(name, given, space)
    if callable(given):
        return Constraint(name, given, -math.inf, 0)
    raise TypeError(
        f"{name} must be a function, an Equality, or one of SciPy's constraints, got {show(given)}"
    )


def make_constraints(given: Any, space: Space) -> tuple[Constraint, ...]:
    if given is None:
        return ()
    if isinstance(given, Set):
        raise TypeError("constraints must be a list: a set's order would change a seed's result")
    if callable(given) or isinstance(given, (Mapping, str)) or not isinstance(given, Iterable):
        return (_from_any("constraints", given, space),)
    return tuple(_from_any(f"constraints[{k}]", one, space) for k, one in enumerate(given))
