"""The plot of a fit."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore._fits.fit import Fit
from wolfcore._support import axes, checks
from wolfcore._support.checks import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

_CURVE_POINTS = 1000
_BAND = 1.96  # standard errors
_SMALL_MOVE = 0.01  # in standard errors: the band is that of the linear model, like the errors
_MANY_READINGS = 5000  # more are drawn as pixels, to keep a PDF small


def fit(
    model: Callable[..., Any],
    xdata: ArrayLike,
    ydata: ArrayLike,
    popt: Fit | ArrayLike,
    pcov: ArrayLike | None = None,
    *,
    sigma: ArrayLike | None = None,
    xlabel: str = "x",
    ylabel: str = "y",
    ax: Axes | None = None,
) -> Axes:
    """The readings, the fitted curve with its 95% confidence band, and below them the residuals.

    Args:
        model: `model(x, *parameters)`, as for `curve_fit`. If the fit has names, it gets the
            parameters by name.
        xdata: One number for each reading.
        ydata: The readings. Those that are NaN are left out.
        popt: The result of `least_squares`, or the parameters from `curve_fit`.
        pcov: The covariance from `curve_fit`. Without any there is no band.
        sigma: As for the fit. It draws error bars, and the residuals are divided by it.
        xlabel: The label of the x axis.
        ylabel: That of the y axis.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes of the curve. Those of the residuals, data minus model, are the figure's
        last.

    Examples:
        >>> import numpy as np
        >>> from wolfcore import curve_fit, plots
        >>> def decay(t, amount, rate):
        ...     return amount * np.exp(-rate * t)
        >>> t, data = np.arange(6.0), [5.02, 3.68, 2.77, 2.01, 1.52, 1.10]
        >>> ax = plots.fit(decay, t, data, *curve_fit(decay, t, data), xlabel="time (s)")
    """
    x, y = checks.real_array("xdata", xdata), checks.real_array("ydata", ydata)
    if x.ndim != 1 or x.shape != y.shape or not (shown := np.isfinite(x) & np.isfinite(y)).any():
        raise ValueError(
            f"xdata and ydata must be lists of numbers of one length, got {x.shape} and {y.shape}"
        )
    errors = None if sigma is None else _deviations(sigma, len(y))[shown]
    x, y = x[shown], y[shown]
    centre, moves = _centre_and_moves(popt, pcov)
    curve_at = functools.partial(_curve, model, popt if isinstance(popt, Fit) else None)
    grid = _grid(x)
    curve = curve_at(grid, centre)

    ax = axes.axes_or_new(ax)
    lower = _axes_below(ax)
    dots: Any = {"color": "0.25", "markersize": 3, "rasterized": len(x) > _MANY_READINGS}
    entries: dict[str, Any] = {"data": ax.errorbar(x, y, errors, fmt="o", elinewidth=0.7, **dots)}
    (entries["fit"],) = ax.plot(grid, axes.drawable(curve), color="C0", zorder=3)
    if len(moves):
        changes = [curve_at(grid, centre + move) - curve_at(grid, centre - move) for move in moves]
        half = _BAND * np.linalg.norm(changes, axis=0) / (2 * _SMALL_MOVE)
        band = axes.drawable(curve - half), axes.drawable(curve + half)
        entries["95% band"] = ax.fill_between(grid, *band, color="C0", alpha=0.25, linewidth=0)
    ax.legend(entries.values(), entries, frameon=False)
    ax.set_ylabel(ylabel)
    ax.tick_params(labelbottom=False)

    residuals = y - curve_at(x, centre)
    lower.axhline(0, color="C0", linewidth=1)
    lower.plot(x, axes.drawable(residuals if errors is None else residuals / errors), "o", **dots)
    unit = "" if errors is None else " / \N{GREEK SMALL LETTER SIGMA}"
    lower.set(xlabel=xlabel, ylabel=f"residual{unit}")
    return ax


def _axes_below(ax: Axes) -> Axes:
    """Takes the lowest quarter of the axes' place."""
    if (cell := ax.get_subplotspec()) is None:
        left, bottom, width, height = ax.get_position().bounds
        ax.set_position((left, bottom + 0.27 * height, width, 0.73 * height))
        return ax.figure.add_axes((left, bottom, width, 0.25 * height), sharex=ax)
    grid = cell.subgridspec(2, 1, height_ratios=[3, 1], hspace=0.04)
    ax.set_subplotspec(grid[0])
    return ax.figure.add_subplot(grid[1], sharex=ax)


def _deviations(sigma: ArrayLike, count: int) -> Array:
    given = checks.real_array("sigma", sigma)
    if given.size != 1 and given.shape not in ((count,), (count, count)):
        raise ValueError(f"sigma has the shape {given.shape}, but there are {count} readings")
    return np.broadcast_to(np.sqrt(given.diagonal()) if given.ndim == 2 else given, count)


def _grid(x: Array) -> Array:
    """Dense wherever the readings are, and between them."""
    shares = np.linspace(0, 1, _CURVE_POINTS)
    return np.union1d(np.quantile(x, shares), np.linspace(x.min(), x.max(), _CURVE_POINTS))


def _centre_and_moves(popt: Any, pcov: Any) -> tuple[Array, Array]:
    """The parameters, and a small move along each axis of their covariance."""
    if isinstance(popt, Fit) and pcov is None:
        return popt.x, _SMALL_MOVE * popt._axes[: len(popt._axes) * np.isfinite(popt._axes).all()]
    centre = popt.x if isinstance(popt, Fit) else np.ravel(checks.real_array("popt", popt))
    covariance = np.atleast_2d(np.nan if pcov is None else checks.real_array("pcov", pcov))
    if pcov is not None and covariance.shape != (len(centre),) * 2:
        raise ValueError(f"pcov has the shape {covariance.shape} for {len(centre)} parameters")
    if not np.isfinite(covariance).all():
        return centre, np.empty(0)
    sizes = np.sqrt(covariance.diagonal())
    units = np.where(sizes > 0, sizes, 1)
    variances, directions = np.linalg.eigh(covariance / np.outer(units, units))
    return centre, _SMALL_MOVE * (directions * np.sqrt(np.maximum(variances, 0))).T * units


def _curve(model: Callable[..., Any], fit: Fit | None, x: Array, parameters: Array) -> Array:
    if fit is None or fit.params is None:
        values = model(x, *parameters)
    else:
        moved = {fit._rows[j][0]: parameters[j] for j in np.flatnonzero(parameters != fit.x)}
        values = model(x, **(fit.params | moved))
    return np.broadcast_to(checks.real_array("the values that model returns", values), x.shape)
