"""Draws the benchmark's table."""

from collections.abc import Container
from pathlib import Path

import matplotlib.pyplot as plt


def draw(rows: dict[str, dict[str, float]], peers: Container[str], path: Path) -> None:
    """`rows` has each method's score by the row's label. Auto comes first in each."""
    figure, axes = plt.subplots(figsize=(8, 0.27 * len(rows) + 0.9), layout="constrained")
    for y, scores in enumerate(rows.values()):
        auto, *others = scores
        peer = max((scores[method] for method in others if method in peers), default=scores[auto])
        axes.plot([peer, scores[auto]], [y, y], color="0.75", zorder=1)
        for earlier in (method for method in others if method not in peers):
            axes.plot(scores[earlier], y, "|", color="0.4", label=f"Auto {earlier}")
        axes.plot(peer, y, "s", color="#e69f00", markersize=7, label="Best peer")
        axes.plot(scores[auto], y, "o", color="#0060a8", markersize=5.5, label="Auto")
    axes.set_yticks(range(len(rows)), rows, fontsize=9)
    axes.set(xlim=(0, 1.02), ylim=(len(rows) - 0.4, -0.6), xlabel="Score")
    axes.grid(axis="x", color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    handles = dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    figure.legend(handles.values(), handles, loc="outside upper right", ncols=3, frameon=False)
    figure.savefig(path, dpi=100)
