"""What a run adds to the calls of a Python objective."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bench.speed.harness import Row, typical_times
from wolfcore import GWO

BOUNDS = [(-100.0, 100.0)] * 30


def cheap(x: NDArray[np.float64]) -> float:
    return float(x @ x)


def measure() -> Iterator[Row]:
    history = GWO().minimize(cheap, BOUNDS, seed=1, history="full").history
    assert history is not None and history.positions is not None
    packs = history.positions

    def bare_loop() -> None:
        for pack in packs:
            for x in pack:
                cheap(x)

    run, bare = typical_times(lambda: GWO().minimize(cheap, BOUNDS, seed=1), bare_loop, repeats=101)
    work = "GWO, 15,000 calls of `float(x @ x)` at 30-D"
    yield Row(work, run, "a bare loop of the same calls", bare, most_cost=1.15)

    few, bounds = 200, BOUNDS[:2]

    def tiny_runs() -> None:
        for seed in range(few):
            GWO().minimize(cheap, bounds, max_iter=1, seed=seed)

    def tiny_loops() -> None:
        for _ in range(few):
            for x in packs[0]:
                cheap(x)

    run, bare = typical_times(tiny_runs, tiny_loops)
    work = "Set-up: a run of 30 calls, less those calls"
    yield Row(work, (run - bare) / few, "the time allowed", 40e-6, most_cost=1)
