"""`wolfcore reproduce`."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from wolfcore._cli.arguments import UsageError, add_run_arguments, count, refuse_missing_folder
from wolfcore._cli.output import Output, say
from wolfcore._evaluation.pools.factory import core_count, worker_count
from wolfcore._reproduce import rule
from wolfcore._reproduce.experiment import MISSED, NOT_JUDGED, REPRODUCED, Cell, Experiment
from wolfcore._reproduce.papers import PAPERS, Data
from wolfcore._support.checks import unknown_name, whole
from wolfcore._support.extras import require
from wolfcore._support.text import printable
from wolfcore._tables.writing import Table, to_text

HELP = "Run a paper's experiments, and print each published figure beside ours."

_LONG_SECONDS = 10.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paper", choices=list(PAPERS), type=str.lower)
    add(
        "--tables",
        nargs="+",
        action="extend",
        metavar="TABLE",
        help="only these, such as 2 3 designs (see wolfcore list papers)",
    )
    add(
        "--rivals",
        action="store_true",
        help="run the columns that the paper compares with, in place of its own",
    )
    add("--runs", type=count, metavar="N", help="at most this many (default: the paper's number)")
    add("--seed", type=int, default=0, metavar="N", help="default: %(default)s")
    add("--out", type=Path, metavar="FOLDER", help="save the runs here, and resume from here")
    add(
        "--cec-data",
        type=Path,
        metavar="PATH",
        help="the CEC files' folder, or the archive of CF1 to CF6",
    )
    add("--dispatch-data", type=Path, metavar="FOLDER", help="holds units40.csv and units140.csv")
    add_run_arguments(parser, workers=-1)


def run(arguments: argparse.Namespace, output: Output) -> int:
    paper = PAPERS[arguments.paper]
    known = paper.rivals if arguments.rivals else paper.tables
    if not known:
        others = ", ".join(name for name, other in PAPERS.items() if other.rivals)
        raise UsageError(f"wolfcore has no rivals' columns of {arguments.paper}, only of {others}")
    tables = [name for word in arguments.tables or known for name in word.split(",")]
    for table in tables:
        if table not in known:
            kind = "table with rivals" if arguments.rivals else "table"
            raise UsageError(unknown_name(f"{kind} of {arguments.paper}", table, known))
    refuse_missing_folder("--cec-data", arguments.cec_data)
    refuse_missing_folder("--dispatch-data", arguments.dispatch_data)
    whole("--seed", arguments.seed, least=0)
    for module in ("pandas", "scipy"):
        require(module, "study")
    data = Data(arguments.cec_data, arguments.dispatch_data)
    experiments = [
        Experiment(arguments.paper, table, data, arguments.runs, arguments.rivals, part)
        for table in dict.fromkeys(tables)
        for part in range(len(paper.rivals[table]) if arguments.rivals else 1)
    ]
    _announce_duration(experiments, arguments.workers)
    output.text(f"{paper.citation}\n\n{rule.TEXT}")
    results = {}
    for experiment in experiments:
        cells = experiment.run(arguments.seed, arguments.workers, arguments.out, arguments.progress)
        output.text(_table_text(experiment, cells))
        results[experiment] = cells
    counts = {
        "means_and_medians": _count(results, designs=False),
        "designs": _count(results, designs=True),
    }
    if arguments.rivals:
        columns = _count_by_column(results).items()
        output.text("\n" + "\n".join(_count_text(name, n) for name, n in columns))
    output.text(
        "\n"
        + "\n".join(
            _count_text(kind.replace("_", " ").capitalize(), n) for kind, n in counts.items() if n
        )
    )
    output.json(
        {
            "paper": arguments.paper,
            "seed": arguments.seed,
            "rule": rule.TEXT,
            "runs": {experiment.table: experiment.runs for experiment in experiments},
            "counts": counts,
            "cells": [
                cell._asdict() | {"published": float(cell.published)}
                for cells in results.values()
                for cell in cells
            ],
        }
    )
    return 0


def _announce_duration(experiments: Sequence[Experiment], workers: int) -> None:
    cores = min(worker_count(workers) or 1, core_count())
    seconds = sum(experiment.estimate_seconds() for experiment in experiments) / cores
    if seconds >= _LONG_SECONDS:
        duration = f"{seconds / 60:.0f} minutes" if seconds >= 90 else f"{seconds:.0f} seconds"
        say(
            f"From the start this takes about {duration} on {cores} core(s). "
            "--runs and --tables shorten it; with --out it can be resumed."
        )


def _table_text(experiment: Experiment, cells: Sequence[Cell]) -> str:
    protocol = experiment.protocol
    runs = f"{experiment.runs} runs"
    if experiment.runs < protocol.runs:
        runs += f" in place of {protocol.runs}"
    notes = list(dict.fromkeys(cell.note for cell in cells if cell.note))
    rows = []
    for cell in cells:
        verdict = "" if cell.verdict == NOT_JUDGED else cell.verdict
        mark = f" [{notes.index(cell.note) + 1}]" if cell.note else ""
        numbers = [None if v is None else f"{v:.7g}" for v in (cell.ours, cell.low, cell.high)]
        rows.append((*cell[1:5], *numbers, verdict + mark))
    return (
        f"\nTable {experiment.table}: {protocol.title}; {protocol.max_iter} iterations, {runs}\n"
        + to_text(Table(Cell._fields[1:-1], rows))
        + "".join(f"[{number}] {printable(note)}\n" for number, note in enumerate(notes, start=1))
    )


def _count(results: dict[Experiment, list[Cell]], designs: bool) -> Counter[str]:
    return Counter(
        cell.verdict
        for experiment, cells in results.items()
        for cell in cells
        if experiment.protocol.designs == designs and cell.verdict != NOT_JUDGED
    )


def _count_by_column(results: dict[Experiment, list[Cell]]) -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = {}
    for cells in results.values():
        for cell in cells:
            if cell.verdict != NOT_JUDGED:
                counts.setdefault(cell.algorithm, Counter())[cell.verdict] += 1
    return counts


def _count_text(kind: str, counts: Counter[str]) -> str:
    judged = counts[REPRODUCED] + counts[MISSED]
    share = counts[REPRODUCED] / max(judged, 1)
    tally = f"{counts[REPRODUCED]} of {judged} reproduce ({share:.0%})" if judged else "none judged"
    others = [f"{n} {name}" for name, n in counts.items() if name not in (REPRODUCED, MISSED)]
    return f"{kind}: {tally}" + (f"; not counted: {', '.join(others)}." if others else ".")
