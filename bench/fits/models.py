"""Fits with peaks, rates, phases and offsets far from zero, with wide bounds and no first guess.

The search was developed on DEVELOPMENT. HELD_OUT is only for measuring it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.optimize

from bench.quality.kinds.task import Array, Task, generator


class Model(NamedTuple):
    curve: Callable[..., Array]
    span: tuple[float, float]
    # For each parameter: the range from which its true value is drawn, and then its bounds.
    parameters: list[tuple[float, float, float, float]]
    decimals: int | None = None  # that the model prints


def _lorentz(t: Array, height: float, centre: float, width: float) -> Array:
    return height / (1 + ((t - centre) / width) ** 2)


def _gauss(t: Array, height: float, centre: float, width: float) -> Array:
    return height * np.exp(-0.5 * ((t - centre) / width) ** 2)


_HEIGHT = (20, 60, 0, 1000)
_PHASE = (-3, 3, -np.pi, np.pi)

DEVELOPMENT = {
    "raman_line": Model(
        _lorentz, (518, 523), [_HEIGHT, (519, 522, 518, 523), (0.05, 0.2, 1e-3, 5)]
    ),
    "line_in_wide_bounds": Model(
        lambda t, a, c, w, b: _lorentz(t, a, c, w) + b,
        (480, 560),
        [_HEIGHT, (500, 540, 0, 1000), (2, 5, 0.01, 100), (900, 1100, -1e4, 1e4)],
    ),
    "gauss_on_slope": Model(
        lambda t, a, c, w, b, s: _gauss(t, a, c, w) + b + s * t,
        (6540, 6590),
        [
            _HEIGHT,
            (6550, 6580, 6540, 6590),
            (1, 3, 0.01, 50),
            (50, 99, -1e4, 1e4),
            (0.1, 0.2, -9, 9),
        ],
    ),
    "doublet": Model(
        lambda t, a, c, w, b, d, v: _gauss(t, a, c, w) + _gauss(t, b, d, v),
        (1000, 1100),
        [
            *(_HEIGHT, (1020, 1045, 1000, 1100), (2, 6, 0.1, 100)),
            *(_HEIGHT, (1055, 1080, 1000, 1100), (2, 6, 0.1, 100)),
        ],
    ),
    "growth_by_year": Model(
        lambda t, a, k, c: a / (1 + np.exp(-k * (t - c))),
        (1900, 2020),
        [(200, 400, 0, 1e5), (0.05, 0.2, 0, 10), (1940, 1990, 0, 3000)],
    ),
    "sine": Model(
        lambda t, a, w, p, b: a * np.sin(w * t + p) + b,
        (0, 10),
        [(1, 3, 0, 100), (2, 8, 0, 20), _PHASE, (280, 300, 0, 1000)],
    ),
    "ring_down": Model(
        lambda t, a, k, w, p: a * np.exp(-k * t) * np.cos(w * t + p),
        (0, 5),
        [(1, 3, -100, 100), (0.3, 1, 0, 50), (5, 15, 0, 50), _PHASE],
    ),
    "cooling": Model(
        lambda t, a, k, b: a * np.exp(-k * t) + b,
        (0, 3000),
        [(20, 60, -1e3, 1e3), (1e-3, 3e-3, 0, 10), (285, 300, -1e4, 1e4)],
    ),
    "two_rates": Model(
        lambda t, a, k, b, m, c: a * np.exp(-k * t) + b * np.exp(-m * t) + c,
        (0, 400),
        [_HEIGHT, (0.005, 0.01, 0, 1), _HEIGHT, (0.05, 0.1, 0, 1), (400, 500, 0, 1e4)],
    ),
    "step_in_time": Model(
        lambda t, a, c, w, b: a * np.tanh((t - c) / w) + b,
        (1.7e9, 1.7e9 + 600),
        [
            (2, 5, -100, 100),
            (1.7e9 + 100, 1.7e9 + 500, 1.7e9, 1.7e9 + 600),
            (5, 30, 0.1, 1e3),
            (20, 25, -100, 100),
        ],
    ),
    "critical_point": Model(
        lambda t, a, c, e: a * np.abs(c - t) ** e,
        (600, 625),
        [(1, 3, 0, 100), (627, 632, 625, 1000), (0.3, 0.5, -3, 3)],
    ),
    "printed_decay": Model(
        lambda t, a, k, b: a * np.exp(-k * t) + b,
        (0, 100),
        [_HEIGHT, (0.02, 0.08, 0, 2), (5, 10, -100, 100)],
        decimals=2,
    ),
}

HELD_OUT = {
    "absorption_dip": Model(
        lambda t, b, d, c, w: b * (1 - _lorentz(t, d, c, w)),
        (2860, 2880),
        [(900, 1100, 0, 1e5), (0.1, 0.4, 0, 1), (2864, 2876, 2800, 2900), (0.3, 1, 0.01, 50)],
    ),
    "pseudo_voigt": Model(
        lambda t, a, c, w, m, b: m * _lorentz(t, a, c, w) + (1 - m) * _gauss(t, a, c, w) + b,
        (43, 46),
        [
            (500, 900, 0, 1e5),
            (43.7, 45.3, 43, 46),
            (0.05, 0.15, 1e-3, 3),
            (0.3, 0.7, 0, 1),
            (80, 120, 0, 1e4),
        ],
    ),
    "fano": Model(
        lambda t, a, c, w, q: a * (q * w + t - c) ** 2 / (w * w + (t - c) ** 2),
        (1540, 1560),
        [(1, 3, 0, 100), (1545, 1555, 1500, 1600), (0.3, 1, 0.01, 20), (1, 3, -20, 20)],
    ),
    "two_lines": Model(
        lambda t, a, c, b, d, w: _lorentz(t, a, c, w) + _lorentz(t, b, d, w),
        (587, 592),
        [
            _HEIGHT,
            (588.5, 589.2, 587, 592),
            _HEIGHT,
            (589.6, 590.5, 587, 592),
            (0.05, 0.15, 1e-3, 5),
        ],
    ),
    "fermi_edge": Model(
        lambda t, a, c, w, b: a / (1 + np.exp((t - c) / w)) + b,
        (16.5, 17.1),
        [(500, 900, 0, 1e5), (16.7, 16.9, 0, 30), (0.01, 0.03, 1e-4, 1), (20, 50, -1e3, 1e3)],
    ),
    "seasons": Model(
        lambda t, a, w, p, b, s: a * np.sin(w * (t - 2000) + p) + b + s * (t - 2000),
        (2000, 2006),
        [(2, 4, 0, 100), (5, 8, 0, 20), _PHASE, (360, 380, 0, 1000), (1, 3, -50, 50)],
    ),
    "rabi": Model(
        lambda t, a, k, w, p, b: a * np.exp(-t / k) * np.sin(w * t + p) + b,
        (0, 2e-6),
        [
            (0.2, 0.4, 0, 10),
            (5e-7, 2e-6, 1e-9, 1e-4),
            (1e7, 2e7, 0, 1e8),
            _PHASE,
            (0.4, 0.6, -10, 10),
        ],
    ),
    "vogel_fulcher": Model(
        lambda t, a, b, c: a + b / (t - c),
        (800, 1400),
        [(-3, -2, -50, 50), (3e3, 5e3, 0, 1e5), (450, 550, 0, 790)],
    ),
    "delayed_rise": Model(
        lambda t, a, k, c, b: a * (1 - np.exp(-k * np.maximum(t - c, 0))) + b,
        (3600, 4200),
        [_HEIGHT, (0.01, 0.03, 0, 5), (3700, 3900, 3600, 4200), (990, 1030, 0, 1e4)],
    ),
    "flare": Model(
        lambda t, a, c, r, f: a / (np.exp((c - t) / r) + np.exp((t - c) / f)),
        (59000, 59100),
        [_HEIGHT, (59020, 59050, 58900, 59200), (1, 3, 0.1, 100), (10, 20, 0.1, 300)],
    ),
    "printed_peak": Model(
        _gauss, (200, 260), [_HEIGHT, (215, 245, 200, 260), (3, 6, 0.1, 60)], decimals=2
    ),
}


def task(model: Model, name: str, run: int) -> Task:
    """`best` is the least sum of squares, which is found from the true values."""
    rng = generator(name, run)
    t = np.linspace(*model.span, 150)
    least, most, low, high = np.array(model.parameters, dtype=float).T
    true = rng.uniform(least, most)
    data = model.curve(t, *true)
    data = data + 0.03 * data.std() * rng.standard_normal(len(t))

    def residuals(p: Array) -> Array:
        curve = model.curve(t, *p)
        return (curve if model.decimals is None else curve.round(model.decimals)) - data

    # In these units the differences suit every parameter.
    unit = most - least
    fit = scipy.optimize.least_squares(
        lambda u: model.curve(t, *(true + unit * u)) - data,
        np.zeros(len(true)),
        "3-point",
        ((low - true) / unit, (high - true) / unit),
        ftol=1e-12,
    )
    best = 2 * fit.cost
    return Task(
        low, high, lambda p: float(np.sum(residuals(p) ** 2)), best, best, residuals=residuals
    )
