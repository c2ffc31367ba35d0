"""SciPy's `curve_fit`, with a search that needs no first guess."""

from __future__ import annotations

import functools
import inspect
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from wolfcore._fits.bounds import pairs_from_ends
from wolfcore._fits.fit import Fit
from wolfcore._fits.guesses import guesses_from_data
from wolfcore._fits.least_squares import least_squares, omits_nan
from wolfcore._fits.weighting import Weighting, read_sigma
from wolfcore._model.plan import read_seed
from wolfcore._support import checks
from wolfcore._support.checks import Array, show
from wolfcore._support.warn import warn_user

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_EVALUATIONS = 600  # for each parameter, by default
_FOR_TWIN = 15  # of those, to measure errors at a point that fits as well
_AMPLE = 200  # with fewer there is a single run
_RUNS_FROM_DATA = 4  # each with half the budget of the first run
_GUESSES = 20  # for each parameter and run
_SAME = 1e-7  # a later run must be better by this share
_SCIPY_METHODS = (None, "lm", "trf", "dogbox")
# They tune SciPy's local methods.
_IGNORED = (
    *("ftol", "xtol", "gtol", "x_scale", "diff_step", "epsfcn", "factor", "diag", "verbose"),
    *("tr_solver", "tr_options", "jac_sparsity"),
)
_BUDGETS = ("max_evals", "maxfev", "max_nfev")
_PASSED_ON = ("loss", "f_scale", "workers", "on_error", "progress")


def curve_fit(
    f: Callable[..., Any],
    xdata: Any,
    ydata: ArrayLike,
    p0: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    check_finite: bool | None = None,
    bounds: Any = (-math.inf, math.inf),
    method: str | None = None,
    jac: Callable[..., Any] | str | None = None,
    *,
    full_output: bool = False,
    nan_policy: Literal["raise", "omit"] | None = None,
    **options: Any,
) -> tuple[Any, ...]:
    """Fits `ydata = f(xdata, *parameters)`. It replaces `scipy.optimize.curve_fit`.

    It starts where SciPy does, and then looks further: within the bounds, or without bounds at the
    sizes that the data suggest. Of several fits that are equally good it gives the nearest to `p0`.

    Args:
        f: The model, `f(x, *parameters)`.
        xdata: What `f` gets as `x`.
        ydata: The readings.
        p0: A first guess. By default all are 1, or in the middle of their bounds.
        sigma: As for `least_squares`.
        absolute_sigma: As for `least_squares`.
        check_finite: False does not refuse NaN and infinity in `xdata`.
        bounds: `(lower, upper)`, each a number or one for each parameter; or SciPy's `Bounds`.
        method: SciPy's names are accepted, and change nothing.
        jac: `jac(x, *parameters)`, with a row for each reading and a column for each parameter.
        full_output: True adds SciPy's `infodict`, `mesg` and `ier`. `infodict["fit"]` is the result
            of `least_squares`, which prints as a table.
        nan_policy: "omit" leaves out each reading with a NaN.
        **options: `loss`, `f_scale`, `workers`, `on_error` and `progress`; `seed`, which is 0 by
            default; and `max_evals`, by default 600 for each parameter. `maxfev` and `max_nfev`
            can only lower that. SciPy's tolerances and step sizes are ignored.

    Returns:
        `popt`, the parameters, and `pcov`, their covariance. A warning names those that the data do
        not fix.

    Raises:
        RuntimeError: The model had no finite value at any point.

    Examples:
        >>> import numpy as np
        >>> import wolfcore
        >>> def line(x, height, centre, width):
        ...     return height / (1 + ((x - centre) / width) ** 2)
        >>> x = np.linspace(518, 523, 100)
        >>> popt, pcov = wolfcore.curve_fit(line, x, line(x, 30, 520.4, 0.1))
        >>> popt.round(3).tolist()
        [30.0, 520.4, 0.1]
    """
    if not callable(f):
        raise TypeError(f"f must be callable, got {show(f)}")
    if method not in _SCIPY_METHODS:
        raise ValueError(f"method must be one of {_SCIPY_METHODS}, got {show(method)}")
    start = None if p0 is None else np.ravel(checks.real_array("p0", p0))
    names = _parameter_names(f, None if start is None else len(start))
    pairs = pairs_from_ends(bounds, len(names))
    start = _default_start(pairs) if start is None else start
    omits = omits_nan(nan_policy or "raise")
    x, y, sigma = _readings(xdata, ydata, sigma, omits, check_finite is not False)
    by_column = options.pop("col_deriv", False)
    budget, seed = _read_options(options, len(names))
    if callable(jac):
        options["jac"] = functools.partial(_derivatives, jac, x, by_column)
    options |= {"sigma": sigma, "absolute_sigma": absolute_sigma}
    search = _Search(functools.partial(_residuals, f, x, y), options, pairs, start)
    fit = search.best_fit(x, y, budget, seed)
    if not fit.success:
        raise RuntimeError(f"Optimal parameters not found: {fit.message}")
    fit = fit._renamed(names)
    covariance = np.where(np.isfinite(fit.covariance), fit.covariance, np.inf)
    if fit.undetermined or not np.isfinite(covariance).all():
        category = getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning)
        cause = f"the data do not fix {', '.join(fit.undetermined)}" if fit.undetermined else ""
        warn_user(
            f"Covariance of the parameters could not be estimated: {cause or fit._notes[0]}",
            category,
        )
    if not full_output:
        return fit.x, covariance
    weighting = Weighting(read_sigma(sigma), "linear", 1.0, None)
    fvec = weighting.standardized(np.asarray(fit.residuals))
    return fit.x, covariance, {"nfev": search.nfev, "fvec": fvec, "fit": fit}, fit.message, 1


@dataclass
class _Search:
    """The runs of one call: from the first guess, from the data's sizes, and at a twin."""

    residuals: Callable[[Array], Array]
    options: dict[str, Any]
    pairs: Array
    start: Array
    nfev: int = 0

    def best_fit(self, x: Any, y: Array, budget: int, seed: int) -> Fit:
        count = len(self.start)
        ample = budget >= _AMPLE * count
        runs = 1 + (_RUNS_FROM_DATA if ample and not np.isfinite(self.pairs).all() else 0)
        each = (budget - ample * (_FOR_TWIN + 1) * count) // (runs + 1)
        best, random = (
            self._run(self.pairs, self.start, 2 * each or 1, seed),
            np.random.default_rng(seed),
        )
        for k in range(1, runs):
            guesses = guesses_from_data(x, y, self.pairs, _GUESSES * count, random)
            # Open bounds are laid out around the first point, so that has the largest sizes.
            widest = guesses[abs(guesses).argmax(axis=0), np.arange(count)]
            fit = self._run(self.pairs, np.vstack([widest, guesses]), each, seed + k)
            if not best.success or (fit.success and not _fits_as_well(best, fit)):
                best = fit
        return self._nearest_twin(best, seed) if ample and best.success else best

    def _run(self, bounds: Array, x0: Array, budget: int, seed: int) -> Fit:
        fit = least_squares(
            self.residuals,
            bounds,
            x0=x0,
            max_evals=budget,
            seed=seed,
            history=False,
            **self.options,
        )
        self.nfev += fit.nfev
        return fit

    def _nearest_twin(self, best: Fit, seed: int) -> Fit:
        """A width may have either sign, a phase any number of turns, and terms may swap places."""
        twins = np.vstack([best.x, best._twins.reshape(-1, len(best.x))])
        sizes = abs(self.start) + abs(twins).min(axis=0) + np.finfo(float).tiny
        twin = twins[np.argmin(np.sum(abs(twins - self.start) / sizes, axis=1))].copy()
        for j in np.flatnonzero(twin * self.start < 0):
            twin[j] = -twin[j]
            if not self._gives_same_curve(twin, best):
                twin[j] = -twin[j]
        if best.undetermined or (twin == best.x).all():
            return best
        # Without derivatives, so short a run gets no further than that twin.
        self.options.pop("jac", None)
        fit = self._run(self.pairs, twin, _FOR_TWIN * len(twin), seed)
        return fit if fit.success and _fits_as_well(fit, best) and not fit.undetermined else best

    def _gives_same_curve(self, point: Array, fit: Fit) -> bool:
        if (point < self.pairs[:, 0]).any() or (point > self.pairs[:, 1]).any():
            return False
        self.nfev += 1
        given = np.asarray(fit.residuals)
        change = self.residuals(point) - given
        return bool(change @ change <= _SAME * (given @ given) + fit._rounding)


def _fits_as_well(fit: Fit, other: Fit) -> bool:
    return fit.fun <= other.fun * (1 + _SAME) + other._rounding


def _residuals(f: Callable[..., Any], x: Any, y: Array, parameters: Array) -> Array:
    # The search tries parameters at which the model overflows, as a rule.
    with np.errstate(all="ignore"):
        try:
            curve = checks.real_array("the values that f returns", f(x, *parameters))
        except (OverflowError, ZeroDivisionError):
            return np.full(y.size, np.nan)
        if curve.shape not in (y.shape, (), (1,)):
            raise ValueError(f"f returned the shape {curve.shape}, but ydata has {y.shape}")
        return np.ravel(curve - y)


def _derivatives(jac: Callable[..., Any], x: Any, by_column: bool, parameters: Array) -> Any:
    with np.errstate(all="ignore"):
        rows = jac(x, *parameters)
    return np.transpose(rows) if by_column else rows


def _parameter_names(f: Callable[..., Any], count: int | None) -> list[str]:
    try:
        parameters = list(inspect.signature(f).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    names = [one.name for one in parameters if one.kind <= one.POSITIONAL_OR_KEYWORD][1:]
    if count is None and not names:
        raise ValueError("Unable to determine number of fit parameters: give p0")
    count = len(names) if count is None else count
    return names[:count] + [f"p{k}" for k in range(len(names), count)]


def _default_start(pairs: Array) -> Array:
    """SciPy's."""
    low, high = pairs.T
    with np.errstate(invalid="ignore"):
        within = np.where(np.isfinite(high), low / 2 + high / 2, low + 1)
    return np.where(np.isfinite(low), within, np.where(np.isfinite(high), high - 1, 1.0))


def _readings(
    xdata: Any, ydata: Any, sigma: Any, omits: bool, check_finite: bool
) -> tuple[Any, Array, Any]:
    y = checks.real_array("ydata", ydata)
    if y.size == 0:
        raise ValueError("ydata must not be empty")
    # Anything else, such as a data frame, goes to the model as it is.
    is_array = isinstance(xdata, (list, tuple, np.ndarray)) or getattr(xdata, "ndim", 0) == 1
    x = checks.real_array("xdata", xdata) if is_array else xdata
    if omits:
        if not is_array or y.ndim != 1 or x.shape[-1:] != y.shape:
            raise ValueError("for nan_policy='omit', xdata's last axis must be as long as ydata")
        kept = ~(np.isnan(y) | np.isnan(x).reshape(-1, len(y)).any(axis=0))
        if not kept.any():
            raise ValueError("every reading has a NaN")
        x, y = x[..., kept], y[kept]
        if np.ndim(sigma) and set(np.shape(sigma)) == {len(kept)}:
            sigma = np.asarray(sigma)[np.ix_(*[kept] * np.ndim(sigma))]
    for name, values in (
        {"ydata": y, "xdata": x} if is_array and check_finite else {"ydata": y}
    ).items():
        for place in np.argwhere(~np.isfinite(values))[:1].tolist():
            raise ValueError(
                f"{name}{place} is {values[tuple(place)]}. If that reading is missing, make it NaN "
                "and pass nan_policy='omit'"
            )
    return x, y, np.ravel(sigma) if y.ndim > 1 and np.shape(sigma) == y.shape else sigma


def _read_options(options: dict[str, Any], count: int) -> tuple[int, int]:
    """Takes the budget and the seed out, and leaves what `least_squares` gets."""
    known = (*_PASSED_ON, *_BUDGETS, "seed", "rng")
    for name in options:
        if name not in (*known, *_IGNORED):
            raise TypeError(
                f"{checks.unknown_name('argument', name, known)} wolfcore.least_squares takes "
                "every option of a run."
            )
    limits = {name: checks.whole(name, options[name]) for name in _BUDGETS if options.get(name)}
    # SciPy's two are limits that are seldom reached, and so are often huge.
    budget = min({"max_evals": _EVALUATIONS * count, **limits}.values())
    seed = read_seed(options) or 0
    for name in set(options) - set(_PASSED_ON):
        del options[name]
    return budget, seed % 2**63
