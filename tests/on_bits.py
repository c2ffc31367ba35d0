"""Lets the suites of all algorithms run those that take only bits, by narrowing their variables."""

import contextlib
import dataclasses

import numpy as np

import wolfcore
from wolfcore._algorithms.registry import ALGORITHMS, BIT_ALGORITHMS


def two_options(variable):
    """The saved samples of algorithms for bits depend on this choice."""
    if isinstance(variable, wolfcore.Choice):
        return wolfcore.Choice(variable.options[:2])
    return wolfcore.Choice(
        variable if isinstance(variable, tuple) else (variable.low, variable.high)
    )


def narrowed(fun, bounds, options):
    """Each range becomes its two ends. Bad input passes unchanged, to be refused."""
    if isinstance(bounds, dict):
        return {name: two_options(one) for name, one in bounds.items()}, options
    with contextlib.suppress(TypeError, ValueError):
        given = fun.bounds if isinstance(fun, wolfcore.Problem) else bounds
        pairs = zip(given.lb, given.ub, strict=True) if hasattr(given, "lb") else given
        ranges = [wolfcore.Real(low, high) for low, high in pairs]
        bounds = [dataclasses.replace(one, step=one.high - one.low or None) for one in ranges]
        options = {name: value for name, value in options.items() if name != "integrality"}
        if (x0 := options.get("x0")) is not None:
            low, high = np.transpose([(one.low, one.high) for one in ranges])
            nearest = np.where(x0 < (low + high) / 2, low, high)
            options["x0"] = np.where((low <= x0) & (x0 <= high), nearest, x0)
    return bounds, options


class BGWO(wolfcore.BGWO):
    """Changes the variables, and nothing of the algorithm."""

    def minimize(self, fun, bounds=None, **options):
        bounds, options = narrowed(fun, bounds, options)
        return super().minimize(fun, bounds, **options)

    def maximize(self, fun, bounds=None, **options):
        bounds, options = narrowed(fun, bounds, options)
        return super().maximize(fun, bounds, **options)

    def start(self, bounds, **options):
        bounds, options = narrowed(None, bounds, options)
        return super().start(bounds, **options)

    def __eq__(self, other):
        return isinstance(other, wolfcore.BGWO) and vars(self) == vars(other)


# The suites expect a first pack to reach both halves of a range. Eight coins fall alike too often.
ON_BITS = {name: BGWO(30, variant=one.variant) for name, one in BIT_ALGORITHMS.items()}
EVERY_ALGORITHM = ALGORITHMS | ON_BITS
