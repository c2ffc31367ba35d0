"""`wolfcore pareto`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from wolfcore._algorithms.fronts import pareto
from wolfcore._cli.algorithms import pareto_algorithm
from wolfcore._cli.arguments import UsageError, count
from wolfcore._cli.compare import check_destination, refuse_overwriting
from wolfcore._cli.output import Output
from wolfcore._cli.solve import add_search_arguments, search_options
from wolfcore._run.front import Front
from wolfcore._run.result import Interrupted
from wolfcore._study.export import format_of, write_table
from wolfcore._study.fronts import MEASURE_KEYS
from wolfcore._study.tables import Table
from wolfcore._support.extras import require

HELP = "Find the best trade-offs between several objectives."

_OUTCOME = ("success", "message", "directions", "maxcv", "nfev", "nit", "elapsed", "seed")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_search_arguments(parser, "auto, mogwo, nsga2, or with settings as nsga2:pop_size=40")
    add = parser.add_argument
    add("--directions", metavar="min,max,...", help="one for each objective (default: all min)")
    add("--max-points", type=count, metavar="N", help="thin the front to this many")
    add("--export", type=Path, metavar="FILE", help="write the front as .csv, .md, .tex or .xlsx")


def run(arguments: argparse.Namespace, output: Output) -> int:
    method = pareto_algorithm(arguments.method, arguments.pop_size)
    if arguments.pop_size not in (None, getattr(method, "pop_size", None)):
        raise UsageError(f"--pop-size {arguments.pop_size} contradicts {arguments.method}")
    if arguments.export is not None:
        require("pandas", "study")
        format_of(arguments.export)
        check_destination(arguments.export, None)
        refuse_overwriting([arguments.problem, arguments.losses], [arguments.export])
    arguments.several_objectives = True
    given = search_options(arguments)
    options = {key: value for key, value in given.items() if key not in MEASURE_KEYS}
    if arguments.directions is not None:
        options["directions"] = arguments.directions.split(",")
    subject = {"problem": arguments.problem, "algorithm": repr(method)}
    try:
        front = pareto(**options, method=method, max_points=arguments.max_points)
    except Interrupted as interrupt:
        if interrupt.result is not None:
            _finish(subject, interrupt.result, arguments.export, output)
        raise
    _finish(subject, front, arguments.export, output)
    return 0 if front.success else 1


def _finish(subject: dict[str, str], found: Any, export: Path | None, output: Output) -> None:
    front: Front = found
    outcome = {key: getattr(front, key) for key in _OUTCOME}
    output.json({**subject, **outcome, "fun": front.fun, "x": front.x, "params": front.params})
    output.text(repr(front))
    if export is not None:
        write_table(export, Table.from_frame(front.to_frame()))
