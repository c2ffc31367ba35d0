"""`wolfcore list NAME`: the facts about one algorithm, problem, suite or paper."""

from __future__ import annotations

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterable
from typing import Any

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.fronts import PARETO_ALGORITHMS
from wolfcore._algorithms.registry import ALL_ALGORITHMS, find
from wolfcore._cli.arguments import UsageError
from wolfcore._reproduce.papers import PAPERS
from wolfcore._support.checks import unknown_name
from wolfcore.problems import _catalogue as catalogue

_WIDTH = 98
_ARGUMENT = re.compile(r"^    (\w+): (.*(?:\n {8}.*)*)", re.MULTILINE)


def describe(name: str, other_words: Iterable[str]) -> dict[str, Any]:
    key = name.lower()
    if algorithm := find(name):
        return _algorithm(key, algorithm, "solve")
    if key in PARETO_ALGORITHMS:
        return _algorithm(key, PARETO_ALGORITHMS[key], "pareto")
    if paper := PAPERS.get(key):
        facts = {"name": key, "citation": paper.citation, "tables": list(paper.tables)}
        return facts | {"example": f"wolfcore reproduce {key}"}
    suites = [*catalogue.suite_names(), *catalogue.suite_names(pareto=True)]
    if key in suites:
        members = dict.fromkeys(one.name for one in catalogue.suite(key))
        return {
            "name": key,
            "problems": list(members),
            "example": f"wolfcore compare -a auto -p {key}",
        }
    try:
        return _problem(name)
    except ValueError:
        problems = [*catalogue.names(), *catalogue.names(pareto=True)]
        if key in problems:
            raise
    known = [*other_words, *ALL_ALGORITHMS, *PARETO_ALGORITHMS, *PAPERS, *suites, *problems]
    raise UsageError(unknown_name("name", name, dict.fromkeys(known)))


def _algorithm(name: str, algorithm: Algorithm, command: str) -> dict[str, Any]:
    manual = inspect.getdoc(algorithm) or ""
    meanings: dict[str, str] = {}
    for kind in reversed(type(algorithm).__mro__):
        meanings |= dict(_ARGUMENT.findall(inspect.getdoc(kind) or ""))
    settings = {
        field.name: {
            "default": getattr(algorithm, field.name),
            "meaning": " ".join(meanings.get(field.name, "").split()),
        }
        for field in dataclasses.fields(algorithm)
    }
    return {
        "name": name,
        "description": " ".join(re.split(r"\n(?:Args|Attributes|Examples):", manual)[0].split()),
        "settings": settings,
        "example": f"wolfcore {command} PROBLEM --method {name}:SETTING=VALUE",
    }


def _problem(name: str) -> dict[str, Any]:
    problem = catalogue.get(name)
    spec = problem._spec()
    ranges = [f"{low:g}:{high:g}" for low, high in problem.bounds.tolist()]
    return {
        "name": problem.name,
        "variables": problem.dim,
        "bounds": ranges[:1] if len(set(ranges)) == 1 else ranges,
        "objectives": spec.objectives,
        "constrained": spec.constrained,
        "best_known": problem.best_known,
        "note": problem.note,
        "example": f"wolfcore {'pareto' if spec.objectives > 1 else 'solve'} {problem.name}",
    }


def as_text(facts: dict[str, Any]) -> str:
    lines = []
    for topic, fact in facts.items():
        if isinstance(fact, dict):
            lines.append(f"{topic}:")
            lines += [f"  {name}={one['default']}: {one['meaning']}" for name, one in fact.items()]
        elif fact not in (None, ""):
            lines.append(f"{topic}: {' '.join(fact) if isinstance(fact, list) else fact}")
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="    ") for line in lines)
