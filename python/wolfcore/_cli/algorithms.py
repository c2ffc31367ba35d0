"""The algorithm that a word of the command line stands for."""

from __future__ import annotations

import dataclasses
import inspect
import os
import re
from pathlib import Path
from typing import Any

from wolfcore import rivals
from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.fronts import resolve_pareto
from wolfcore._algorithms.registry import ALL_ALGORITHMS, find, resolve
from wolfcore._cli import targets
from wolfcore._cli.arguments import UsageError, split_settings
from wolfcore._study.entries import Contender
from wolfcore._support.checks import unknown_name

_IN_FILE = re.compile(r"(.+?\.py)(?::(.*))?", re.IGNORECASE | re.DOTALL)
_SCIPY = "scipy_de"
_MEALPY = "mealpy."


def algorithm(text: str, pop_size: int | None = None) -> Algorithm:
    """Reads `vagwo`, `vagwo:pop_size=50,elitism=false` or `mine.py:Jaya:pop_size=20`."""
    if match := _IN_FILE.fullmatch(text):
        found = _from_file(Path(os.path.expanduser(match[1])), match[2], pop_size)
        if isinstance(found, rivals.Rival):
            raise UsageError(f"{text} is a Rival, which only a study can run")
        return found
    name, settings = split_settings(text)
    return _configured(resolve(name), settings, pop_size)


def pareto_algorithm(text: str, pop_size: int | None) -> Algorithm:
    """The same for several objectives."""
    name, settings = split_settings(text)
    return _configured(resolve_pareto(name), settings, pop_size)


def contender(text: str, pop_size: int | None) -> Contender:
    """The same, or an optimizer of another library."""
    if match := _IN_FILE.fullmatch(text):
        return _from_file(Path(os.path.expanduser(match[1])), match[2], pop_size)
    name, settings = split_settings(text)
    plain_name = name.lower().replace("-", "_")
    if plain_name == _SCIPY:
        if pop_size is not None:
            raise UsageError(f"--pop-size does not fit {_SCIPY}; give each algorithm its own size")
        return rivals.ScipyDE(**settings)
    if plain_name.startswith(_MEALPY):
        size = {} if pop_size is None else {"pop_size": pop_size}
        return rivals.Mealpy(name[len(_MEALPY) :], **(size | settings))
    if find(name) is None:
        known = [*ALL_ALGORITHMS, _SCIPY, f"{_MEALPY}<class>"]
        raise UsageError(unknown_name("algorithm", name, known))
    return algorithm(text, pop_size)


def file_of(text: str) -> str | None:
    """The file that holds the algorithm, if it is in one."""
    match = _IN_FILE.fullmatch(text)
    return match[1] if match else None


def _from_file(path: Path, text: str | None, pop_size: int | None) -> Contender:
    if not text:
        raise UsageError(f"name the algorithm too, as {path}:NAME")
    name, settings = split_settings(text)
    found = targets.load_member(path, name)
    if isinstance(found, Algorithm):
        return _configured(found, settings, pop_size)
    if not (isinstance(found, type) and issubclass(found, Algorithm | rivals.Rival)):
        raise UsageError(f"{name} in {path} is no algorithm; put @wolfcore.algorithm above it")
    parameters = inspect.signature(found).parameters
    made: Contender = found(**_checked(name, settings, pop_size, list(parameters)))
    return made


def _configured(default: Algorithm, settings: dict[str, Any], pop_size: int | None) -> Algorithm:
    known = [field.name for field in dataclasses.fields(default)]
    return default._with(**_checked(type(default).__name__, settings, pop_size, known))


def _checked(
    name: str, settings: dict[str, Any], pop_size: int | None, known: list[str]
) -> dict[str, Any]:
    given = settings if pop_size is None else {"pop_size": pop_size} | settings
    for key in given:
        if key not in known:
            raise UsageError(unknown_name(f"setting of {name}", key, known))
    return given
