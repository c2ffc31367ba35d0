"""What `compare` returns: the results, and ways to write and draw them."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from wolfcore._study import figures, folder
from wolfcore._study.export import write_file, write_table
from wolfcore._study.paper_table import PaperTable
from wolfcore._study.results import TABLES, Results
from wolfcore._study.tables import Table
from wolfcore._support.checks import unknown_name
from wolfcore._support.extras import require
from wolfcore._support.files import path_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

PAPER_TABLE = "paper_table"
EXPORTS = (*TABLES, PAPER_TABLE)


class Study(Results):
    """Repeated runs of several algorithms on several problems.

    `wolfcore.compare` makes one and `wolfcore.load_study` reads a saved one. Every table is a
    new pandas DataFrame.

    A run is *successful* if it found a feasible point with a finite value. Means and the like
    are taken over the successful runs. Rank tests take all runs, in the order of the algorithms
    themselves: feasible first, then by violation, then by value, with NaN and failed runs last.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "sphere", runs=3, max_evals=300, seed=1)
        >>> study.summary()["runs"].tolist()
        [3, 3]
    """

    def paper_table(
        self,
        reference: str | None = None,
        *,
        alpha: float = 0.05,
        holm: bool = False,
        error: bool = False,
        digits: int = 3,
    ) -> PaperTable:
        """The table of a paper: mean ± standard deviation, marks, their totals and mean ranks.

        Args:
            reference: The label of the algorithm that is tested against each other one; by
                default the first. `+` beside another one means that the reference is better.
            alpha: The level of the two-sided rank-sum tests.
            holm: Apply Holm's correction for all the tests in the table.
            error: Subtract each problem's best known value.
            digits: The significant digits shown.

        Returns:
            A `PaperTable`, to print or to export.

        Examples:
            >>> import wolfcore
            >>> study = wolfcore.compare(["gwo", "de"], "sphere", 10, max_evals=3000, seed=1)
            >>> study.paper_table().to_frame()["mark"].tolist()
            ['', '+']
        """
        return PaperTable(self, reference, alpha=alpha, holm=holm, error=error, digits=digits)

    def export(
        self, path: str | os.PathLike[str], table: str | pd.DataFrame | PaperTable = "summary"
    ) -> None:
        """Writes a table as CSV, Markdown, LaTeX or a workbook.

        Args:
            path: A file that ends in `.csv`, `.md`, `.tex` or `.xlsx`.
            table: "runs", the name of a method that gives a table, a `PaperTable`, or any
                DataFrame.
        """
        if isinstance(table, str):
            if table not in EXPORTS:
                raise ValueError(unknown_name("table", table, EXPORTS))
            table = self.paper_table() if table == PAPER_TABLE else self._table(table)
        if isinstance(table, PaperTable):
            table.export(path)
        else:
            write_table(path, Table.from_frame(table))

    def report(self, path: str | os.PathLike[str], *, reference: str | None = None) -> None:
        """Write one self-contained HTML page with settings, versions, tables, tests and plots.

        Args:
            path: The HTML file.
            reference: The label of the algorithm that is tested against the others. The default is
                the first.
        """
        require("matplotlib", "study")
        from wolfcore._study.report import render

        write_file(path, render(self, reference))

    def plot_convergence(
        self, problem: str | None = None, *, error: bool = False, ax: Axes | None = None
    ) -> Axes:
        """Draws the best value so far against evaluations; see `wolfcore.plots.convergence`.

        Args:
            problem: A problem's label. It is not needed if the study has one problem.
            error: Subtract the problem's best known value.
            ax: The axes to draw on. None makes a new figure.

        Returns:
            The Matplotlib axes.
        """
        return figures.convergence(self, problem, error=error, ax=ax)

    def plot_box(
        self, problem: str | None = None, *, error: bool = False, ax: Axes | None = None
    ) -> Axes:
        """Draws each algorithm's final values; see `wolfcore.plots.box`.

        Args:
            problem: A problem's label. It is not needed if the study has one problem.
            error: Subtract the problem's best known value.
            ax: The axes to draw on. None makes a new figure.

        Returns:
            The Matplotlib axes.
        """
        return figures.box(self, problem, error=error, ax=ax)

    def plot_mean_ranks(self, *, ax: Axes | None = None) -> Axes:
        """Draws Friedman's mean ranks; see `wolfcore.plots.mean_ranks`.

        Args:
            ax: The axes to draw on. None makes a new figure.

        Returns:
            The Matplotlib axes.
        """
        return figures.mean_ranks(self, ax=ax)


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read the study that `compare(..., out=path)` saved, finished or not.

    Args:
        path: The study's folder.

    Returns:
        A `Study` of the runs that have ended.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare("gwo", "sphere", runs=3, max_evals=300, seed=1, out="runs")
        >>> wolfcore.load_study("runs").complete
        True
    """
    place = Path(path_text("path", path))
    settings = folder.read_settings(place)
    return Study(settings, folder.read_records(place, settings))
