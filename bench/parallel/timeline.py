"""Draws docs/images/workers-timeline.png from two real runs: python -m bench.parallel.timeline"""

from __future__ import annotations

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from bench.parallel.waiting import WORKERS, open_workers, timed_run

EVALUATIONS = 80


def main() -> None:
    figure, panels = plt.subplots(2, sharex=True, figsize=(7.2, 3.8), layout="constrained")
    with open_workers("threads") as workers:
        for axes, asynchronous in zip(panels, (False, True), strict=True):
            spans = timed_run(workers, asynchronous=asynchronous, max_evals=EVALUATIONS, seed=1)
            free_at = np.zeros(WORKERS)
            for began, ended in sorted(spans.tolist()):
                row = int(free_at.argmin())
                free_at[row] = ended
                axes.barh(row + 1, ended - began, left=began, color="#3b75af", edgecolor="white")
            title = f"{asynchronous=}: {EVALUATIONS} evaluations in {spans.max():.1f} s"
            axes.set_title(title, loc="left", fontsize=10)
            axes.set(ylabel="Worker", yticks=[1, WORKERS])
            axes.spines[["top", "right"]].set_visible(False)
    panels[1].set_xlabel("Seconds")
    figure.savefig(Path(__file__).parents[2] / "docs/images/workers-timeline.png", dpi=110)


if __name__ == "__main__":
    main()
