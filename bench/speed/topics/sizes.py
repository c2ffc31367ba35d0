"""Whether the time per coordinate stays flat as the problem or the pack grows."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from bench.speed.harness import Row, typical_times
from wolfcore import DE, FSGWO, GBO, GWO, LSHADE, PSO, VAGWO, Algorithm, problems

# (members, variables). Each run evaluates the same number of coordinates.
SIZES = [(30, 30), (30, 100), (30, 1000), (30, 10_000), (300, 30), (3000, 30), (3000, 100)]
COORDINATES = 15_000_000


def job(kind: Callable[[int], Algorithm], members: int, dim: int) -> Callable[[], object]:
    algorithm, problem = kind(members), problems.get("rastrigin", dim, shift=2)
    return lambda: algorithm.minimize(problem, max_evals=COORDINATES // dim, seed=1)


def measure() -> Iterator[Row]:
    (usual_members, usual_dim), *larger = SIZES
    for kind in GWO, VAGWO, FSGWO, GBO, PSO, DE, LSHADE:
        usual, *others = typical_times(*(job(kind, *size) for size in SIZES), repeats=5)
        for (members, dim), seconds in zip(larger, others, strict=True):
            work = f"{kind.__name__}, {COORDINATES:,} coordinates: {members} members, {dim}-D"
            baseline = f"{usual_members} members, {usual_dim}-D"
            yield Row(work, seconds, baseline, usual, most_cost=1.5)
