"""Every form of `constraints`, reduced to `low <= function(x) <= high`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from wolfcore import _core
from wolfcore._model.space import Space
from wolfcore._model.variables import Permutation
from wolfcore._support import checks
from wolfcore._support.checks import Array, show
from wolfcore._support.warn import warn_user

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
    return checks.as_array(given).dtype == bool


def constraint_values(name: str, given: Any) -> Array:
    """True, meant as "met", would be read as 1, which is a violation."""
    if isinstance(given, Mapping):
        raise TypeError(f"{name} must be a list of numbers, not a dict; an Outcome takes names")
    values = checks.real_array(name, given)
    if _holds_flag(given):
        raise TypeError(f"{name} must be numbers, not True or False: for a <= b, give a - b")
    return values


@dataclass(frozen=True)
class Equality:
    """The constraint `abs(h(x)) <= tol`, where `h` returns one number or several.

    Args:
        h: A function of the point.
        tol: The largest error that counts as met, in the units of `h`.

    Examples:
        >>> import wolfcore
        >>> total = wolfcore.Equality(lambda x: x[0] + x[1] - 2)
        >>> result = wolfcore.minimize(
        ...     lambda x: x @ x, [(-5, 5)] * 2, constraints=total, max_evals=1000, seed=1
        ... )
        >>> result.x.round(2).tolist()
        [1.0, 1.0]
    """

    h: Callable[..., Any]
    tol: float = EQUALITY_TOLERANCE

    def __post_init__(self) -> None:
        if not callable(self.h):
            raise TypeError(f"Equality: h must be callable, got {show(self.h)}")
        object.__setattr__(self, "tol", equality_tolerance("Equality: tol", self.tol))


@dataclass(frozen=True)
class Inequality:
    """The constraint `g(x) <= 0`, where `g` returns one number or several.

    Args:
        g: A function of the point.
        keep_feasible: True says that `g` is cheap and that the objective must not see a point that
            breaks it. Such a point is not counted in `nfev`.

    Examples:
        >>> import wolfcore
        >>> ordered = wolfcore.Inequality(lambda x: x[0] - x[1], keep_feasible=True)
        >>> def gap(x):
        ...     return (x[1] - x[0]) ** 0.5
        >>> wolfcore.minimize(gap, [(0, 1)] * 2, constraints=ordered, max_evals=200).success
        True
    """

    g: Callable[..., Any]
    _: KW_ONLY
    keep_feasible: bool = False

    def __post_init__(self) -> None:
        if not callable(self.g):
            raise TypeError(f"Inequality: g must be callable, got {show(self.g)}")
        kept = checks.flag("Inequality: keep_feasible", self.keep_feasible)
        object.__setattr__(self, "keep_feasible", kept)


class LinearMap(NamedTuple):
    """`matrix @ x` without BLAS, whose rounding depends on the processor."""

    weights: Array  # the rows, one after another
    row_starts: Any
    columns: Any  # of the weights; None for a dense matrix

    def compiled(self) -> _core.native.Function:
        return _core.native.linear_map(*self)

    def dense(self, dim: int) -> Array:
        if self.columns is None:
            return self.weights.reshape(-1, dim)
        matrix = np.zeros((len(self.row_starts) - 1, dim))
        rows = np.repeat(np.arange(len(matrix)), np.diff(self.row_starts))
        np.add.at(matrix, (rows, self.columns), self.weights)
        return matrix


class Constraint:
    """One of the user's constraints. A component whose two limits are equal is an equality."""

    def __init__(
        self,
        name: str,
        function: Any,
        low: Any,
        high: Any,
        args: tuple[Any, ...] = (),
        tolerance: float = EQUALITY_TOLERANCE,
        keep_feasible: Any = False,
        jac: Any = None,
    ) -> None:
        if not (callable(function) or isinstance(function, LinearMap)):
            raise TypeError(f"{name}: its function must be callable, got {show(function)}")
        self.name = name
        self.position = 1  # among the run's constraints
        self.function = function
        self.args = args
        # SciPy's words, such as '2-point', ask for differences.
        self.jac = function if isinstance(function, LinearMap) else jac if callable(jac) else None
        self._tolerance = tolerance
        limits = _checked_limits(name, low, high)
        kept = np.ravel(keep_feasible).astype(bool).tolist()
        if len(kept) != len(limits) and 1 not in (len(kept), len(limits)):
            raise ValueError(f"{name} has {len(limits)} limits, and keep_feasible for {len(kept)}")
        self._limits = limits * len(kept) if len(limits) == 1 else limits
        kept = kept * len(limits) if len(kept) == 1 else kept
        if any(keep and a == b for keep, (a, b) in zip(kept, self._limits, strict=True)):
            warn_user(
                f"{name}: keep_feasible has no effect on an equality, so the objective also gets "
                "points that break it. For shares that sum to 1, use Fractions; else compute one "
                "variable from the others"
            )
        self._kept = [keep and a < b for keep, (a, b) in zip(kept, self._limits, strict=True)]

    @property
    def keeps_feasible(self) -> bool:
        return any(self._kept)

    def terms(self) -> dict[str, Any]:
        """All but the function, as JSON values. None stands for no limit."""
        return {
            "lb": [low if low > -math.inf else None for low, _ in self._limits],
            "ub": [high if high < math.inf else None for _, high in self._limits],
            "tol": self._tolerance,
            "keep_feasible": [k for k, keep in enumerate(self._kept) if keep],
        }

    def limits(self) -> _core.Limits:
        lows, highs = ([pair[end] for pair in self._limits] for end in (0, 1))
        return _core.Limits(self.name, self.position, lows, highs, self._kept, self._tolerance)

    def derivative_rows(self, rows: Array) -> tuple[Array, Array]:
        """From (points, values, variables) to those of the core's inequalities and equalities."""
        count = rows.shape[1]
        if len(self._limits) not in (1, count):
            raise ValueError(
                f"the jac of {self.name} has {count} rows for {len(self._limits)} limits"
            )
        low, high = np.broadcast_to(self._limits, (count, 2)).T
        sides = np.column_stack([high < math.inf, low > -math.inf]) & (low < high)[:, None]
        values, side = np.nonzero(sides)
        return rows[:, values] * (1 - 2 * side)[:, None], rows[:, low == high]

    def as_numbers(self, returned: object) -> Array:
        """What the function returned for one point."""
        return np.array(constraint_values(f"the values of {self.name}", returned)).ravel()

    def at_batch(self, points: Any, space: Space, transposed: bool) -> object:
        if isinstance(self.function, LinearMap):
            rows = self.function.compiled().at_rows(points)
            return rows.T if transposed else rows
        return self.function(space.batch_argument(np.asarray(points), transposed), *self.args)

    def batch_rows(self, returned: object, count: int, transposed: bool) -> Array:
        """What `at_batch` returned, with one row per point."""
        name = f"the values of {self.name}"
        return checks.one_row_a_point(name, constraint_values(name, returned), count, transposed)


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
    return Constraint(name, given["fun"], 0, high, tuple(args), jac=given.get("jac"))


def _refuse_choices(name: str, space: Space, involved: Any) -> None:
    """A linear constraint would act on the index of the option, not on the option."""
    conditional = {condition.variable for condition in space.conditions}
    for k, (variable, kind, span) in enumerate(space.variables()):
        if not np.ravel(involved)[span].any():
            continue
        if k in conditional:
            raise ValueError(
                f"{name} involves {variable!r}, which has when=; state it as a function"
            )
        if isinstance(kind, (tuple, Permutation)):
            word = "Choice" if isinstance(kind, tuple) else "Permutation"
            raise ValueError(f"{name} involves the {word} {variable!r}; state it as a function")


def _from_scipy(name: str, given: Any, space: Space) -> Constraint:
    dim = len(space.table)
    limits = {"low": given.lb, "high": given.ub}
    limits["keep_feasible"] = getattr(given, "keep_feasible", False)
    if hasattr(given, "fun"):
        return Constraint(name, given.fun, jac=getattr(given, "jac", None), **limits)
    if not hasattr(given, "A"):
        if np.size(given.lb) not in (1, dim):
            raise ValueError(f"{name} has {np.size(given.lb)} limits for {dim} variables")
        limited = np.isfinite(given.lb) | np.isfinite(given.ub)
        _refuse_choices(name, space, np.broadcast_to(limited, dim))
        return Constraint(
            name, LinearMap(np.ones(dim), np.arange(dim + 1), np.arange(dim)), **limits
        )
    sparse = hasattr(given.A, "tocsr")
    matrix: Any = (
        given.A.tocsr() if sparse else np.atleast_2d(checks.real_array(f"{name}.A", given.A))
    )
    if matrix.shape[1] != dim:
        raise ValueError(f"{name}.A has {matrix.shape[1]} columns, but there are {dim} variables")
    if not np.isfinite(matrix.data if sparse else matrix).all():
        raise ValueError(f"{name}.A has an entry that is not finite")
    _refuse_choices(name, space, (matrix != 0).sum(axis=0))
    if sparse:
        return Constraint(name, LinearMap(matrix.data, matrix.indptr, matrix.indices), **limits)
    row_starts = dim * np.arange(len(matrix) + 1)
    return Constraint(name, LinearMap(matrix.flatten(), row_starts, None), **limits)


def _from_any(name: str, given: Any, space: Space) -> Constraint:
    if isinstance(given, Equality):
        return Constraint(name, given.h, 0, 0, tolerance=given.tol)
    if isinstance(given, Inequality):
        return Constraint(name, given.g, -math.inf, 0, keep_feasible=given.keep_feasible)
    if isinstance(given, Mapping):
        return _from_dict(name, given)
    if hasattr(given, "lb") and hasattr(given, "ub"):
        return _from_scipy(name, given, space)
    if callable(given):
        return Constraint(name, given, -math.inf, 0)
    raise TypeError(
        f"{name} must be a function, an Equality, an Inequality, or one of SciPy's constraints, "
        f"got {show(given)}"
    )


def make_constraints(given: Any, space: Space) -> tuple[Constraint, ...]:
    if given is None:
        return ()
    if isinstance(given, Set):
        raise TypeError("constraints must be a list: a set's order would change a seed's result")
    if callable(given) or isinstance(given, (Mapping, str)) or not isinstance(given, Iterable):
        return (_from_any("constraints", given, space),)
    constraints = tuple(_from_any(f"constraints[{k}]", one, space) for k, one in enumerate(given))
    for position, constraint in enumerate(constraints, 1):
        constraint.position = position
    return constraints
