"""The table in which papers compare algorithms."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from wolfcore._study import export, statistics, tables
from wolfcore._study.results import Results, whole_frame
from wolfcore._study.tables import MINUS, Table
from wolfcore._study.workbook import to_workbook
from wolfcore._support.checks import whole
from wolfcore._support.files import PathLike

if TYPE_CHECKING:
    import pandas as pd

_MARKS = {"win": "+", "tie": "=", "loss": "-"}
_MOST_DIGITS = 17
_ALGORITHMS_ON_A_PAGE = 3
_ALGORITHMS_IN_A_TERMINAL = 4
_ROWS_ON_A_PAGE = 40


class _Cell(NamedTuple):
    problem: str
    algorithm: str
    mean: float
    std: float
    runs: int
    feasible_runs: int
    best: bool
    p: float
    mark: str


class PaperTable:
    """Mean ± standard deviation, the best in bold, marks with their totals, and mean ranks.

    `Study.paper_table` makes one. Print it, show it in a notebook, or `export` it. Every form
    states the test, its correction and the treatment of ties.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "sphere", runs=3, max_evals=300, seed=1)
        >>> table = study.paper_table("GWO")
        >>> table.export("table.tex")
        >>> table.to_frame()["algorithm"].tolist()
        ['GWO', 'DE']
    """

    def __init__(
        self,
        results: Results,
        reference: str | None = None,
        *,
        alpha: float = 0.05,
        holm: bool = False,
        error: bool = False,
        digits: int = 3,
    ) -> None:
        self._digits = whole("digits", digits)
        if self._digits > _MOST_DIGITS:
            raise ValueError(f"digits must be at most {_MOST_DIGITS}, got {digits}")
        self._reference = results._split(reference)[0]
        self._algorithms = results.algorithms
        self._rows = _rows(results, self._reference, alpha, holm, error)
        ranks = results.mean_ranks()
        self._mean_ranks = dict(zip(ranks["algorithm"], ranks["mean_rank"], strict=True))
        self._notes = _notes(results, self._rows, self._reference, alpha, holm, error)

    def to_frame(self) -> pd.DataFrame:
        """Gives the numbers behind the table, with every digit.

        Returns:
            A DataFrame with one row per problem and algorithm. `p` is the value that decided the
            `mark`, so it is corrected if `holm` was set.
        """
        return whole_frame([cell for row in self._rows for cell in row], _Cell._fields)

    def to_latex(self, columns: int = _ALGORITHMS_ON_A_PAGE) -> str:
        """Gives the table as LaTeX that needs no package.

        Args:
            columns: The most algorithms in one `table` environment.

        Returns:
            One or more `table` environments.
        """
        parts = _split(self._table(MINUS, "±"), whole("columns", columns), _ROWS_ON_A_PAGE)
        notes = [self._notes, *[["Continued."]] * (len(parts) - 1)]
        return "\n".join(map(_latex_float, parts, notes))

    def to_markdown(self) -> str:
        """Gives the table as Markdown.

        Returns:
            One table, with its notes below it.
        """
        return tables.to_markdown(self._table(MINUS))

    def export(self, path: PathLike) -> None:
        """Writes the table to a file.

        Args:
            path: `.tex` for LaTeX, `.md` for Markdown, `.xlsx` for a workbook, or `.csv` for the
                numbers.
        """
        numbers = Table.from_frame(self.to_frame())
        suffix = export.format_of(path)
        if suffix == ".tex":
            export.write_file(path, self.to_latex())
        elif suffix == ".xlsx":
            export.write_file(path, to_workbook({"Table": self._table("-"), "Numbers": numbers}))
        else:
            export.write_table(path, numbers if suffix == ".csv" else self._table(MINUS))

    def __repr__(self) -> str:
        table = self._table("-")
        *parts, last = _split(table, _ALGORITHMS_IN_A_TERMINAL, len(table.rows))
        notes = [note.replace(MINUS, "-").replace("Bold", "A star", 1) for note in self._notes]
        return "\n".join(map(tables.to_text, [*parts, last._replace(notes=notes)])).rstrip("\n")

    def _repr_html_(self) -> str:
        return tables.to_html(self._table(MINUS))

    def _table(self, minus: str, plus_minus: str = " ± ") -> Table:
        def text(cell: _Cell) -> str:
            values = [value for value in (cell.mean, cell.std) if not math.isnan(value)]
            numbers = plus_minus.join(f"{value:.{self._digits - 1}e}" for value in values)
            count = f"({cell.feasible_runs}/{cell.runs})"
            complete = 0 < cell.feasible_runs == cell.runs
            words = [numbers, "" if complete else count, cell.mark]
            return " ".join(filter(None, words)).replace("-", minus)

        def total(column: Sequence[_Cell]) -> str:
            marks = Counter(cell.mark for cell in column)
            counts = "/".join(str(marks[mark]) for mark in _MARKS.values())
            return "" if column[0].algorithm == self._reference else counts

        rows: list[list[object]] = [[row[0].problem, *map(text, row)] for row in self._rows]
        bold = {
            (index, place)
            for index, row in enumerate(self._rows)
            for place, cell in enumerate(row, start=1)
            if cell.best
        }
        if len(self._algorithms) > 1:
            ranks = [self._mean_ranks[label] for label in self._algorithms]
            rows.append([f"+/=/{minus}", *map(total, zip(*self._rows, strict=True))])
            bold |= {(len(rows), place) for place, r in enumerate(ranks, 1) if r == min(ranks)}
            rows.append(["Mean rank", *(None if math.isnan(r) else f"{r:.2f}" for r in ranks)])
        columns = ["Problem", *self._algorithms]
        return Table(columns, rows, frozenset(bold), self._notes, len(rows) - len(self._rows))


def _rows(
    results: Results, reference: str, alpha: float, holm: bool, error: bool
) -> list[list[_Cell]]:
    tests = {
        (test["problem"], test["algorithm"]): (test["p_holm" if holm else "p"], test["outcome"])
        for test in results.rank_sum(reference, alpha=alpha, holm=holm).to_dict("records")
    }
    rows = []
    for problem, runs in results._records.items():
        offset = results._best_known(problem) if error else 0.0
        leaders = results._leaders(problem)
        row = []
        for label, records in runs.items():
            values = statistics.successful_values(records)
            spread = statistics.describe(values - offset)
            p, outcome = tests.get((problem, label), (math.nan, None))
            facts = (len(records), len(values), label in leaders, p, _MARKS.get(outcome, ""))
            row.append(_Cell(problem, label, spread["mean"], spread["std"], *facts))
        rows.append(row)
    return rows


def _notes(
    results: Results,
    rows: Sequence[Sequence[_Cell]],
    reference: str,
    alpha: float,
    holm: bool,
    error: bool,
) -> list[str]:
    settings = results._settings
    cells = [cell for row in rows for cell in row]
    limits = {"evaluations": settings.max_evals, "iterations": settings.max_iter}
    budget = " or ".join(f"{limit:,} {unit}" for unit, limit in limits.items() if limit)
    notes = [
        f"Mean ± sample standard deviation of the final {'error' if error else 'value'} in "
        f"{settings.runs} runs of {budget or 'the default budget of each algorithm'}. "
        "Bold marks the best mean before rounding."
    ]
    if not results.complete:
        notes.append(f"Unfinished: {results._runs_ended()} of {settings.total_runs} runs ended.")
    if any(not 0 < cell.feasible_runs == cell.runs for cell in cells):
        notes.append(
            "(k/n): only k of n runs found a feasible point with a finite value. The mean is over "
            "those, and a larger share counts before a lower mean. The test ranks the other runs "
            "last, by their violation."
        )
    if len(results.algorithms) > 1:
        tests = sum(not math.isnan(cell.p) for cell in cells)
        correction = f"the Holm correction for {tests}" if holm else "no correction for multiple"
        notes += [
            f"+, = and {MINUS}: {reference} is better than, not different from, or worse than "
            f"that algorithm (two-sided Wilcoxon rank-sum test at level {alpha:g}, with "
            f"{correction} tests). {statistics.RANK_SUM_METHOD}",
            "Mean ranks are those of the Friedman test; 1 is best.",
        ]
    labels_by_note: dict[str, list[str]] = {}
    for info in settings.problems:
        if info.note:
            labels_by_note.setdefault(info.note, []).append(info.label)
    return notes + [f"{', '.join(labels)}: {note}" for note, labels in labels_by_note.items()]


def _even_parts(items: range, most: int) -> list[range]:
    size = math.ceil(len(items) / math.ceil(len(items) / most))
    return [items[start : start + size] for start in range(0, len(items), size)]


def _split(table: Table, most_columns: int, most_rows: int) -> list[Table]:
    """Parts without notes, each with the first column."""
    parts = []
    for columns in _even_parts(range(1, len(table.columns)), most_columns):
        for rows in _even_parts(range(len(table.rows)), most_rows):
            header, *body = (
                [row[0], *row[columns.start : columns.stop]]
                for row in (table.columns, *table.rows[rows.start : rows.stop])
            )
            bold = frozenset(
                (rows.index(row), 1 + columns.index(column))
                for row, column in table.bold
                if row in rows and column in columns
            )
            totals = table.totals if rows.stop == len(table.rows) else 0
            parts.append(Table(list(map(str, header)), body, bold, totals=totals))
    return parts


def _latex_float(part: Table, notes: Sequence[str]) -> str:
    caption, *small_print = map(tables.escape_latex, notes)
    below = "".join(f"{note}\n" for note in small_print)
    return (
        "\\begin{table}[htbp]\n"
        f"\\caption[Comparison of algorithms]{{{caption}}}\n"
        "\\smallskip\\scriptsize\\setlength{\\tabcolsep}{3pt}\\renewcommand{\\arraystretch}{1.2}\n"
        f"\\makebox[\\linewidth]{{%\n{tables.to_latex(part).rstrip()}}}\n"
        f"\\par\\smallskip\n{below}\\end{{table}}\n"
    )
