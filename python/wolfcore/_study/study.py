"""What `compare` returns: the results, and ways to write and draw them."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from wolfcore._study import figures, folder, tables
from wolfcore._study.results import Results
from wolfcore._support.extras import require
from wolfcore._support.files import write_atomically

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Study(Results):
    """Repeated runs of several algorithms on several problems.

    `wolfcore.compare` makes one and `wolfcore.load_study` reads a saved one. Every table is a
    new pandas DataFrame.

    A run is *successful* if it found a feasible point with a finite value. Means and the like
    are taken over the successful runs. Rank tests take all runs, in the order of the algorithms
    themselves: feasible first, then by violation, then by value, with NaN and failed runs last.
    """

    def export(self, path: str | os.PathLike[str], table: str | pd.DataFrame = "summary") -> None:
        """Write a table as CSV, Markdown or LaTeX, by the suffix `.csv`, `.md` or `.tex`.

        `table` is "runs", the name of one of the methods above, or any DataFrame.
        """
        write = tables.table_writer(path)
        frame = self._table(table) if isinstance(table, str) else table
        text = write(tables.Table.from_frame(frame))
        write_atomically(Path(path), text.encode(errors="backslashreplace"))

    def report(self, path: str | os.PathLike[str], *, reference: str | None = None) -> None:
        """Write one self-contained HTML page with settings, versions, tables, tests and plots."""
        require("matplotlib", "study")
        from wolfcore._study.report import render

        write_atomically(Path(path), render(self, reference).encode())

    def plot_convergence(
        self, problem: str | None = None, *, error: bool = False, ax: Axes | None = None
    ) -> Axes:
        """See `wolfcore.plots.convergence`."""
        return figures.convergence(self, problem, error=error, ax=ax)

    def plot_box(
        self, problem: str | None = None, *, error: bool = False, ax: Axes | None = None
    ) -> Axes:
        """See `wolfcore.plots.box`."""
        return figures.box(self, problem, error=error, ax=ax)

    def plot_mean_ranks(self, *, ax: Axes | None = None) -> Axes:
        """See `wolfcore.plots.mean_ranks`."""
        return figures.mean_ranks(self, ax=ax)


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read the study that `compare(..., out=path)` saved, finished or not."""
    settings = folder.read_settings(Path(path))
    return Study(settings, folder.read_records(Path(path), settings))
