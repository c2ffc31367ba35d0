"""First guesses for a model without bounds, from the sizes that occur in its data."""

from __future__ import annotations

from typing import Any

import numpy as np

from wolfcore._support.checks import Array


def guesses_from_data(
    x: Any, y: Array, pairs: Array, count: int, random: np.random.Generator
) -> Array:
    """Each parameter is drawn as a place or a length on an axis, a rate, or a plain number."""
    shape = (count, len(pairs))
    axis = np.ravel(x) if isinstance(x, np.ndarray) else np.arange(y.size, dtype=np.float64)
    axis = axis[np.isfinite(axis)] if np.isfinite(axis).any() else np.ones(1)
    span = float(np.ptp(axis)) or 1.0

    def uniform(low: Any, high: Any) -> Array:
        drawn: Array = low + (high - low) * random.random(shape)
        return drawn

    def fraction() -> Array:
        # Without the platform's exponential, which would change a seed's result.
        return np.ldexp(uniform(0.5, 1), -random.integers(0, 7, shape))

    kinds = [
        uniform(axis.min(), axis.max()),
        span * fraction(),
        1 / (span * fraction()),
        uniform(y.min(), y.max()),
        np.ptp(y) * uniform(-1, 2),
        uniform(-1, 3),
    ]
    guesses = np.choose(random.integers(len(kinds), size=shape), kinds)
    low, high = pairs.T
    # What falls outside the bounds is folded back in.
    with np.errstate(invalid="ignore"):
        inside = np.where(
            np.isfinite(high - low),
            uniform(low, high),
            np.where(np.isfinite(low), low + abs(guesses), high - abs(guesses)),
        )
    return np.where((low <= guesses) & (guesses <= high), guesses, inside)
