"""A Gaussian process whose variance can be split among its variables.

Its kernel is the product of 1 + k_j over the variables, where each k_j has the mean 0. So it is a
sum of a constant, of each variable's own effect, of the effects of pairs, and so on. Each k_j is
a weighted sum over a few basis functions, such as Legendre polynomials.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wolfcore._support.checks import Array

_STEPS = 50
_FIRST_STEP, _LONGEST_STEP = 0.3, 1.0
# Rprop's usual factors.
_GROWTH, _SHRINKAGE = 1.2, 0.5
# These two keep the covariance matrix far enough from singular.
_LEAST_NOISE = 1e-6
_LARGEST_LOG = 6.0
_SAMPLES = 1000
# The mean and the standard deviation of the logarithm of each hyperparameter.
_ADDITIVITY_PRIOR = (0.0, 2.0)
_NOISE_PRIOR = (math.log(0.01), 4.0)
_WEIGHT_DEVIATION = 3.0
_DECAY_PRIOR = (math.log(0.4), 0.7)


class Basis(NamedTuple):
    """One variable's basis functions, each with the mean 0 over its range."""

    at_points: Array  # (n, functions)
    on_grid: Array  # (equally likely values, functions)
    degrees: Array  # from 0; a higher one gets less weight


class Shares(NamedTuple):
    totals: Array  # the variance in which each variable has a part: Sobol's total effects
    explained: float  # how much of the variation the model predicts, at most 1


@dataclass(frozen=True)
class Kernel:
    """`logs` are those of the additivity, the noise, then the variables' weights and decays."""

    bases: Sequence[Basis]
    logs: Array

    @property
    def additivity(self) -> float:
        """A large one makes the effects of pairs weak beside those of single variables."""
        return math.exp(self.logs[0])

    @property
    def noise(self) -> float:
        return math.exp(self.logs[1]) + _LEAST_NOISE

    def spectrum(self, j: int) -> Array:
        weight, decay = self.logs[2:].reshape(2, -1)[:, j]
        terms: Array = np.exp(decay * self.bases[j].degrees)
        return math.exp(weight) / self.additivity / float(terms.sum()) * terms

    def factor(self, j: int, functions: Array | None = None) -> Array:
        """1 + k_j between other values of variable j and the points."""
        at_points = self.bases[j].at_points
        factor: Array = (
            (at_points if functions is None else functions) * self.spectrum(j)
        ) @ at_points.T
        factor += 1
        return factor

    def signal(self) -> Array:
        product = self.additivity * self.factor(0)
        for j in range(1, len(self.bases)):
            product *= self.factor(j)
        return product

    def with_noise(self, signal: Array) -> Array:
        return signal + self.noise * np.eye(len(signal))

    def likelihood_gradient(self, values: Array) -> Array:
        """Of the logarithm of the marginal likelihood, by `logs`."""
        signal = self.signal()
        inverse = np.linalg.inv(self.with_noise(signal))
        weights = inverse @ values
        slope = (np.outer(weights, weights) - inverse) / 2
        by_noise = np.trace(slope) * (self.noise - _LEAST_NOISE)
        slope *= signal
        by_weight, by_decay = np.empty((2, len(self.bases)))
        for j, (functions, _, degrees) in enumerate(self.bases):
            spectrum = self.spectrum(j)
            parts = spectrum * (_divide(slope, self.factor(j)) @ functions * functions).sum(axis=0)
            by_weight[j] = parts.sum()
            by_decay[j] = parts @ (degrees - spectrum @ degrees / spectrum.sum())
        return np.concatenate([[slope.sum() - by_weight.sum(), by_noise], by_weight, by_decay])


def _divide(product: Array, factor: Array) -> Array:
    return product / np.where(factor == 0, 1, factor) if not factor.all() else product / factor


def fit(bases: Sequence[Basis], values: Array) -> Kernel:
    """The likeliest kernel for values of the mean 0 and the variance 1."""
    count = len(bases)
    weight_prior = (math.log(1 / count), _WEIGHT_DEVIATION)
    priors = [_ADDITIVITY_PRIOR, _NOISE_PRIOR, *[weight_prior] * count, *[_DECAY_PRIOR] * count]
    means, deviations = np.array(priors).T
    logs, steps, last_signs = means, np.full(len(means), _FIRST_STEP), np.zeros(len(means))
    for _ in range(_STEPS):
        gradient = Kernel(bases, logs).likelihood_gradient(values) - (logs - means) / deviations**2
        signs = np.sign(gradient)
        turned = signs * last_signs < 0
        steps = np.minimum(steps * np.where(turned, _SHRINKAGE, _GROWTH), _LONGEST_STEP)
        last_signs = np.where(turned, 0, signs)
        logs = np.minimum(logs + steps * last_signs, _LARGEST_LOG)
    return Kernel(bases, logs)


def shares(kernel: Kernel, values: Array) -> Shares:
    among_points = kernel.with_noise(kernel.signal())
    inverse = np.linalg.inv(among_points)
    weights = np.linalg.solve(among_points, values)
    rng = np.random.default_rng(0)
    on_grids = [kernel.factor(j, basis.on_grid) for j, basis in enumerate(kernel.bases)]
    picks = [rng.permutation(_SAMPLES) % len(grid) for grid in on_grids]
    covariance = np.full((_SAMPLES, len(values)), kernel.additivity)
    prior = np.full(_SAMPLES, kernel.additivity)
    for j, (grid, pick) in enumerate(zip(on_grids, picks, strict=True)):
        covariance *= grid[pick]
        prior *= 1 + (kernel.bases[j].on_grid ** 2 @ kernel.spectrum(j))[pick]
    totals = [
        (_divide(covariance, grid[pick]) @ (grid * weights).T).var(axis=1).mean()
        for grid, pick in zip(on_grids, picks, strict=True)
    ]
    # Both must be small: the error at each point if it is left out, and the doubt between points.
    left_out = np.mean((weights / np.diag(inverse)) ** 2)
    doubt = np.mean(
        prior - (np.linalg.solve(among_points, covariance.T) * covariance.T).sum(axis=0)
    )
    variance = np.var(covariance @ weights)
    return Shares(np.array(totals), float(min(1 - left_out, variance / (variance + abs(doubt)))))
