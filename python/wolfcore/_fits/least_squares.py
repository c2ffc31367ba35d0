"""Fitting a model to data."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, cast

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.registry import resolve
from wolfcore._fits.bounds import read_either_form
from wolfcore._fits.error_bars import ErrorBars, missing_readings
from wolfcore._fits.fit import Fit
from wolfcore._fits.residuals import find_kept, objective_of
from wolfcore._fits.weighting import Loss, Weighting, read_loss, read_sigma
from wolfcore._run import solve
from wolfcore._run.options import SolveOptions
from wolfcore._run.porting import as_args
from wolfcore._run.result import Result
from wolfcore._run.state import RunState
from wolfcore._support import checks
from wolfcore._support.warn import warn_user

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


def least_squares(
    residuals: Callable[..., Any],
    bounds: Any = None,
    *,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    loss: Loss = "linear",
    f_scale: float = 1.0,
    nan_policy: Literal["raise", "omit"] = "raise",
    method: str | Algorithm = "auto",
    **options: Unpack[SolveOptions],
) -> Fit:
    """Searches the bounds for the least sum of squares of `residuals`, and gives error bars.

    The default method takes Levenberg-Marquardt steps from many starts, so it needs no first
    guess, and the bounds may be far too wide.

    Args:
        residuals: `residuals(x, *args)`, which returns the same number of values at every point,
            usually model minus data. It may also return an `Outcome` that has `residuals`.
        bounds: As for `minimize`, or `(lower, upper)` as in SciPy.
        sigma: The standard deviation of the readings: one, or one for each. A matrix is their
            covariance.
        absolute_sigma: True takes `sigma` as it is. False scales the errors to the scatter of the
            residuals, so that only the ratios in `sigma` matter.
        loss: "linear", or against outliers "soft_l1", "huber", "cauchy", "arctan" or a function,
            as in SciPy.
        f_scale: The size of residual, after division by `sigma`, at which an outlier begins.
        nan_policy: "omit" leaves out each residual that is NaN at every point. Up to five
            evaluations find those before the run. Otherwise a warning names them.
        method: A name or an algorithm. Any but `Auto` sees only the sum of squares, and gives no
            errors.
        **options: Those of `Algorithm.minimize`, constraints included. `jac` gives a row of
            derivatives for each residual.

    Returns:
        A `Result`. Its `fun` is the sum of squares after `sigma` and `loss`, which is twice
        SciPy's `cost`. Its `residuals` are those that the function gave at `x`. It also has
        `covariance`, `stderr` and `correlation`, in the order of `x` and NaN where they are not
        known; and `undetermined`, the names or indices of the parameters that the data do not
        fix. Print it for a table, with notes on errors that mean little.

    Examples:
        >>> import numpy as np
        >>> import wolfcore
        >>> t = np.arange(6.0)
        >>> data = [5.02, 3.68, 2.77, 2.01, 1.52, 1.10]
        >>> fit = wolfcore.least_squares(
        ...     lambda p: p[0] * np.exp(-p[1] * t) - data, [(0, 100)] * 2, max_evals=400, seed=1
        ... )
        >>> fit.x.round(3).tolist(), fit.stderr.round(3).tolist()
        ([5.011, 0.301], [0.022, 0.003])
    """
    if not callable(residuals):
        raise TypeError(f"residuals must be callable, got {checks.show(residuals)}")
    options["args"] = as_args(options.get("args", ()), residuals)
    bounds = read_either_form(bounds, options.get("x0"))
    absolute = checks.flag("absolute_sigma", absolute_sigma)
    robust = read_loss(loss, f_scale)
    algorithm = resolve(method)._method()

    def prepare(weighting: Weighting) -> solve.Prepared:
        objective = objective_of(residuals, weighting, options)
        return solve.prepare(algorithm, objective, bounds, False, options)

    kept, spent = None, 0
    if omits_nan(nan_policy):
        prepare(Weighting(None, *robust, None))
        kept, spent = find_kept(residuals, bounds, options)
        if (budget := options.get("max_evals")) is not None:
            options["max_evals"] = budget - spent
    weighting = Weighting(read_sigma(sigma, kept), *robust, kept)
    finish = functools.partial(_finish, ErrorBars(weighting, absolute), spent)
    fit = prepare(weighting).execute(finish)
    if (note := missing_readings(fit)) is not None:
        warn_user(note)
    return cast(Fit, fit)


def omits_nan(nan_policy: object) -> bool:
    if nan_policy not in ("raise", "omit"):
        raise ValueError(f"nan_policy must be 'raise' or 'omit', got {checks.show(nan_policy)}")
    return nan_policy == "omit"


def _finish(error_bars: ErrorBars, spent: int, result: Result, state: RunState) -> Result:
    """A callback gets plain results until the run has ended."""
    if spent:
        result = dataclasses.replace(result, nfev=result.nfev + spent)
    return error_bars(result, state) if state.driver.done else result
