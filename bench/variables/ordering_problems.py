"""Generated ordering problems. Auto's constants were fitted on other generators and sizes."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

Order = NDArray[np.int64]
Table = NDArray[np.float64]
Rng = np.random.Generator


class Instance(NamedTuple):
    cost: Any  # of an order and the two tables
    first: Table
    second: Table


def _distances(rng: Rng, count: int) -> Table:
    """Half of the places lie in clusters."""
    places = rng.random((count, 2))
    places[::2] = rng.random((5, 2))[rng.integers(5, size=len(places[::2]))]
    places[::2] += rng.normal(0, 0.05, places[::2].shape)
    return np.linalg.norm(places[:, None] - places, axis=2)


@numba.njit
def _tour_length(order: Order, distance: Table, _: Table) -> float:
    total = 0.0
    for k in range(len(order)):
        total += distance[order[k - 1], order[k]]
    return total


def tour(rng: Rng, count: int) -> Instance:
    return Instance(_tour_length, _distances(rng, count), np.empty((0, 0)))


@numba.njit
def _makespan(order: Order, minutes: Table, _: Table) -> float:
    free = np.zeros(minutes.shape[1])
    end = 0.0
    for job in order:
        end = 0.0
        for machine in range(len(free)):
            end = free[machine] = max(end, free[machine]) + minutes[job, machine]
    return end


def flow_shop(rng: Rng, count: int) -> Instance:
    return Instance(_makespan, rng.integers(1, 100, (count, 15)).astype(float), np.empty((0, 0)))


@numba.njit
def _transport(order: Order, flows: Table, distance: Table) -> float:
    total = 0.0
    for k in range(len(flows)):
        total += flows[k, 2] * distance[order[int(flows[k, 0])], order[int(flows[k, 1])]]
    return total


def assignment(rng: Rng, count: int) -> Instance:
    """The quadratic assignment of departments to the cells of a grid."""
    cells = np.column_stack(np.divmod(np.arange(count), 5 if count < 50 else 10))
    pairs = np.argwhere(np.triu(rng.random((count, count)) < 15 / count, 1))
    flows = np.column_stack([pairs, rng.choice([1.0, 2, 5, 10], len(pairs))])
    return Instance(_transport, flows, abs(cells[:, None] - cells).sum(axis=2).astype(float))


@numba.njit
def _lateness(order: Order, jobs: Table, _: Table) -> float:
    now = total = 0.0
    for job in order:
        now += jobs[job, 0]
        total += jobs[job, 1] * max(now - jobs[job, 2], 0.0)
    return total


def tardiness(rng: Rng, count: int) -> Instance:
    minutes = rng.integers(1, 101, count)
    due = minutes.sum() * rng.uniform(0.2, 0.6, count)
    jobs = np.column_stack([minutes, rng.integers(1, 11, count), due.round()])
    return Instance(_lateness, jobs, np.empty((0, 0)))


@numba.njit
def _routes_length(order: Order, distance: Table, loads: Table) -> float:
    """A vehicle returns to the depot when the next load does not fit."""
    depot = here = len(order)
    total = load = 0.0
    for stop in order:
        if load + loads[0, stop] > 1:
            total, here, load = total + distance[here, depot], depot, 0.0
        total, here, load = total + distance[here, stop], stop, load + loads[0, stop]
    return total + distance[here, depot]


def routes(rng: Rng, count: int) -> Instance:
    return Instance(_routes_length, _distances(rng, count + 1), rng.uniform(0.02, 0.2, (1, count)))


FAMILIES: dict[str, Callable[[Rng, int], Instance]] = {
    "tour": tour,
    "flow shop": flow_shop,
    "assignment": assignment,
    "tardiness": tardiness,
    "routes": routes,
}
