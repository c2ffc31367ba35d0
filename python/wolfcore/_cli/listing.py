"""`wolfcore list`."""

from __future__ import annotations

import argparse
import inspect
import textwrap

from wolfcore._algorithms.fronts import PARETO_ALGORITHMS
from wolfcore._algorithms.registry import ALL_ALGORITHMS
from wolfcore._cli.descriptions import as_text, describe
from wolfcore._cli.output import Output
from wolfcore._reproduce.papers import PAPERS
from wolfcore._tables.writing import Table, to_text
from wolfcore.problems import _catalogue as catalogue

HELP = "Name the algorithms, problems, suites and papers, or describe one of them."

_KINDS = ("algorithms", "problems", "suites", "pareto", "papers")
_WIDTH = 98
_INDENT = " " * 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = ", ".join(_KINDS)
    parser.add_argument("what", nargs="?", help=f"one of {kinds}, or a name such as gwo")


def run(arguments: argparse.Namespace, output: Output) -> int:
    if arguments.what not in (None, *_KINDS):
        facts = describe(arguments.what, _KINDS)
        output.json(facts)
        output.text(as_text(facts))
        return 0
    algorithms = [
        (name, (inspect.getdoc(algorithm) or "").partition("\n")[0], repr(algorithm))
        for name, algorithm in ALL_ALGORITHMS.items()
    ]
    papers = [(name, paper.citation, list(paper.tables)) for name, paper in PAPERS.items()]
    several = {
        "algorithms": list(PARETO_ALGORITHMS),
        "problems": catalogue.names(pareto=True),
        "suites": catalogue.suite_names(pareto=True),
    }
    documents = {
        "algorithms": Table(("name", "description", "defaults"), algorithms).records(),
        "problems": catalogue.names(),
        "suites": catalogue.suite_names(),
        "pareto": several,
        "papers": Table(("name", "citation", "tables"), papers).records(),
    }
    texts = {
        "algorithms": "\n".join(
            f"{name:<12}{_fill(summary, _INDENT).lstrip()}\n{_fill(defaults, _INDENT)}"
            for name, summary, defaults in algorithms
        ),
        "problems": _fill(" ".join(catalogue.names())),
        "suites": _fill(" ".join(catalogue.suite_names())),
        "pareto": "\n".join(_fill(f"{kind}: {' '.join(names)}") for kind, names in several.items()),
        "papers": to_text(
            Table(("name", "paper", "tables"), [(*row[:2], " ".join(row[2])) for row in papers])
        ),
    }
    kinds = [arguments.what] if arguments.what else _KINDS
    output.json({kind: documents[kind] for kind in kinds})
    output.text("\n\n".join(f"{kind}:\n{textwrap.indent(texts[kind], '  ')}" for kind in kinds))
    return 0


def _fill(text: str, indent: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent=indent)
