"""Generated problems on 100 bits, or on 30 unordered choices, each with a known minimum.

An error of 1 is that of a random point.
"""

from collections.abc import Callable

import numpy as np
import scipy.optimize

from bench.quality.kinds.task import Array, Task, box, generator

Rng = np.random.Generator
# The function and its least value.
Made = tuple[Callable[[Array], float], float]
BITS, CHOICES, OPTIONS = 100, 30, 5


def _linear(rng: Rng) -> Made:
    weights = rng.standard_normal(BITS)
    return lambda x: weights @ x, weights[weights < 0].sum()


def _blocks(rng: Rng) -> Made:
    """A block of three bits counts only if all of it is right."""
    wanted, blocks = rng.integers(0, 2, BITS), rng.permutation(BITS)[:99].reshape(-1, 3)
    return lambda x: (x != wanted)[blocks].any(axis=1).sum(), 0


def _clauses(rng: Rng) -> Made:
    """Count the broken clauses of a formula that a hidden point satisfies."""
    hidden = rng.integers(0, 2, BITS)
    bits, signs = rng.integers(0, BITS, (520, 3)), rng.integers(0, 2, (520, 3))
    kept = (hidden[bits] == signs).any(axis=1)
    bits, signs = bits[kept].T.copy(), signs[kept].T.copy()
    return lambda x: (x[bits] != signs).all(axis=0).sum(), 0


def _solved(costs: Array, rows: Array, low: float, high: float) -> float:
    limits = scipy.optimize.LinearConstraint(rows, low, high)
    return scipy.optimize.milp(costs, integrality=1, bounds=(0, 1), constraints=limits).fun


def _knapsack(rng: Rng) -> Made:
    weights = rng.uniform(1, 10, BITS)
    profits, room = weights * rng.uniform(0.5, 2, BITS), 0.4 * weights.sum()
    best = _solved(-profits, weights[None], 0, room)
    return lambda x: 3 * max(weights @ x - room, 0) - profits @ x, best


def _cover(rng: Rng) -> Made:
    covers = np.array([rng.permutation(BITS) < 5 for _ in range(80)], float)
    costs = rng.uniform(1, 3, BITS)
    return lambda x: costs @ x + 4 * np.sum(covers @ x == 0), _solved(costs, covers, 1, np.inf)


def _features(rng: Rng) -> Made:
    """Pick the 15 correlated columns whose sum is the target."""
    columns = rng.standard_normal((120, BITS)) + 0.7 * rng.standard_normal((120, 5)).repeat(20, 1)
    target = columns[:, rng.permutation(BITS)[:15]].sum(axis=1)
    return lambda x: np.linalg.norm(columns @ x - target), 0


def _couplings(rng: Rng) -> Made:
    """Weighted pairs of bits must agree or differ as those of a hidden point do."""
    hidden, (a, b) = rng.integers(0, 2, BITS), rng.integers(0, BITS, (2, 250))
    weights, differ = rng.exponential(size=250), hidden[a] != hidden[b]
    return lambda x: weights @ ((x[a] != x[b]) != differ), 0


def _chain(rng: Rng, size: int = BITS, options: int = 2) -> Made:
    """Each pair of neighbours has a table of random costs."""
    tables, order = rng.uniform(size=(size - 1, options, options)), rng.permutation(size)
    least, links = np.zeros(options), np.arange(size - 1)
    for table in tables:
        least = (least[:, None] + table).min(axis=0)

    def function(x: Array) -> float:
        picked = x[order].astype(int)
        return tables[links, picked[:-1], picked[1:]].sum()

    return function, least.min()


def _table(rng: Rng) -> Made:
    costs = rng.uniform(size=(CHOICES, OPTIONS))
    return lambda x: costs[np.arange(CHOICES), x.astype(int)].sum(), costs.min(axis=1).sum()


def _colouring(rng: Rng) -> Made:
    hidden, (a, b) = rng.integers(0, OPTIONS, CHOICES), rng.integers(0, CHOICES, (2, 260))
    a, b = a[hidden[a] != hidden[b]], b[hidden[a] != hidden[b]]
    return lambda x: np.sum(x[a] == x[b]), 0


def _loads(rng: Rng) -> Made:
    """Give jobs to machines so that each gets the load that a hidden plan gives it."""
    sizes = rng.uniform(1, 10, CHOICES)
    wanted = np.bincount(rng.integers(0, OPTIONS, CHOICES), sizes, OPTIONS)
    return lambda x: np.abs(np.bincount(x.astype(int), sizes, OPTIONS) - wanted).sum(), 0


def _links(rng: Rng) -> Made:
    return _chain(rng, CHOICES, OPTIONS)


ON_BITS = {
    make.__name__[1:]: make
    for make in (_linear, _blocks, _knapsack, _cover, _clauses, _couplings, _chain, _features)
}
ON_CHOICES = {make.__name__[1:]: make for make in (_table, _colouring, _loads, _links)}


def task(name: str, run: int) -> Task:
    rng = generator(name, run)
    function, best = (ON_BITS | ON_CHOICES)[name](rng)
    dim, options, kind = (BITS, 2, "i") if name in ON_BITS else (CHOICES, OPTIONS, "c")
    typical = np.mean([function(x) for x in rng.integers(0, options, (50, dim)).astype(float)])
    low, high = box(0, options - 1, dim)
    return Task(low, high, lambda x: float(function(x)), best, typical - best, kind * dim)
