"""Each variable's share of the variation in a value, over the range that was tried."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wolfcore._log.findings import anova
from wolfcore._log.findings.scales import Scale, scales_of
from wolfcore._log.records import OK
from wolfcore._log.rows import Rows
from wolfcore._support.checks import Array

# The model's time grows with the variables and the square of the points.
MOST_VARIABLES = 100
_MOST_POINTS = 400
_MOST_CANDIDATES = 5000
_LEAST_POINTS, _LEAST_POINTS_A_VARIABLE = 10, 2
# Points closer than this in every variable count as one.
_NEAREST = 0.02
_DEGREES = 10
_GRID_POINTS = 48
# The share of the variation that the model must explain.
_TRUSTED_FROM = 0.6
# With fewer, a model can explain the values by the wrong variables.
_TRUSTED_POINTS_A_VARIABLE = 4
# In typical distances from the median.
_FAR_OUT = 100.0


class Importance(NamedTuple):
    shares: dict[str, float]  # the largest first; NaN if nothing can be told
    caution: str = ""


def importance(rows: Rows, values: Array) -> Importance:
    scales = scales_of(rows)
    varied = {name: scale for name, scale in scales.items() if scale.varies}
    untold = dict.fromkeys(scales, np.nan)
    if len(varied) > MOST_VARIABLES:
        return Importance(untold, f"importance is limited to {MOST_VARIABLES} variables")
    usable = np.flatnonzero((rows.status == OK) & np.isfinite(values))
    picked = _spread_out(list(varied.values()), usable)
    needed = max(_LEAST_POINTS, _LEAST_POINTS_A_VARIABLE * len(varied))
    if len(picked) < needed:
        return Importance(
            untold,
            f"too few points to tell which variables matter: {len(picked)} with a value lie "
            f"apart, and at least {needed} are needed",
        )
    values = values[picked]
    if values.min() == values.max():
        return Importance(dict.fromkeys(scales, 0.0), "the value is the same at every point")

    bases = [_basis(scale, picked) for scale in varied.values()]
    found, caution = _shares(bases, values), ""
    if found.explained < _TRUSTED_FROM and _has_far_out_values(values):
        found = _shares(bases, np.searchsorted(np.sort(values), values).astype(np.float64))
        caution = "a few extreme values hide all else, so these are shares of the values' ranks"
    if found.explained < _TRUSTED_FROM:
        caution = (
            f"too few points to be sure which variables matter: a model of the {len(picked)} "
            f"that lie apart explains only {max(found.explained, 0):.0%} of the variation"
        )
    elif len(picked) < _TRUSTED_POINTS_A_VARIABLE * len(varied):
        caution = (
            f"too few points to be sure which variables matter: {len(picked)} lie apart, "
            f"for {len(varied)} variables"
        )
    shares = dict.fromkeys(scales, 0.0)
    shares |= zip(varied, (found.totals / (found.totals.sum() or 1)).tolist(), strict=True)
    return Importance(_largest_first(shares), caution)


def mean_importance(parts: Sequence[Importance]) -> Importance:
    shares = {name: sum(one.shares[name] for one in parts) / len(parts) for name in parts[0].shares}
    return Importance(_largest_first(shares), max((one.caution for one in parts), key=bool))


def _has_far_out_values(values: Array) -> bool:
    distances = abs(values / 2 - np.median(values / 2))
    return bool(distances.max() / _FAR_OUT > np.median(distances) > 0)


def _largest_first(shares: dict[str, float]) -> dict[str, float]:
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


def _shares(bases: Sequence[anova.Basis], values: Array) -> anova.Shares:
    values = values / abs(values).max()
    values = (values - values.mean()) / values.std()
    return anova.shares(anova.fit(bases, values), values)


def _spread_out(scales: Sequence[Scale], usable: NDArray[np.intp]) -> NDArray[np.intp]:
    """Each next row is the farthest from those picked, so that a cluster counts little."""
    if len(usable) > _MOST_CANDIDATES:
        # Early rows lie farthest apart, so the gaps grow with the row's number.
        places = np.geomspace(_MOST_POINTS, len(usable) + _MOST_POINTS - 1, _MOST_CANDIDATES)
        usable = usable[np.unique(places.round().astype(np.intp) - _MOST_POINTS)]
    units = [scale.unit(usable) for scale in scales]
    nearest = np.full(len(usable), np.inf)
    picked: list[int] = []
    while len(picked) < _MOST_POINTS and nearest.max(initial=0) > _NEAREST**2:
        picked.append(row := int(nearest.argmax()))
        squares = sum(s.distances(u, u[row]) ** 2 for s, u in zip(scales, units, strict=True))
        nearest = np.minimum(nearest, squares)
    return usable[picked]


def _basis(scale: Scale, picked: NDArray[np.intp]) -> anova.Basis:
    unit = scale.unit(picked)
    levels = np.unique(unit[~np.isnan(unit)])
    if scale.labels or len(levels) < 2:
        levels = levels if len(levels) else np.zeros(1)
        at_points, on_grid = (1.0 * (x[:, None] == levels) for x in (unit, levels))
        at_points, on_grid = at_points * len(levels) ** 0.5, on_grid * len(levels) ** 0.5
        degrees = np.zeros(len(levels))
    else:
        discrete = len(levels) <= min(_GRID_POINTS, len(picked) / 4)
        grid = levels if discrete else (np.arange(_GRID_POINTS) + 0.5) / _GRID_POINTS
        degrees = np.arange(min(_DEGREES, len(grid) - 1), dtype=np.float64)
        at_points, on_grid = (
            np.polynomial.legendre.legvander(2 * x - 1, len(degrees))[:, 1:]
            * np.sqrt(2 * degrees + 3)
            for x in (unit, grid)
        )
    mean = on_grid.mean(axis=0)
    # Where a variable does not apply, it has no effect.
    at_points = np.where(np.isnan(unit)[:, None], 0, at_points - mean)
    return anova.Basis(at_points, on_grid - mean, degrees)
