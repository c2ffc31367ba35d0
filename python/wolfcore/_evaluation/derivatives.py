"""The user's `jac`: calls it where a search wants it, and lays its rows out for the core."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wolfcore._evaluation.scoring import Scorer
from wolfcore._model.constraints import Constraint, LinearMap
from wolfcore._model.kinds import labels_of
from wolfcore._model.outcome import Outcome, Unread, listed_outcomes
from wolfcore._model.space import Space
from wolfcore._model.variables import Fractions
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

# With more variables no search reads the derivatives of constraints.
_MOST_VARIABLES = 500


def _never() -> bool:
    return False


@dataclass(frozen=True)
class WithDerivatives:
    """Stands for the objective, and gives an `Outcome` that has derivatives if they are wanted."""

    fun: Callable[..., Any]
    jac: Callable[..., Any] | None  # None if `fun` returns them with its value
    space: Space
    layout: str
    maximize: bool
    # In the order of the core, or empty if one of them has no derivatives.
    constraints: tuple[Constraint, ...]
    wanted: Callable[[], bool] = _never

    @classmethod
    def of(
        cls,
        fun: Callable[..., Any],
        jac: Any,
        space: Space,
        layout: str,
        maximize: bool,
        constraints: tuple[Constraint, ...],
    ) -> WithDerivatives:
        usable = len(space.table) <= _MOST_VARIABLES and all(one.jac for one in constraints)
        ordered = sorted(constraints if usable else (), key=lambda one: not one.keeps_feasible)
        return cls(fun, None if jac is True else jac, space, layout, maximize, tuple(ordered))

    def __call__(self, x: Any, *args: Any) -> Any:
        wanted = self.wanted()
        # Each function may overwrite its point.
        returned = self.fun(_copy(x) if wanted else x, *args)
        own = None
        if self.jac is None and not _has_failed(returned):
            if not isinstance(returned, (tuple, list)) or len(returned) != 2:
                return Unread(lambda: _refuse_single(returned))
            returned, own = returned
        if not wanted or _has_failed(returned):
            return returned
        if self.jac is not None:
            own = self.jac(_copy(x), *args)
        others = [
            one.jac(_copy(x), *one.args) if callable(one.jac) else one.jac
            for one in self.constraints
        ]
        return Unread(lambda: self._outcome(self._count(x), returned, own, others))

    def _count(self, x: Any) -> int | None:
        """How many points a batch has. None for a single point."""
        if self.layout == "point":
            return None
        while isinstance(x, Mapping):
            x = next(iter(x.values()))
        return int(np.shape(x)[-1 if self.layout == "vectorized" else 0])

    def _outcome(self, count: int | None, returned: Any, own: Any, others: list[Any]) -> Any:
        own_rows = self._rows("jac", own, count)
        signed = [
            constraint.derivative_rows(self._constraint_rows(constraint, given, count))
            for constraint, given in zip(self.constraints, others, strict=True)
        ]
        rest = [part[kind] for kind in (0, 1) for part in signed]
        listed = None if count is None else listed_outcomes(returned)
        if listed is None:
            return self._joined(returned, own_rows, rest, count)
        return [
            one
            if _has_failed(one)
            else self._joined(one, own_rows[k : k + 1], [part[k : k + 1] for part in rest], None)
            for k, one in enumerate(listed)
        ]

    def _joined(self, returned: Any, own: Array, rest: list[Array], count: int | None) -> Outcome:
        if not isinstance(returned, Outcome):
            returned = Outcome(checks.objective_value(returned) if count is None else returned)
        outcome: Outcome = returned
        residuals = outcome.residuals
        if outcome._fields.unweighted.size:
            residuals = outcome._fields.unweighted
        expected = 1 if residuals is None else residuals.size // (count or 1)
        if own.shape[1] != expected:
            what = "the value" if residuals is None else f"each of the {expected} residuals"
            raise ValueError(f"jac must give one row for {what}, but gave {own.shape[1]} rows")
        own = outcome._weighted_rows(own)
        if self.maximize and residuals is not None:
            return outcome  # as a search then does not see the residuals
        if outcome.inequalities.size or outcome.equalities.size:
            rest = []
        rows = [-own if self.maximize else own, *rest]
        return outcome._with_derivatives(np.concatenate(rows, axis=1).reshape(len(own), -1))

    def _constraint_rows(self, constraint: Constraint, given: Any, count: int | None) -> Array:
        if not isinstance(given, LinearMap):
            return self._rows(f"the jac of {constraint.name}", given, count)
        matrix = given.dense(len(self.space.table))
        return np.broadcast_to(matrix, (count or 1, *matrix.shape))

    def _rows(self, name: str, given: Any, count: int | None) -> Array:
        """As (points, rows, variables)."""
        dim, transposed = len(self.space.table), self.layout == "vectorized"
        if isinstance(given, Mapping):
            columns = _columns_by_name(name, given, self.space)
            array = np.stack(columns, axis=-2 if transposed else -1)
        else:
            array = checks.real_array(name, given.toarray() if hasattr(given, "toarray") else given)
        shape = array.shape
        if count is None:
            array = array[None]
        elif transposed and array.ndim:
            array = np.moveaxis(array, -1, 0)
        if dim == 1 and array.ndim in (1, 2):
            array = array.reshape(len(array), -1, 1)
        elif array.ndim == 2:
            array = array[:, None]
        if array.ndim != 3 or (len(array), array.shape[2]) != (count or 1, dim):
            points = [] if count is None else [count]
            one, several = (
                [*axes, *points] if transposed else [*points, *axes]
                for axes in ((dim,), ("m", dim))
            )
            raise ValueError(
                f"{name} must have the shape {_shape(one)}, or {_shape(several)} for m values, "
                f"as there are {dim} variables; got {shape}"
            )
        return array


def asking(scorer: Scorer, wanted: Callable[[], bool]) -> Scorer:
    """The scorer, with a way to ask whether the points in hand need derivatives."""
    if not isinstance(scorer.fun, WithDerivatives):
        return scorer
    return replace(scorer, fun=replace(scorer.fun, wanted=wanted))


def _shape(axes: list[Any]) -> str:
    return str(tuple(axes)).replace("'", "")


def _refuse_single(returned: object) -> None:
    raise TypeError(f"with jac=True, fun must return (value, gradient), got {show(returned)}")


def _copy(x: Any) -> Any:
    if isinstance(x, dict):
        return {name: one.copy() if type(one) in _COPIED else one for name, one in x.items()}
    return x.copy()


_COPIED = (np.ndarray, dict, list)


def _has_failed(returned: object) -> bool:
    """A simulation that has failed need give no gradient."""
    value = returned._fields.value if isinstance(returned, Outcome) else returned
    return isinstance(value, float) and not math.isfinite(value)


def _columns_by_name(what: str, given: Mapping[str, Any], space: Space) -> list[Array]:
    """A variable that is discrete, fixed or conditional may be left out."""
    if not space.by_name:
        raise TypeError(f"{what} is a dict, but the variables have no names")
    for name in given:
        if name not in space.names:
            raise ValueError(f"{what}: {checks.unknown_name('variable', name, space.names)}")
    conditional = {condition[0] for condition in space.conditions}
    columns: list[Any] = []
    for k, (name, kind, span) in enumerate(space.variables()):
        low, high, step, _ = space.table[span.start]
        width = span.stop - span.start
        if not (isinstance(kind, Fractions) or (kind == "real" and not step and low < high)):
            columns += [0.0] * width
        elif name not in given:
            if k not in conditional:
                raise ValueError(f"{what} lacks the variable {name!r}")
            columns += [0.0] * width
        elif isinstance(kind, Fractions):
            columns += _shares(f"{what}[{name!r}]", given[name], kind)
        else:
            columns.append(checks.real_array(f"{what}[{name!r}]", given[name]))
    try:
        return list(np.broadcast_arrays(*columns))
    except ValueError:
        raise ValueError(f"the entries of {what} differ in shape") from None


def _shares(what: str, given: Any, kind: Fractions) -> list[Array]:
    entries = [given.get(name) for name in labels_of(kind)] if isinstance(given, Mapping) else given
    shares = checks.real_array(what, entries)
    if shares.shape[:1] != (len(kind),):
        raise ValueError(f"{what} must have an entry for each of the {len(kind)} shares")
    return list(shares)
