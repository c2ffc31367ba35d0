"""Plots of Pareto fronts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore._log.evaluations import Evaluations
from wolfcore._log.findings.ranking import on_front
from wolfcore._model.directions import signs_of
from wolfcore._run.front import Front, FrontPoint
from wolfcore._support import axes, checks
from wolfcore._support.checks import Array
from wolfcore._support.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

_MOST_LINES = 500
_TRUE: dict[str, Any] = {"color": "0.7", "zorder": 1}
_CHOSEN: dict[str, Any] = {"color": "black", "zorder": 5}


def front(
    fronts: Front | Mapping[str, Front] | Evaluations,
    *,
    objectives: Sequence[str] | None = None,
    chosen: FrontPoint | None = None,
    true_front: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A scatter plot for two or three objectives, and parallel coordinates for more.

    Args:
        fronts: A front, a dict of label to front, or evaluations with several objectives.
        objectives: The names of the objectives.
        chosen: A point to mark, such as `front.pick()`.
        true_front: (n, m) values to draw in grey behind, such as `problem.true_front()`.
        ax: For three objectives, axes with `projection="3d"`; flat ones get parallel coordinates.

    Returns:
        The axes.

    Examples:
        >>> import wolfcore
        >>> found = wolfcore.pareto(wolfcore.problems.get("zdt3"), max_evals=2000, seed=1)
        >>> wolfcore.plots.front(found, chosen=found.pick()).get_xlabel()
        'f1'
    """
    labelled, names, directions = _read(fronts, objectives)
    layers = [
        (str(label), values, {"color": axes.colour(k)})
        for k, (label, values) in enumerate(labelled.items())
        if len(values)
    ]
    if true_front is not None:
        layers.append(("true front", checks.real_array("true_front", true_front), _TRUE))
    if chosen is not None:
        layers.append(("chosen", chosen.fun[None], _CHOSEN))
    names = list(map(axes.literal, names))
    for label, values, _ in layers:
        if values.shape[1:] != (len(names),):
            raise ValueError(
                f"{label!r} has the shape {values.shape}, but there are {len(names)} objectives"
            )
    if not layers:
        ax = axes.axes_or_new(ax)
        axes.say_if_empty(ax, [])
        return ax

    if ax is None and len(names) == 3:
        pyplot = require("matplotlib.pyplot", "study")
        ax = pyplot.subplots(layout="constrained", subplot_kw={"projection": "3d"})[1]
        ax.view_init(25, 45)
    ax = axes.axes_or_new(ax)
    drawn = [(axes.drawable(values), style) for _, values, style in layers]
    if len(names) == (3 if ax.name == "3d" else 2):
        handles = _scatter(ax, drawn, names)
    elif ax.name == "3d":
        raise ValueError(f"ax is three-dimensional, but there are {len(names)} objectives")
    else:
        handles = _parallel(ax, drawn, names, signs_of(directions))
    shown = [k for k, (label, *_) in enumerate(layers) if label]
    if shown:
        axes.legend(ax, [handles[k] for k in shown], [axes.literal(layers[k][0]) for k in shown])
    return ax


def _read(
    fronts: Front | Mapping[str, Front] | Evaluations, objectives: Sequence[str] | None
) -> tuple[dict[str, Array], list[str], Sequence[str]]:
    """The values of each front by its label, and the names and directions of the objectives."""
    if isinstance(fronts, Evaluations):
        rows = fronts._rows
        if len(rows.maximize) < 2:
            raise ValueError("these evaluations have one objective, and so no front")
        directions = ["max" if up else "min" for up in rows.maximize]
        return {"": rows.values[on_front(rows)]}, list(objectives or rows.value_names), directions
    labelled = dict(fronts) if isinstance(fronts, Mapping) else {"": fronts}
    if not labelled or not all(isinstance(one, Front) for one in labelled.values()):
        raise TypeError(f"fronts must be a Front or a dict of them, got {checks.show(fronts)}")
    first = max(labelled.values(), key=lambda one: len(one.directions))
    values = {label: one.fun for label, one in labelled.items()}
    return values, list(first._objective_names(objectives)), first.directions


def _scatter(ax: Any, layers: list[tuple[Array, dict[str, Any]]], names: list[str]) -> list[Any]:
    handles = []
    for values, style in layers:
        size = 3 if len(values) > 200 else 5
        marker = {"marker": "*", "ms": 14} if style is _CHOSEN else {"marker": ".", "ms": size}
        handles += ax.plot(*values.T, linestyle="none", **marker, **style)
    ax.set(**{f"{axis}label": name for axis, name in zip("xyz", names, strict=False)})
    return handles


def _parallel(
    ax: Axes, layers: list[tuple[Array, dict[str, Any]]], names: list[str], signs: Array
) -> list[Any]:
    """Each objective has an axis of its own, with its best value at the bottom."""
    together = np.vstack([values for values, _ in layers]) * signs
    best, worst = np.nanmin(together, axis=0), np.nanmax(together, axis=0)
    handles = []
    for values, style in layers:
        rows = np.linspace(0, len(values) - 1, min(len(values), _MOST_LINES)).astype(int)
        scaled = (values[rows] * signs - best) / np.where(worst > best, worst - best, 1)
        weight = (
            {"lw": 2.5} if style is _CHOSEN else {"lw": 0.7, "alpha": min(1, 3 / len(rows) ** 0.5)}
        )
        ax.plot(scaled.T, **weight, **style)
        handles += ax.plot([], [], **style)
    for k in range(len(names)):
        ax.axvline(k, color="0.3", linewidth=0.8)
        for height, value, side in ((-0.02, best[k], "top"), (1.02, worst[k], "bottom")):
            ax.text(
                k,
                height,
                f"{value * signs[k]:.3g}",
                ha="center",
                va=side,
                size="small",
                backgroundcolor="white",
            )
    ax.set_xticks(range(len(names)), names)
    ax.set_yticks([0, 1], ["best", "worst"])
    ax.set_ylim(-0.1, 1.1)
    return handles
