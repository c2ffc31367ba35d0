"""Nonlinear regressions on generated data, with bounds that are 10 to 100 times too wide."""

from collections.abc import Callable

import numpy as np
import scipy.optimize

from bench.quality.kinds.task import Array, Task, generator


def _peak(t: Array, height: float, centre: float, width: float) -> Array:
    return height / (1 + ((t - centre) / width) ** 2)


# The model, the range of its input, and typical parameters.
MODELS: dict[str, tuple[Callable[[Array, Array], Array], tuple[float, float], list[float]]] = {
    "michaelis_menten": (lambda t, p: p[0] * t / (p[1] + t), (0.02, 2), [200, 0.06]),
    "arrhenius": (lambda t, p: p[0] * np.exp(-p[1] / t), (300, 600), [5e3, 2e3]),
    "hill": (lambda t, p: p[0] + p[1] / (1 + (p[2] / t) ** p[3]), (0.1, 20), [2, 30, 4, 1.5]),
    "gompertz": (lambda t, p: p[0] * np.exp(-p[1] * np.exp(-p[2] * t)), (0, 60), [80, 5, 0.1]),
    "absorption": (
        lambda t, p: p[0] * (np.exp(-p[1] * t) - np.exp(-p[2] * t)),
        (0, 48),
        [12, 0.08, 0.9],
    ),
    "stretched_decay": (
        lambda t, p: p[0] * np.exp(-((t / p[1]) ** p[2])) + p[3],
        (1, 900),
        [5, 200, 0.6, 0.4],
    ),
    "damped_wave": (
        lambda t, p: p[0] * np.exp(-p[1] * t) * np.cos(p[2] * t) + p[3],
        (0, 8),
        [3, 0.5, 1.5, 1],
    ),
    "lorentzian": (lambda t, p: _peak(t, *p[:3]) + p[3], (0, 20), [7, 9, 1.5, 0.5]),
    "two_lorentzians": (
        lambda t, p: _peak(t, *p[:3]) + _peak(t, *p[3:]),
        (0, 30),
        [7, 8, 2, 4, 17, 3],
    ),
    "haldane": (lambda t, p: p[0] * t / (p[1] + t + t * t / p[2]), (1, 800), [0.4, 30, 250]),
    "carreau": (
        lambda t, p: p[0] + p[1] * (1 + (p[2] * t) ** 2) ** -p[3],
        (0, 100),
        [3, 60, 0.2, 0.3],
    ),
    "two_sites": (
        lambda t, p: p[0] * t / (p[1] + t) + p[2] * t / (p[3] + t),
        (0.1, 100),
        [10, 0.8, 25, 40],
    ),
    "antoine": (lambda t, p: p[0] - p[1] / (p[2] + t), (1, 150), [8, 1700, 230]),
    "van_genuchten": (
        lambda t, p: p[0] + p[1] / (1 + (p[2] * t) ** (1 + p[3])) ** (p[3] / (1 + p[3])),
        (1, 500),
        [0.07, 0.35, 0.03, 0.7],
    ),
    "morse": (
        lambda t, p: p[0] * (1 - np.exp(-np.minimum(p[1] * np.abs(t - p[2]), 50))) ** 2 + p[3] * t,
        (0.5, 5),
        [4.5, 1.2, 1.6, 0.2],
    ),
    "yield_curve": (
        lambda t, p: p[0] - p[1] * np.exp(-t / p[3]) + p[2] * t / p[3] * np.exp(-t / p[3]),
        (0.25, 30),
        [4, 2.5, 3, 3],
    ),
    "resonance": (
        lambda t, p: p[0] / np.sqrt((p[1] ** 2 - t * t) ** 2 + (p[2] * t) ** 2),
        (1, 100),
        [3e3, 45, 9],
    ),
    "voce": (
        lambda t, p: p[0] + p[1] * (1 - np.exp(-p[2] * t)) + p[3] * t ** p[4],
        (0.001, 0.4),
        [250, 120, 40, 300, 0.8],
    ),
}


def task(name: str, run: int) -> Task:
    """The error is relative to the least sum of squares, which is found from the true values."""
    model, span, typical = MODELS[name]
    rng = generator(name, run)
    t = np.linspace(*span, 40)
    true = np.array(typical) * rng.uniform(0.8, 1.25, len(typical))
    data = model(t, true)
    data = data + 0.01 * data.std() * rng.standard_normal(len(t))
    high = true * 10 ** rng.uniform(1, 2, len(true))
    low = true * 1e-3

    def residuals(p: Array) -> Array:
        return model(t, p) - data

    def squares(p: Array) -> float:
        r = residuals(p)
        return float(r @ r)

    fit = scipy.optimize.least_squares(
        residuals, true, "3-point", (low, high), x_scale=true, ftol=1e-15, xtol=1e-15, gtol=1e-15
    )
    return Task(low, high, squares, 2 * fit.cost, 2 * fit.cost, residuals=residuals)
