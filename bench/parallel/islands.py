"""Four packs of 25 beside one pack of 100, on CEC2017.

python -m bench.parallel.islands quality [DIM] [RUNS]
python -m bench.parallel.islands threads
"""

from __future__ import annotations

import functools
import sys

import numpy as np
from scipy.stats import mannwhitneyu

from bench.speed.harness import typical_times
from wolfcore import FSGWO, GWO, VAGWO, Algorithm, Islands, Problem, problems


def errors(method: Algorithm, problem: Problem, runs: int) -> np.ndarray:
    options = {"max_evals": 10_000 * problem.dim, "history": False}
    values = [method.minimize(problem, seed=seed, **options).fun for seed in range(runs)]
    return np.maximum(np.array(values) - problem.best_known, 1e-8)


def quality(dim: int = 10, runs: int = 15) -> None:
    suite = list(problems.suite("cec2017", dim))
    print("| | Islands better | No difference | One pack better | Ratio of errors |")
    print("|---|---|---|---|---|")
    for kind in (GWO, VAGWO, FSGWO):
        verdicts, logs = [], []
        for problem in suite:
            split = errors(Islands([kind(pop_size=25)] * 4), problem, runs)
            whole = errors(kind(pop_size=100), problem, runs)
            test = mannwhitneyu(split, whole)
            verdicts.append(np.sign(test.statistic - runs**2 / 2) if test.pvalue < 0.05 else 0)
            logs.append(np.log(np.median(split) / np.median(whole)))
        ratio = np.exp(np.mean(logs))
        error = ratio * np.std(logs, ddof=1) / np.sqrt(len(logs))
        counts = " | ".join(str(verdicts.count(sign)) for sign in (-1, 0, 1))
        print(f"| {kind.__name__} | {counts} | {ratio:.2f} ± {error:.2f} |", flush=True)


def threads() -> None:
    islands = Islands([VAGWO(pop_size=32), FSGWO(pop_size=32)] * 2)
    print("| | One thread, an evaluation | Two threads |\n|---|---|---|")
    cases = ("cec2017_f5", 30, 2000), ("cec2017_f26", 100, 200), ("avr_fopid", None, 40)
    for name, dim, iterations in cases:
        problem = problems.get(name, dim)
        run = functools.partial(islands.minimize, problem, max_iter=iterations, seed=1)
        one, two = typical_times(*(functools.partial(run, workers=n) for n in (1, 2)), repeats=7)
        each = 1e6 * one / (128 * iterations)
        print(
            f"| {name}, {problem.dim} variables | {each:.1f} µs | {one / two:.2f} times as fast |"
        )


if __name__ == "__main__":
    {"quality": quality, "threads": threads}[sys.argv[1]](*map(int, sys.argv[2:]))
