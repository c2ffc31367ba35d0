"""`wolfcore pareto`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from wolfcore._algorithms.fronts import pareto
from wolfcore._cli import job, search, targets
from wolfcore._cli.algorithms import pareto_algorithm
from wolfcore._cli.arguments import UsageError, count
from wolfcore._cli.compare import check_destination, refuse_overwriting
from wolfcore._cli.output import Output
from wolfcore._run.front import Front
from wolfcore._run.result import Interrupted
from wolfcore._study.export import format_of, write_table
from wolfcore._study.fronts import MEASURE_KEYS
from wolfcore._support.extras import require
from wolfcore._tables.writing import Table

HELP = "Find the best trade-offs between several objectives."

_OUTCOME = (
    *("success", "message", "directions", "maxcv", "nfev", "nit", "elapsed", "seed"),
    *("fun", "x", "params", "constraints", "info", "nfail"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    search.add_arguments(parser, "auto, mogwo, nsga2, or with settings as nsga2:pop_size=40")
    add = parser.add_argument
    add("--directions", metavar="min,max,...", help="one for each objective (default: all min)")
    add("--max-points", type=count, metavar="N", help="thin the front to this many")
    add("--export", type=Path, metavar="FILE", help="write the front as .csv, .md, .tex or .xlsx")


def run(arguments: argparse.Namespace, output: Output) -> int:
    if arguments.export is not None:
        require("pandas", "study")
        format_of(arguments.export)
        check_destination(arguments.export, None)
    arguments.several_objectives = True
    options = search.read_options(arguments)
    if arguments.check:
        return job.check(arguments, options, output)
    return find_front(arguments, options, output)


def find_front(arguments: argparse.Namespace, given: dict[str, Any], output: Output) -> int:
    chosen = search.checked_size(pareto_algorithm(arguments.method, arguments.pop_size), arguments)
    options = {key: value for key, value in given.items() if key not in MEASURE_KEYS}
    if arguments.directions is not None:
        options["directions"] = arguments.directions.split(",")
    subject: dict[str, Any] = {"problem": arguments.problem}
    if targets.is_job(arguments.problem):
        if vars(arguments).get("maximize"):
            raise UsageError("--maximize does not apply: the job file gives the directions")
        subject["objectives"] = list(options["fun"].objectives)
        subject["log"] = job.places(options["fun"], arguments)["log"]
    log = subject.get("log", arguments.log)
    inputs = [arguments.problem, arguments.losses, arguments.known]
    refuse_overwriting(inputs, [arguments.export])
    if log and arguments.export and Path(log).resolve() == arguments.export.resolve():
        raise UsageError(f"{arguments.export} is the log; export to another file")
    with search.on_workers(arguments, chosen, options) as method:
        subject["algorithm"] = repr(method)
        try:
            front = pareto(**options, method=method, max_points=arguments.max_points)
        except Interrupted as interrupt:
            if interrupt.result is not None:
                _finish(subject, interrupt.result, arguments.export, output)
            raise
    _finish(subject, front, arguments.export, output)
    return 0 if front.success else 1


def _finish(subject: dict[str, Any], found: Any, export: Path | None, output: Output) -> None:
    front: Front = found
    output.json(subject | {key: getattr(front, key) for key in _OUTCOME})
    names = subject.get("objectives")
    output.text(repr(front) if names is None else job.front_text(front, names, subject["log"]))
    if export is not None:
        # An objective that is a variable too needs a column name of its own.
        taken = front._space.names
        columns = names and [f"{name} (objective)" if name in taken else name for name in names]
        write_table(export, Table.from_frame(front.to_frame(columns)))
