"""Compares Auto with the best tool for each kind of problem: python -m bench.quality.kinds"""

import argparse
import contextlib
import json
import os
import warnings
from pathlib import Path

# Before NumPy loads: threads only slow these small matrices down.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from bench.quality.kinds.methods import PEERS
from bench.quality.kinds.rows import PARTS, ROWS, Case
from bench.quality.kinds.task import Array, Objective, RunOverError, generator

# They take milliseconds an evaluation, and get one run a problem.
_SLOW = {"COBYQA", "COBYLA"}
_RUNS = 12


def least_error(method: str, row_name: str, case: Case, budget: int, run: int) -> float:
    row, (name, make) = ROWS[row_name], case
    task = make(name, run)
    objective = Objective(task, budget * (task.dim if row.per_variable else 1), row.targets[-1])
    seeds = generator(f"seeds of {name}", run)
    with contextlib.suppress(RunOverError):
        while not objective.over:
            left = objective.left
            # A peer may give up at a point whose value is not finite.
            with contextlib.suppress(*(ValueError, np.linalg.LinAlgError) * (method in PEERS)):
                PEERS.get(method, row.auto)(objective, int(seeds.integers(1, 2**31 - 1)))
            objective.left = min(objective.left, left - 1)
    return float(objective.least_error)


class Results:
    """Runs what the cache file lacks. Runs under the name "Auto" are never kept."""

    def __init__(self, path: Path | None, cached_only: bool) -> None:
        self._path, self._cached_only = path, cached_only
        lines = path.read_text().splitlines() if path and path.exists() else []
        self._errors = {tuple(key): error for *key, error in map(json.loads, lines)}

    def error(self, method: str, row: str, case: Case, budget: int, run: int, ours: bool) -> float:
        key = method, row, case[0], budget, run
        if key not in self._errors:
            if not ours and (self._cached_only or method not in PEERS):
                return np.nan
            self._errors[key] = least_error(method, row, case, budget, run)
            if self._path and method != "Auto":
                with self._path.open("a") as cache:
                    print(json.dumps([*key, self._errors[key]]), file=cache)
        return self._errors[key]


def _cell(shares: Array, sign: str = "") -> str:
    """The standard error is over problems."""
    return f"{shares.mean():{sign}.3f} ± {shares.std(ddof=1) / len(shares) ** 0.5:.3f}"


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.quality.kinds", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="row[:budget]", help=", ".join(ROWS))
    parser.add_argument("--part", choices=PARTS, default="tune")
    parser.add_argument("--cache", type=Path, help="keep the peers' runs in this file")
    parser.add_argument("--cached-only", action="store_true", help="run no peer")
    parser.add_argument("--name", default="Auto", help="keep Auto's runs too, under this name")
    parser.add_argument("--against", nargs="+", default=[], help="names of kept runs to show")
    parser.add_argument("--runs", type=int, help="of Auto on each problem")
    parser.add_argument("--each", action="store_true", help="show each problem's scores")
    parser.add_argument("--chart", type=Path, help="draw the table to this file")
    return parser.parse_args()


def _compare(
    row_name: str, budget: int, results: Results, arguments: argparse.Namespace
) -> dict[str, float]:
    """Prints one line of the table, and returns each method's score."""
    row = ROWS[row_name]
    cases, shares = row.part(arguments.part), {}
    for method in (arguments.name, *arguments.against, *row.peers[budget]):
        ours = method == arguments.name
        runs = range((ours and arguments.runs) or (1 if method in _SLOW else _RUNS))
        errors = np.array(
            [[results.error(method, row_name, c, budget, run, ours) for run in runs] for c in cases]
        )
        if not np.isnan(errors).any():
            shares[method] = (errors[..., None] <= row.targets).mean(axis=(1, 2))
    auto, *others = shares
    peers = [method for method in others if method in PEERS]
    best = max(peers, key=lambda method: shares[method].mean(), default=None)
    lead = _cell(shares[auto] - shares[best], "+") if best else ""
    listed = "; ".join(f"{shares[method].mean():.3f} {method}" for method in others)
    print(
        f"| {row.title} | {row.budget_text(budget)} | {_cell(shares[auto])} | {lead} | {listed} |",
        flush=True,
    )
    for i, (name, _) in enumerate(cases if arguments.each else []):
        print(f"    {name:28}", *(f"{values[i]:.2f}" for values in shares.values()))
    return {method: float(values.mean()) for method, values in shares.items()}


def main() -> None:
    arguments = _arguments()
    warnings.simplefilter("ignore")
    results = Results(arguments.cache, arguments.cached_only)
    print("| Kind of problem | Budget | Auto | Lead over the best peer | Others |")
    print("|---|---|---|---|---|")
    scores = {}
    for wanted in arguments.rows or ROWS:
        row, _, budget = wanted.partition(":")
        for each in [int(budget)] if budget else ROWS[row].peers:
            label = f"{ROWS[row].title} ({ROWS[row].budget_text(each)})"
            scores[label] = _compare(row, each, results, arguments)
    if arguments.chart:
        from bench.quality.kinds.chart import draw

        draw(scores, arguments.chart)


if __name__ == "__main__":
    main()
