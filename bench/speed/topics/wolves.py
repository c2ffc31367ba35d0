"""The update loops on compiled problems, beside pygmo and NumPy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pygmo

from bench.speed.harness import Row, typical_times
from wolfcore import AGWO, GWO, VAGWO, Algorithm, Problem, problems

WOLVES, DIM, ITERATIONS = 30, 100, 1000
WORK = f"{WOLVES} wolves, {DIM}-D Rastrigin, {ITERATIONS} iterations"


def ours(algorithm: Algorithm, problem: Problem, iterations: int) -> Callable[[], object]:
    def run() -> None:
        assert algorithm.minimize(problem, max_iter=iterations, seed=1).nit == iterations

    return run


def pygmo_gwo() -> None:
    pack = pygmo.population(pygmo.rastrigin(DIM), WOLVES, seed=1)
    pygmo.algorithm(pygmo.gwo(gen=ITERATIONS - 1, seed=1)).evolve(pack)


def numpy_gwo() -> None:
    rng = np.random.default_rng(1)
    pack = rng.uniform(-5.12, 5.12, (WOLVES, DIM))
    leaders, leading = pack[:3], np.full(3, np.inf)
    for t in range(ITERATIONS):
        values = (pack * pack - 10 * np.cos(2 * np.pi * pack) + 10).sum(axis=1)
        known = np.concatenate([leading, values])
        best = np.argsort(known)[:3]
        leaders, leading = np.vstack([leaders, pack])[best], known[best]
        first, second = rng.random((2, 3, WOLVES, DIM))
        guides = leaders[:, None]
        steps = 2 * (1 - t / ITERATIONS) * (2 * first - 1) * np.abs(2 * second * guides - pack)
        pack = np.clip((guides - steps).mean(axis=0), -5.12, 5.12)


def against_peers() -> Iterator[Row]:
    rastrigin = problems.get("rastrigin", DIM)
    gwo, vagwo, peer, numpy = typical_times(
        ours(GWO(), rastrigin, ITERATIONS),
        ours(VAGWO(), rastrigin, ITERATIONS),
        pygmo_gwo,
        numpy_gwo,
        repeats=25,
    )
    yield Row(f"GWO, {WORK}", gwo, "pygmo's gwo", peer, 42, scales_with_path=True)
    yield Row("VAGWO, the same work", vagwo, "pygmo's gwo", peer, 35, scales_with_path=True)
    yield Row("GWO, the same work", gwo, "NumPy over the whole pack", numpy)


def adaptive() -> Iterator[Row]:
    # AGWO cannot stop itself before iteration 160.
    rastrigin, iterations = problems.get("rastrigin", DIM), 150
    agwo, gwo = typical_times(
        *(ours(kind(pop_size=50), rastrigin, iterations) for kind in (AGWO, GWO)), repeats=50
    )
    work = f"AGWO, 50 wolves, {DIM}-D Rastrigin, {iterations} iterations"
    yield Row(work, agwo, "GWO", gwo, most_cost=1.5)


def threads() -> Iterator[Row]:
    problem, algorithm = problems.get("rastrigin", DIM), GWO(pop_size=1000)

    def run(workers: int) -> None:
        algorithm.minimize(problem, max_iter=300, seed=1, workers=workers)

    with ThreadPoolExecutor(2) as pool:
        one, two, pair = typical_times(
            lambda: run(1), lambda: run(2), lambda: list(pool.map(run, (1, 1))), repeats=51
        )
    yield Row(f"GWO, 1000 wolves, {DIM}-D Rastrigin, workers=2", two, "one thread", one, 1.7)
    yield Row("For scale: two such runs at once", pair, "one after the other", 2 * one)


def subnormal_values() -> Iterator[Row]:
    # The centred run passes through the subnormal range; the shifted one never comes near it.
    centred, shifted = typical_times(
        *(ours(GWO(), problems.get("sphere", 30, shift), 10_000) for shift in (None, -30))
    )
    yield Row("GWO, 30-D sphere, 10,000 iterations", centred, "the shifted sphere", shifted)


def measure() -> Iterator[Row]:
    for comparison in (against_peers, adaptive, subnormal_values, threads):
        yield from comparison()
