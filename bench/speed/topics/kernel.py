"""Whole runs beside GWO's bare kernel, which needs GCC or Clang to compile."""

from __future__ import annotations

import ctypes
import math
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import wolfcore
from bench.speed.harness import Row, typical_times
from wolfcore import problems, rivals

MEMBERS, DIM, ITERATIONS = 30, 100, 1000
WORK = f"{DIM}-D Rastrigin, {MEMBERS * ITERATIONS} evaluations"
SOURCE = Path(__file__).parents[1] / "kernel.cpp"
VECTORS_TOGETHER = 1, 2, 4

# The most that each may cost, in times the kernel. Methods that measure distances have no target.
MOST_COSTS: dict[str, float] = {
    "GWO": 1.25,
    "VAGWO": 1.5,
    "FSGWO": math.inf,
    "GBO": 2.6,
    "IGBO": 2.6,
    **dict.fromkeys(["PSO", "DE", "LSHADE", "WOA", "SCA", "MFO", "GA", "CS", "TLBO"], 3.5),
    **dict.fromkeys(["FPA", "EO", "AOA", "AO", "AVOA", "HPSOGWO", "MPSO"], 3.5),
    **dict.fromkeys(["SOGWO", "FDA", "IGWO", "GSA"], math.inf),
    "CMAES": 30,
}


def fastest_kernel() -> Callable[[], object]:
    """The kernel of the path in use, in its fastest shape."""
    flags = ["-std=c++17", "-O3", "-ffp-contract=off", "-Wno-psabi", "-shared", "-fPIC"]
    flags += [f"-DWOLFCORE_PATH_{wolfcore.simd_level()}", "-DWOLFCORE_PORTABLE_WIDTH=2"]
    flags += [f"-I{SOURCE.parents[2] / 'cpp' / folder}" for folder in ("src", "include")]
    with tempfile.TemporaryDirectory() as folder:
        library = os.path.join(folder, "kernel.so")
        subprocess.run([os.environ.get("CXX", "c++"), *flags, SOURCE, "-o", library], check=True)
        run = ctypes.CDLL(library).run_kernel
    run.restype = ctypes.c_double
    shapes = [partial(run, together, ITERATIONS) for together in VECTORS_TOGETHER]
    times = typical_times(*shapes, repeats=21)
    return shapes[times.index(min(times))]


def measure() -> Iterator[Row]:
    kernel, problem = fastest_kernel(), problems.get("rastrigin", DIM)
    for name, most_cost in MOST_COSTS.items():
        kind = getattr(wolfcore, name, None) or getattr(rivals, name)
        algorithm = kind() if kind is wolfcore.CMAES else kind(MEMBERS)
        run = partial(algorithm.minimize, problem, max_evals=MEMBERS * ITERATIONS, seed=1)
        seconds, bare = typical_times(run, kernel, repeats=31)
        yield Row(f"{name}, {WORK}", seconds, "the bare kernel", bare, most_cost=most_cost)
