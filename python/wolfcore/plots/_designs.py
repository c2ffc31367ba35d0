"""Plots of a design of the voltage regulator or of the optical buffer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore._model.problem import Problem
from wolfcore._support import axes
from wolfcore._support.checks import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

_SETTLING_BAND = 0.02
_GROUP_INDEX_TOP = 60.0


def step_response(
    problem: Problem, x: ArrayLike, *, label: str | None = None, ax: Axes | None = None
) -> Axes:
    """The terminal voltage of `avr_fopid` after a unit step, with the 2% settling band.

    Args:
        problem: The problem `avr_fopid`.
        x: A controller. Draw several on the same axes to compare them.
        label: Its name in the legend.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> from wolfcore import plots, problems
        >>> ax = plots.step_response(problems.get("avr_fopid"), [1, 0.5, 0.25, 1, 1], label="PID")
    """
    time, voltage = _model(problem, "avr_fopid").step_response(x)
    ax = axes.axes_or_new(ax)
    if not ax.get_lines():
        ax.axhspan(1 - _SETTLING_BAND, 1 + _SETTLING_BAND, color="0.88", linewidth=0)
    style = axes.line_style(len(ax.get_lines()))
    ax.plot(time, voltage, label=axes.literal(label or ""), gid=label and "labelled", **style)
    if named := [line for line in ax.get_lines() if line.get_gid() == "labelled"]:
        axes.legend(ax, named, [str(line.get_label()) for line in named])
    ax.set(xlabel="time (s)", ylabel="terminal voltage (per unit)", xlim=(0, time[-1]))
    return ax


def bands(problem: Problem, x: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """The bands of `optical_buffer` around the guided one, with its slow-light window.

    Args:
        problem: The problem `optical_buffer`.
        x: A design.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> from wolfcore import plots, problems
        >>> design = [0.33235, 0.24952, 0.26837, 0.29498, 0.34992, 0.7437, 0.2014, 0.60073]
        >>> ax = plots.bands(problems.get("optical_buffer"), design)
    """
    model = _model(problem, "optical_buffer")
    k, even, odd, guided = model.bands(x)
    ax = axes.axes_or_new(ax)
    shown = {
        "even bands": ax.plot(k, even, color="0.55", linewidth=1)[0],
        "odd bands": ax.plot(k, odd, color="0.55", linewidth=1, linestyle="--")[0],
        "guided band": ax.plot(k, guided, color="C0", linewidth=2.5)[0],
    }
    _finish_waveguide(ax, model.metrics(x), shown, "frequency (2πc/a)")
    # The lowest bands are far from the gap, and would squeeze it.
    low, high = even[:, -3].min(), even[:, -1].max()
    ax.set(xlim=(k[0], k[-1]), ylim=(low - (high - low) / 10, high + (high - low) / 10))
    return ax


def group_index(problem: Problem, x: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """The group index along the guided band of `optical_buffer`, with its slow-light window.

    Args:
        problem: The problem `optical_buffer`.
        x: A design.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> from wolfcore import plots, problems
        >>> design = [0.33235, 0.24952, 0.26837, 0.29498, 0.34992, 0.7437, 0.2014, 0.60073]
        >>> ax = plots.group_index(problems.get("optical_buffer"), design)
    """
    model = _model(problem, "optical_buffer")
    k, _, index = model.group_index(x)
    metrics = model.metrics(x)
    ax = axes.axes_or_new(ax)
    (line,) = ax.plot(k, axes.drawable(index), color="C0")
    _finish_waveguide(ax, metrics, {"guided band": line}, "group index")
    # The index grows without bound at the edge of the zone.
    top = max(_GROUP_INDEX_TOP, 2 * (metrics.mean_group_index or 0))
    ax.set(xlim=(k[0], k[-1]), ylim=(0, top))
    axes.say_if_empty(ax, np.asarray(index))
    return ax


def _model(problem: object, name: str) -> Any:
    if not isinstance(problem, Problem) or problem.name != name:
        raise TypeError(f"problem must be problems.get({name!r}), got {show(problem)}")
    return problem


def _finish_waveguide(ax: Axes, metrics: Any, shown: dict[str, Any], ylabel: str) -> None:
    if metrics.k_low is None:
        axes.title(ax, "no slow-light window")
    else:
        window = ax.axvspan(metrics.k_low, metrics.k_high, color="C1", alpha=0.2, linewidth=0)
        shown["slow-light window"] = window
        axes.title(ax, f"NDBP {metrics.ndbp:.3f}, mean group index {metrics.mean_group_index:.1f}")
    axes.legend(ax, list(shown.values()), list(shown))
    ax.set(xlabel="wave number (2π/a)", ylabel=ylabel)
