"""Each population method beside GWO, and DE and PSO beside pygmo's."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import pygmo

from bench.speed.harness import Row, typical_times
from wolfcore import DE, FSGWO, GBO, GWO, IGBO, LSHADE, PSO, VAGWO, Algorithm, problems

MEMBERS, DIM, ITERATIONS = 30, 100, 1000
WORK = f"{MEMBERS} members, {DIM}-D Rosenbrock, {ITERATIONS} iterations"
BINOMIAL = 7  # pygmo's number for DE/rand/1/bin


def ours(kind: Callable[[int], Algorithm]) -> Callable[[], object]:
    """A run of a fixed number of evaluations, since L-SHADE's iterations shrink."""
    algorithm, problem = kind(MEMBERS), problems.get("rosenbrock", DIM)

    def run() -> None:
        budget = MEMBERS * ITERATIONS
        assert algorithm.minimize(problem, max_evals=budget, seed=1).nfev == budget

    return run


def peer(algorithm: object) -> Callable[[], object]:
    def run() -> None:
        members = pygmo.population(pygmo.rosenbrock(DIM), MEMBERS, seed=1)
        members = pygmo.algorithm(algorithm).evolve(members)
        assert members.problem.get_fevals() == MEMBERS * ITERATIONS

    return run


def against_pygmo() -> Iterator[Row]:
    endless = {"gen": ITERATIONS - 1, "ftol": 0, "xtol": 0, "seed": 1}
    de, exponential, binomial = typical_times(
        ours(DE), peer(pygmo.de(**endless)), peer(pygmo.de(variant=BINOMIAL, **endless)), repeats=11
    )
    yield Row(f"DE, {WORK}", de, "pygmo's default de (exponential crossover)", exponential, 2.5)
    yield Row("DE, the same work", de, "pygmo's de with binomial crossover", binomial, 8)
    pso, theirs = typical_times(ours(PSO), peer(pygmo.pso(gen=ITERATIONS - 1, seed=1)), repeats=11)
    yield Row(f"PSO, {WORK}", pso, "pygmo's pso", theirs, 6)


def against_gwo() -> Iterator[Row]:
    most_costs = {VAGWO: None, FSGWO: 1.5, GBO: 1.5, IGBO: 1.5, PSO: None, DE: None, LSHADE: 2}
    gwo, *others = typical_times(ours(GWO), *map(ours, most_costs), repeats=21)
    for (kind, most_cost), seconds in zip(most_costs.items(), others, strict=True):
        yield Row(f"{kind.__name__}, {WORK}", seconds, "GWO", gwo, most_cost=most_cost)


def measure() -> Iterator[Row]:
    yield from against_pygmo()
    yield from against_gwo()
