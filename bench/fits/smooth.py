"""Problems that come with their gradient: smooth ones, and clusters of atoms."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.optimize
import scipy.special

from bench.quality.kinds.task import Array, generator, rotation

Function = Callable[[Array], tuple[float, Array]]


class Smooth(NamedTuple):
    function: Function
    start: Array
    bounds: Array


def _box(low: float | Array, high: float | Array, dim: int) -> Array:
    return np.column_stack([np.broadcast_to(low, dim), np.broadcast_to(high, dim)]).astype(float)


def rosenbrock_pairs(dim: int, rng: np.random.Generator) -> Smooth:
    def function(x: Array) -> tuple[float, Array]:
        a, bend = x[::2], x[1::2] - x[::2] ** 2
        slopes = np.column_stack([-400 * a * bend - 2 * (1 - a), 200 * bend])
        return float(np.sum(100 * bend**2 + (1 - a) ** 2)), slopes.ravel()

    start = np.tile([-1.2, 1], dim // 2) + 0.1 * rng.standard_normal(dim)
    return Smooth(function, start, _box(-5, 5, dim))


def rosenbrock_chain(dim: int, rng: np.random.Generator) -> Smooth:
    def function(x: Array) -> tuple[float, Array]:
        return scipy.optimize.rosen(x), scipy.optimize.rosen_der(x)

    return Smooth(function, rng.uniform(0, 0.5, dim), _box(-2, 2, dim))


def ellipsoid(dim: int, rng: np.random.Generator) -> Smooth:
    """Rotated up to 100 variables. Its bounds differ in width by up to a factor of 100."""
    weights, centre = 10 ** np.linspace(0, 3, dim), rng.uniform(-1, 1, dim)
    turn = rotation(rng, dim) if dim <= 100 else None

    def function(x: Array) -> tuple[float, Array]:
        z = x - centre if turn is None else turn @ (x - centre)
        return float(weights @ z**2), 2 * (weights * z if turn is None else (weights * z) @ turn)

    reach = 2 * 10 ** rng.uniform(0, 2, dim)
    return Smooth(function, np.zeros(dim), _box(-reach, reach, dim))


def logistic_regression(dim: int, rng: np.random.Generator) -> Smooth:
    """Each of 3 * dim rows has ten features. There are no bounds."""
    columns = rng.integers(dim, size=(3 * dim, 10))
    values = rng.standard_normal(columns.shape)
    truth = rng.standard_normal(dim)
    labels = np.sign(np.sum(values * truth[columns], axis=1) + rng.standard_normal(3 * dim))
    values *= labels[:, None]

    def function(x: Array) -> tuple[float, Array]:
        margins = np.sum(values * x[columns], axis=1)
        pulls = scipy.special.expit(-margins)[:, None] * values
        slopes = 0.1 * x - np.bincount(columns.ravel(), pulls.ravel(), dim)
        return float(np.logaddexp(0, -margins).sum() + 0.05 * x @ x), slopes

    return Smooth(function, np.zeros(dim), _box(-np.inf, np.inf, dim))


def torsion(dim: int, rng: np.random.Generator) -> Smooth:
    """An elastic-plastic bar on a square grid. Many variables end on their bounds."""
    side = round(dim**0.5)
    load = rng.uniform(5, 10) / (side + 1) ** 2
    edge = np.minimum(np.arange(1, side + 1), np.arange(side, 0, -1)) / (side + 1)
    reach = np.minimum.outer(edge, edge).ravel()

    def function(x: Array) -> tuple[float, Array]:
        u = np.pad(x.reshape(side, side), 1)
        force = (
            4 * u[1:-1, 1:-1] - u[2:, 1:-1] - u[:-2, 1:-1] - u[1:-1, 2:] - u[1:-1, :-2]
        ).ravel()
        return float(x @ (force / 2 - load)), force - load

    return Smooth(function, np.zeros(side**2), _box(-reach, reach, side**2))


def denoising(dim: int, rng: np.random.Generator) -> Smooth:
    """A signal of steps, with a smoothed total variation. It may not be negative."""
    signal = np.cumsum(rng.standard_normal(dim) * (rng.random(dim) < 0.1))
    signal += 0.3 * rng.standard_normal(dim) - np.median(signal)

    def function(x: Array) -> tuple[float, Array]:
        lengths = np.sqrt(np.diff(x) ** 2 + 0.01)
        slopes = x - signal - np.diff(np.diff(x) / lengths, prepend=0, append=0)
        return float(np.sum((x - signal) ** 2) / 2 + lengths.sum()), slopes

    return Smooth(function, np.ones(dim), _box(0, 1000, dim))


SMOOTH = [rosenbrock_pairs, rosenbrock_chain, ellipsoid, logistic_regression, torsion, denoising]


def smooth(make: Callable[[int, np.random.Generator], Smooth], dim: int, run: int) -> Smooth:
    return make(dim, generator(make.__name__, run))


def lennard_jones(x: Array) -> tuple[float, Array]:
    apart = x.reshape(-1, 1, 3) - x.reshape(-1, 3)
    squares = np.einsum("ijk,ijk->ij", apart, apart) + 1e-12
    np.fill_diagonal(squares, np.inf)
    sixth = squares**-3
    force = (24 - 48 * sixth) * sixth / squares
    return float(2 * np.sum(sixth**2 - sixth)), np.einsum("ij,ijk->ik", force, apart).ravel()


# By the number of atoms (Wales and Doye 1997).
LEAST_ENERGIES = {13: -44.326801, 19: -72.659782, 26: -108.315616}
