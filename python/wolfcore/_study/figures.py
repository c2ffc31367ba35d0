"""Plots of a study. `wolfcore.plots` has their public forms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore._study import ecdf
from wolfcore._study.record import Floats, ProblemInfo, Record
from wolfcore._study.results import Results
from wolfcore._support import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


ECDF_HEIGHT = 5.0

_GRID_POINTS = 200
# The diagram of critical differences, in rows of text and in shares of the axis of ranks.
_BAR_SPACING = 0.45
_NAME_MARGIN = 0.1


def convergence(
    study: Results, problem: str | None = None, *, error: bool = False, ax: Axes | None = None
) -> Axes:
    info, offset, value_label = _choose(study, problem, error)
    runs = study._records[info.label]
    spreads = [_spread(_successful(records), offset) for records in runs.values()]
    values = np.concatenate([quartiles.ravel() for _, quartiles in spreads])
    ax = axes.axes_or_new(ax)
    axes.fit_scale(ax, "y", values)
    lines = []
    # Many bands on top of each other would hide the lines.
    shade = min(0.2, 1 / len(runs))
    for index, (nfev, (lower, median, upper)) in enumerate(spreads):
        marker = "o" if len(nfev) == 1 else ""
        lines += ax.plot(nfev, median, marker=marker, **axes.line_style(index))
        ax.fill_between(nfev, lower, upper, color=axes.colour(index), alpha=shade, linewidth=0)
    ax.set(xlabel="evaluations", ylabel=f"{value_label} (median, quartiles)")
    ax.locator_params(axis="x", nbins=6)
    axes.title(ax, info.label, info.note)
    axes.say_if_empty(ax, values)
    axes.legend(ax, lines, [_counted(label, records) for label, records in runs.items()])
    return ax


def box(
    study: Results, problem: str | None = None, *, error: bool = False, ax: Axes | None = None
) -> Axes:
    info, offset, value_label = _choose(study, problem, error)
    runs = study._records[info.label]
    samples = [
        axes.drawable([record.fun - offset for record in _successful(records)])
        for records in runs.values()
    ]
    ax = axes.axes_or_new(ax)
    axes.fit_scale(ax, "x", np.concatenate(samples))
    for row, sample in enumerate(samples):
        if len(sample):
            best, lower, median, upper, worst = np.quantile(sample, (0, 0.25, 0.5, 0.75, 1))
            colour = axes.colour(row)
            ax.plot([best, worst], [row, row], color=colour, marker="|", linewidth=1)
            ax.fill_between([lower, upper], row - 0.25, row + 0.25, color=colour, alpha=0.35)
            ax.plot([median, median], [row - 0.25, row + 0.25], color=colour, linewidth=2.5)
    axes.name_rows(ax, [_counted(label, records) for label, records in runs.items()])
    ax.set_xlabel(f"final {value_label}")
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=5)
    axes.title(ax, info.label, info.note)
    axes.say_if_empty(ax, np.concatenate(samples))
    return ax


def mean_ranks(study: Results, *, ax: Axes | None = None) -> Axes:
    table = study.mean_ranks()
    labels, ranks = table["algorithm"].tolist(), table["mean_rank"].to_numpy()
    ax = axes.axes_or_new(ax)
    colours = [axes.colour(study.algorithms.index(label)) for label in labels]
    ax.bar_label(ax.barh(range(len(labels)), ranks, 0.6, color=colours), fmt="%.2f", padding=3)
    axes.name_rows(ax, [axes.literal(label) for label in labels])
    ax.set(xlabel="mean rank (1 is best)", xlim=(0, 1.12 * len(labels)))
    ax.locator_params(axis="x", integer=True)
    axes.say_if_empty(ax, ranks)
    return ax


def share_of_targets(
    study: Results,
    problems: str | Sequence[str] | None = None,
    *,
    targets: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    curves, labels = ecdf.curves(study, problems, targets), ecdf.chosen(study, problems)
    end = max(r.nfev for one in labels for runs in study._records[one].values() for r in runs)
    ax = axes.axes_or_new(ax)
    lines = []
    for index, (nfev, shares) in enumerate(curves.values()):
        steps = np.append(nfev, max(end, 1)), np.append(shares, shares.max(initial=0))
        lines += ax.plot(*steps, drawstyle="steps-post", **axes.line_style(index))
    ax.set(xscale="log", xlabel="evaluations", ylabel="share of targets reached")
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.02))
    counted = f"{len(labels)} of {len(study.problems)} problems"
    axes.title(ax, labels[0] if len(labels) == 1 else counted)
    axes.legend(ax, lines, [axes.literal(label) for label in curves])
    return ax


def critical_difference(study: Results, *, alpha: float = 0.05, ax: Axes | None = None) -> Axes:
    difference, table = study.critical_difference(alpha), study.mean_ranks()
    if np.isnan(difference):
        raise ValueError("this diagram needs two algorithms, and a problem that all have run")
    labels, ranks = table["algorithm"].tolist(), table["mean_rank"].to_numpy()
    groups, count = _alike(ranks, difference), len(labels)
    ax = axes.axes_or_new(ax)
    for row, group in enumerate(groups, start=1):
        ax.plot(group, [row * _BAR_SPACING] * 2, color="black", linewidth=3, zorder=3)
    top, margin = len(groups) * _BAR_SPACING + 1, _NAME_MARGIN * (count - 1)
    for place, (label, rank) in enumerate(zip(labels, ranks, strict=True)):
        left = place < count / 2
        edge, row = (1 - margin, place) if left else (count + margin, count - 1 - place)
        colour = axes.colour(study.algorithms.index(label))
        ax.plot([rank, rank, edge], [0, top + row, top + row], color=colour, linewidth=1.2)
        end, near, far = (edge, top + row), *(("right", "left") if left else ("left", "right"))
        beside: Any = {
            "xytext": (-4 if left else 4, 0),
            "textcoords": "offset points",
            "va": "center",
        }
        ax.annotate(axes.literal(label), end, ha=near, annotation_clip=False, **beside)
        ax.text(*end, f"{rank:.2f}", ha=far, va="bottom", fontsize="x-small")
    ax.set(xlim=(1 - margin, count + margin), ylim=(top + count / 2, 0), yticks=[])
    ax.set_xticks(range(1, count + 1))
    ax.xaxis.tick_top()
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    ax.spines["top"].set_bounds(1, count)
    note = f"A bar joins ranks closer than {difference:.2f} (Nemenyi's test at level {alpha:g})."
    axes.title(ax, "Mean rank (1 is best)", note)
    return ax


def height_of_ranks(study: Results) -> float:
    """In inches, for either plot of mean ranks."""
    return 1.6 + 0.2 * len(study.algorithms)


def _alike(ranks: Floats, difference: float) -> list[tuple[float, float]]:
    """The ends of the longest stretches of sorted ranks in which no two differ significantly."""
    ends = np.searchsorted(ranks, ranks + difference) - 1
    return [
        (ranks[first], ranks[last])
        for first, last in enumerate(ends)
        if last > first and (first == 0 or last > ends[first - 1])
    ]


def _choose(study: Results, problem: str | None, error: bool) -> tuple[ProblemInfo, float, str]:
    info = study._problem(problem)
    if not error:
        return info, 0.0, "value"
    best_known = study._best_known(info.label)
    return info, best_known, axes.value_label(best_known)


def _successful(records: Sequence[Record]) -> list[Record]:
    return [record for record in records if record.success]


def _counted(label: str, records: Sequence[Record]) -> str:
    drawn = len(_successful(records))
    count = f"\n({drawn} of {len(records)} runs)" if drawn < len(records) or not drawn else ""
    return axes.literal(label) + count


def _spread(records: Sequence[Record], offset: float) -> tuple[Floats, Floats]:
    """Evaluation counts, and the three quartiles of the runs' best values at each."""
    if not records:
        return np.empty(0), np.empty((3, 0))
    grid = np.unique(np.concatenate([record.curve_nfev for record in records]))
    if len(grid) > _GRID_POINTS:
        grid = np.linspace(grid[0], grid[-1], _GRID_POINTS)
    curves = np.empty((len(records), len(grid)))
    for curve, record in zip(curves, records, strict=True):
        best = np.concatenate([[np.inf], record.curve_best - offset])
        curve[:] = best[np.searchsorted(record.curve_nfev, grid, side="right")]
    # Sorting puts a run without a finite value last, so it spoils only quartiles that reach it.
    ordered = axes.drawable(np.sort(curves, axis=0))
    places = np.array([0.25, 0.5, 0.75]) * (len(records) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    return grid, below + (above - below) * (places % 1)[:, np.newaxis]
