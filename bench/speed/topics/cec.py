"""GWO on each function of CEC2014, beside pygmo's gwo on pygmo's cec2014."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import geometric_mean

import pygmo

from bench.speed.harness import Row, typical_times
from wolfcore import GWO, problems

WOLVES, DIM, ITERATIONS = 50, 30, 200
PEER = "pygmo's gwo and cec2014"


def times(number: int) -> list[float]:
    """Our time and pygmo's. Neither includes loading the function's data."""
    problem = problems.get(f"cec2014_f{number}", DIM)
    peer_problem = pygmo.problem(pygmo.cec2014(number, DIM))

    def ours() -> None:
        result = GWO(pop_size=WOLVES).minimize(problem, max_iter=ITERATIONS, seed=1)
        assert result.nfev == WOLVES * ITERATIONS

    def peer() -> None:
        pack = pygmo.population(peer_problem, WOLVES, seed=1)
        pack = pygmo.algorithm(pygmo.gwo(gen=ITERATIONS - 1, seed=1)).evolve(pack)
        assert pack.problem.get_fevals() == WOLVES * ITERATIONS

    return typical_times(ours, peer, repeats=5)


def measure() -> Iterator[Row]:
    pairs = {number: times(number) for number in range(1, 31)}
    ours, peer = (geometric_mean(side) for side in zip(*pairs.values(), strict=True))
    work = f"GWO, {WOLVES} wolves, {DIM}-D CEC2014, {ITERATIONS} iterations: geometric mean"
    yield Row(work, ours, PEER, peer, 45, scales_with_path=True)

    ranked = sorted(pairs, key=lambda number: pairs[number][1] / pairs[number][0])
    ours, peer = pairs[ranked[0]]
    yield Row(f"The same, least gain (F{ranked[0]})", ours, PEER, peer, 8, scales_with_path=True)
    ours, peer = pairs[ranked[-1]]
    yield Row(f"The same, greatest gain (F{ranked[-1]})", ours, PEER, peer)
