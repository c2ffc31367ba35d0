"""Every form of `bounds`, reduced to one table, and the way back to named values."""

from __future__ import annotations

import functools
import itertools
import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wolfcore import _core
from wolfcore._model import bounds as entries
from wolfcore._model.bounds import HIGH, LOW, MOST_VARIABLES, STEP, VARIABLES
from wolfcore._model.conditions import Condition, read_conditions
from wolfcore._model.kinds import (
    Block,
    Kind,
    labels_of,
    numbers_of,
    sums_to_one,
    value_of,
    values_of,
    width_of,
)
from wolfcore._model.problem import Problem
from wolfcore._model.variables import Fractions, Permutation
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

# The others spread their first points over the whole box.
_METHODS_WITHOUT_BOX = ("auto", "pareto_auto", "cmaes")


@dataclass(frozen=True)
class Space:
    """A point is a row of numbers. A block takes several, and any other variable one."""

    table: Array  # for each number of a point: low, high, step, logarithmic
    names: tuple[str, ...] = ()
    kinds: tuple[Kind, ...] = ()  # for each name
    # The user's functions take a dict, not an array.
    by_name: bool = False
    # The numbers of each Choice without a name, by the variable's index. An array holds them.
    levels: Mapping[int, tuple[float, ...]] = field(default_factory=dict)
    blocks: tuple[tuple[int, Block], ...] = ()  # each with the index of its first number
    conditions: tuple[Condition, ...] = ()

    @functools.cached_property
    def spans(self) -> tuple[slice, ...]:
        """Where each named variable is in a row."""
        ends = itertools.accumulate(map(width_of, self.kinds), initial=0)
        return tuple(itertools.starmap(slice, itertools.pairwise(ends)))

    @functools.cached_property
    def only_orders(self) -> bool:
        """Whether the user's functions take integers, or the items of one permutation."""
        ordered = sum(len(block) for _, block in self.blocks if isinstance(block, Permutation))
        return not self.names and ordered == len(self.table)

    @property
    def items(self) -> tuple[Any, ...]:
        """The items, if a permutation of the user's objects is all of `bounds`."""
        return labels_of(self.blocks[0][1]) if self.only_orders else ()

    @property
    def has_labels(self) -> bool:
        """Whether the user's functions take something other than an array."""
        return self.by_name or bool(self.items)

    @property
    def core_builds_argument(self) -> bool:
        """Whether a point is an array of floats, or a dict that has one number for each name."""
        has_blocks = any(isinstance(kind, Block) for kind in self.kinds) if self.blocks else False
        return not (has_blocks or self.conditions or self.only_orders)

    def variables(self) -> Iterator[tuple[str, Kind, slice]]:
        return zip(self.names, self.kinds, self.spans, strict=True)

    def labels(self) -> Iterator[tuple[str, tuple[Any, ...]]]:
        """The user's own objects, with the name of the variable that holds them."""
        yield from zip(self.names, map(labels_of, self.kinds), strict=True)
        yield "bounds", self.items

    def for_core(self, x0: Sequence[Sequence[float]] = ()) -> _core.Space:
        """Open bounds are laid out around the first point of `x0`."""
        choices = [(span.start, kind) for _, kind, span in self.variables()]
        unordered = [
            j
            for j, kind in (*choices, *self.levels.items())
            if isinstance(kind, tuple) and not _sorted(kind)
        ]
        orders, mixtures = (
            [(j, j + len(block)) for j, block in self.blocks if isinstance(block, wanted)]
            for wanted in (Permutation, Fractions)
        )
        conditions = [
            (self.spans[k].start, self.spans[k].stop, self.spans[parent].start, values)
            for k, parent, values in self.conditions
        ]
        start = x0[0] if x0 else ()
        return _core.Space(self.table, unordered, self.levels, orders, mixtures, conditions, start)

    def check_open_bounds(self, method: str, x0: Sequence[object]) -> None:
        box = self.table[:, :2]
        if np.isfinite(box).all():
            return
        for j in np.flatnonzero((box == (-np.inf, np.inf)).any(axis=1))[:1]:
            name = next((name for name, _, span in self.variables() if span.start == j), None)
            what = f"bounds[{name if self.by_name else int(j)!r}] is ({box[j, 0]:g}, {box[j, 1]:g})"
            if method not in _METHODS_WITHOUT_BOX:
                raise ValueError(
                    f"{what}, but {method.upper()} needs a box, so both bounds must be finite. "
                    "The default method and CMAES take open bounds, with x0"
                )
            if not x0:
                raise ValueError(f"{what}; with an open bound, give x0 to say where to start")

    def params(self, x: Array) -> dict[str, Any]:
        """A point by name, without the variables that do not apply."""
        if not self.blocks and not self.conditions:
            return _core.named_values(self.names, self.kinds, x)
        absent = self._absent(x)
        return {
            name: value_of(kind, x[span])
            for k, (name, kind, span) in enumerate(self.variables())
            if k not in absent
        }

    def labelled(self, x: Array) -> Any:
        """A point in the user's names or items, or None if there are none."""
        if self.names:
            return self.params(x)
        return self.point_argument(x) if self.items else None

    def numbers(self, x: Array) -> Any:
        """Rows as a result holds them: orders as integers, so that they can index."""
        return x.astype(np.int64) if self.only_orders and np.isfinite(x).all() else x

    def point_argument(self, x: Array) -> Any:
        """A copy of one point for a user's function."""
        if self.only_orders:
            return value_of(self.blocks[0][1], x)
        return self.params(x) if self.by_name else x.copy()

    def on_rows(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """A user's function as the core calls it."""
        if self.core_builds_argument:
            return function
        return lambda x, *args: function(self.point_argument(x), *args)

    def batch_argument(self, points: Array, transposed: bool) -> Any:
        """A copy of the points for a user's function. Named variables come as one array a name."""
        if self.only_orders:
            return values_of(self.blocks[0][1], points, transposed)
        if not self.by_name:
            return (points.T if transposed else points).copy()
        active = self.activity(points)
        return {
            name: values_of(kind, points[:, span], transposed, active.get(k))
            for k, (name, kind, span) in enumerate(self.variables())
        }

    def activity(self, points: Array) -> dict[int, Any]:
        """For each conditional variable, by its index: a flag a row, for where it applies."""
        active: dict[int, Any] = {}
        for k, parent, values in self.conditions:
            active[k] = active.get(k, True) & np.isin(points[:, self.spans[parent].start], values)
        return active

    def depth(self, variable: int) -> int:
        """How many conditions it has, which is more than any of its parents."""
        return sum(condition.variable == variable for condition in self.conditions)

    def at_rest(self, points: Array) -> Array:
        """Sets the variables that do not apply as the core does, so that equal points are equal."""
        for k, applies in self.activity(points).items():
            low, high = self.table[self.spans[k], :2].T
            points[~applies, self.spans[k]] = np.where(np.isinf(low), np.minimum(high, 0), low)
        return points

    def _absent(self, x: Array) -> set[int]:
        spans = self.spans
        return {k for k, parent, values in self.conditions if x[spans[parent].start] not in values}

    def starts(self, x0: Any) -> list[list[float]]:
        """`x0` as rows of numbers. The core checks them against the bounds."""
        if x0 is None:
            return []
        # A pandas Series or DataFrame: by position, its values could go to other variables.
        labels = getattr(x0, "columns", getattr(x0, "index", ())) if hasattr(x0, "iloc") else ()
        if self.names and any(isinstance(label, str) for label in labels):
            x0 = x0.to_dict("records") if x0.ndim == 2 else x0.to_dict()
        if isinstance(x0, Mapping):
            return [self._start("x0", x0)]
        if isinstance(x0, Sequence) and x0 and all(isinstance(one, Mapping) for one in x0):
            return [self._start(f"x0[{i}]", one) for i, one in enumerate(x0)]
        if self.items and (orders := self._orders(x0)):
            return orders
        points = np.atleast_2d(checks.real_array("x0", x0))
        if points.ndim != 2 or points.size == 0:
            raise ValueError(
                f"x0 must be one point or rows of points, got the shape {np.shape(x0)}"
            )
        if self.conditions and points.shape[1] == len(self.table):
            points = self.at_rest(points.copy())
        rows: list[list[float]] = points.tolist()
        return rows

    def _orders(self, x0: Any) -> list[list[float]]:
        """One list of the items, or several. Empty for numbers like those of `result.x`."""
        kind = self.blocks[0][1]
        try:
            return [numbers_of(kind, "x0", x0)]
        except ValueError as error:
            try:
                return [numbers_of(kind, "x0", one) for one in x0]
            except (TypeError, ValueError):
                if not all(map(_is_number, np.asarray(x0, dtype=object).flat)):
                    raise error from None
        return []

    def _numbers(self, what: str, params: Mapping[str, Any]) -> Array:
        """Only the variables that apply are read. An unknown option is -1."""
        x = np.full(len(self.table), np.nan)
        for k in sorted(range(len(self.names)), key=self.depth):
            name = self.names[k]
            if self.depth(k) and k in self._absent(x):
                continue
            if name not in params:
                raise ValueError(f"{what} lacks the variable {name!r}")
            x[self.spans[k]] = numbers_of(self.kinds[k], f"{what}[{name!r}]", params[name])
        return self.at_rest(x[np.newaxis]).ravel()

    def _start(self, what: str, params: Mapping[str, Any]) -> list[float]:
        if not self.names:
            raise ValueError(f"{what} is a dict, but the variables have no names")
        for name in params:
            if name not in self.names:
                raise ValueError(f"{what}: {checks.unknown_name('variable', name, self.names)}")
        x = self._numbers(what, params)
        allowed = (self.table[:, LOW] <= x) & (x <= self.table[:, HIGH]) & np.isfinite(x)
        absent = self._absent(x)
        for k, (name, kind, span) in enumerate(self.variables()):
            if k in absent:
                continue
            given = f"{what}[{name!r}] is {show(params[name])}"
            if not allowed[span].all() or (kind == "integer" and x[span.start] % 1):
                raise ValueError(f"{given}, which bounds[{name!r}] does not allow")
            if isinstance(kind, Fractions) and not sums_to_one(x[span]):
                raise ValueError(f"{given}, which sums to {x[span].sum():.12g} and not to 1")
        return list(x.tolist())


def _is_number(option: object) -> bool:
    return isinstance(option, numbers.Real)


def _sorted(options: tuple[Any, ...]) -> bool:
    return all(map(_is_number, options)) and list(options) in (
        sorted(options),
        sorted(options, reverse=True),
    )


def make_space(
    bounds: Any, integrality: Any = None, problem: Problem | None = None, x0: Any = None
) -> Space:
    """Without bounds, `x0` gives the variables, and all are open."""
    if bounds is None and problem is None and x0 is not None:
        bounds = entries.open_bounds(x0)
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
        space = _lone_block(bounds) if isinstance(bounds, Block) else _listed_space(bounds)
        if integrality is not None and (space.blocks or space.table[:, STEP:].any()):
            raise ValueError("integrality goes with pairs only; use Integer(low, high)")
    return space if integrality is None else _with_integers(space, integrality)


def _listed_space(bounds: Any) -> Space:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    elif hasattr(bounds, "__next__"):
        bounds = list(bounds)
    if isinstance(bounds, (list, np.ndarray, Sequence)) and getattr(bounds, "ndim", 1) > 0:
        if len(bounds) > MOST_VARIABLES:
            raise ValueError(f"bounds has {len(bounds)} variables; the limit is {MOST_VARIABLES}")
        if len(bounds) == 0:
            raise ValueError("bounds is empty; at least one variable is needed")
    elif isinstance(bounds, VARIABLES):
        raise TypeError(f"bounds must be a list or a dict of variables, as in [{bounds!r:.60}]")
    kinds_given = set(map(type, bounds)) if isinstance(bounds, (list, tuple)) else ()
    if any(issubclass(one, VARIABLES) for one in kinds_given):
        return _unnamed_space(bounds)
    pairs = entries.read_pairs(bounds)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            "bounds must have one (low, high) pair for each variable, as in [(-5, 5)] * 3; "
            f"got the shape {pairs.shape}"
        )
    table = np.zeros((len(pairs), 4))
    table[:, :2] = pairs
    return Space(table)


def _lone_block(block: Block) -> Space:
    entries.refuse_when("bounds", block)
    table, kinds = entries.table_of([(0, block)])
    # The shares of one mixture are the variables, and so the columns of a log.
    names = labels_of(block) if isinstance(block, Fractions) else ()
    return Space(
        table, names, ("real",) * len(names), bool(names), blocks=entries.blocks_among(kinds)
    )


def _unnamed_space(bounds: Sequence[Any]) -> Space:
    for j, given in enumerate(bounds):
        entries.refuse_when(f"bounds[{j}]", given)
        if isinstance(given, Block) and labels_of(given):
            raise TypeError(
                f"bounds[{j}] needs a name, as an array holds only numbers: write bounds={{'a': "
                f"{type(given).__name__}([...]), ...}}, or {type(given).__name__}({len(given)})"
            )
    table, kinds = entries.table_of(enumerate(bounds))
    listed = enumerate(kinds.items())
    levels = {j: entries.levels_of(k, kind) for k, (j, kind) in listed if isinstance(kind, tuple)}
    return Space(table, levels=levels, blocks=entries.blocks_among(kinds))


def _named_space(bounds: Mapping[Any, Any]) -> Space:
    for name in bounds:
        if not isinstance(name, str):
            raise TypeError(f"the names in bounds must be strings, got {show(name)}")
    table, kinds = entries.table_of(bounds.items())
    return Space(
        table,
        tuple(bounds),
        tuple(kinds.values()),
        by_name=True,
        blocks=entries.blocks_among(kinds),
        conditions=read_conditions(bounds),
    )


def _problem_space(problem: Problem, bounds: Any) -> Space:
    spec = problem._spec()
    table = spec.table
    if bounds is not None:
        if isinstance(bounds, Mapping):
            raise TypeError(f"{problem.name} takes an array, so its bounds cannot be a dict")
        given = _lone_block(bounds) if isinstance(bounds, Block) else _listed_space(bounds)
        if given.blocks:
            raise TypeError(f"{problem.name} takes neither a Permutation nor Fractions")
        box = given.table
        if len(box) != problem.dim:
            raise ValueError(f"bounds has {len(box)} pairs, but {problem.name} has {problem.dim}")
        if box[:, STEP:].any() or not np.array_equal(box[:, :2], table[:, :2]):
            if table[:, STEP].any() or spec.repairs:
                raise ValueError(f"{problem.name} cannot be given other bounds than its own")
            names = () if given.levels else spec.names
            return Space(box, names, entries.kinds_of(box) if names else (), levels=given.levels)
    return Space(table, spec.names, entries.kinds_of(table) if spec.names else ())


def _with_integers(space: Space, integrality: Any) -> Space:
    flags = checks.real_array("integrality", integrality)
    dim = len(space.table)
    if flags.shape not in ((), (1,), (dim,)):
        raise ValueError(f"integrality has the shape {flags.shape}, but there are {dim} variables")
    table = space.table.copy()
    for j, marked in enumerate(np.broadcast_to(flags, dim).tolist()):
        if marked not in (0, 1):
            raise ValueError(f"integrality[{j}] must be True or False, got {marked}")
        if not marked and table[j, STEP]:
            raise ValueError(f"integrality[{j}] is False, but the problem makes it discrete")
        low, high = table[j, :2]
        if marked:
            if np.ceil(low) > np.floor(high):
                raise ValueError(
                    f"integrality[{j}] is set, but bounds[{j}] = ({low}, {high}) holds no integer"
                )
            table[j] = np.ceil(low) + 0.0, np.floor(high), 1, 0
    return Space(table, space.names, entries.kinds_of(table) if space.names else ())
