"""Plots of the evaluations of a run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from wolfcore._log.evaluations import Evaluations
from wolfcore._log.findings import figures
from wolfcore._log.findings.figures import Figures
from wolfcore._support import axes, checks

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _checked(evaluations: object) -> Evaluations:
    if not isinstance(evaluations, Evaluations):
        raise TypeError(
            f"give result.evaluations or what load_log returns, not {checks.show(evaluations)}. "
            'A result has evaluations with log= or history="full"'
        )
    return evaluations


def _objective(plots: Figures, objective: int) -> int:
    count = len(plots.rows.maximize)
    if checks.whole("objective", objective, 0) >= count:
        raise ValueError(f"objective is {objective}, but the last one is {count - 1}")
    return int(objective)


def _variable(plots: Figures, name: str) -> str:
    if name not in plots.scales:
        raise ValueError(checks.unknown_name("variable", name, map(checks.printable, plots.scales)))
    return name


def progress(evaluations: Evaluations, *, objective: int = 0, ax: Axes | None = None) -> Axes:
    """The value of each evaluation, and the best feasible one so far.

    Args:
        evaluations: Those of a result or of a log.
        objective: Of several objectives, the one to draw.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> import wolfcore
        >>> result = wolfcore.minimize(sum, [(0, 1)] * 2, max_evals=30, seed=1)
        >>> ax = wolfcore.plots.progress(result.evaluations)
    """
    plots = Figures(_checked(evaluations)._rows)
    plots.progress(_objective(plots, objective), ax=(ax := axes.axes_or_new(ax)))
    return ax


def importance(evaluations: Evaluations, of: str | None = None, *, ax: Axes | None = None) -> Axes:
    """`Evaluations.importance` as bars. The title says if there are too few points to be sure.

    Args:
        evaluations: Those of a result or of a log.
        of: As for `Evaluations.importance`.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.
    """
    found = _checked(evaluations)._importance(of)
    figures.importance(found, ax=(ax := axes.axes_or_new(ax)))
    if found.caution and ax.axison:
        ax.set_title(axes.literal(found.caution, 70), fontsize="small")
    return ax


def value_against(
    evaluations: Evaluations, variable: str, *, objective: int = 0, ax: Axes | None = None
) -> Axes:
    """The value of each evaluation against one variable. Failures are marks at the upper edge.

    Args:
        evaluations: Those of a result or of a log.
        variable: Its name, such as `"x0"` if it was given none.
        objective: Of several objectives, the one to draw.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.
    """
    plots = Figures(_checked(evaluations)._rows)
    name, objective = _variable(plots, variable), _objective(plots, objective)
    plots.value_against(name, objective, ax=(ax := axes.axes_or_new(ax)))
    return ax


def parallel_coordinates(
    evaluations: Evaluations, variables: Sequence[str] | None = None, *, ax: Axes | None = None
) -> Axes:
    """A line for each of up to 300 points, through its variables and values. Good ones are dark.

    Args:
        evaluations: Those of a result or of a log.
        variables: Their names. By default, the first 40.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.
    """
    plots = Figures(_checked(evaluations)._rows)
    given = [variables] if isinstance(variables, str) else variables
    names = [_variable(plots, name) for name in given or list(plots.scales)[: figures.MOST_AXES]]
    plots.parallel_coordinates(names, ax=(ax := axes.axes_or_new(ax)))
    return ax


def failures(evaluations: Evaluations, *, ax: Axes | None = None) -> Axes:
    """The points that failed among the others, on the two variables that tell most about them.

    Args:
        evaluations: Those of a result or of a log.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.
    """
    Figures(_checked(evaluations)._rows).failures(ax=(ax := axes.axes_or_new(ax)))
    return ax
