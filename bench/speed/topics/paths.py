"""The portable path beside the widest. A process keeps its path, so each run has its own."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator
from statistics import median

from bench.speed.harness import Row
from wolfcore import _core

RUN = """
import statistics, sys, wolfcore
from wolfcore import problems
algorithm, problem = getattr(wolfcore, sys.argv[1])(), problems.get("rastrigin", 100)
runs = [algorithm.minimize(problem, max_iter=1000, seed=1) for _ in range(5)]
print(statistics.median(run.elapsed for run in runs))
"""


def seconds_on(path: str, name: str) -> float:
    environment = os.environ | {"WOLFCORE_SIMD": path}
    return float(subprocess.check_output([sys.executable, "-c", RUN, name], env=environment))


def measure() -> Iterator[Row]:
    widest, *others = _core.usable_simd_levels()
    for name in "GWO", "VAGWO":
        for path in others:
            turns = [(seconds_on(path, name), seconds_on(widest, name)) for _ in range(3)]
            narrow, wide = map(median, zip(*turns, strict=True))
            work = f"{name}, 30 wolves, 100-D Rastrigin, 1000 iterations, on `{path}`"
            yield Row(work, narrow, f"`{widest}`", wide)
