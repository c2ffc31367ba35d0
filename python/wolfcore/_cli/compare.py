"""`wolfcore compare`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from wolfcore._cli import study_output, targets
from wolfcore._cli.algorithms import contender, file_of, pareto_algorithm
from wolfcore._cli.arguments import (
    UsageError,
    add_budget_arguments,
    add_run_arguments,
    count,
    split_settings,
)
from wolfcore._cli.output import Output, say
from wolfcore._study.comparison import StudyInterrupted, compare
from wolfcore._study.entries import (
    Contender,
    Task,
    is_suite,
    label_algorithms,
    label_problems,
    suggesting_suites,
)
from wolfcore._study.folder import RUNS_FILE, SETTINGS_FILE
from wolfcore._study.fronts import INDICATORS
from wolfcore._study.rules import WITHDRAWN
from wolfcore._study.study import Study, load_study
from wolfcore._support.checks import unknown_name
from wolfcore.problems import _catalogue as catalogue

HELP = "Run algorithms on problems many times, and test the differences."

_MANY: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "NAME"}
_PASSED_ON = ("runs", "max_iter", "max_evals", "evals_per_dim", "competition", "seed", "indicator")
_SUITE_SETTINGS = ("dim", "shift", "relative_shift")


def add_algorithms(parser: argparse.ArgumentParser, required: bool = True) -> None:
    parser.add_argument(
        "--algorithms",
        "-a",
        help="as vagwo, gwo:schedule=mgwo or mine.py:Jaya, with LABEL= in front if you like; with "
        "--max-evals also the rivals "
        "scipy_de and mealpy.OriginalWOA (or another of its classes)",
        required=required,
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
    add_algorithms(parser, required=False)
    suite = (
        "a suite (see wolfcore list; cec2022:dim=20 or classic:relative_shift=0.1 with settings)"
    )
    add("--problems", "-p", help=f"each {suite}, {targets.HELP}", **_MANY)
    add("--runs", type=count, metavar="N", help="of each pair (default: 30)")
    add_budget_arguments(parser)
    add("--evals-per-dim", type=count, metavar="N", help="evaluations of a run for each variable")
    add(
        "--competition",
        action="store_true",
        help="follow the CEC rules: their budget and runs, errors under 1e-8 as 0, no cec2017_f2",
    )
    add(
        "--indicator",
        choices=INDICATORS,
        help="compare fronts by this; for zdt, dtlz and uf the default is hypervolume",
    )
    add(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="save the runs here; only those that it lacks are done. Without -a and -p, "
        "report on the study that it holds",
    )
    add_run_arguments(parser)
    study_output.add_arguments(parser)
    targets.add_arguments(parser)


def run(arguments: argparse.Namespace, output: Output) -> int:
    results = study_output.StudyOutput(arguments)
    for path in results.paths:
        check_destination(path, arguments.out)
    if arguments.out is not None:
        refuse_overwriting(
            [arguments.out / SETTINGS_FILE, arguments.out / RUNS_FILE], results.paths
        )
    try:
        given = arguments.algorithms or arguments.problems
        study = _run_study(arguments, results) if given else _saved_study(arguments, results)
    except StudyInterrupted as interrupt:
        results.show(interrupt.result, output)
        if arguments.out is not None:
            say(f"The finished runs are in {arguments.out}; the same command resumes.")
        raise
    results.show(study, output)
    results.write(study)
    return 1 if any(record.error for record in study._all_records()) else 0


def _saved_study(arguments: argparse.Namespace, results: study_output.StudyOutput) -> Study:
    if arguments.out is None:
        raise UsageError("give --algorithms and --problems, or a saved study's folder as --out")
    for name in (*_PASSED_ON, "pop_size"):
        if (value := getattr(arguments, name)) is not None and value is not False:
            raise UsageError(f"--{name.replace('_', '-')} is for new runs, which need -a and -p")
    targets.refuse_unused_options([], arguments)
    study = load_study(arguments.out)
    known = {info.label: info.best_known is not None for info in study._settings.problems}
    results.check(study.algorithms, known)
    return study


def _run_study(arguments: argparse.Namespace, results: study_output.StudyOutput) -> Study:
    for name in ("algorithms", "problems"):
        if not getattr(arguments, name):
            raise UsageError(f"new runs need --{name} too")
    names = _split_commas(arguments.problems)
    targets.refuse_unused_options(names, arguments)
    files = [file_of(_split_label(word)[1]) for word in arguments.algorithms]
    refuse_overwriting([*names, *files, arguments.losses], results.paths)
    arguments.several_objectives = arguments.indicator is not None
    problems = [problem for name in names for problem in _problems(name, arguments)]
    tasks = label_problems(problems)
    several = arguments.several_objectives or any(t.several_objectives for t in tasks.values())
    algorithms = contenders(arguments.algorithms, arguments.pop_size, several)
    known = {label: _has_best_known(task) for label, task in tasks.items()}
    results.check(list(label_algorithms(algorithms, several)), known)
    options = {name: getattr(arguments, name) for name in (*_PASSED_ON, "workers", "progress")}
    study = compare(algorithms, problems, out=arguments.out, **options)
    if arguments.out is not None:
        say(f"The runs are in {arguments.out}")
    return study


def _has_best_known(task: Task) -> bool:
    if task.several_objectives:
        return "reference" not in task.options
    return task.best_known is not None


def _split_commas(words: list[str]) -> list[str]:
    """Allow `gwo,vagwo` for `gwo vagwo`, where no comma belongs to settings or a file's name."""
    return [
        name
        for word in words
        for name in ([word] if ":" in word or Path(word).is_file() else word.split(","))
    ]


def _problems(text: str, arguments: argparse.Namespace) -> list[Any]:
    if not is_suite(text.partition(":")[0]):
        with suggesting_suites(text):
            return [targets.load(text, arguments)]
    name, settings = split_settings(text)
    for key in settings:
        if key not in _SUITE_SETTINGS:
            raise UsageError(unknown_name("setting of a suite", key, _SUITE_SETTINGS))
    shared = {"dim": arguments.dim, "shift": arguments.shift, "data_dir": arguments.cec_data}
    members = catalogue.suite(name, **(shared | settings))
    return [one for one in members if not (arguments.competition and one.name in WITHDRAWN)]


def check_destination(path: Path, out: Path | None) -> None:
    """Refuse before the runs a file that could not be written after them."""
    in_study_folder = out is not None and path.parent.resolve() == out.resolve()
    if path.is_dir():
        raise UsageError(f"{path} is a folder; name a file")
    if not path.parent.is_dir() and not in_study_folder:
        raise UsageError(f"cannot write {path}: there is no folder {path.parent}")


def refuse_overwriting(inputs: list[Any], outputs: Sequence[Path | None]) -> None:
    files = [targets.file_of(str(name)) for name in inputs if name is not None]
    for path in outputs:
        if path and path.exists() and any(file.exists() and file.samefile(path) for file in files):
            raise UsageError(f"{path} is an input of this command; write to another file")
