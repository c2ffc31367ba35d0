"""Measures of a front whose objectives are all minimised. moocore computes them."""

from __future__ import annotations

import numpy as np

from wolfcore._support.checks import Array

# Above four objectives the exact volume takes about points^(objectives - 2) steps.
_MOST_STEPS = 1e10


def hypervolume(values: Array, reference: Array, exact: bool | None = None) -> float:
    """The volume that `values` dominate below `reference`. With `exact=None`, if that is quick."""
    import moocore

    inside = values[(values < reference).all(axis=1)]
    count, objectives = inside.shape
    if count == 0:
        return 0.0
    if exact or (exact is None and (objectives <= 4 or count ** (objectives - 2) <= _MOST_STEPS)):
        return float(moocore.hypervolume(inside, ref=reference))
    # The estimate is best in a cube.
    sides = reference - inside.min(axis=0)
    unit = moocore.hv_approx((inside - reference) / sides, ref=np.zeros(objectives), nsamples=2**15)
    return float(unit * sides.prod())


def igd_plus(values: Array, true_front: Array) -> float:
    """The mean distance from a point of the true front to the region that `values` dominate."""
    import moocore

    return float(moocore.igd_plus(values, ref=true_front)) if len(values) else np.inf
