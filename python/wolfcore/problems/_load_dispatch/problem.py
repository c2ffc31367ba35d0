"""Economic load dispatch from the user's own table."""

from __future__ import annotations

import functools
import itertools
import math
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, overload

import numpy as np

from wolfcore import _core
from wolfcore._model.problem import Problem
from wolfcore._support import checks
from wolfcore._support.checks import Array, show
from wolfcore._support.files import path_text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from wolfcore._run.result import Result
    from wolfcore.problems._fronts import ParetoProblem
    from wolfcore.problems._load_dispatch.losses import Losses
    from wolfcore.problems._load_dispatch.schedule import Schedule
    from wolfcore.problems._load_dispatch.units import Interval, Unit, Units

_SCORES = ("repair", "cec2011")
_ROUNDING = 1e-9  # MW
_MOST_INTERVALS = 200


class _Weights(NamedTuple):
    balance: float = 1e3
    capacity: float = 1e3
    excess_factor: float = 1
    ramp: float = 1e5
    zones: float = 1e5


# By the number of units. The defaults are those of the competition's 6- and 15-unit cases.
_WEIGHTS = {
    13: _Weights(balance=1e5),
    40: _Weights(balance=1e5),
    140: _Weights(balance=1e7, capacity=1e5, excess_factor=140, ramp=1e7),
}


class Dispatch(Problem):
    """The outputs of generating units in MW, one variable for each row of the table."""

    _units: tuple[Unit, ...]
    _names: tuple[str, ...]
    _demand: float
    _losses: Losses | None

    def schedule(self, answer: Result | ArrayLike) -> Schedule:
        """The answer as a table by unit name, with output, cost, binding limit, and the loss.

        Args:
            answer: A result, or the output of each unit in MW.

        Returns:
            A table to print, with `units`, `demand`, `loss`, `cost` and `to_frame()`.
        """
        from wolfcore.problems._load_dispatch.schedule import Schedule, UnitOutput, binding_limit

        power = self._points(getattr(answer, "x", answer))  # type: ignore[arg-type]
        if power.ndim != 1:
            raise ValueError(f"a schedule is of one point, got the shape {power.shape}")
        rows = tuple(
            UnitOutput(
                name, p, _build((unit,), 0.0, None, "repair", "")([p]), binding_limit(unit, p)
            )
            for name, unit, p in zip(self._names, self._units, power.tolist(), strict=True)
        )
        loss = self._losses.at(power) if self._losses else 0.0
        return Schedule(rows, self._demand, loss, math.fsum(row.cost for row in rows))

    def repair(self, x: ArrayLike) -> Array:
        """Moves points inside the bounds and makes them meet the demand.

        Args:
            x: One point, or (n, dim) points.

        Returns:
            The repaired points, in the same shape.
        """
        if not self._compiled.repairs():
            raise ValueError("score='cec2011' has no repair; it only penalises")
        points = self._points(x)
        for index in np.argwhere(np.isnan(points)):
            raise ValueError(f"x{''.join(f'[{k}]' for k in index)} is NaN")
        inside = np.clip(points, *self._bounds.T).reshape(-1, self.dim)
        return _core.dispatch.repair(self._compiled, inside).reshape(points.shape)


@overload
def dispatch(
    table: Any,
    demand: float | None = None,
    losses: Any = None,
    *,
    emissions: Literal[False] = False,
    **options: Any,
) -> Dispatch: ...
@overload
def dispatch(
    table: Any,
    demand: float | None = None,
    losses: Any = None,
    *,
    emissions: Literal[True],
    **options: Any,
) -> ParetoProblem: ...
def dispatch(  # type: ignore[misc]
    table: Any,
    demand: float | None = None,
    losses: Any = None,
    *,
    score: Literal["repair", "cec2011"] = "repair",
    decimal: Literal[".", ","] | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    emissions: bool = False,
) -> Dispatch | ParetoProblem:
    """The problem of sharing a demand among generating units at the least fuel cost.

    Args:
        table: The path of a CSV file, a workbook or a MATPOWER case; a DataFrame; or a mapping of
            columns. One row is one unit. Required are p_min, p_max, cost_quadratic, cost_linear and
            cost_constant. Optional are name, status, valve_amplitude, valve_frequency, p_previous,
            ramp_up, ramp_down, zone1_low, zone1_high, zone2_low and so on.
        demand: The load in MW. A MATPOWER case brings its own.
        losses: Kron's coefficients for outputs in MW: the matrix B or a file of it, a mapping with
            any of "B", "B0" and "B00", or a table with the columns term, i, j and value.
        score: "repair" makes each point meet the demand and gives its fuel cost. "cec2011" repairs
            nothing and adds that competition's penalties.
        decimal: The decimal mark, for a table whose own numbers leave it in doubt.
        columns: Your headings with our name for each, as in `{"a": "cost_quadratic"}`. None in
            place of a name ignores a column without a warning.
        sheet: The name of a workbook's sheet, if several hold units.
        emissions: Make what the units emit a second objective, for `wolfcore.pareto`. It is read
            from emission_quadratic, emission_linear and emission_constant, and optionally
            emission_amplitude and emission_exponent.

    Returns:
        A `Problem` with a variable for each unit, and the methods `schedule` and `repair`. With
        `emissions` it is a `ParetoProblem`.

    Raises:
        ValueError: A table is wrong or ambiguous, or the units cannot meet the demand.

    Examples:
        >>> import wolfcore
        >>> units = {"p_min": [50, 50], "p_max": [400, 400], "cost_quadratic": [0.01, 0.01],
        ...          "cost_linear": [6, 10], "cost_constant": [300, 450]}
        >>> problem = wolfcore.problems.dispatch(units, demand=500)
        >>> round(wolfcore.minimize(problem, max_evals=2000, seed=1).fun)
        5800
    """
    # Most programs read no table, and `import wolfcore` should not pay for the readers.
    from wolfcore.problems._load_dispatch.emissions import with_emissions
    from wolfcore.problems._load_dispatch.losses import read_losses
    from wolfcore.problems._load_dispatch.units import check_numbering

    if demand is not None:
        _checked_demand(demand)
    if checks.word("score", score) not in _SCORES:
        raise ValueError(checks.unknown_name("score", score, _SCORES))
    if checks.flag("emissions", emissions) and score != "repair":
        raise ValueError(f"score={score!r} has no emissions")
    if decimal is not None and checks.word("decimal", decimal) not in (".", ","):
        raise ValueError(f"decimal must be '.', ',' or None, got {show(decimal)}")

    source, units, names, note, own_demand, rows, curves = _read(
        table, demand is None, decimal, columns, sheet, emissions
    )
    if demand is None and own_demand is None:
        raise TypeError("demand is required: only a MATPOWER case brings its own")
    load = _checked_demand(own_demand if demand is None else demand)
    allowed = [unit.allowed() for unit in units]
    low, high = np.array([(pieces[0][0], pieces[-1][1]) for pieces in allowed]).T
    terms = None
    if losses is not None:
        if rows is not None:
            check_numbering(rows)
        terms = read_losses(losses, low, high, names, decimal)
    _check_range(source, load, low, high, terms)
    if terms is None:
        _check_gaps(source, load, allowed)
    problem = _build(units, load, terms, score, checks.printable(note), names)
    return with_emissions(problem, curves) if emissions else problem


def _checked_demand(demand: object) -> float:
    load = checks.real("demand", demand)
    if not 0 <= load < math.inf:
        raise ValueError(f"demand must be finite and at least 0, got {load}")
    return load + 0.0


def _read(
    table: Any,
    with_demand: bool,
    decimal: str | None,
    columns: object,
    sheet: str | None,
    emissions: bool,
) -> Units:
    from wolfcore._tables import csv_text
    from wolfcore._tables.sheets import open_sheets, sheets_of_file
    from wolfcore.problems._load_dispatch import matpower
    from wolfcore.problems._load_dispatch.units import read_units

    path = path_text("table", table) if isinstance(table, (str, os.PathLike)) else None
    data = b"" if path is None else csv_text.read_bytes(path)
    is_workbook = data.startswith(csv_text.WORKBOOK)
    if sheet is not None and checks.word("sheet", sheet) and not is_workbook:
        raise ValueError(f"sheet is {show(sheet)}, but the table is no workbook")
    if path is None:
        return read_units(open_sheets("table", table), decimal, columns, emissions)
    if not is_workbook and matpower.is_case(path, text := csv_text.as_text(path, data)):
        if emissions:
            raise ValueError(f"{path} is a MATPOWER case, which holds no emissions")
        if columns is not None:
            raise ValueError(f"columns was given, but {path} is a MATPOWER case")
        return matpower.read_case(path, text, with_demand)
    return read_units(sheets_of_file(path, data, sheet), decimal, columns, emissions)


def _check_range(
    source: str, demand: float, low: Array, high: Array, losses: Losses | None
) -> None:
    least, most = (math.fsum(power) - (losses.at(power) if losses else 0) for power in (low, high))
    if not least - _ROUNDING <= demand <= most + _ROUNDING:
        raise ValueError(
            f"{source}: the demand of {demand:.12g} MW cannot be met; within p_min, p_max and any "
            f"ramp limits and zones, the units deliver from {least:.12g} to {most:.12g} MW"
            + (" after losses" if losses else "")
        )


def _check_gaps(source: str, demand: float, allowed: list[list[Interval]]) -> None:
    """Refuses a demand that lies between the totals which the prohibited zones leave."""
    totals = [(0.0, 0.0)]
    # Units without zones go first, as their width closes most gaps.
    for pieces in sorted(allowed, key=len):
        sums = sorted((a + start, b + end) for a, b in totals for start, end in pieces)
        totals = sums[:1]
        for start, end in sums[1:]:
            if start <= totals[-1][1]:
                totals[-1] = totals[-1][0], max(end, totals[-1][1])
            else:
                totals.append((start, end))
        if len(totals) > _MOST_INTERVALS:
            return  # a subset-sum problem; a run that finds no feasible point says so
    for (_, below), (above, _) in itertools.pairwise(totals):
        if below + _ROUNDING < demand < above - _ROUNDING:
            raise ValueError(
                f"{source}: the demand of {demand:.12g} MW cannot be met; the prohibited zones "
                f"allow no total between {below:.12g} and {above:.12g} MW"
            )


def _build(
    units: tuple[Unit, ...],
    demand: float,
    losses: Losses | None,
    score: str,
    note: str,
    names: tuple[str, ...] = (),
) -> Dispatch:
    rows, zones = [], []
    for index, unit in enumerate(units):
        low, high = unit.low, unit.high
        if score == "repair":
            pieces = unit.allowed()
            low, high = pieces[0][0], pieces[-1][1]
        rows.append((unit.p_min, unit.p_max, low, high, *unit.cost, *unit.valves))
        zones += [(index, *zone) for zone in unit.zones]
    weights = None
    if score == "cec2011":
        weights = _WEIGHTS.get(len(units), _Weights())
        # Without ramp limits the competition has no such term to charge the capacity again.
        if all((unit.low, unit.high) == (unit.p_min, unit.p_max) for unit in units):
            weights = weights._replace(ramp=0)
    name = f"dispatch_{len(units)}" + ("_cec2011" if weights else "")
    curves = [
        (k, unit.higher, unit.kinks) for k, unit in enumerate(units) if unit.higher or unit.kinks
    ]
    digest = _digest(rows, zones, *itertools.chain(*curves))
    problem = Dispatch(
        _core.dispatch.build(name, note, rows, zones, curves, losses, demand, weights),
        f"problems.dispatch(<{len(units)} units, {digest}>, demand={demand!r}"
        + (f", losses=<{_digest(*losses)}>" if losses else "")
        + (f", score={score!r})" if weights else ")"),
        functools.partial(_build, units, demand, losses, score, note, names),
    )
    problem._units, problem._demand, problem._losses = units, demand, losses
    problem._names = names or tuple(str(k + 1) for k in range(len(units)))
    return problem


def _digest(*parts: Any) -> str:
    """Checkpoints and studies know a problem by its repr, which must thus follow the numbers."""
    import hashlib

    data = b"".join(np.asarray(part, dtype="<f8").tobytes() for part in parts)
    return hashlib.sha256(data).hexdigest()[:16]
