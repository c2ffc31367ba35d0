"""Plots that compare algorithms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from wolfcore._model.problem import Problem
from wolfcore._run.result import Result
from wolfcore._study import figures
from wolfcore._study.study import Study
from wolfcore._support.checks import show
from wolfcore.plots._runs import best_so_far

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


def convergence(
    study: Study | Result | Sequence[Result] | Mapping[str, Result],
    problem: str | Problem | None = None,
    *,
    error: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The best value so far against evaluations.

    Of a study, each algorithm's median and quartiles are drawn. Only successful runs count, and
    the legend says how many if others were left out. A run that stopped early keeps its last value.

    Args:
        study: A study, the result of one run, a list of results, or a dict of label to result.
        problem: Of a study, a problem's label; not needed if it has one problem. For results, a
            title or the `Problem`.
        error: Subtract the problem's best known value.
        ax: The axes to draw on.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "sphere", runs=3, max_evals=300, seed=1)
        >>> ax = wolfcore.plots.convergence(study, error=True)
    """
    if isinstance(study, Study):
        label = problem.name if isinstance(problem, Problem) else problem
        return figures.convergence(study, label, error=error, ax=ax)
    if isinstance(study, Mapping):
        results = {str(label): result for label, result in study.items()}
    elif isinstance(study, list | tuple):
        results = {f"run {index}": result for index, result in enumerate(study)}
    elif isinstance(study, Result):
        results = {"": study}
    else:
        raise TypeError(f"convergence draws a Study or Results, got {show(study)}")
    return best_so_far(results, problem, error, ax)


def box(
    study: Study, problem: str | None = None, *, error: bool = False, ax: Axes | None = None
) -> Axes:
    """Each algorithm's final values: quartiles, median, and whiskers to the best and the worst.

    Only successful runs are drawn.

    Args:
        study: A study.
        problem: A problem's label. It is not needed if the study has one problem.
        error: Subtract the problem's best known value.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "sphere", runs=3, max_evals=300, seed=1)
        >>> ax = wolfcore.plots.box(study)
    """
    return figures.box(_checked(study), problem, error=error, ax=ax)


def mean_ranks(study: Study, *, ax: Axes | None = None) -> Axes:
    """Friedman's mean ranks as bars, the best algorithm on top.

    Args:
        study: A study.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "sphere", runs=3, max_evals=300, seed=1)
        >>> ax = wolfcore.plots.mean_ranks(study)
    """
    return figures.mean_ranks(_checked(study), ax=ax)


def ecdf(
    study: Study,
    problems: str | Sequence[str] | None = None,
    *,
    targets: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The share of targets that each algorithm's runs have reached, over evaluations.

    Args:
        study: A study.
        problems: Their labels. By default, all that have a best known value.
        targets: The errors to reach. By default, 51 from 1e2 down to 1e-8.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "sphere", runs=3, max_evals=3000, seed=1)
        >>> ax = wolfcore.plots.ecdf(study)
    """
    return figures.share_of_targets(_checked(study), problems, targets=targets, ax=ax)


def critical_difference(study: Study, *, alpha: float = 0.05, ax: Axes | None = None) -> Axes:
    """Mean ranks on an axis, with bars that join those that Nemenyi's test cannot tell apart.

    Args:
        study: A study of at least two algorithms.
        alpha: The level, for all pairs of algorithms together.
        ax: The axes to draw on. None makes a new figure.

    Returns:
        The Matplotlib axes.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "igbo2023", runs=3, max_evals=300, seed=1)
        >>> ax = wolfcore.plots.critical_difference(study)
    """
    return figures.critical_difference(_checked(study), alpha=alpha, ax=ax)


def _checked(study: object) -> Study:
    if not isinstance(study, Study):
        raise TypeError(f"this plot needs the Study of a comparison, not a {type(study).__name__}")
    return study
