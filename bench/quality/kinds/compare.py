"""Runs the rows of a benchmark, keeps finished runs, and prints the table."""

import argparse
import contextlib
import json
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench.quality.kinds.methods import Method
from bench.quality.kinds.rows import PARTS, Case, Row
from bench.quality.kinds.task import Array, RunOverError, generator


@dataclass(frozen=True)
class Benchmark:
    rows: Mapping[str, Row]
    peers: Mapping[str, Method]
    # On each problem. A slow peer has a number of its own.
    runs: int
    peer_runs: Mapping[str, int]

    def least_error(self, method: str, row_name: str, case: Case, budget: int, run: int) -> float:
        row, (name, make) = self.rows[row_name], case
        task = make(name, run)
        budget *= task.dim if row.per_variable else 1
        objective = row.objective(task, budget, row.targets[-1])
        seeds = generator(f"seeds of {name}", run)
        with contextlib.suppress(RunOverError):
            while not objective.over:
                left, seed = objective.left, int(seeds.integers(1, 2**31 - 1))
                # A peer may give up at a point whose value is not finite.
                given_up = (ValueError, np.linalg.LinAlgError) if method in self.peers else ()
                with contextlib.suppress(*given_up):
                    self.peers.get(method, row.auto)(objective, seed)
                objective.left = min(objective.left, left - 1)
        return objective.final_error()


class Results:
    """Runs what the cache file lacks. Runs under the name "Auto" are never kept."""

    def __init__(self, benchmark: Benchmark, path: Path | None, cached_only: bool) -> None:
        self.benchmark, self._path, self._cached_only = benchmark, path, cached_only
        lines = path.read_text().splitlines() if path and path.exists() else []
        self._errors = {tuple(key): error for *key, error in map(json.loads, lines)}

    def error(self, method: str, row: str, case: Case, budget: int, run: int, ours: bool) -> float:
        is_peer = method in self.benchmark.peers
        row = (is_peer and self.benchmark.rows[row].peers_of) or row
        key = method, row, case[0], budget, run
        if key not in self._errors:
            if not ours and (self._cached_only or not is_peer):
                return np.nan
            self._errors[key] = self.benchmark.least_error(method, row, case, budget, run)
            if self._path and method != "Auto":
                with self._path.open("a") as cache:
                    print(json.dumps([*key, self._errors[key]]), file=cache)
        return self._errors[key]


def _cell(scores: Array, sign: str = "") -> str:
    """The standard error is over the problems that have a score."""
    scores = scores[~np.isnan(scores)]
    return f"{scores.mean():{sign}.3f} ± {scores.std(ddof=1) / len(scores) ** 0.5:.3f}"


def _mean(method: str, scores: Array) -> str:
    count = np.sum(~np.isnan(scores))
    note = f" (on {count} of {len(scores)})" if count < len(scores) else ""
    return f"{np.nanmean(scores):.3f} {method}{note}"


def _arguments(benchmark: Benchmark, command: str, description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=command, description=description)
    parser.add_argument("rows", nargs="*", metavar="row[:budget]", help=", ".join(benchmark.rows))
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
    """Prints one line of the table, and returns Auto's score, and that less each of its leads."""
    benchmark = results.benchmark
    row = benchmark.rows[row_name]
    cases, scores = row.part(arguments.part), {}
    for method in (arguments.name, *arguments.against, *row.peers.get(budget, ())):
        ours = method == arguments.name
        runs = range((ours and arguments.runs) or benchmark.peer_runs.get(method, benchmark.runs))
        errors = np.array(
            [[results.error(method, row_name, c, budget, run, ours) for run in runs] for c in cases]
        )
        if not np.isnan(errors).all():
            scores[method] = np.nanmean(np.where(np.isnan(errors), np.nan, row.score(errors)), 1)
    auto, *others = scores
    leads = {method: scores[auto] - scores[method] for method in others}
    # A lead on one problem has no standard error.
    leads = {method: lead for method, lead in leads.items() if np.sum(~np.isnan(lead)) > 1}
    peers = [method for method in leads if method in benchmark.peers]
    best = min(peers, key=lambda method: np.nanmean(leads[method]), default=None)
    lead = f"{_cell(leads[best], '+')} {best}" if best else ""
    listed = "; ".join(_mean(method, scores[method]) for method in others)
    print(
        f"| {row.title} | {row.budget_text(budget)} | {_cell(scores[auto])} | {lead} | {listed} |",
        flush=True,
    )
    for i, (name, _) in enumerate(cases if arguments.each else []):
        print(f"    {name:28}", *(f"{values[i]:.2f}" for values in scores.values()))
    own = float(scores[auto].mean())
    return {auto: own} | {method: own - float(np.nanmean(lead)) for method, lead in leads.items()}


def main(benchmark: Benchmark, command: str, description: str) -> None:
    arguments = _arguments(benchmark, command, description)
    warnings.simplefilter("ignore")
    results = Results(benchmark, arguments.cache, arguments.cached_only)
    print("| Kind of problem | Budget | Auto | Lead over the best peer | Others |")
    print("|---|---|---|---|---|")
    scores = {}
    for wanted in arguments.rows or benchmark.rows:
        name, _, budget = wanted.partition(":")
        row = benchmark.rows[name]
        for each in [int(budget)] if budget else row.peers:
            label = f"{row.title} ({row.budget_text(each)})"
            scores[label] = _compare(name, each, results, arguments)
    if arguments.chart:
        from bench.quality.kinds.chart import draw

        draw(scores, benchmark.peers, arguments.chart)
