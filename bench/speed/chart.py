"""Draws the speed-ups over pygmo: python -m bench.speed.chart OUT.svg ROWS.json"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from matplotlib import rcParams
from matplotlib.figure import Figure


def charted(row: dict[str, Any]) -> bool:
    """The rows of least and greatest gain are only the ends of another row's range."""
    return "pygmo" in row["baseline"] and "gain" not in row["work"]


def speedup(row: dict[str, Any]) -> float:
    return float(row["baseline_seconds"] / row["seconds"])


def main() -> None:
    out, source = sys.argv[1:]
    run = json.loads(Path(source).read_text())
    rows = sorted(filter(charted, run["rows"]), key=speedup)
    labels = [f"{row['work'].partition(',')[0]} beside {row['baseline']}" for row in rows]
    rcParams["svg.fonttype"] = "none"
    figure = Figure(figsize=(8, 2.8), layout="constrained")
    axes = figure.subplots()
    axes.bar_label(axes.barh(labels, [speedup(row) for row in rows]), fmt=" %.1f")
    axes.margins(x=0.1)
    axes.set_xlabel(f"Times pygmo's speed, on one thread and the {run['path']} path")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(out, metadata={"Date": None})


if __name__ == "__main__":
    main()
