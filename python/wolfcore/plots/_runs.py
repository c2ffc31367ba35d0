"""Plots of one run, after Figure 11 of Mirjalili et al. (2014)."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wolfcore._model.outcome import Outcome
from wolfcore._model.problem import Problem
from wolfcore._model.space import Space, make_space
from wolfcore._run.result import History, Result
from wolfcore._study.record import Floats
from wolfcore._support import axes
from wolfcore._support.checks import objective_value, unknown_name
from wolfcore._support.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRID_POINTS = 101
_LEVELS = 16
_DOTS_DRAWN = 20_000


def landscape(
    fun: Problem | Callable[[Any], float],
    result: Result | None = None,
    *,
    bounds: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Contours of a function of two variables, with the points that a run visited.

    The shades follow the quantiles of the values. The plot is blank where the value is not finite,
    and hatched where a problem's constraints are violated.

    Args:
        fun: A problem, or a function of one point. It is called at 101 x 101 points.
        result: The result of a run with `history="full"`.
        bounds: In any form that `minimize` takes. They are needed unless `fun` is a problem.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> from wolfcore import GWO, plots, problems
        >>> problem = problems.get("rastrigin", dim=2)
        >>> result = GWO().minimize(problem, max_iter=20, seed=1, history="full")
        >>> ax = plots.landscape(problem, result)
    """
    space = _plane(fun, bounds)
    box = space.table[:, :2]
    visited = None if result is None else np.concatenate(list(_positions(result)))
    if visited is not None and visited.shape[1] != 2:
        raise ValueError(f"result must have 2 variables, but has {visited.shape[1]}")
    places, allowed = zip(*(_grid_line(*variable) for variable in space.table), strict=True)
    first, second = np.meshgrid(*places)
    points = np.column_stack([grid.ravel() for grid in np.meshgrid(*allowed)])
    if isinstance(fun, Problem):
        values = fun(points)
    else:
        values = [_value(fun(space.point_argument(point))) for point in points]
    ax = axes.axes_or_new(ax)
    x_scale, y_scale = ("log" if log else "linear" for *_, log in space.table)
    ax.set(xscale=x_scale, yscale=y_scale)
    _draw_contours(ax, first, second, axes.drawable(values).reshape(first.shape))
    names = space.names or ("x[0]", "x[1]")
    if isinstance(fun, Problem):
        violated = (~(fun.constraints(points) <= 0)).any(axis=1).reshape(first.shape)
        if violated.any():
            ax.contourf(first, second, violated * 1.0, [0.5, 1.5], colors="none", hatches=["//"])
        axes.title(ax, fun.name, fun.note or "")
    if result is not None and visited is not None:
        x, y = visited[:: -(-len(visited) // _DOTS_DRAWN)].T
        dots = ax.scatter(x, y, s=6, color="black", alpha=0.6, linewidths=0, clip_on=False)
        x, y = result.x
        best = ax.scatter(x, y, s=160, marker="*", color="C3", edgecolors="white", zorder=3)
        best.set_clip_on(False)
        axes.legend(ax, [dots, best], ["search history", "best point"])
    ax.set(xlim=box[0], ylim=box[1], xlabel=axes.literal(names[0]), ylabel=axes.literal(names[1]))
    return ax


def trajectory(
    result: Result, *, wolf: int = 0, variable: int | str = 0, ax: Axes | None = None
) -> Axes:
    """One variable of one wolf at each iteration.

    Args:
        result: The result of a run with `history="full"`.
        wolf: The index of the wolf.
        variable: The index or the name of the variable.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> from wolfcore import GWO, plots, problems
        >>> problem = problems.get("rastrigin", dim=2)
        >>> result = GWO().minimize(problem, max_iter=20, seed=1, history="full")
        >>> ax = plots.trajectory(result, wolf=2, variable=1)
    """
    positions = _positions(result)
    names = list(result.params or ())
    if isinstance(variable, str) and names:
        if variable not in names:
            raise ValueError(unknown_name("variable", variable, names))
        variable = names.index(variable)
    for name, index, count in zip(
        ("wolf", "variable"), (wolf, variable), positions[0].shape, strict=True
    ):
        if not isinstance(index, int | np.integer) or not 0 <= index < count:
            raise ValueError(f"{name} must be an integer from 0 to {count - 1}, got {index!r}")
    column = int(variable)
    path = [pack[wolf, column] if wolf < len(pack) else np.nan for pack in positions]
    label = axes.literal(names[column]) if names else f"x[{column}]"
    return _over_iterations(ax, path, f"{label} of wolf {wolf}")


def mean_fitness(result: Result, *, ax: Axes | None = None) -> Axes:
    """The pack's mean value at each iteration, and the best value so far.

    Args:
        result: The result of a run that kept its history.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> from wolfcore import GWO, plots, problems
        >>> problem = problems.get("rastrigin", dim=2)
        >>> result = GWO().minimize(problem, max_iter=20, seed=1)
        >>> ax = plots.mean_fitness(result)
    """
    history = _history(result)
    curves = axes.drawable([history.mean, history.best])
    ax = axes.axes_or_new(ax)
    axes.fit_scale(ax, "y", curves)
    for index, curve in enumerate(curves):
        _over_iterations(ax, curve, "value", **axes.line_style(index))
    axes.legend(ax, ax.get_lines()[-2:], ["mean of the pack", "best so far"])
    axes.say_if_empty(ax, curves)
    return ax


def best_so_far(
    results: Mapping[str, Result], problem: str | Problem | None, error: bool, ax: Axes | None
) -> Axes:
    """`convergence`, for single runs."""
    if not results:
        raise ValueError("there are no results to draw")
    best_known = problem.best_known if isinstance(problem, Problem) else None
    if error and best_known is None:
        raise ValueError("error=True needs a Problem with a best known value, as `problem`")
    offset = best_known if error and best_known is not None else 0.0
    histories = [_history(result) for result in results.values()]
    curves = [axes.drawable(history.best - offset) for history in histories]
    ax = axes.axes_or_new(ax)
    axes.fit_scale(ax, "y", np.concatenate([*curves, *(one.get_ydata() for one in ax.get_lines())]))
    lines = []
    for history, curve in zip(histories, curves, strict=True):
        style = axes.line_style(len(ax.get_lines()))
        lines += ax.plot(history.nfev, curve, marker="o" if len(curve) == 1 else "", **style)
    ax.set(xlabel="evaluations", ylabel=f"best {axes.value_label(offset)}")
    if isinstance(problem, Problem):
        axes.title(ax, problem.name, problem.note)
    elif problem is not None:
        axes.title(ax, problem)
    axes.say_if_empty(ax, np.concatenate(curves))
    if any(results):
        axes.legend(ax, lines, [axes.literal(label) for label in results])
    return ax


def coefficient(result: Result, *, ax: Axes | None = None) -> Axes:
    """The coefficient `a` at each iteration, which AGWO lowers whenever the pack stalls.

    Args:
        result: The result of a run that kept its history.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> from wolfcore import GWO, plots, problems
        >>> problem = problems.get("rastrigin", dim=2)
        >>> result = GWO().minimize(problem, max_iter=20, seed=1)
        >>> ax = plots.coefficient(result)
    """
    values = _history(result).a
    if values is None:
        raise ValueError("this run's algorithm has no coefficient a; AGWO has one")
    return _over_iterations(ax, values, "coefficient a")


def _over_iterations(ax: Axes | None, values: ArrayLike, label: str, **style: Any) -> Axes:
    ax = axes.axes_or_new(ax)
    curve = np.asarray(values)
    ax.plot(np.arange(1, len(curve) + 1), curve, marker="o" if len(curve) == 1 else "", **style)
    ax.set(xlabel="iteration", ylabel=label)
    ax.locator_params(axis="x", integer=True)
    return ax


def _checked(result: object) -> Result:
    if not isinstance(result, Result):
        raise TypeError(f"this plot needs the Result of one run, not a {type(result).__name__}")
    return result


def _history(result: Result) -> History:
    result = _checked(result)
    if result.history is None or not len(result.history.nfev):
        raise ValueError("this plot needs a run with history=True")
    return result.history


def _positions(result: Result) -> Sequence[Floats]:
    result = _checked(result)
    positions = None if result.history is None else result.history.positions
    if positions is None or not len(positions):
        raise ValueError('this plot needs a run with history="full"')
    return positions


def _plane(fun: object, bounds: Any) -> Space:
    if isinstance(fun, Problem) and fun.dim != 2:
        raise ValueError(f"a landscape needs 2 variables, but {fun.name} has {fun.dim}")
    if bounds is None and not isinstance(fun, Problem):
        raise ValueError("bounds are needed unless fun is a problem")
    if not isinstance(fun, Problem):
        space = make_space(bounds)
    elif bounds is None or isinstance(bounds, Mapping):
        space = make_space(bounds, problem=fun)
    else:
        # A dispatch cannot be searched in other bounds than its own, but it can be viewed in them.
        space = replace(make_space(None, problem=fun), table=make_space(bounds).table)
    if space.blocks:
        raise ValueError("a landscape needs two numbers, and not a Permutation or Fractions")
    box = space.table[:, :2]
    if box.shape != (2, 2) or not np.isfinite(box).all() or (box[:, 0] >= box[:, 1]).any():
        raise ValueError(f"bounds must be two finite pairs with low < high, got {box.tolist()}")
    return space


def _value(returned: object) -> float:
    return objective_value(returned.value if isinstance(returned, Outcome) else returned)


def _grid_line(low: float, high: float, step: float, log: float) -> tuple[Floats, Floats]:
    """Places along a variable, and the value that it may take nearest to each."""
    places = (np.geomspace if log else np.linspace)(low, high, _GRID_POINTS)
    return places, low + step * np.round((places - low) / step) if step else places


def _draw_contours(ax: Axes, first: Floats, second: Floats, values: Floats) -> None:
    finite = values[np.isfinite(values)]
    axes.say_if_empty(ax, values)
    if not len(finite):
        return
    levels = np.unique(np.quantile(finite, np.linspace(0, 1, _LEVELS + 1)))
    # Matplotlib gets each value's place among the levels: with values of many sizes, its own
    # arithmetic leaves the lowest plateau blank and the colour bar in one shade.
    places = np.arange(len(levels))
    heights = np.where(np.isfinite(values), np.interp(values, levels, places), np.nan)
    edges = np.arange(len(levels) + 1) - 0.5
    colours = require("matplotlib", "study").colormaps["YlGnBu"]
    shades = colours(np.linspace(0, 0.7, len(levels)))
    bar = ax.figure.colorbar(ax.contourf(first, second, heights, edges, colors=shades), ax=ax)
    step = 2 if len(levels) > _LEVELS // 2 else 1
    bar.set_ticks(places[::step].tolist(), labels=_distinct_labels(levels[::step]))


def _distinct_labels(levels: Floats) -> list[str]:
    """Four digits, or as many more as tell the levels apart."""
    candidates = ([f"{level:.{digits}g}" for level in levels] for digits in range(4, 18))
    return next(labels for labels in candidates if len(set(labels)) == len(labels))
