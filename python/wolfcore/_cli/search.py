"""What `solve` and `pareto` share: the options of one run, and its outputs in print."""

from __future__ import annotations

import argparse
import ast
import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from wolfcore._algorithms.base import Algorithm
from wolfcore._cli import targets
from wolfcore._cli.arguments import UsageError, add_budget_arguments, add_run_arguments
from wolfcore._cli.output import say
from wolfcore._study.entries import is_suite
from wolfcore._support.extras import require
from wolfcore._tables.writing import Table, to_text

_PASSED_ON = (
    *("max_iter", "max_evals", "max_time", "target", "patience", "seed"),
    *("checkpoint", "log", "known", "eval_timeout", "workers", "progress"),
)
_CONNECT_SECONDS = 10
# A comma, but not one inside brackets.
_BETWEEN_VALUES = re.compile(r",(?![^(\[{]*[)\]}])")


def add_arguments(parser: argparse.ArgumentParser, methods: str) -> None:
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help=targets.HELP)
    add(
        "--method",
        "--algorithm",
        "-a",
        default="auto",
        metavar="NAME",
        help=f"{methods} (default: %(default)s)",
    )
    add_budget_arguments(parser)
    add("--max-time", type=float, metavar="SECONDS", help="stop after this long")
    add("--patience", type=int, metavar="N", help="stop after N iterations without a gain")
    add(
        "--x0",
        type=_point,
        action="append",
        metavar="POINT",
        help="a point to start from, as 1.5,2 or width=1.5,ribs=2; repeat it for several",
    )
    add("--log", type=Path, metavar="FILE", help="write each evaluation to this CSV file")
    add("--known", type=Path, metavar="FILE", help="use the evaluations of this log for free")
    add("--checkpoint", type=Path, metavar="FILE", help="save the run here, and resume from here")
    add("--skip-errors", action="store_true", help="rank a point that raises as the worst")
    add("--eval-timeout", type=float, metavar="SECONDS", help="end an evaluation after this long")
    add_run_arguments(parser)
    parser.set_defaults(workers=None)  # A job file has a default of its own.
    add("--scheduler", metavar="ADDRESS", help="evaluate on the workers of this Dask scheduler")
    add = parser.add_argument_group("a job file").add_argument
    add("--check", action="store_true", help="run one point, and show all that was read")
    targets.add_arguments(parser)


def _point(text: str) -> list[Any] | dict[str, Any]:
    pairs = [item.partition("=") for item in _BETWEEN_VALUES.split(text)]
    if all(equals for _, equals, _ in pairs):
        return {name.strip(): _value(value.strip()) for name, _, value in pairs}
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"write it as 1.5,2 or as width=1.5,metal=steel, got {text!r}"
        ) from None


def _value(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return {"true": True, "false": False}.get(text, text)


def read_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """What `add_arguments` has read, but for the method and the cluster."""
    if is_suite(arguments.problem):
        raise UsageError(f"{arguments.problem} is a suite; name one problem, or use compare")
    if arguments.check and not targets.is_job(arguments.problem):
        raise UsageError("--check is for a job file, and none is given")
    targets.refuse_unused_options([arguments.problem], arguments)
    options = targets.load(arguments.problem, arguments)
    options |= {name: v for name in _PASSED_ON if (v := vars(arguments).get(name)) is not None}
    if arguments.skip_errors:
        options["on_error"] = "skip"
    if arguments.x0 is not None:
        if len({type(point) for point in arguments.x0}) > 1:
            raise UsageError("write each --x0 with names, or each without")
        options["x0"] = arguments.x0
    return options


def checked_size(method: Algorithm, arguments: argparse.Namespace) -> Algorithm:
    if arguments.pop_size not in (None, getattr(method, "pop_size", None)):
        raise UsageError(f"--pop-size {arguments.pop_size} contradicts {arguments.method}")
    return method


@contextlib.contextmanager
def on_workers(
    arguments: argparse.Namespace, method: Algorithm, options: dict[str, Any]
) -> Iterator[Algorithm]:
    """Puts the cluster into `options`, if there is one, and gives the method that will run."""
    with contextlib.ExitStack() as stack:
        if arguments.scheduler is not None:
            client = options["workers"] = stack.enter_context(_connect(arguments.scheduler))
            if not client.nthreads():
                say(f"Waiting for a worker to join {arguments.scheduler}")
                client.wait_for_workers(1)
        if targets.is_job(arguments.problem):
            method, idles = options["fun"]._planned(method, options.get("workers"))
            if idles:
                say("To keep all workers busy, set batch_size in the job file to their number")
        yield method


def _connect(address: str) -> Any:
    distributed = require("distributed", "dask")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"--scheduler {address}: no Dask scheduler answers ({error})") from None


def table(title: str, values: Mapping[str, object] | None) -> list[str]:
    """With every digit, since a rounded design may be infeasible."""
    return section((title, "value"), [(name, str(one)) for name, one in (values or {}).items()])


def section(columns: tuple[str, ...], rows: Sequence[tuple[Any, ...]]) -> list[str]:
    """The lines of a table under an empty line; none if it has no rows."""
    return ["", to_text(Table(columns, list(rows))).rstrip()] if rows else []
