"""Small problems, and a record of all that a run evaluates."""

import numpy as np
import pytest

every_method = pytest.mark.parametrize("method", ["auto", "mogwo", "nsga2"])

BOUNDS = [(-2, 3)] * 3


def distances(x):
    return float(x @ x), float((x - 1) @ (x - 1))


def row_distances(rows):
    return np.array([distances(x) for x in rows])


def corners(count):
    """The squared distances from `count` points."""
    centres = np.random.default_rng(count).uniform(-1, 2, (count, 3))
    return lambda x: ((x - centres) ** 2).sum(axis=1)


class Recorded:
    def __init__(self, fun):
        self.fun, self.points, self.values = fun, [], []

    def __call__(self, x):
        self.points.append(x.copy())
        self.values.append(self.fun(x))
        return self.values[-1]


def nondominated(values):
    """The distinct rows that no other dominates, sorted, straight from the definition."""
    rows = np.unique(np.asarray(values, dtype=float), axis=0)
    return rows[np.array([(rows <= row).all(axis=1).sum() == 1 for row in rows], dtype=bool)]


def assert_same_front(first, second):
    np.testing.assert_array_equal(first.x, second.x)
    np.testing.assert_array_equal(first.fun, second.fun)
    assert (first.nfev, first.nit) == (second.nfev, second.nit)
