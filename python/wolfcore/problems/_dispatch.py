"""Economic load dispatch from the user's own table."""

from __future__ import annotations

import functools
import itertools
import math
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from wolfcore import _core
from wolfcore._model.problem import Problem
from wolfcore._support import checks
from wolfcore._support.checks import Array, show

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from wolfcore.problems._losses import Losses
    from wolfcore.problems._units import Interval, Unit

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

    def repair(self, x: ArrayLike) -> Array:
        """One point, or (n, dim) points, moved inside the bounds and made to meet the demand."""
        if not self._compiled.repairs():
            raise ValueError("score='cec2011' has no repair; it only penalises")
        points = self._points(x)
        for index in np.argwhere(np.isnan(points)):
            raise ValueError(f"x{''.join(f'[{k}]' for k in index)} is NaN")
        inside = np.clip(points, *self._bounds.T).reshape(-1, self.dim)
        return _core.dispatch.repair(self._compiled, inside).reshape(points.shape)


def dispatch(
    table: Any,
    demand: float,
    losses: Any = None,
    *,
    score: Literal["repair", "cec2011"] = "repair",
    decimal: Literal[".", ","] | None = None,
) -> Dispatch:
    """The problem of sharing a demand among generating units at the least fuel cost.

    Args:
        table: The path of a CSV file, a DataFrame or a mapping of columns, with one row a unit.
            Required are p_min, p_max, cost_quadratic, cost_linear and cost_constant. Optional are
            valve_amplitude, valve_frequency, p_previous, ramp_up, ramp_down, zone1_low,
            zone1_high, zone2_low and so on; an empty cell there means that it does not apply.
        demand: The load in MW.
        losses: Kron's coefficients for outputs in MW: the matrix B, a mapping with any of "B",
            "B0" and "B00", or a table with the columns term, i, j and value.
        score: "repair" makes each point meet the demand and gives its fuel cost. "cec2011" repairs
            nothing and adds that competition's penalties.
        decimal: The decimal mark, for a table whose own numbers leave it in doubt.

    Raises:
        ValueError: A table is wrong or ambiguous, or the units cannot meet the demand.
    """
    # Most programs read no table, and `import wolfcore` should not pay for the readers.
    from wolfcore.problems._losses import read_losses
    from wolfcore.problems._units import check_numbering, read_units

    load = checks.real("demand", demand)
    if not 0 <= load < math.inf:
        raise ValueError(f"demand must be finite and at least 0, got {load}")
    if checks.word("score", score) not in _SCORES:
        raise ValueError(checks.unknown_name("score", score, _SCORES))
    if decimal is not None and checks.word("decimal", decimal) not in (".", ","):
        raise ValueError(f"decimal must be '.', ',' or None, got {show(decimal)}")

    units, source, unread = read_units(table, decimal)
    allowed = [unit.allowed() for unit in units]
    low, high = np.array([(pieces[0][0], pieces[-1][1]) for pieces in allowed]).T
    terms = None
    if losses is not None:
        check_numbering(source)
        terms = read_losses(losses, low, high, decimal)
    _check_range(source.source, load, low, high, terms)
    if terms is None:
        _check_gaps(source.source, load, allowed)
    note = f"Columns not read: {', '.join(map(show, unread))}." if unread else ""
    return _build(units, load + 0.0, terms, score, checks.printable(note))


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
    units: tuple[Unit, ...], demand: float, losses: Losses | None, score: str, note: str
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
    return Dispatch(
        _core.dispatch.build(name, note, rows, zones, losses, demand, weights),
        f"problems.dispatch(<{len(units)} units, {_digest(rows, zones)}>, demand={demand!r}"
        + (f", losses=<{_digest(*losses)}>" if losses else "")
        + (f", score={score!r})" if weights else ")"),
        functools.partial(_build, units, demand, losses, score, note),
    )


def _digest(*parts: ArrayLike) -> str:
    """Checkpoints and studies know a problem by its repr, which must thus follow the numbers."""
    import hashlib

    data = b"".join(np.asarray(part, dtype="<f8").tobytes() for part in parts)
    return hashlib.sha256(data).hexdigest()[:16]
