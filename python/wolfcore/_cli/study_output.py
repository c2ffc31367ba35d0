"""What `wolfcore compare` prints of a study, and the files that it writes."""

from __future__ import annotations

import argparse
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from wolfcore._cli.arguments import UsageError, count
from wolfcore._cli.output import Output, say
from wolfcore._cli.pictures import check_picture, save_picture
from wolfcore._study import figures
from wolfcore._study.export import format_of
from wolfcore._study.paper_table import PaperTable, check_style
from wolfcore._study.results import TABLES, find_label
from wolfcore._study.study import EXPORTS, PAPER_TABLE, Study
from wolfcore._support.checks import unknown_name
from wolfcore._support.extras import require
from wolfcore._support.files import path_text
from wolfcore._support.text import printable
from wolfcore._tables.writing import Table, to_text

if TYPE_CHECKING:
    import pandas as pd

_PLOTS = ("ecdf", "critical_difference", "mean_ranks")
_PAIRED_TESTS = ("rank_sum", "win_tie_loss", "signed_rank")
_DIGITS = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("tables and plots").add_argument
    add("--report", type=Path, metavar="FILE", help="write an HTML page")
    add(
        "--export",
        action="append",
        default=[],
        metavar="[TABLE=]FILE",
        help=f"write a table as .csv, .md, .tex or .xlsx: one of {', '.join(EXPORTS)} "
        "(default: summary)",
    )
    add(
        "--plot",
        action="append",
        default=[],
        metavar="[PLOT=]FILE",
        help=f"draw one of {', '.join(_PLOTS)} as .png, .pdf or .svg (default: ecdf)",
    )
    add("--reference", metavar="LABEL", help="test this against the rest (default: the first)")
    add("--holm", action="store_true", help="decide the tests with Holm's correction")
    add("--error", action="store_true", help="subtract each problem's best known value")
    add("--digits", type=count, metavar="N", help=f"in the paper's table (default: {_DIGITS})")
    add("--effect-size", action="store_true", help="show it beside each mark of that table")
    add("--caption", metavar="TEXT", help="of that table in LaTeX")
    add("--label", metavar="NAME", help="of that table, for LaTeX's \\ref")


class StudyOutput:
    """It checks its arguments when it is made, so that no mistake waits for hours of runs."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        self._digits = arguments.digits or _DIGITS
        check_style(self._digits, arguments.caption, arguments.label)
        self._exports = [_named("--export", one, EXPORTS, "summary") for one in arguments.export]
        self._plots = [_named("--plot", one, _PLOTS, "ecdf") for one in arguments.plot]
        for _, path in self._exports:
            format_of(path)
        for _, path in self._plots:
            check_picture(path)
        if arguments.report is not None:
            require("matplotlib", "study")
        report = [] if arguments.report is None else [arguments.report]
        self.paths: list[Path] = [*(path for _, path in self._exports + self._plots), *report]
        places = [path.resolve() for path in self.paths]
        if twice := [path for path in self.paths if places.count(path.resolve()) > 1]:
            raise UsageError(f"{twice[0]} would be written twice; give each table its own file")

    def check(self, algorithms: list[str], has_best_known: Mapping[str, bool]) -> None:
        if self._arguments.reference is not None:
            find_label("algorithm", self._arguments.reference, algorithms)
        advice = "for a function in a file, define `best_known` there"
        unknown = [label for label, known in has_best_known.items() if not known]
        if self._arguments.error and unknown:
            raise UsageError(f"--error needs a best known value of {unknown[0]}; {advice}")
        views = {name for name, _ in self._exports + self._plots}
        if "ecdf" in views and len(unknown) == len(has_best_known):
            raise UsageError(f"the ECDF needs a problem with a best known value; {advice}")
        if "critical_difference" in views and len(algorithms) < 2:
            raise UsageError("a critical difference needs at least two algorithms")

    def show(self, study: Study, output: Output) -> None:
        arguments = self._arguments
        tables = {name: Table.from_frame(self._frame(study, name)) for name in TABLES}
        output.json(
            {
                "algorithms": study.algorithms,
                "problems": study.problems,
                "seed": study.seed,
                "complete": study.complete,
                **{name: table.records() for name, table in tables.items()},
            }
        )
        frame = self._frame(study, "summary").drop(columns="note", errors="ignore")
        summary = Table.from_frame(frame.round({"elapsed": 4})).for_reading()
        title = "Summary of errors" if arguments.error else "Summary"
        output.text(f"{title} (seed {study.seed})\n{to_text(summary)}")
        for info in study._settings.problems:
            if info.note:
                output.text(printable(f"{info.label}: {info.note}"))
        if arguments.digits or arguments.effect_size:
            output.text(f"\n{self._paper_table(study)}")
        if len(study.algorithms) > 1:
            p = "p_holm" if arguments.holm else "p"
            output.text(f"\nWilcoxon rank-sum, {p} < 0.05\n{to_text(tables['win_tie_loss'])}")
            output.text(f"\nFriedman mean ranks\n{to_text(tables['mean_ranks'])}")

    def write(self, study: Study) -> None:
        arguments = self._arguments
        for name, path in self._exports:
            table = self._paper_table(study) if name == PAPER_TABLE else self._frame(study, name)
            study.export(path, table)
            say(f"Wrote {path}")
        for name, path in self._plots:
            height = figures.ECDF_HEIGHT if name == "ecdf" else figures.height_of_ranks(study)
            save_picture(getattr(study, f"plot_{name}"), height, path)
            say(f"Wrote {path}")
        if arguments.report is not None:
            study.report(
                arguments.report,
                reference=arguments.reference,
                holm=arguments.holm,
                digits=self._digits,
            )
            say(f"Wrote {arguments.report}")

    def _frame(self, study: Study, name: str) -> pd.DataFrame:
        if name in _PAIRED_TESTS:
            test = getattr(study, name)
            frame: pd.DataFrame = test(self._arguments.reference, holm=self._arguments.holm)
            return frame
        if name == "friedman":
            return study.friedman(effect_size=self._arguments.effect_size)
        error = self._arguments.error
        return study.summary(error=error) if name == "summary" else study._table(name)

    def _paper_table(self, study: Study) -> PaperTable:
        names = ("reference", "holm", "error", "effect_size", "caption", "label")
        style = {name: getattr(self._arguments, name) for name in names}
        return study.paper_table(digits=self._digits, **style)


def _named(option: str, text: str, names: Collection[str], default: str) -> tuple[str, Path]:
    """Reads `NAME=FILE` or `FILE`."""
    name, equals, file = text.partition("=")
    if not (equals and name.isidentifier()):
        name, file = default, text
    if name not in names:
        raise UsageError(unknown_name("plot" if option == "--plot" else "table", name, names))
    return name, Path(path_text(option, file))
