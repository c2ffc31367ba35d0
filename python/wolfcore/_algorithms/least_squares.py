"""Fitting a model to data."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.registry import resolve
from wolfcore._model.outcome import Outcome
from wolfcore._run.options import SolveOptions
from wolfcore._run.porting import as_args
from wolfcore._run.result import Result
from wolfcore._support import checks

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _outcome(residuals: Callable[..., Any], *arguments: Any) -> Outcome:
    returned = residuals(*arguments)
    return returned if isinstance(returned, Outcome) else Outcome(residuals=returned)


def least_squares(
    residuals: Callable[..., Any],
    bounds: Any,
    *,
    method: str | Algorithm = "auto",
    **options: Unpack[SolveOptions],
) -> Result:
    """Searches the bounds for the least sum of squares of `residuals`.

    The default method takes Levenberg-Marquardt steps from many starts, so it needs no first
    guess, and the bounds may be far too wide.

    Args:
        residuals: `residuals(x, *args)`, which returns the same number of values at every point,
            usually model minus data. It may also return an `Outcome` that has `residuals`.
        bounds: As for `minimize`.
        method: A name or an algorithm. Any but `Auto` sees only the sum of squares.
        **options: Those of `Algorithm.minimize`, constraints included.

    Returns:
        The result. Its `fun` is the sum of squares, not halved, and its `residuals` are those at
        its `x`.

    Examples:
        >>> import numpy as np
        >>> import wolfcore
        >>> t = np.arange(10.0)
        >>> data = 5 * np.exp(-0.3 * t)
        >>> fit = wolfcore.least_squares(
        ...     lambda p: p[0] * np.exp(-p[1] * t) - data, [(0, 100)] * 2, max_evals=400, seed=1
        ... )
        >>> fit.x.round(6).tolist()
        [5.0, 0.3]
    """
    if not callable(residuals):
        raise TypeError(f"residuals must be callable, got {checks.show(residuals)}")
    options["args"] = as_args(options.get("args", ()), residuals)
    return resolve(method).minimize(functools.partial(_outcome, residuals), bounds, **options)
