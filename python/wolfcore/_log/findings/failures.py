"""Where evaluations fail."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wolfcore._log.findings.scales import Scale
from wolfcore._support.checks import Array

# The chance that failures at random are reported as a region.
_FALSE_ALARM = 0.01
_MOST_REGIONS = 3


class Region(NamedTuple):
    variable: str
    condition: str  # such as "≥ 2.5"
    inside: NDArray[np.bool_]  # for each row
    evidence: float  # above 0 if chance does not explain its failures


def failure_regions(scales: dict[str, Scale], failed: NDArray[np.bool_]) -> list[Region]:
    """Sides of variables, or labels, with an excess of failures.

    Each is the clearest among the rows that the earlier ones leave, since a search's variables
    move together and would all seem guilty.
    """
    regions: list[Region] = []
    left = np.ones(len(failed), dtype=np.bool_)
    while len(regions) < _MOST_REGIONS and failed[left].any():
        found = [
            _clearest(name, scale, failed, left, len(scales))
            for name, scale in scales.items()
            if np.isfinite(scale.numbers[left]).any()
        ]
        best = max(found, key=lambda region: region.evidence, default=None)
        if best is None or best.evidence <= 0:
            break
        regions.append(best)
        left &= ~best.inside
    return regions


def _clearest(
    name: str,
    scale: Scale,
    failed: NDArray[np.bool_],
    left: NDArray[np.bool_],
    variables: int,
) -> Region:
    applies = left & ~np.isnan(scale.numbers)
    levels, level_of = np.unique(scale.numbers[applies], return_inverse=True)
    rows, failures = np.bincount(level_of), np.bincount(level_of, failed[applies])
    if not scale.labels:
        rows, failures = (np.append(n.cumsum(), n[::-1].cumsum()[::-1]) for n in (rows, failures))
    all_rows, all_failures = np.array(left.sum()), np.array(failed[left].sum())
    gain = _fit(failures, rows) + _fit(all_failures - failures, all_rows - rows)
    gain = np.where(
        failures / rows > all_failures / all_rows, gain - _fit(all_failures, all_rows), 0
    )
    best = int(gain.argmax())
    level = levels[best % len(levels)]
    if scale.labels:
        condition, inside = f"= {scale.labels[int(level)]}", scale.numbers == level
    elif best < len(levels):
        condition, inside = f"≤ {level:.4g}", scale.numbers <= level
    else:
        condition, inside = f"≥ {level:.4g}", scale.numbers >= level
    needed = math.log(variables * len(rows) / _FALSE_ALARM)
    return Region(name, condition, inside, gain[best] - needed)


def _fit(failures: NDArray[Any], rows: NDArray[Any]) -> Array:
    """The log-likelihood of a group's own rate of failure."""
    parts = [
        n * np.log(np.maximum(n, 1) / np.maximum(rows, 1)) for n in (failures, rows - failures)
    ]
    return np.asarray(parts[0] + parts[1])
