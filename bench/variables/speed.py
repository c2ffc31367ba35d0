"""Auto's own time for an evaluation of an order: python -m bench.variables.speed"""

import time
from collections.abc import Callable

import numba
import numpy as np

import wolfcore
from bench.variables.ordering_problems import Order, Table

EVALUATIONS = {100: 50_000, 1000: 20_000, 10_000: 20_000}


@numba.njit
def path_length(order: Order, places: Table) -> float:
    total = 0.0
    for k in range(1, len(order)):
        a, b = order[k - 1], order[k]
        total += abs(places[a, 0] - places[b, 0]) + abs(places[a, 1] - places[b, 1])
    return total


@numba.njit
def call_often(order: Order, places: Table, count: int) -> float:
    total = 0.0
    for k in range(count):
        order[0], order[k % len(order)] = order[k % len(order)], order[0]
        total += path_length(order, places)
    return total


def least_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(4):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def own_microseconds(items: int, count: int) -> float:
    rng = np.random.default_rng(0)
    places, order, bounds = (
        rng.random((items, 2)),
        rng.permutation(items),
        wolfcore.Permutation(items),
    )
    whole = least_seconds(
        lambda: wolfcore.minimize(
            path_length, bounds, args=(places,), max_evals=count, seed=1, progress=False
        )
    )
    return 1e6 * (whole - least_seconds(lambda: call_often(order, places, count))) / count


if __name__ == "__main__":
    print("| Items | µs an evaluation, without the objective |\n|---|---|")
    for items, count in EVALUATIONS.items():
        print(f"| {items:,} | {own_microseconds(items, count):.2f} |", flush=True)
