"""Generated problems without constraints: multimodal, noisy, mixed and rugged."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from bench.quality.kinds.task import Array, Task, box, generator, rotation
from wolfcore import problems

Function = Callable[[Array], float]
Rng = np.random.Generator


def built_in(name: str, run: int) -> Task:
    """A built-in function such as "ackley/3". One side of each range is cut, or the box moved."""
    base, _, dim = name.partition("/")
    problem = problems.get(base, int(dim) if dim else None)
    low, high = problem.bounds.T
    assert problem.best_known is not None
    rng = generator(name, run)
    if base not in _OFF_CENTRE:
        shift = rng.uniform(-0.25, 0.25, problem.dim) * (high - low)
        low, high = low + shift, high + shift
    return Task(low, high, problem, problem.best_known)


_OFF_CENTRE = {"branin", "hartmann_3", "hartmann_6", "schwefel_2_26", "michalewicz", "kowalik"}


def wells(name: str, run: int) -> Task:
    """The least of several smooth wells of different depths, widths and shapes: "wells/dim"."""
    rng, dim = generator(name, run), int(name.split("/")[1])
    centres = rng.uniform(0.05, 0.95, (6, dim))
    depths = np.append(10, rng.uniform(4, 9, 5))
    shapes = np.array([rotation(rng, dim) * rng.uniform(2, 9, dim) for _ in depths]) / dim**0.5

    def function(x: Array) -> float:
        z = np.einsum("ki,kij->kj", x - centres, shapes)
        return float(np.min(-depths / (1 + np.sum(z * z, axis=1))))

    return Task(*box(0, 1, dim), function, -10.0)


BOWLS: dict[str, Callable[[Array], float]] = {
    "sphere": lambda z: z @ z,
    "ellipsoid": lambda z: (z * z) @ 1000 ** (np.arange(len(z)) / (len(z) - 1)),
    "valley": lambda z: np.sum(25 * (z[1:] / 2 - z[:-1] - z[:-1] ** 2 / 4) ** 2 + z[:-1] ** 2 / 4),
    "cone": lambda z: np.sum(np.abs(z)),
    "quartic": lambda z: np.sum(z**4 + 0.1 * z * z),
    "log_bowl": lambda z: 10 * math.log1p(z @ z + 9 * z[0] ** 2),
    "ripples": lambda z: np.sum(z * z + 1 - np.cos(4 * z)),
    "ridge": lambda z: z[0] ** 2 + 10 * math.sqrt(z[1:] @ z[1:]),
}


def bowl(name: str, run: int) -> Task:
    """One of `BOWLS`, shifted and rotated: "cone/dim"."""
    base, size = name.split("/")[:2]
    rng, dim, formula = generator(name, run), int(size), BOWLS[base]
    centre, turn = rng.uniform(-4, 4, dim), rotation(rng, dim)
    return Task(*box(-5, 5, dim), lambda x: float(formula((x - centre) @ turn)))


def noisy(name: str, run: int) -> Task:
    """A bowl whose least value is given too, as in "cone/5/1". Each value is off by 1%."""
    task, floor, rng = bowl(name, run), float(name.split("/")[2]), generator(name, run + 1000)
    return dataclasses.replace(
        task,
        disturb=lambda true: ((true[0] + floor) * (1 + 0.01 * rng.standard_normal()), (), ()),
        judge_answer=True,
    )


def mixed_integer(name: str, run: int) -> Task:
    """A bowl in which three variables of four take 2, 5 or 16 whole values."""
    base, size = name.split("/")
    rng, dim, formula = generator(name, run), int(size), BOWLS[base]
    levels = np.resize([2, 5, 16, 0], dim)
    high = np.where(levels > 0, levels - 1, 10.0)
    centre = np.where(levels > 0, rng.integers(0, high + 1), rng.uniform(1, 9, dim))
    stretch = np.where(levels > 0, 8 / (high + 1), 1)[:, None] * (
        rotation(rng, dim) if run % 2 else np.eye(dim)
    )
    kinds = "".join("i" if count else "r" for count in levels)
    return Task(0 * high, high, lambda x: float(formula((x - centre) @ stretch)), kinds=kinds)


def materials(name: str, run: int) -> Task:
    """A bowl in six real variables. Each of several choices has a cost and moves the bowl."""
    base, size = name.split("/")
    rng, count, formula = generator(name, run), int(size), BOWLS[base]
    costs = np.array([rng.permutation(np.append(0, rng.uniform(0.2, 3, 7))) for _ in range(count)])
    moves = rng.uniform(-0.3, 0.3, (count, 8, 6))
    centre, turn, each = rng.uniform(3, 7, 6), rotation(rng, 6), np.arange(count)

    def function(x: Array) -> float:
        picked = x[6:].astype(int)
        z = (x[:6] - centre - moves[each, picked].sum(axis=0)) @ turn
        return float(formula(z) + costs[each, picked].sum())

    high = np.repeat([10.0, 7.0], [6, count])
    return Task(0 * high, high, function, kinds="r" * 6 + "c" * count)


def tuning(name: str, run: int) -> Task:
    """Like a model's validation loss: few variables matter, choices move the best values of the
    others, the loss levels off far from the best, and it is rough. The name is "tuning/kinds"."""
    rng, kinds = generator(name, run), name.split("/")[1]
    dim = len(kinds)
    high = np.array([{"r": 1, "i": rng.integers(4, 40), "c": rng.integers(2, 6)}[k] for k in kinds])
    choices = np.flatnonzero([k == "c" for k in kinds])
    numeric = np.flatnonzero([k != "c" for k in kinds])
    weights = rng.permutation(12 * 0.5 ** np.arange(len(numeric)))
    mixing = np.eye(len(numeric)) + 0.3 * rng.standard_normal((len(numeric),) * 2)
    centre, skew = rng.uniform(0.15, 0.85, len(numeric)), rng.uniform(-2, 2, len(numeric))
    costs = [rng.permutation(np.append(0, rng.uniform(0.02, 0.6, high[j]))) for j in choices]
    moves = [rng.uniform(-0.12, 0.12, (high[j] + 1, len(numeric))) for j in choices]
    waves = 300 * rng.standard_normal(dim)

    def function(x: Array) -> float:
        picked = x[choices].astype(int)
        offset = x[numeric] / high[numeric] - centre
        z = (offset - sum(move[k] for move, k in zip(moves, picked, strict=True))) @ mixing
        loss = weights @ (z * z * np.exp(skew * z))
        loss += sum(cost[k] for cost, k in zip(costs, picked, strict=True))
        return float(math.tanh(loss) + 0.002 * (1 + math.sin(x @ waves)))

    return Task(0.0 * high, 1.0 * high, function, kinds=kinds)


def _distances(a: Array, b: Array) -> Array:
    return np.abs(a[:, None] - b)


def _sensors(rng: Rng) -> Task:
    """Place six sensors, given the distances to their nearest neighbours and three anchors."""
    true = rng.uniform(0, 1, 18).view(complex)
    known = _distances(true[:6], true)
    near = known <= np.sort(known)[:, 4:5]

    def function(x: Array) -> float:
        places = x.view(complex)
        return float(np.abs(_distances(places, np.append(places, true[6:])) - known)[near].sum())

    return Task(*box(0, 1, 12), function)


def _packing(rng: Rng) -> Task:
    """Spread nine points in a square. The best is the 3 by 3 grid."""
    pairs = np.triu_indices(9, 1)

    def function(x: Array) -> float:
        return -float(_distances(x.view(complex), x.view(complex))[pairs].min())

    return Task(*box(0, 1, 18), function, -0.5)


def _clusters(rng: Rng) -> Task:
    """Place six depots for clients who stand in rings. The best are the rings' centres."""
    cells = rng.permutation(16)[:6]
    centres = (cells % 4 + 0.5 + 1j * (cells // 4 + 0.5)) / 4
    clients = (centres[:, None] + 0.02 * 1j ** np.arange(4)).ravel()
    weights = np.repeat(rng.uniform(1, 3, 6), 4)

    def function(x: Array) -> float:
        return float(weights @ _distances(clients, x.view(complex)).min(axis=1))

    return Task(*box(0, 1, 12), function, 0.02 * weights.sum())


def _filter(rng: Rng) -> Task:
    """Match the gain of a recursive filter of three sections, by the worst error."""
    z = np.exp(-1j * np.linspace(0, np.pi, 40))[:, None]

    def gain(x: Array) -> Array:
        sections = 1 - 2 * x[:3] * np.cos(np.pi * x[3:]) * z + (x[:3] * z) ** 2
        return np.log(np.abs(sections) + 1e-9).sum(axis=1)

    wanted = gain(np.append(rng.uniform(0.7, 0.95, 3), rng.uniform(0.1, 0.9, 3)))
    return Task(*box(0, 1, 6), lambda x: float(np.abs(gain(x) - wanted).max()))


def _network(rng: Rng) -> Task:
    """Train a network of three tanh units on what another such network gives."""
    inputs = np.column_stack([rng.uniform(-2, 2, (30, 2)), np.ones(30)])

    def outputs(x: Array) -> Array:
        return np.tanh(inputs @ x[:9].reshape(3, 3)) @ x[9:]

    wanted = outputs(rng.uniform(-3, 3, 12))
    return Task(*box(-5, 5, 12), lambda x: float(np.mean((outputs(x) - wanted) ** 2)))


def _phases(rng: Rng) -> Task:
    """Find the phases of ten emitters from the strength of their field in 30 places."""
    paths = np.exp(2j * np.pi * rng.uniform(size=(30, 10)))
    wanted = np.abs(paths @ np.exp(1j * rng.uniform(-3, 3, 10)))
    return Task(
        *box(-np.pi, np.pi, 10),
        lambda x: float(np.mean((np.abs(paths @ np.exp(1j * x)) - wanted) ** 2)),
    )


def _arm(rng: Rng) -> Task:
    """Bend an arm of eight links so that every second joint reaches its mark."""

    def joints(x: Array) -> Array:
        return np.cumsum(np.exp(1j * np.cumsum(x)))[1::2]

    marks = joints(rng.uniform(-2, 2, 8))
    return Task(*box(-np.pi, np.pi, 8), lambda x: float(np.abs(joints(x) - marks).sum()))


def _echoes(rng: Rng) -> Task:
    """Find the delays and strengths of four echoes of a ringing pulse."""
    t = np.linspace(0, 1, 60)[:, None]

    def signal(x: Array) -> Array:
        return (np.exp(-100 * (t - x[:4]) ** 2) * np.cos(50 * (t - x[:4]))) @ x[4:]

    wanted = signal(np.append(rng.uniform(0.1, 0.9, 4), rng.uniform(0.3, 0.9, 4)))
    return Task(*box(0, 1, 8), lambda x: float(np.sum((signal(x) - wanted) ** 2)))


APPLICATIONS = {
    make.__name__[1:]: make
    for make in (_sensors, _clusters, _network, _phases, _filter, _packing, _echoes, _arm)
}


def application(name: str, run: int) -> Task:
    return APPLICATIONS[name](generator(name, run))
