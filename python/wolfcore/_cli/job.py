"""What the command line shows of a job file: `--check`, the limits, and where the results are."""

from __future__ import annotations

import argparse
import contextlib
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from wolfcore._cli import search
from wolfcore._cli.arguments import UsageError
from wolfcore._cli.output import Output
from wolfcore._run.front import Front
from wolfcore._support.text import printable, shell_line

if TYPE_CHECKING:
    from wolfcore._job.job import SimulatorJob

_FRONT_ROWS = 20


def limit_rows(job: SimulatorJob, numbers: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each limit whose output is among `numbers`, in that output's own unit."""
    return [
        {"limit": limit.name, "value": value, "margin": margin, "met": margin >= 0}
        for limit in job._statement.goal.limits
        if (value := numbers.get(limit.output)) is not None
        for margin in [limit.margin(value)]
    ]


def limit_table(limits: list[dict[str, Any]]) -> list[str]:
    rows = [
        (one["limit"], f"{one['value']:.6g}", f"{one['margin']:.3g}", "yes" if one["met"] else "NO")
        for one in limits
    ]
    return search.section(("limit", "value", "margin", "met"), rows)


def short_path(path: str) -> str:
    """From the current folder, if it lies below that."""
    with contextlib.suppress(ValueError):
        if not (relative := os.path.relpath(path)).startswith(".."):
            return relative
    return path


def places(
    job: SimulatorJob, arguments: argparse.Namespace, has_answer: bool = False
) -> dict[str, str]:
    """Where the run has left its results."""
    log = os.path.abspath(arguments.log or job._statement.log)
    best = job._workplace(log).best
    found = {"log": log, "folder": best} if has_answer and os.path.isdir(best) else {"log": log}
    return {name: short_path(path) for name, path in found.items()}


def how_to_report(log: str) -> str:
    words = shell_line(["wolfcore", "report", log])
    return printable(f"To see all evaluations: {words}")


def front_text(front: Front, objectives: list[str], log: str) -> str:
    """Points from one end of the front to the other, under the job's own names."""
    lines = [
        f"{key:<9}{printable(str(getattr(front, key)))}" for key in ("message", "nfev", "seed")
    ]
    lines += [f"{'points':<9}{len(front)}", f"{'log':<9}{printable(log)}"]
    if len(front):
        picked = np.linspace(0, len(front) - 1, min(len(front), _FRONT_ROWS)).round().astype(int)
        variables = [name for name in front._space.names if name not in objectives]
        rows = [
            (*point.fun.tolist(), *((point.params or {}).get(name, "") for name in variables))
            for point in map(front.__getitem__, picked.tolist())
        ]
        lines += search.section((*objectives, *variables), rows)
    return "\n".join([*lines, "", how_to_report(log)])


def check(arguments: argparse.Namespace, options: dict[str, Any], output: Output) -> int:
    from wolfcore._job.check import check_job

    job: SimulatorJob = options["fun"]
    if arguments.scheduler is not None:
        raise UsageError("--check runs on this machine; leave out --scheduler")
    found = check_job(job._statement, options)
    values = {name: reading.value for name, reading in found.readings.items()}
    limits = limit_rows(job, found.params | values)
    facts = {key: getattr(found, key) for key in ("commands", "params", "folder", "seconds")}
    output.json(facts | {"outputs": values, "limits": limits, "errors": found.errors})

    lines = [f"{'command':<9}{printable(shell_line(words))}" for words in found.commands]
    lines += [f"{'folder':<9}{printable(short_path(found.folder))}"]
    lines += [f"{'seconds':<9}{found.seconds:.3g}", *search.table("variable", found.params)]
    uses = {name: f"{way}imize" for name, way in job.objectives.items()}
    rows = [
        (name, repr(reading.value), uses.get(name, ""), " ".join(reading.source.split())[-70:])
        for name, reading in found.readings.items()
    ]
    lines += search.section(("output", "value", "goal", "read from"), rows)
    lines += [*limit_table(limits), ""]
    lines += [printable(error) for error in found.errors] or ["The job works."]
    output.text("\n".join(lines))
    return 1 if found.errors else 0
