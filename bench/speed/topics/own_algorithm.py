"""Jaya under `wolfcore.algorithm`, beside the same steps as a bare NumPy loop."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from bench.speed.harness import Row, typical_times
from examples.jaya import Jaya

ITERATIONS, EDGE = 200, 100.0


def sphere(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    values: NDArray[np.float64] = np.sum((rows - 1.5) ** 2, axis=1)
    return values


def bare_jaya(size: int, dim: int) -> float:
    rng = np.random.default_rng(1)
    low, high = np.full(dim, -EDGE), np.full(dim, EDGE)
    x = low + (high - low) * rng.random((size, dim))
    values = sphere(x)
    for _ in range(ITERATIONS - 1):
        best, worst = x[values.argmin()], x[values.argmax()]
        r = rng.random((2, *x.shape))
        trials = (x + r[0] * (best - abs(x)) - r[1] * (worst - abs(x))).clip(low, high)
        trial_values = sphere(trials)
        wins = trial_values <= values
        x, values = np.where(wins[:, None], trials, x), np.where(wins, trial_values, values)
    return float(values.min())


def measure() -> Iterator[Row]:
    for size, dim in (30, 5), (30, 30), (100, 100):
        bounds = [(-EDGE, EDGE)] * dim
        run = partial(
            Jaya(size).minimize, sphere, bounds, batched=True, max_iter=ITERATIONS, seed=1
        )
        assert run().fun == bare_jaya(size, dim)
        ours, bare = typical_times(run, partial(bare_jaya, size, dim), repeats=21)
        work = f"Jaya as a generator, {size} points, {dim}-D, {ITERATIONS} iterations"
        yield Row(work, ours, "a bare NumPy loop", bare, most_cost=1.2)
