"""Plots of evaluations. `wolfcore.plots` has their public forms."""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from wolfcore._log.findings import ranking
from wolfcore._log.findings.failures import Region, failure_regions
from wolfcore._log.findings.importance import Importance
from wolfcore._log.findings.scales import Scale, scale_of, scales_of
from wolfcore._log.rows import Rows
from wolfcore._support import axes
from wolfcore._support.checks import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 15
MOST_AXES = 40
_MOST_POINTS = 2000
_EARLY_ROWS = 100
_MOST_LINES = 200
_MOST_LABELS = 12
# More marks than this are drawn as pixels, which keeps a page small.
_MOST_VECTOR_MARKS = 200
# If the worst values are this many times as far from the best as most are, they are cut off.
_FAR_OUT = 10.0
_GREY = (0.7, 0.7, 0.7, 0.4)
_SLANTED: dict[str, Any] = {"rotation": 40, "ha": "right"}
_STYLES: dict[str, dict[str, Any]] = {
    "infeasible": {"color": "0.65", "marker": "."},
    "feasible": {"color": "C0", "marker": "."},
    "failed": {"color": "C3", "marker": "x", "mew": 0.8},
    "on the front": {"color": "C1", "marker": ".", "ms": 6, "zorder": 3},
    "best": {"color": "C1", "marker": "*", "ms": 13, "mec": "black", "mew": 0.6, "zorder": 4},
}


def _some(indices: NDArray[np.intp], most: int) -> NDArray[np.intp]:
    return indices[np.linspace(0, len(indices) - 1, min(len(indices), most)).astype(np.intp)]


def _short(name: object, width: int = 24) -> str:
    text = str(name)
    return axes.literal(text if len(text) <= width else f"{text[: width - 1]}…", 10 * width)


class Figures:
    """The plots of some rows, which share the work of ranking them."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.scales = scales_of(rows)
        self.order = ranking.best_first(rows)
        self.failed = ~ranking.has_value(rows)
        self.value_names = list(map(self._value_name, rows.value_names, rows.values.T))

    def _value_name(self, heading: str, values: Array) -> str:
        """That of an output with the same numbers, as a job file has for each objective."""
        for name, column in self.rows.info.items() if len(self.order) > 1 else ():
            if np.array_equal(column[self.order], values[self.order]):
                return name
        return heading

    @functools.cached_property
    def regions(self) -> list[Region]:
        return failure_regions(self.scales, self.failed)

    @functools.cached_property
    def groups(self) -> dict[str, NDArray[np.intp]]:
        """The rows to draw in each style."""
        rows = self.rows
        masks = {"infeasible": ~rows.feasible, "feasible": rows.feasible}
        masks = {name: mask & ~self.failed for name, mask in masks.items()} | {
            "failed": self.failed
        }
        # Early rows lie far apart, and so tell more than their number suggests.
        chances = np.maximum(
            _MOST_POINTS / max(len(rows), 1), _EARLY_ROWS / np.arange(1, len(rows) + 1)
        )
        drawn = np.random.default_rng(0).random(len(rows)) < chances
        drawn[_some(np.flatnonzero(self.failed), _EARLY_ROWS)] = True
        groups = {name: np.flatnonzero(mask & drawn) for name, mask in masks.items()}
        if len(rows.maximize) > 1:
            groups["on the front"] = _some(np.flatnonzero(ranking.on_front(rows)), _MOST_POINTS)
        else:
            groups["best"] = self.order[:1][rows.feasible[self.order[:1]]]
        return groups

    def _scatter(
        self, ax: Axes, x: Array, y: Array, legend: bool = True, failed_on_top: bool = True
    ) -> dict[str, Any]:
        """A row that failed has no value, and so may be a mark at the upper edge."""
        handles = {}
        total = sum(map(len, self.groups.values()))
        for name, rows in self.groups.items():
            style: dict[str, Any] = {"ms": 6 if total <= _MOST_VECTOR_MARKS else 3} | _STYLES[name]
            heights = y[rows]
            if name == "failed" and failed_on_top:
                heights = np.full(len(rows), 0.98)
                style["transform"] = ax.get_xaxis_transform()
            if np.isfinite(x[rows]).any():
                label = "evaluated" if name == "feasible" and not self.rows.constraints else name
                many = len(rows) > _MOST_VECTOR_MARKS
                (handles[label],) = ax.plot(x[rows], heights, ls="none", rasterized=many, **style)
        if legend and handles:
            axes.legend(ax, list(handles.values()), list(handles))
        return handles

    def _value_axis(self, ax: Axes, axis: Literal["x", "y"], objective: int) -> Array:
        values = axes.drawable(np.where(self.failed, np.nan, self.rows.values[:, objective]))
        shown = values[np.concatenate(list(self.groups.values()))]
        shown = shown[np.isfinite(shown)]
        label = _short(self.value_names[objective], 40)
        # One value near 0 is no reason for a logarithmic scale.
        if len(shown) and shown.min() > 0 and np.quantile(shown, 0.25) * _FAR_OUT < shown.max():
            axes.fit_scale(ax, axis, shown)
        if len(shown) and getattr(ax, f"get_{axis}scale")() == "linear":
            label += self._cut_off_worst(ax, axis, values, objective)
        getattr(ax, f"set_{axis}label")(label)
        return values

    def _cut_off_worst(self, ax: Axes, axis: str, values: Array, objective: int) -> str:
        """Penalties of 1e10 would squeeze all other values into one line."""
        sign = -1 if self.rows.maximize[objective] else 1
        costs = sign * values[np.isfinite(values)]
        best, usual = costs.min(), np.quantile(costs[:_EARLY_ROWS], 0.75)
        for name in ("best", "on the front"):
            usual = np.nanmax(sign * values[self.groups.get(name, [])], initial=usual)
        if usual == best or costs.max() - best <= _FAR_OUT * (usual - best):
            return ""
        ends = best - (usual - best) / 10, best + 2 * (usual - best)
        getattr(ax, f"set_{axis}lim")(sorted(sign * end for end in ends))
        return " (the worst are cut off)"

    def _variable_axis(self, ax: Axes, axis: Literal["x", "y"], name: str) -> Array:
        scale = self.scales[name]
        getattr(ax, f"set_{axis}label")(_short(name, 40))
        if not scale.labels:
            if scale.log:
                getattr(ax, f"set_{axis}scale")("log")
            elif not np.any(np.nan_to_num(scale.numbers) % 1):
                ax.locator_params(axis=axis, integer=True, nbins=5, min_n_ticks=1)
            return axes.drawable(scale.numbers)
        labels = [_short(one, 16) for one in scale.labels[: _MOST_LABELS + 1]]
        labels = labels if len(labels) <= _MOST_LABELS else []
        slanted = axis == "x" and sum(map(len, labels)) > 24
        getattr(ax, f"set_{axis}ticks")(range(len(labels)), labels, **(_SLANTED if slanted else {}))
        getattr(ax, f"set_{axis}lim")(-0.5, len(scale.labels) - 0.5)
        jitter = np.random.default_rng(ord(axis)).uniform(-0.15, 0.15, len(self.rows))
        return scale.numbers + jitter

    def progress(self, objective: int, *, ax: Axes) -> None:
        values = self._value_axis(ax, "y", objective)
        counts = np.arange(1.0, len(values) + 1)
        handles = self._scatter(ax, counts, values, legend=False)
        better = np.fmax if self.rows.maximize[objective] else np.fmin
        best = better.accumulate(np.where(self.rows.feasible, values, np.nan))
        if np.isfinite(best).any():
            steps = np.flatnonzero((np.diff(best, prepend=np.nan) != 0) & np.isfinite(best))
            steps = np.append(_some(steps, _MOST_POINTS), len(best) - 1)
            (handles["best so far"],) = ax.step(counts[steps], best[steps], "k", where="post", lw=1)
        ax.set_xlabel("evaluation")
        ax.locator_params(axis="x", integer=True, nbins=6)
        axes.say_if_empty(ax, values)
        if handles:
            axes.legend(ax, list(handles.values()), list(handles))

    def value_against(self, name: str, objective: int, legend: bool = True, *, ax: Axes) -> None:
        values = self._value_axis(ax, "y", objective)
        self._scatter(ax, self._variable_axis(ax, "x", name), values, legend)
        axes.say_if_empty(ax, values)

    def failures(self, *, ax: Axes) -> None:
        """On the two variables that tell most about them, or on the only one."""
        varied = [name for name, scale in self.scales.items() if scale.varies]
        names = list(dict.fromkeys([*(region.variable for region in self.regions), *varied]))
        if len(names) < 2:
            self.value_against([*names, *self.scales][0], 0, ax=ax)
        else:
            x, y = self._variable_axis(ax, "x", names[0]), self._variable_axis(ax, "y", names[1])
            self._scatter(ax, x, y, failed_on_top=False)

    def front(self, *, ax: Axes) -> None:
        if len(self.rows.maximize) > 2:
            self._parallel({}, self.groups["on the front"], ax)
            return
        x, y = self._value_axis(ax, "x", 0), self._value_axis(ax, "y", 1)
        self._scatter(ax, x, y)
        axes.say_if_empty(ax, x)

    def parallel_coordinates(self, names: Sequence[str], *, ax: Axes) -> None:
        # Rows from all ranks, and the first ones, which span the ranges.
        early = np.flatnonzero(self.order < _EARLY_ROWS)
        places = np.union1d(_some(np.arange(len(self.order)), _MOST_LINES), early)
        self._parallel({name: self.scales[name] for name in names}, self.order[places], ax)

    def _parallel(self, scales: dict[str, Scale], drawn: NDArray[np.intp], ax: Axes) -> None:
        """`drawn` has the best row first, if there are variables."""
        from matplotlib import colormaps
        from matplotlib.collections import LineCollection

        named = [(name, scale, scale.unit(drawn)) for name, scale in scales.items()]
        for name, values in zip(self.value_names, self.rows.values[drawn].T, strict=True):
            named.append((name, scale := scale_of(values), scale.unit()))
        heights = np.column_stack([unit for _, _, unit in named])
        lines = np.dstack(np.broadcast_arrays(np.arange(len(named)), heights))
        feasible = self.rows.feasible[drawn]
        colours = np.tile(_GREY, (len(drawn), 1))
        shades = np.linspace(0, 1 if scales else 0, feasible.sum())
        colours[feasible] = colormaps["viridis"](shades, alpha=0.55)
        ax.add_collection(LineCollection(list(lines[::-1]), colors=colours[::-1], linewidths=0.7))
        if scales and len(drawn):
            ax.plot(heights[0], color="C1", linewidth=2.2)
        crowded = len(named) > _MOST_LABELS
        for k, (_, scale, _) in enumerate(named):
            ax.plot([k, k], [0, 1], color="0.3", linewidth=0.8)
            _label_axis(ax, k, scale, crowded)
        labels = [_short(name, 16) + " (log)" * scale.log for name, scale, _ in named]
        slanted = crowded or sum(map(len, labels)) > 60
        ax.set_xticks(range(len(named)), labels, **(_SLANTED if slanted else {}))
        ax.set(xlim=(-0.4, len(named) - 0.6), ylim=(-0.18, 1.18) if crowded else (-0.1, 1.1))
        ax.set_yticks([])
        ax.tick_params(length=0)
        ax.spines[:].set_visible(False)
        axes.say_if_empty(ax, heights)


def _label_axis(ax: Axes, place: int, scale: Scale, crowded: bool) -> None:
    style: dict[str, Any] = {"size": "x-small", "ha": "center", "in_layout": False}
    if not scale.labels:
        style["rotation"] = 90 if crowded else 0
        ax.text(place, -0.02, f"{scale.low:.3g}", va="top", **style)
        ax.text(place, 1.02, f"{scale.high:.3g}", va="bottom", **style)
    elif len(scale.labels) <= _MOST_LABELS:
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
        for k, label in enumerate(scale.labels):
            height = k / scale.high if scale.varies else 0.5
            ax.text(place, height, _short(label, 12), va="center", bbox=box, **style)


def importance(found: Importance, *, ax: Axes) -> None:
    names, shares = list(map(_short, found.shares)), list(found.shares.values())
    if np.isnan(shares).any():
        ax.set_axis_off()
        text = textwrap.fill(found.caution, 50)
        ax.text(0.5, 0.5, text, ha="center", va="center", transform=ax.transAxes)
        return
    if len(names) > MOST_BARS:
        names[MOST_BARS - 1 :] = [f"{len(names) - MOST_BARS + 1} others"]
        shares[MOST_BARS - 1 :] = [sum(shares[MOST_BARS - 1 :])]
    bars = ax.barh(range(len(names)), [100 * share for share in shares], 0.6)
    ax.bar_label(bars, [f"{share:.0%}" if share >= 0.005 else "<1%" for share in shares], padding=3)
    axes.name_rows(ax, names)
    ax.set(xlabel="share of the variation (%)", xlim=(0, 115 * max(*shares, 0.01)))
