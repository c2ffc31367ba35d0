"""`wolfcore solve`."""

from __future__ import annotations

import argparse
from typing import Any

from wolfcore import _core
from wolfcore._cli import job, pareto, search, targets
from wolfcore._cli.algorithms import algorithm
from wolfcore._cli.output import Output
from wolfcore._model.problem import Problem
from wolfcore._run.result import Interrupted, Result
from wolfcore._support.checks import show
from wolfcore._support.text import printable
from wolfcore.problems._load_dispatch.problem import Dispatch

HELP = "Optimize a simulator program, a function in a file, a built-in problem or a load dispatch."

_OUTCOME = ("fun", "success", "message", "maxcv", "nfev", "nit", "elapsed", "seed")
_MOST_CONSTRAINTS_SHOWN = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    search.add_arguments(parser, "as vagwo, gwo:schedule=mgwo,pop_size=50 or mine.py:Jaya")
    add = parser.add_argument
    add("--maximize", action="store_true", help="seek the largest value")
    add("--target", type=float, metavar="VALUE", help="stop at this value")
    # For a job file with several objectives.
    parser.set_defaults(directions=None, max_points=None, export=None)


def run(arguments: argparse.Namespace, output: Output) -> int:
    options = search.read_options(arguments)
    if arguments.check:
        return job.check(arguments, options, output)
    if targets.is_job(arguments.problem) and len(options["fun"].objectives) > 1:
        return pareto.find_front(arguments, options, output)
    chosen = search.checked_size(algorithm(arguments.method, arguments.pop_size), arguments)
    with search.on_workers(arguments, chosen, options) as method:
        fun = options.pop("fun")
        find = method.maximize if arguments.maximize else method.minimize
        problem = fun if isinstance(fun, Problem) else None
        subject = {
            "problem": arguments.problem if problem is None else problem.name,
            "algorithm": repr(method),
            # It is the least value known, and says nothing of the greatest.
            "best_known": None if problem is None or arguments.maximize else problem.best_known,
            "note": None if problem is None else problem.note or None,
        }
        try:
            result = find(fun, **options)
        except Interrupted as interrupt:
            if interrupt.result is not None:
                _show(subject, interrupt.result, fun, arguments, output)
            raise
    _show(subject, result, fun, arguments, output)
    return 0 if result.success else 1


def _show(
    subject: dict[str, Any], result: Result, fun: Any, arguments: argparse.Namespace, output: Output
) -> None:
    outcome = {key: getattr(result, key) for key in _OUTCOME}
    facts = {**subject, **outcome, "simd": _core.simd_level()}
    answer = {key: getattr(result, key) for key in ("x", "params", "constraints", "info", "nfail")}
    lines = search.table("variable", result.params) or [f"{'x':<11}{result.x.tolist()}"]
    if targets.is_job(arguments.problem):
        facts |= job.places(fun, arguments, has_answer=result.params is not None)
        limits = answer["limits"] = job.limit_rows(fun, (result.params or {}) | (result.info or {}))
        lines += [*search.table("output", result.info), *job.limit_table(limits)]
        lines += ["", job.how_to_report(facts["log"])]
    else:
        lines += _constraint_lines(result) + _info_lines(result.info)
    if isinstance(fun, Dispatch) and result.nfev:
        schedule = fun.schedule(result)
        answer |= {"units": [one._asdict() for one in schedule.units], "loss": schedule.loss}
        lines += ["", str(schedule)]
    output.json(facts | answer)
    shown = facts | {"elapsed": f"{result.elapsed:.3g} s"}
    head = [f"{key:<11}{printable(str(v))}" for key, v in shown.items() if v is not None]
    output.text("\n".join(head + lines))


def _constraint_lines(result: Result) -> list[str]:
    """Of very many, those that are broken or nearest to their limit."""
    values = result.constraints
    if len(values) <= _MOST_CONSTRAINTS_SHOWN:
        return search.table("constraint", values)
    names = list(values)
    badness = [*result.inequalities, *abs(result.equalities)]
    worst = sorted(range(len(names)), key=lambda k: -badness[k])[:_MOST_CONSTRAINTS_SHOWN]
    lines = search.table("constraint", {names[k]: values[names[k]] for k in worst})
    return [*lines, f"These are the largest of {len(values)}; --json gives all."]


def _info_lines(info: object) -> list[str]:
    if not isinstance(info, dict):
        return [] if info is None else ["", f"{'info':<11}{printable(show(info))}"]
    short = {name: show(v) if isinstance(v, (list, dict)) else v for name, v in info.items()}
    return search.table("info", short)
