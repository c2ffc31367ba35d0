"""`wolfcore report`."""

from __future__ import annotations

import argparse
from pathlib import Path

from wolfcore._cli.compare import check_destination
from wolfcore._cli.output import Output
from wolfcore._log.evaluations import load_log
from wolfcore._study.study import load_study

HELP = "Show what the evaluations in a log have taught, as one HTML page."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("log", type=Path, help="a log, also of a run that is going on; or the folder of a study")
    add("-o", "--out", type=Path, metavar="FILE", help="default: the log's name, with .html")


def run(arguments: argparse.Namespace, output: Output) -> int:
    source: Path = arguments.log
    is_study = source.is_dir()
    path = arguments.out or (source / "report.html" if is_study else source.with_suffix(".html"))
    check_destination(path, None)
    (load_study(source) if is_study else load_log(source)).report(path)
    output.json({"report": str(path)})
    output.text(f"Wrote {path}")
    return 0
