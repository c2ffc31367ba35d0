"""Seeded runs, kept in a file so that a peer is run once."""

import argparse
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits


def add_arguments(
    parser: argparse.ArgumentParser,
    methods: Iterable[str],
    cases: Iterable[str],
    budgets: list[int],
    runs: int,
) -> None:
    parser.add_argument("--methods", nargs="+", default=list(methods), choices=list(methods))
    parser.add_argument("--cases", nargs="+", default=list(cases), choices=list(cases))
    parser.add_argument("--budgets", nargs="+", type=int, default=budgets)
    parser.add_argument("--runs", type=int, default=runs)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--cache", type=Path, help="keep the runs in this file")
    parser.add_argument("--redo", nargs="+", default=[], help="methods to run despite the cache")


class Results:
    def __init__(self, run: Callable[[str, str, int, int], Any], arguments: Any) -> None:
        self._run, self._path = run, arguments.cache
        self._seeds = range(arguments.first_seed, arguments.first_seed + arguments.runs)
        lines = self._path.read_text().splitlines() if self._path and self._path.exists() else []
        rows = (row for row in map(json.loads, lines) if row[0] not in arguments.redo)
        self._known = {tuple(row[:-1]): row[-1] for row in rows}

    def of(self, method: str, case: str, budget: int) -> Any:
        """One row for each seed."""
        keys = [(method, case, budget, seed) for seed in self._seeds]
        with threadpool_limits(1):
            for key in keys:
                if key not in self._known:
                    self._known[key] = self._run(*key)
                    self._save(key)
        return np.array([self._known[key] for key in keys])

    def _save(self, key: tuple[str, str, int, int]) -> None:
        if self._path:
            with self._path.open("a") as file:
                print(json.dumps([*key, self._known[key]]), file=file)


def mean_and_error(values: Any, digits: int) -> str:
    error = np.std(values, ddof=1) / np.sqrt(len(values))
    return f"{np.mean(values):.{digits}f} ± {error:.{digits}f}"
