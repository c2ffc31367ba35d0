"""Problems with one objective and a known minimum. Each name is one instance, in every run."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from bench.quality.kinds import landscapes
from bench.quality.kinds.landscapes import Function, Rng
from bench.quality.kinds.task import Array, Outputs, Task, box, generator, rotation

# The noise's standard deviation is this share of the value. The least value is this share of a
# typical error, so that the noise does not vanish at the minimum.
NOISE = 0.1
NOISE_FLOOR = 0.01


def _soft_maximum(rng: Rng, dim: int) -> Function:
    """Of four times as many planes as variables. Their slopes cancel at 0."""
    slopes = rng.standard_normal((4 * dim, dim)) * np.geomspace(0.2, 1, dim) / dim**0.5
    slopes -= slopes.mean(axis=0)
    return lambda z: math.log(np.mean(np.exp(2 * slopes @ z)))


def _product(rng: Rng, dim: int) -> Function:
    """Of two bowls with different axes."""
    first, second = (rotation(rng, dim) * np.geomspace(0.1, 1, dim) for _ in range(2))
    return lambda z: (1 + np.sum((z @ first) ** 2)) * (1 + np.sum((z @ second) ** 2)) - 1


def _bent(rng: Rng, dim: int) -> Function:
    """An ellipsoid in curved coordinates."""
    mixing, weights = rotation(rng, dim), np.geomspace(1, 30, dim)
    return lambda z: weights @ (z + 1.6 * np.sin(0.5 * mixing @ z)) ** 2


def _worst_case(rng: Rng, dim: int) -> Function:
    """The largest of four bowls, which meet at the minimum."""
    shapes = np.array([rotation(rng, dim) * np.geomspace(0.3, 1, dim) for _ in range(4)])
    slopes = rng.standard_normal((4, dim))
    slopes -= slopes.mean(axis=0)
    return lambda z: np.max(np.sum((z @ shapes) ** 2, axis=1) + slopes @ z)


def _waves(rng: Rng, dim: int) -> Function:
    """A bowl whose height is modulated by waves in many directions."""
    waves = 2 * rng.standard_normal((3 * dim, dim)) / dim**0.5
    phases = rng.uniform(0, 2 * np.pi, 3 * dim)
    return lambda z: z @ z * math.exp(0.7 * np.sum(np.sin(waves @ z + phases)) / (3 * dim) ** 0.5)


def _few_matter(rng: Rng, dim: int) -> Function:
    """It levels off far from the minimum, and each direction matters half as much as the last."""
    weights, skew = 0.5 ** np.arange(dim), rng.uniform(-0.2, 0.2, dim)
    return lambda z: math.tanh(0.05 * weights @ (z * z * np.exp(skew * z)))


# None of these is a sum of terms of one variable each, in any rotated coordinates.
COUPLED: dict[str, Callable[[Rng, int], Function]] = {
    make.__name__[1:]: make
    for make in (_soft_maximum, _product, _bent, _worst_case, _waves, _few_matter)
}


def _coupled(name: str, run: int) -> Task:
    base, size = name.split("/")
    rng, dim = generator(name, run), int(size)
    formula, centre, turn = COUPLED[base](rng, dim), rng.uniform(-4, 4, dim), rotation(rng, dim)
    return Task(*box(-5, 5, dim), lambda x: float(formula((x - centre) @ turn)))


def plain(name: str, run: int) -> Task:
    """An error of 1 is the median of random points."""
    makers = dict.fromkeys(COUPLED, _coupled) | dict.fromkeys(landscapes.BOWLS, landscapes.bowl)
    makers |= dict.fromkeys(landscapes.APPLICATIONS, landscapes.application)
    makers["wells"] = landscapes.wells
    task = makers.get(name.split("/")[0], landscapes.built_in)(name, 0)
    points = generator(name).uniform(task.low, task.high, (101, task.dim))
    typical = float(np.median([task.function(x) for x in points]))
    return dataclasses.replace(task, scale=typical - task.best)


def always_feasible(name: str, run: int) -> Task:
    """The constraint changes from point to point, but holds in the whole box."""
    task = plain(name, run)

    def outputs(x: Array) -> Outputs:
        return task.function(x), [np.mean((x - task.low) / (task.high - task.low)) - 2], ()

    return dataclasses.replace(task, constrained=outputs)


def noisy(name: str, run: int) -> Task:
    task, rng = plain(name, run), generator(f"noise of {name}", run)

    def disturb(true: Outputs) -> Outputs:
        return (task.error(true) + NOISE_FLOOR) * (1 + NOISE * rng.standard_normal()), (), ()

    return dataclasses.replace(task, disturb=disturb, judge_answer=True)


def convex(name: str, run: int) -> Task:
    """In "convex/variables/constraints", half of the constraints bind at the minimum, 0.

    All functions are convex, and the objective's slope there balances theirs, which proves it.
    """
    rng, (dim, count) = generator(name), map(int, name.split("/")[1:])
    centre, inward = rng.uniform(-3, 3, dim), rotation(rng, dim)[0]
    normals = rng.standard_normal((count, dim)) / dim**0.5
    normals -= np.outer(np.maximum(normals @ inward + 0.3, 0), inward)  # leaves room inside
    shapes = rng.standard_normal((count + 1, 3, dim)) / dim**0.5
    slack = np.where(np.arange(count) % 2, rng.uniform(0.5, 3, count), 0)
    slope = -(rng.uniform(0.5, 2, count) * (slack == 0)) @ normals
    units = 10 ** rng.uniform(-2, 3, count)

    def outputs(x: Array) -> Outputs:
        z = x - centre
        bends = np.sum(np.cosh(0.3 * shapes @ z) - 1, axis=1)
        value = slope @ z + bends[-1] + 0.05 * z @ z
        return float(value), (units * (normals @ z + bends[:-1] - slack)).tolist(), ()

    return Task(*box(-5, 5, dim), lambda x: outputs(x)[0], constrained=outputs)
