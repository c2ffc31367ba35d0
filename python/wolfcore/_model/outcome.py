"""All that one simulation returns."""

from __future__ import annotations

import copy
import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wolfcore import _core
from wolfcore._model.constraints import EQUALITY_TOLERANCE, constraint_values, equality_tolerance
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_NOTHING = np.empty(0)
_USUAL_TOLERANCE = np.array([EQUALITY_TOLERANCE])
_USUAL_TOLERANCE.flags.writeable = False


class _Fields(NamedTuple):
    """The core reads these by position. Each array is a C-contiguous copy."""

    value: float | Array | None
    inequalities: Array
    equalities: Array
    tolerances: Array
    residuals: Array
    info: str | None  # JSON
    # As if of one point: a name for each inequality and then each equality, or "" for none.
    names: tuple[str, ...] | None = None
    # The dicts of inequalities and of equalities, whose entries a batch reads as rows.
    by_name: tuple[dict[str, Array] | None, ...] = (None, None)
    # Each with a row for each point: the residuals before any weighting, and Outputs::derivatives.
    unweighted: Array = _NOTHING
    derivatives: Array = _NOTHING


class Unread:
    """What the user's functions returned. It is checked where `on_error` cannot hide a mistake."""

    def __init__(self, read: Callable[[], Any]) -> None:
        self.read = read


class Outcome:
    """What one simulation gives: the objective's value, constraints, residuals and notes.

    It is accepted wherever a number is. In a batched call each field has a row per point.

    Args:
        value: The objective's value, or for `pareto` a sequence of them. NaN says that the
            simulation has failed.
        inequalities: One number, several, or a dict from names to them. Each is met if it is at
            most 0.
        equalities: The same. Each is met if it is within `tol` of 0.
        tol: One tolerance for all equalities, or one for each.
        residuals: In place of `value`, which is then their sum of squares.
        info: Plain data, as JSON holds it. The result keeps that of the best point, and the
            log each entry that is a number or a text.

    Examples:
        >>> import wolfcore
        >>> def simulate(x):
        ...     area = x[0] * x[1]
        ...     return wolfcore.Outcome(x[0] + x[1], inequalities=1 - area, info={"area": area})
        >>> result = wolfcore.minimize(simulate, [(0.1, 5)] * 2, max_evals=2000, seed=1)
        >>> round(result.fun, 3), round(result.info["area"], 3)
        (2.0, 1.0)
    """

    __slots__ = ("_fields",)

    def __init__(
        self,
        value: Any = None,
        *,
        inequalities: ArrayLike | Mapping[str, ArrayLike] = (),
        equalities: ArrayLike | Mapping[str, ArrayLike] = (),
        tol: ArrayLike = EQUALITY_TOLERANCE,
        residuals: ArrayLike | None = None,
        info: Any = None,
    ) -> None:
        if (value is None) == (residuals is None):
            raise TypeError(
                "Outcome takes either a value or residuals, whose sum of squares is then the value"
            )
        if value is not None and not isinstance(value, float):
            given = checks.real_array("Outcome: value", value)
            value = given.copy() if given.ndim else float(given)
        limits, named_limits = _constraints("Outcome: inequalities", inequalities)
        balances, named_balances = _constraints("Outcome: equalities", equalities)
        names = None
        if named_limits or named_balances:
            names = _names((named_limits, len(limits)), (named_balances, len(balances)))
        self._fields = _Fields(
            value,
            limits,
            balances,
            _USUAL_TOLERANCE if tol is EQUALITY_TOLERANCE else _tolerances(tol),
            _NOTHING if residuals is None else _residuals(residuals),
            None if info is None else _as_json(info),
            names,
            (named_limits, named_balances),
        )

    @property
    def value(self) -> Any:
        """The objective's value."""
        given = self._fields.value
        return np.sum(self._fields.residuals**2, axis=-1) if given is None else given

    @property
    def inequalities(self) -> Array:
        return self._fields.inequalities

    @property
    def equalities(self) -> Array:
        return self._fields.equalities

    @property
    def residuals(self) -> Array | None:
        return self._fields.residuals if self._fields.value is None else None

    @property
    def info(self) -> Any:
        return None if self._fields.info is None else json.loads(self._fields.info)

    def _with_derivatives(self, rows: Array) -> Outcome:
        other = copy.copy(self)
        other._fields = self._fields._replace(derivatives=np.ascontiguousarray(rows))
        return other

    def _weighted_rows(self, rows: Array) -> Array:
        """From the derivatives of the user's residuals to those of `residuals`."""
        return rows

    def __repr__(self) -> str:
        lists = {name: getattr(self._fields, name) for name in _LISTS}
        parts = [] if self._fields.value is None else [show(np.asarray(self.value).tolist())]
        shown = {name: one.tolist() for name, one in lists.items() if one.size}
        for field, named in zip(_LISTS, self._fields.by_name, strict=False):
            if named:
                shown[field] = {name: one.tolist() for name, one in named.items()}
        parts += [f"{name}={show(one)}" for name, one in shown.items()]
        parts += [] if self.info is None else [f"info={show(self.info)}"]
        return f"Outcome({', '.join(parts)})"


_LISTS = ("inequalities", "equalities", "residuals")


def _value(returned: object) -> Any:
    return returned.read() if isinstance(returned, Unread) else checks.objective_value(returned)


def _objectives(returned: object) -> Any:
    if isinstance(returned, Unread):
        return returned.read()
    values = np.squeeze(checks.real_array("the values that fun returns", returned))
    if values.ndim > 1 or values.size == 0:
        raise ValueError(
            f"fun must return one number for each objective, got the shape {np.shape(values)}. "
            "Set batched=True if it scores many points at once"
        )
    return np.array(values, order="C", ndmin=1)


# By whether there are several objectives.
VALUE_READERS = {
    False: _core.ValueReader(Outcome, _value),
    True: _core.ValueReader(Outcome, _objectives, several=True),
}


def _constraints(name: str, given: Any) -> tuple[Array, dict[str, Array] | None]:
    """All numbers, and those of each name if there are names."""
    if type(given) is tuple and not given:
        return _NOTHING, None
    if (plain := _core.plain_numbers(given)) is not None:
        return plain, None
    if not isinstance(given, Mapping):
        return np.array(constraint_values(name, given), order="C", ndmin=1), None
    named = {}
    for key, values in given.items():
        if not isinstance(key, str) or not key:
            raise TypeError(f"{name}: a name must be a string that is not empty, got {show(key)}")
        checked = (
            values if isinstance(values, float) else constraint_values(f"{name}[{key!r}]", values)
        )
        named[key] = np.array(checked)
    return np.concatenate([_NOTHING, *(one.ravel() for one in named.values())]), named


def _names(*kinds: tuple[Mapping[str, Array] | None, int]) -> tuple[str, ...]:
    """Takes each kind of constraint with its count. Several numbers of one name are numbered."""
    names: list[str] = []
    for named, count in kinds:
        if not named:
            names += [""] * count
            continue
        for name, values in named.items():
            names += [name] if values.size == 1 else [f"{name}[{k}]" for k in range(values.size)]
    if len(given := set(names) - {""}) < len(names) - names.count(""):
        twice = min(name for name in given if names.count(name) > 1)
        raise ValueError(f"Outcome: two constraints are named {twice!r}")
    return tuple(names)


def _residuals(given: Any) -> Array:
    residuals = _core.plain_numbers(given)
    if residuals is None:
        residuals = np.array(checks.real_array("residuals", given), order="C", ndmin=1)
    if residuals.size == 0:
        raise ValueError("residuals is empty; at least one is needed")
    return residuals


def _tolerances(given: Any) -> Array:
    listed = np.ravel(given).tolist() if np.ndim(given) else [given]
    return np.array([equality_tolerance("tol", one) for one in listed])


def _plain(value: object) -> Any:
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    raise TypeError(f"it holds {show(value)}")


_ENCODER = json.JSONEncoder(default=_plain)


def _as_json(info: object) -> str:
    """A copy too, so that the simulation may use its dict again."""
    try:
        return _ENCODER.encode(info)
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"Outcome: info must be numbers, text, None, and lists or dicts of them, but {error}"
        ) from None


def add_batch(
    evaluations: _core.Evaluations,
    name: str,
    returned: object,
    transposed: bool = False,
    several: bool = False,
) -> None:
    """Takes the values of all points: an array, one Outcome of rows, or an Outcome for each."""
    count = len(evaluations)
    if isinstance(returned, Unread):
        returned = returned.read()
    if isinstance(returned, Outcome):
        _add_rows(evaluations, name, returned._fields, transposed, several)
    elif (listed := _listed(returned, several and not transposed)) is None:
        _set_values(evaluations, name, returned, transposed, several)
    elif len(listed) == count:
        evaluations.read_returns(VALUE_READERS[several], listed)
    else:
        raise ValueError(f"{name} has {len(listed)} entries for {count} points")


def holds_outcome(returned: object) -> bool:
    return isinstance(returned, Outcome) or listed_outcomes(returned) is not None


def listed_outcomes(given: Any) -> list[Any] | None:
    sequence = isinstance(given, (list, tuple)) or (
        isinstance(given, np.ndarray) and given.dtype == object and given.ndim == 1
    )
    return list(given) if sequence and Outcome in map(type, given) else None


def _listed(given: Any, any_list: bool) -> list[Any] | None:
    """A list of objectives may hold a single NaN for a failed point, and so is read one by one."""
    return given if any_list and isinstance(given, list) else listed_outcomes(given)


def _set_values(
    evaluations: _core.Evaluations, name: str, given: object, transposed: bool, several: bool
) -> None:
    count = len(evaluations)
    if not several:
        evaluations.set_values(checks.one_value_a_point(name, given, count))
        return
    values = checks.real_array(name, given)
    if values.size == 0:
        raise ValueError(f"{name} must hold the objectives of {count} points, but is empty")
    evaluations.set_objectives(checks.one_row_a_point(name, values, count, transposed))


def _add_rows(
    evaluations: _core.Evaluations, name: str, fields: _Fields, transposed: bool, several: bool
) -> None:
    count = len(evaluations)
    if fields.value is not None:
        _set_values(evaluations, name, fields.value, transposed, several)

    def rows(what: str, values: Array) -> Array:
        return checks.one_row_a_point(f"Outcome: {what}", values, count, transposed)

    tables, kinds = [], []
    for field, named in zip(_LISTS, (*fields.by_name, None), strict=True):
        parts = {key: rows(f"{field}[{key!r}]", one) for key, one in (named or {}).items()}
        tables.append(
            np.hstack([*parts.values()]) if parts else rows(field, getattr(fields, field))
        )
        kinds.append(({key: part[0] for key, part in parts.items()}, tables[-1].shape[1]))
    inequalities, equalities, residuals = tables
    names = _names(*kinds[:2]) if fields.names else ()
    infos = [] if fields.info is None else _info_rows(json.loads(fields.info), count)
    evaluations.add_told(inequalities, equalities, fields.tolerances, residuals, infos, names)
    if fields.unweighted.size:
        evaluations.set_unweighted(fields.unweighted)
    if fields.derivatives.size:
        evaluations.set_derivatives(fields.derivatives)


def _info_rows(info: Any, count: int) -> list[str]:
    columns = list(info.values()) if isinstance(info, dict) else [info]
    if any(not isinstance(column, list) or len(column) != count for column in columns):
        raise ValueError(
            f"Outcome: the info of {count} points must be a list with an entry for each, "
            f"or a dict of such lists, got {show(info)}"
        )
    if isinstance(info, dict):
        info = [dict(zip(info, row, strict=True)) for row in zip(*columns, strict=True)]
    return [json.dumps(row) for row in info]
