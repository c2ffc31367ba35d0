"""A study as one HTML page that needs no script and no other file."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from wolfcore._study import ecdf, figures, statistics
from wolfcore._study.paper_table import PaperTable
from wolfcore._study.record import ProblemInfo
from wolfcore._study.results import Results
from wolfcore._tables import page
from wolfcore._tables.writing import MINUS, Table

if TYPE_CHECKING:
    import pandas as pd

_FIGURE_HEIGHT = 4.0
_FAILURES_SHOWN = 50
_METHOD = (
    """\
A run is successful if it found a feasible point with a finite value. Best, worst, mean, median,
standard deviation and the analysis of variance are over the successful runs, which the column
<i>feasible</i> counts. <i>nfev</i>, <i>nit</i> and <i>elapsed</i> (seconds) are means of a run. A
bold row has the best mean of the algorithms that lose no test on its problem; its lead need not
be significant.""",
    """\
Tests are two-sided, and an outcome is that of the reference algorithm at the level 0.05;
<i>p_holm</i> is corrected for the tests that it is listed with, and a rank-sum test for those of
all problems. Across problems, algorithms are compared by their share of successful runs and then
by their mean.""",
    f"""\
The rank-sum test takes all runs: feasible ones first, then by violation, then by value, with NaN
and failed runs last. {statistics.RANK_SUM_METHOD}""",
    f"The signed-rank test takes one pair of means a problem. {statistics.SIGNED_RANK_METHOD}",
    """\
Effect sizes: <i>a12</i> is the chance that a run of the reference beats a run of the other, with a
tie counted half. <i>rank_biserial</i> runs from -1, if the reference is worse on all problems, to
1. <i>kendall_w</i> is 1 if all problems give the same order. <i>eta_squared</i> is the share of the
variance that lies between the algorithms.""",
)


def render(
    study: Results, reference: str | None, holm: bool, error: bool | None, digits: int
) -> str:
    reference, _ = study._split(reference)
    table = PaperTable(study, reference, holm=holm, error=error, digits=digits, effect_size=True)
    title = f"{', '.join(study.algorithms)} on {len(study.problems)} problem(s)"
    sections = {
        "Results": _results(table),
        "Targets reached": _targets(study),
        "Across problems": _across_problems(study, reference, holm),
        "Each problem": _each_problem(study, reference, holm, table),
        "Failed runs": _failures(study),
        "Settings": _settings(study),
        "Method": [f"<p>{paragraph}</p>" for paragraph in _METHOD],
        "Versions": [
            page.table(Table(("name", "version"), list(study._settings.versions.items())))
        ],
    }
    return page.render("wolfcore study", title, _warnings(study), sections)


def _warnings(study: Results) -> Iterator[str]:
    records = study._all_records()
    if not study.complete:
        ended, total = study._runs_ended(), study._settings.total_runs
        yield f"Unfinished: {ended} of {total} runs have ended."
    if failed := sum(bool(record.error) for record in records):
        yield f"{failed} of {len(records)} runs failed."


def _settings(study: Results) -> Iterator[str]:
    settings = study._settings
    names = ("runs", "max_iter", "max_evals", "seed")
    yield page.table(Table(names, [[getattr(settings, name) for name in names]]))
    yield f"<p>A run has {settings.budget_text()}.</p>"
    yield page.table(
        Table(("algorithm", "settings"), [(a.label, a.identity) for a in settings.algorithms])
    )
    yield page.table(
        Table(
            ("problem", "dim", "best known", "definition"),
            [(p.label, p.dim, p.best_known, p.identity) for p in settings.problems],
        )
    )


def _results(paper_table: PaperTable) -> Iterator[str]:
    table = paper_table._table(MINUS)
    # Several lines a cell let a dozen algorithms stand side by side.
    cells = page.table(table._replace(notes=()), "results").replace(" ± ", "<br>±")
    yield re.sub(r" (?=. \[\d\.\d\d\]<)", "<br>", cells)
    yield from map(page.note, table.notes)


def _targets(study: Results) -> Iterator[str]:
    if ecdf.measurable(study):
        yield (
            "<p>Each problem with a best known value has 51 targets: errors from 1e2 down to 1e-8. "
            "A curve is the share of them that an algorithm's runs have reached (the ECDF).</p>"
        )
        draw = partial(figures.share_of_targets, study)
        yield page.figures([page.figure(draw, "Share of targets reached", figures.ECDF_HEIGHT)])


def _across_problems(study: Results, reference: str, holm: bool) -> Iterator[str]:
    if len(study.algorithms) < 2:
        return
    yield "<h3>Friedman mean ranks</h3>"
    height = figures.height_of_ranks(study)
    if len(study._ranks()):
        draw = partial(figures.critical_difference, study)
        yield page.figures([page.figure(draw, "Mean ranks and their critical difference", height)])
    yield _frame(study.mean_ranks())
    friedman = study.friedman(effect_size=True)
    if friedman["p"].notna().all():
        yield _frame(friedman)
    yield "<h3>Wilcoxon rank-sum: problems won, tied and lost</h3>"
    yield _frame(study.win_tie_loss(reference, holm=holm))
    yield "<h3>Wilcoxon signed-rank</h3>"
    yield _frame(study.signed_rank(reference, holm=holm))


def _each_problem(
    study: Results, reference: str, holm: bool, paper_table: PaperTable
) -> Iterator[str]:
    summary, rank_sum, anova = study.summary(), study.rank_sum(reference, holm=holm), study.anova()
    summary["elapsed"] = [float(f"{seconds:.3g}") for seconds in summary["elapsed"]]
    links = (
        f'<a href="#problem-{i}">{page.text(name)}</a>' for i, name in enumerate(study.problems)
    )
    yield f"<nav>{' '.join(links)}</nav>"
    for index, problem in enumerate(study._settings.problems):
        yield f'<section>\n<h3 id="problem-{index}">{page.text(problem.label)}</h3>'
        if problem.note:
            yield page.warning(problem.note)
        rows = _rows_of(summary, problem)
        if problem.best_known is not None:
            errors = map(statistics.successful_values, study._errors(problem.label).values())
            rows.insert(1, "mean error", [statistics.describe(one)["mean"] for one in errors])
        table = Table.from_frame(rows).for_reading()
        leaders = [row for row, cell in enumerate(paper_table._rows[index]) if cell.best]
        bold = itertools.product(leaders, range(len(table.columns)))
        yield page.table(table._replace(bold=frozenset(bold)))
        yield page.figures(_problem_figures(study, problem))
        if len(study.algorithms) > 1:
            yield "<details><summary>Rank-sum tests and analysis of variance</summary>"
            yield _frame(_rows_of(rank_sum, problem))
            yield _frame(_rows_of(anova, problem))
            yield "</details>"
        yield "</section>"


def _problem_figures(study: Results, problem: ProblemInfo) -> Iterator[str]:
    error = problem.best_known is not None
    for draw, name in ((figures.convergence, "Convergence"), (figures.box, "Final values")):
        yield page.figure(
            partial(draw, study, problem.label, error=error),
            f"{name} on {problem.label}",
            max(_FIGURE_HEIGHT, 1.0 + 0.3 * len(study.algorithms)),
        )


def _failures(study: Results) -> Iterator[str]:
    rows = [(r.problem, r.algorithm, r.run, r.error) for r in study._all_records() if r.error]
    if rows:
        yield page.table(Table(("problem", "algorithm", "run", "error"), rows[:_FAILURES_SHOWN]))
    if len(rows) > _FAILURES_SHOWN:
        yield f"<p>{len(rows) - _FAILURES_SHOWN} more are in the table of runs.</p>"


def _rows_of(frame: pd.DataFrame, problem: ProblemInfo) -> pd.DataFrame:
    rows = frame[frame["problem"] == problem.label]
    return rows.drop(columns=["problem", "note"], errors="ignore")


def _frame(frame: pd.DataFrame) -> str:
    return page.table(Table.from_frame(frame))
