"""The table in which papers compare algorithms."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from wolfcore._study import export, rules, statistics
from wolfcore._study.results import Results, whole_frame
from wolfcore._study.workbook import to_workbook
from wolfcore._support.checks import whole, word
from wolfcore._support.files import PathLike
from wolfcore._tables import writing
from wolfcore._tables.writing import MINUS, Table

if TYPE_CHECKING:
    import pandas as pd

_MARKS = {"win": "+", "tie": "=", "loss": "-"}
_MOST_DIGITS = 17
_ALGORITHMS_ON_A_PAGE = 3
_ALGORITHMS_IN_A_TERMINAL = 4
_ROWS_ON_A_PAGE = 40
_LABEL = re.compile(r"[A-Za-z0-9:._/+-]+")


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
    a12: float = math.nan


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

    # For tables that an earlier release pickled.
    _effect_size = False
    _caption: str | None = None
    _label: str | None = None

    def __init__(
        self,
        results: Results,
        reference: str | None = None,
        *,
        alpha: float = 0.05,
        holm: bool = False,
        error: bool | None = False,
        digits: int = 3,
        effect_size: bool = False,
        caption: str | None = None,
        label: str | None = None,
    ) -> None:
        check_style(digits, caption, label)
        self._digits, self._effect_size = int(digits), effect_size
        self._caption, self._label = caption, label
        known = [info.label for info in results._settings.problems if info.best_known is not None]
        as_errors = known if error is None else results.problems if error else []
        self._reference = results._split(reference)[0]
        self._algorithms = results.algorithms
        self._rows = _rows(results, self._reference, alpha, holm, as_errors)
        ranks = results.mean_ranks()
        self._mean_ranks = dict(zip(ranks["algorithm"], ranks["mean_rank"], strict=True))
        self._notes = [
            *_notes_on_numbers(results, self._rows, as_errors),
            *_notes_on_tests(results, self._rows, self._reference, alpha, holm, effect_size),
            *_notes_on_problems(results),
        ]

    def to_frame(self) -> pd.DataFrame:
        """Gives the numbers behind the table, with every digit.

        Returns:
            A DataFrame with one row per problem and algorithm. `p` is the value that decided the
            `mark`, so it is corrected if `holm` was set. `a12` is that test's effect size.
        """
        return whole_frame([cell for row in self._rows for cell in row], _Cell._fields)

    def to_latex(
        self,
        columns: int = _ALGORITHMS_ON_A_PAGE,
        *,
        caption: str | None = None,
        label: str | None = None,
    ) -> str:
        """Gives the table as LaTeX that needs no package.

        Args:
            columns: The most algorithms in one `table` environment.
            caption: In place of the one given to `Study.paper_table`.
            label: Likewise.

        Returns:
            One or more `table` environments.
        """
        parts = _split(self._table(MINUS, "±"), whole("columns", columns), _ROWS_ON_A_PAGE)
        check_style(self._digits, caption, label)
        caption, label = caption or self._caption, label or self._label
        first = _latex_float(parts[0], self._notes, caption, label)
        return "\n".join([first, *(_latex_float(part, ["Continued."]) for part in parts[1:])])

    def to_markdown(self) -> str:
        """Gives the table as Markdown.

        Returns:
            One table, with its notes below it.
        """
        return writing.to_markdown(self._table(MINUS))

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
        return "\n".join(map(writing.to_text, [*parts, last._replace(notes=notes)])).rstrip("\n")

    def _repr_html_(self) -> str:
        return writing.to_html(self._table(MINUS))

    def _table(self, minus: str, plus_minus: str = " ± ") -> Table:
        def text(cell: _Cell) -> str:
            values = [value for value in (cell.mean, cell.std) if not math.isnan(value)]
            numbers = plus_minus.join(f"{value:.{self._digits - 1}e}" for value in values)
            count = f"({cell.feasible_runs}/{cell.runs})"
            complete = 0 < cell.feasible_runs == cell.runs
            effect = f"[{cell.a12:.2f}]" if self._effect_size and cell.mark else ""
            words = [numbers, "" if complete else count, cell.mark, effect]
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


def check_style(digits: int, caption: str | None, label: str | None) -> None:
    if whole("digits", digits) > _MOST_DIGITS:
        raise ValueError(f"digits must be at most {_MOST_DIGITS}, got {digits}")
    if caption is not None:
        word("caption", caption)
    if label is not None and not _LABEL.fullmatch(word("label", label)):
        raise ValueError(f"label may hold only letters, digits and : . _ / + -, got {label!r}")


def _rows(
    results: Results, reference: str, alpha: float, holm: bool, as_errors: Collection[str]
) -> list[list[_Cell]]:
    tests = {
        (test["problem"], test["algorithm"]): test
        for test in results.rank_sum(reference, alpha=alpha, holm=holm).to_dict("records")
    }
    rows = []
    for problem, runs in results._records.items():
        row = []
        for label, records in (results._errors(problem) if problem in as_errors else runs).items():
            values = statistics.successful_values(records)
            spread = statistics.describe(values)
            test = tests.get((problem, label), {})
            p, a12 = (test.get(name, math.nan) for name in ("p_holm" if holm else "p", "a12"))
            facts = (len(records), len(values), False, p, _MARKS.get(test.get("outcome", ""), ""))
            row.append(_Cell(problem, label, spread["mean"], spread["std"], *facts, a12))
        # One wild run can spoil the mean of a test's winner. Its loser is still not the best.
        losers = [{"+": cell.algorithm, "-": reference}.get(cell.mark) for cell in row]
        leaders = results._leaders(problem, losers)
        rows.append([cell._replace(best=cell.algorithm in leaders) for cell in row])
    return rows


def _notes_on_numbers(
    results: Results, rows: Sequence[Sequence[_Cell]], as_errors: Collection[str]
) -> Iterator[str]:
    settings = results._settings
    yield (
        f"Mean ± sample standard deviation of the final {'error' if as_errors else 'value'} in "
        f"{settings.runs} runs of {settings.budget_text()}. "
        "Bold marks the best mean before rounding."
    )
    if as_errors and (others := [one for one in results.problems if one not in as_errors]):
        yield f"{', '.join(others)}: no minimum is known, so the final value is shown."
    if zeroed := [problem for problem in results.problems if results._zero_below(problem)]:
        where = "" if zeroed == results.problems else f" on {', '.join(zeroed)}"
        yield f"An error under {rules.ZERO_BELOW:g} counts as 0{where}."
    if passed_over := [
        row[0].problem
        for row in rows
        if [cell.algorithm for cell in row if cell.best] != results._leaders(row[0].problem)
    ]:
        yield (
            f"{', '.join(passed_over)}: the best mean belongs to an algorithm that loses a test "
            "of its row, so the best of the other algorithms is marked."
        )
    if unequal := results._unequal_budgets():
        yield unequal
    if not results.complete:
        yield f"Unfinished: {results._runs_ended()} of {settings.total_runs} runs ended."
    if any(not 0 < cell.feasible_runs == cell.runs for row in rows for cell in row):
        yield (
            "(k/n): only k of n runs found a feasible point with a finite value. The mean is over "
            "those, and a larger share counts before a lower mean. The test ranks the other runs "
            "last, by their violation."
        )


def _notes_on_tests(
    results: Results,
    rows: Sequence[Sequence[_Cell]],
    reference: str,
    alpha: float,
    holm: bool,
    effect_size: bool,
) -> Iterator[str]:
    if len(results.algorithms) == 1:
        return
    tests = sum(not math.isnan(cell.p) for row in rows for cell in row)
    correction = f"the Holm correction for {tests}" if holm else "no correction for multiple"
    yield (
        f"+, = and {MINUS}: {reference} is better than, not different from, or worse than "
        f"that algorithm (two-sided Wilcoxon rank-sum test at level {alpha:g}, with "
        f"{correction} tests). {statistics.RANK_SUM_METHOD}"
    )
    if effect_size:
        yield (
            f"In square brackets: the chance that a run of {reference} beats a run of that "
            "algorithm, with a tie counted half (A12 of Vargha and Delaney)."
        )
    yield "Mean ranks are those of the Friedman test; 1 is best."


def _notes_on_problems(results: Results) -> list[str]:
    labels_by_note: dict[str, list[str]] = {}
    for info in results._settings.problems:
        if info.note:
            labels_by_note.setdefault(info.note, []).append(info.label)
    return [f"{', '.join(labels)}: {note}" for note, labels in labels_by_note.items()]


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


def _latex_float(
    part: Table, notes: Sequence[str], caption: str | None = None, label: str | None = None
) -> str:
    """Without a caption, the first note is one."""
    head, *small_print = map(writing.escape_latex, [caption, *notes] if caption else notes)
    short = "" if caption else "[Comparison of algorithms]"
    anchor = f"\\label{{{label}}}" if label else ""
    below = "".join(f"{note}\n" for note in small_print)
    return (
        "\\begin{table}[htbp]\n"
        f"\\caption{short}{{{head}}}{anchor}\n"
        "\\smallskip\\scriptsize\\setlength{\\tabcolsep}{3pt}\\renewcommand{\\arraystretch}{1.2}\n"
        f"\\makebox[\\linewidth]{{%\n{writing.to_latex(part).rstrip()}}}\n"
        f"\\par\\smallskip\n{below}\\end{{table}}\n"
    )
