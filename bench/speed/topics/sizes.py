"""Whether the time per coordinate stays flat as the problem or the pack grows."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from bench.speed.harness import Row, typical_times
from wolfcore import DE, FSGWO, GBO, GWO, LSHADE, PSO, VAGWO, Algorithm, problems

# Pairs of (members, variables).
SERIES = {
    "30 members, 30 to 10,000 variables": [(30, dim) for dim in (30, 100, 1000, 10_000)],
    "30 variables, 30 to 3,000 members": [(members, 30) for members in (30, 300, 3000)],
}
ITERATIONS = 1000
# A smaller run is repeated, with other seeds, so that it lasts long enough to time.
LEAST_COORDINATES = 18_000_000


def coordinates(members: int, dim: int) -> int:
    return members * dim * ITERATIONS


def runs(members: int, dim: int) -> int:
    return max(1, LEAST_COORDINATES // coordinates(members, dim))


def job(kind: Callable[[int], Algorithm], members: int, dim: int) -> Callable[[], object]:
    algorithm, problem = kind(members), problems.get("rastrigin", dim, shift=2)
    return lambda: [
        algorithm.minimize(problem, max_evals=members * ITERATIONS, seed=seed).fun
        for seed in range(runs(members, dim))
    ]


def measure() -> Iterator[Row]:
    for kind in GWO, VAGWO, FSGWO, GBO, PSO, DE, LSHADE:
        for name, sizes in SERIES.items():
            totals = typical_times(*(job(kind, *size) for size in sizes), repeats=5)
            times = [
                1e6 * total / (runs(*size) * coordinates(*size))
                for total, size in zip(totals, sizes, strict=True)
            ]
            slowest, fastest = (sizes[times.index(extreme(times))] for extreme in (max, min))
            work = f"{kind.__name__}, {name}: a million coordinates at the slowest, {slowest}"
            yield Row(work, max(times), f"the fastest, {fastest}", min(times), most_cost=1.5)
