"""MOGWO in plain NumPy, step by step as its authors' code has it."""

import numpy as np


def _undominated(values):
    no_worse = (values[:, None] <= values).all(axis=2)
    return ~(no_worse & ~no_worse.T).any(axis=0)


def _edges(values):
    margin = 0.1 * np.ptp(values, axis=0)
    return np.linspace(values.min(axis=0) - margin, values.max(axis=0) + margin, 9)


def _cells(values, edges):
    return (values[:, None, :] >= edges).sum(axis=1) @ 10 ** np.arange(values.shape[1])


def _draw(cells, exponent, rng):
    """A cell has the weight members ** exponent, which its members share."""
    members = (cells[:, None] == cells).sum(axis=1)
    sums = np.cumsum(members ** (exponent - 1.0))
    return np.searchsorted(sums, rng.random() * sums[-1])


def _leaders(archive, cells, rng):
    allowed = np.ones(len(archive), dtype=bool)
    for _ in range(3):
        among = np.flatnonzero(allowed if allowed.any() else ~allowed)
        leader = archive[among[_draw(cells[among], -4, rng)]]
        allowed &= (archive != leader).any(axis=1)
        yield leader


def mogwo(fun, low, high, wolves, archive_size, rounds, rng):
    """The values of the front of all points that it evaluates."""
    dim = len(low)
    pack = rng.uniform(low, high, (wolves, dim))
    seen = [fun(pack)]
    best = _undominated(seen[0])
    archive, values = pack[best], seen[0][best]
    edges = _edges(values)
    cells = _cells(values, edges)
    for t in range(1, rounds + 1):
        a = 2 * (1 - t / rounds)
        for x in pack:
            pulls = [
                leader - a * (2 * rng.random(size) - 1) * abs(2 * rng.random(dim) * leader - x)
                for leader, size in zip(_leaders(archive, cells, rng), (dim, 1, 1), strict=True)
            ]
            x[:] = np.clip(sum(pulls) / 3, low, high)
        seen.append(fun(pack))
        archive, values = np.vstack([archive, pack]), np.vstack([values, seen[-1]])
        best = _undominated(values)
        archive, values = archive[best], values[best]
        cells = _cells(values, edges)
        if len(archive) > archive_size:
            while len(archive) > archive_size:
                kept = np.arange(len(archive)) != _draw(cells, 2, rng)
                archive, values, cells = archive[kept], values[kept], cells[kept]
            edges = _edges(values)
    everything = np.vstack(seen)
    return everything[_undominated(everything)]
