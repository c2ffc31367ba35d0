"""`wolfcore compare`."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import Any

from wolfcore._cli import targets
from wolfcore._cli.algorithms import contender, file_of, pareto_algorithm
from wolfcore._cli.arguments import (
    UsageError,
    add_budget_arguments,
    add_run_arguments,
    count,
)
from wolfcore._cli.output import Output, say
from wolfcore._study.comparison import StudyInterrupted, compare
from wolfcore._study.entries import (
    Contender,
    is_suite,
    label_algorithms,
    label_problems,
    suggesting_suites,
)
from wolfcore._study.export import format_of
from wolfcore._study.fronts import INDICATORS
from wolfcore._study.results import TABLES
from wolfcore._study.study import EXPORTS, Study
from wolfcore._study.tables import Table, to_text
from wolfcore._support.checks import unknown_name
from wolfcore._support.extras import require
from wolfcore._support.files import path_text
from wolfcore._support.text import printable
from wolfcore.problems import _catalogue as catalogue

HELP = "Run algorithms on problems many times, and test the differences."

_MANY: dict[str, Any] = {"nargs": "+", "action": "extend", "required": True, "metavar": "NAME"}


def add_algorithms(parser: argparse.ArgumentParser, more_help: str = "") -> None:
    parser.add_argument(
        "--algorithms",
        "-a",
        help="as vagwo, gwo:schedule=mgwo or mine.py:Jaya, with LABEL= in front if you like; with "
        "--max-evals also the rivals "
        f"scipy_de and mealpy.OriginalWOA (or another of its classes){more_help}",
        **_MANY,
    )


def contenders(
    words: list[str], pop_size: int | None, several_objectives: bool = False
) -> list[Contender] | dict[str, Contender]:
    """The algorithms; by label, if one is written as `LABEL=algorithm`."""
    read = pareto_algorithm if several_objectives else contender
    pairs = [_split_label(word) for word in _split_commas(words)]
    found = [(label, read(text, pop_size)) for label, text in pairs]
    unlabelled: list[Contender] = [one for label, one in found if not label]
    if len(unlabelled) == len(found):
        return unlabelled
    automatic = iter(label_algorithms(unlabelled, several_objectives) if unlabelled else ())
    labels = [label or next(automatic) for label, _ in found]
    if repeated := [label for label in labels if labels.count(label) > 1]:
        raise UsageError(f"two algorithms have the label {repeated[0]}")
    return {label: one for label, (_, one) in zip(labels, found, strict=True)}


def _split_label(word: str) -> tuple[str, str]:
    match = re.fullmatch(r"([^:=/\\]+)=(.+)", word)
    return (match[1], match[2]) if match else ("", word)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_algorithms(parser, ". Tests are of the first against the rest")
    add("--problems", "-p", help=f"each a suite (see wolfcore list), {targets.HELP}", **_MANY)
    add("--runs", type=count, default=30, metavar="N", help="of each pair (default: %(default)s)")
    add_budget_arguments(parser)
    add(
        "--indicator",
        choices=INDICATORS,
        help="compare fronts by this; for zdt, dtlz and uf the default is hypervolume",
    )
    add(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="save the runs here; only those that it lacks are done",
    )
    add("--report", type=Path, metavar="FILE", help="write an HTML page")
    add(
        "--export",
        action="append",
        default=[],
        metavar="[TABLE=]FILE",
        help=f"write a table as .csv, .md, .tex or .xlsx: one of {', '.join(EXPORTS)} "
        "(default: summary)",
    )
    add_run_arguments(parser)
    targets.add_arguments(parser)


def run(arguments: argparse.Namespace, output: Output) -> int:
    exports = [_export(text, arguments.out) for text in arguments.export]
    if arguments.report is not None:
        require("matplotlib", "study")
        check_destination(arguments.report, arguments.out)
    names = _split_commas(arguments.problems)
    targets.refuse_unused_options(names, arguments)
    files = [file_of(_split_label(word)[1]) for word in arguments.algorithms]
    inputs = [*names, *files, arguments.losses]
    refuse_overwriting(inputs, [arguments.report, *(p for _, p in exports)])
    arguments.several_objectives = arguments.indicator is not None
    problems = [problem for name in names for problem in _problems(name, arguments)]
    tasks = label_problems(problems).values()
    several = arguments.several_objectives or any(task.several_objectives for task in tasks)
    try:
        study = compare(
            contenders(arguments.algorithms, arguments.pop_size, several),
            problems,
            arguments.runs,
            max_iter=arguments.max_iter,
            max_evals=arguments.max_evals,
            seed=arguments.seed,
            workers=arguments.workers,
            out=arguments.out,
            progress=arguments.progress,
            indicator=arguments.indicator,
        )
    except StudyInterrupted as interrupt:
        _show(interrupt.result, output)
        if arguments.out is not None:
            say(f"The finished runs are in {arguments.out}; the same command resumes.")
        raise
    _show(study, output)
    for table, path in exports:
        study.export(path, table)
    if arguments.report is not None:
        study.report(arguments.report)
    return 1 if any(record.error for record in study._all_records()) else 0


def _split_commas(words: list[str]) -> list[str]:
    """Allow `gwo,vagwo` for `gwo vagwo`, where no comma belongs to settings or a file's name."""
    return [
        name
        for word in words
        for name in ([word] if ":" in word or Path(word).is_file() else word.split(","))
    ]


def _problems(name: str, arguments: argparse.Namespace) -> list[Any]:
    if not is_suite(name):
        with suggesting_suites(name):
            return [targets.load(name, arguments)]
    if arguments.shift is not None:
        raise UsageError(f"--shift is for single problems, and {name} is a suite")
    return list(catalogue.suite(name, dim=arguments.dim, data_dir=arguments.cec_data))


def _export(text: str, out: Path | None) -> tuple[str, Path]:
    table, equals, file = text.partition("=")
    if not (equals and table.isidentifier()):
        table, file = "summary", text
    if table not in EXPORTS:
        raise UsageError(unknown_name("table", table, EXPORTS))
    path = Path(path_text("--export", file))
    format_of(path)
    check_destination(path, out)
    return table, path


def check_destination(path: Path, out: Path | None) -> None:
    """Refuse before the runs a file that could not be written after them."""
    in_study_folder = out is not None and path.parent.resolve() == out.resolve()
    if path.is_dir():
        raise UsageError(f"{path} is a folder; name a file")
    if not path.parent.is_dir() and not in_study_folder:
        raise UsageError(f"cannot write {path}: there is no folder {path.parent}")


def refuse_overwriting(inputs: list[Any], outputs: list[Path | None]) -> None:
    files = [targets.file_of(str(name)) for name in inputs if name is not None]
    for path in outputs:
        if path and path.exists() and any(file.exists() and file.samefile(path) for file in files):
            raise UsageError(f"{path} is an input of this command; write to another file")


def _show(study: Study, output: Output) -> None:
    tables = {name: Table.from_frame(study._table(name)) for name in TABLES}
    output.json(
        {
            "algorithms": study.algorithms,
            "problems": study.problems,
            "seed": study.seed,
            "complete": study.complete,
            **{name: table.records() for name, table in tables.items()},
        }
    )
    summary = study.summary().drop(columns="note", errors="ignore").round({"elapsed": 4})
    output.text(f"Summary (seed {study.seed})\n{to_text(Table.from_frame(summary).for_reading())}")
    for info in study._settings.problems:
        if info.note:
            output.text(printable(f"{info.label}: {info.note}"))
    if len(study.algorithms) > 1:
        output.text(f"\nWilcoxon rank-sum, p < 0.05\n{to_text(tables['win_tie_loss'])}")
        output.text(f"\nFriedman mean ranks\n{to_text(tables['mean_ranks'])}")
