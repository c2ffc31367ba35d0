"""Plots of studies, runs, fronts and designs.

Each function draws on the Matplotlib axes given as `ax`, or on a new figure, and returns the
axes. None shows or saves a figure, or changes Matplotlib's settings.
"""

from wolfcore.plots._designs import bands, group_index, step_response
from wolfcore.plots._evaluations import (
    failures,
    importance,
    parallel_coordinates,
    progress,
    value_against,
)
from wolfcore.plots._fits import fit
from wolfcore.plots._fronts import front
from wolfcore.plots._runs import coefficient, landscape, mean_fitness, trajectory
from wolfcore.plots._studies import box, convergence, critical_difference, ecdf, mean_ranks

__all__ = [
    "bands",
    "box",
    "coefficient",
    "convergence",
    "critical_difference",
    "ecdf",
    "failures",
    "fit",
    "front",
    "group_index",
    "importance",
    "landscape",
    "mean_fitness",
    "mean_ranks",
    "parallel_coordinates",
    "progress",
    "step_response",
    "trajectory",
    "value_against",
]
