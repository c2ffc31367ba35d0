"""`wolfcore bias`."""

from __future__ import annotations

import argparse
import inspect
from pathlib import Path

from wolfcore._cli.arguments import add_run_arguments, count
from wolfcore._cli.compare import add_algorithms, check_destination, contenders
from wolfcore._cli.output import Output, say
from wolfcore._cli.pictures import check_picture, save_picture
from wolfcore._study.bias import bias_report
from wolfcore._study.export import format_of
from wolfcore._tables.writing import Table

HELP = "Test whether algorithms do better with the optimum at the origin, centre or diagonal."

_SIZES = {"dim": "variables", "runs": "on each function and place", "max_evals": "of a run"}
_PASSED_ON = (*_SIZES, "seed", "workers", "out", "progress")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_algorithms(parser)
    for name, meaning in _SIZES.items():
        add(
            f"--{name.replace('_', '-')}",
            type=count,
            default=inspect.signature(bias_report).parameters[name].default,
            metavar="N",
            help=f"{meaning} (default: %(default)s)",
        )
    add("--seed", type=int, metavar="N", help="default: a new one, which is shown")
    add("--out", type=Path, metavar="FOLDER", help="save the runs here, and resume from here")
    add("--export", type=Path, metavar="FILE", help="write the table as .csv, .md, .tex or .xlsx")
    add("--plot", type=Path, metavar="FILE", help="draw the gains as .png, .pdf or .svg")
    add_run_arguments(parser)


def run(arguments: argparse.Namespace, output: Output) -> int:
    if arguments.export is not None:
        format_of(arguments.export)
        check_destination(arguments.export, arguments.out)
    if arguments.plot is not None:
        check_picture(arguments.plot)
        check_destination(arguments.plot, arguments.out)
    options = {name: getattr(arguments, name) for name in _PASSED_ON}
    report = bias_report(contenders(arguments.algorithms, None), **options)
    findings = Table.from_frame(report.to_frame()).records()
    output.json({"biased": report.biased, "seed": report.study.seed, "findings": findings})
    output.text(str(report))
    if arguments.export is not None:
        report.export(arguments.export)
        say(f"Wrote {arguments.export}")
    if arguments.plot is not None:
        save_picture(report.plot, 1.4 + 0.45 * len(report.study.algorithms), arguments.plot)
        say(f"Wrote {arguments.plot}")
    return 1 if any(record.error for record in report.study._all_records()) else 0
