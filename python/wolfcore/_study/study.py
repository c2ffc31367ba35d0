"""What `compare` returns: the results, and ways to write and draw them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from wolfcore._study import ecdf, figures, folder
from wolfcore._study.export import write_file, write_table
from wolfcore._study.paper_table import PaperTable
from wolfcore._study.results import TABLES, Results
from wolfcore._support.checks import unknown_name
from wolfcore._support.extras import require
from wolfcore._support.files import path_text
from wolfcore._tables.writing import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

PAPER_TABLE = "paper_table"
EXPORTS = (*TABLES, "ecdf", PAPER_TABLE)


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
        error: bool | None = False,
        digits: int = 3,
        effect_size: bool = False,
        caption: str | None = None,
        label: str | None = None,
    ) -> PaperTable:
        """The table of a paper: mean ± standard deviation, marks, their totals and mean ranks.

        Args:
            reference: The label of the algorithm that is tested against each other one; by
                default the first. `+` beside another one means that the reference is better.
            alpha: The level of the two-sided rank-sum tests.
            holm: Apply Holm's correction for all the tests in the table.
            error: Subtract each problem's best known value. None does so where there is one.
            digits: The significant digits shown.
            effect_size: Show the `a12` of `rank_sum` beside each mark.
            caption: The caption in LaTeX, as plain text.
            label: The name for LaTeX's `\\ref`, such as "tab:results".

        Returns:
            A `PaperTable`, to print or to export.

        Examples:
            >>> import wolfcore
            >>> study = wolfcore.compare(["gwo", "de"], "sphere", 10, max_evals=3000, seed=1)
            >>> study.paper_table().to_frame()["mark"].tolist()
            ['', '+']
        """
        return PaperTable(
            self,
            reference,
            alpha=alpha,
            holm=holm,
            error=error,
            digits=digits,
            effect_size=effect_size,
            caption=caption,
            label=label,
        )

    def ecdf(
        self, problems: str | Sequence[str] | None = None, *, targets: ArrayLike | None = None
    ) -> pd.DataFrame:
        """The share of targets that each algorithm's runs have reached, over evaluations.

        Args:
            problems: Their labels. By default, all that have a best known value.
            targets: The errors to reach. By default, 51 from 1e2 down to 1e-8. A run's progress
                is kept at those and at 100 more points, so other targets may count a little late.

        Returns:
            A DataFrame with a row for each rise: `algorithm`, `evaluations` and `share`.

        Examples:
            >>> import wolfcore
            >>> study = wolfcore.compare("cmaes", "sphere", runs=3, max_evals=9000, seed=1)
            >>> round(float(study.ecdf()["share"].max()), 6)
            1.0
        """
        rows = [
            (label, int(count), share)
            for label, curve in ecdf.curves(self, problems, targets).items()
            for count, share in zip(*curve, strict=True)
        ]
        columns = ["algorithm", "evaluations", "share"]
        frame: pd.DataFrame = require("pandas", "study").DataFrame(rows, columns=columns)
        return frame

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

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        reference: str | None = None,
        holm: bool = False,
        error: bool | None = None,
        digits: int = 3,
    ) -> None:
        """Write one self-contained HTML page with settings, versions, tables, tests and plots.

        Args:
            path: The HTML file.
            reference: The label of the algorithm that is tested against the others. The default is
                the first.
            holm: Decide the tests with Holm's correction.
            error: As for `paper_table`. By default, errors are shown where the minimum is known.
            digits: As for `paper_table`.
        """
        require("matplotlib", "study")
        from wolfcore._study.report import render

        write_file(path, render(self, reference, holm, error, digits))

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

    def plot_ecdf(
        self,
        problems: str | Sequence[str] | None = None,
        *,
        targets: ArrayLike | None = None,
        ax: Axes | None = None,
    ) -> Axes:
        """Draws the share of targets reached over evaluations; see `wolfcore.plots.ecdf`.

        Args:
            problems: As for `ecdf`.
            targets: As for `ecdf`.
            ax: The axes to draw on. None makes a new figure.

        Returns:
            The Matplotlib axes.
        """
        return figures.share_of_targets(self, problems, targets=targets, ax=ax)

    def plot_critical_difference(self, *, alpha: float = 0.05, ax: Axes | None = None) -> Axes:
        """Draws which mean ranks differ; see `wolfcore.plots.critical_difference`.

        Args:
            alpha: The level of Nemenyi's test.
            ax: The axes to draw on. None makes a new figure.

        Returns:
            The Matplotlib axes.
        """
        return figures.critical_difference(self, alpha=alpha, ax=ax)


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
