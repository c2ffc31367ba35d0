"""`wolfcore solve`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from wolfcore import _core
from wolfcore._cli import targets
from wolfcore._cli.algorithms import algorithm
from wolfcore._cli.arguments import UsageError, add_budget_arguments, add_run_arguments
from wolfcore._cli.output import Output
from wolfcore._model.problem import Problem
from wolfcore._run.result import Interrupted, Result
from wolfcore._study.entries import is_suite
from wolfcore._study.tables import Table, to_text
from wolfcore._support.text import printable
from wolfcore.problems._load_dispatch.problem import Dispatch

HELP = "Minimise a built-in problem, a function in a file, or the cost of a load dispatch."

_OUTCOME = ("fun", "success", "message", "maxcv", "nfev", "nit", "elapsed", "seed")
_PASSED_ON = ("max_iter", "max_evals", "max_time", "target", "patience", "seed", "checkpoint")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_search_arguments(parser, "as vagwo, gwo:schedule=mgwo,pop_size=50 or mine.py:Jaya")
    add = parser.add_argument
    add("--maximize", action="store_true", help="seek the largest value")
    add("--target", type=float, metavar="VALUE", help="stop at this value")


def add_search_arguments(parser: argparse.ArgumentParser, methods: str) -> None:
    """Those of one run, with any number of objectives."""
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
    add("--checkpoint", type=Path, metavar="FILE", help="save the run here, and resume from here")
    add("--skip-errors", action="store_true", help="rank a point that raises as the worst")
    add_run_arguments(parser)
    targets.add_arguments(parser)


def search_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """What `add_search_arguments` has read, but for the method."""
    if is_suite(arguments.problem):
        raise UsageError(f"{arguments.problem} is a suite; name one problem, or use compare")
    targets.refuse_unused_options([arguments.problem], arguments)
    options = targets.load(arguments.problem, arguments)
    options |= {name: v for name in _PASSED_ON if (v := vars(arguments).get(name)) is not None}
    if arguments.skip_errors:
        options["on_error"] = "skip"
    return options | {"workers": arguments.workers, "progress": arguments.progress}


def run(arguments: argparse.Namespace, output: Output) -> int:
    method = algorithm(arguments.method, arguments.pop_size)
    if arguments.pop_size not in (None, getattr(method, "pop_size", None)):
        raise UsageError(f"--pop-size {arguments.pop_size} contradicts {arguments.method}")
    options = search_options(arguments)
    fun = options.pop("fun")
    search = method.maximize if arguments.maximize else method.minimize
    problem = fun if isinstance(fun, Problem) else None
    name = arguments.problem if problem is None else problem.name
    # It is the least value known, and says nothing of the greatest.
    best_known = None if problem is None or arguments.maximize else problem.best_known
    note = None if problem is None else problem.note or None
    subject = {"problem": name, "algorithm": repr(method), "best_known": best_known, "note": note}
    try:
        result = search(fun, **options)
    except Interrupted as interrupt:
        if interrupt.result is not None:
            _show(subject, interrupt.result, fun, output)
        raise
    _show(subject, result, fun, output)
    return 0 if result.success else 1


def _show(subject: dict[str, object], result: Result, fun: object, output: Output) -> None:
    outcome = {key: getattr(result, key) for key in _OUTCOME}
    facts = {**subject, **outcome, "simd": _core.simd_level()}
    answer: dict[str, object] = {"x": result.x, "params": result.params}
    schedule = fun.schedule(result) if isinstance(fun, Dispatch) and result.nfev else None
    if schedule is not None:
        answer |= {"units": [one._asdict() for one in schedule.units], "loss": schedule.loss}
    output.json(facts | answer)
    # Every digit, since a rounded design may be infeasible.
    shown = facts | {"elapsed": f"{result.elapsed:.3g} s"}
    lines = [f"{key:<11}{printable(str(v))}" for key, v in shown.items() if v is not None]
    if result.params:
        rows = [(key, str(value)) for key, value in result.params.items()]
        lines += ["", to_text(Table(("variable", "value"), rows))]
    else:
        lines.append(f"{'x':<11}{result.x.tolist()}")
    if schedule is not None:
        lines += ["", str(schedule)]
    output.text("\n".join(lines))
