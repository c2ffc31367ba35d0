"""A generator as a pack of `Islands`."""

import numpy as np
import pytest

import wolfcore
from examples.jaya import Jaya
from wolfcore._algorithms.islands import Islands

PROBLEM = wolfcore.problems.get("rastrigin", 4, shift=1)


def test_a_migrant_comes_back_in_the_pack_with_its_own_value():
    strangers = []

    @wolfcore.algorithm
    def Corner(search):
        while True:
            pack = yield np.tile(search.low, (5, 1))
            assert np.array_equal(pack.values, PROBLEM(pack.x))
            strangers.append(np.sum((pack.x != search.low).any(axis=1)))

    result = Islands([Jaya(10), Corner()], every=3, migrants=2).minimize(PROBLEM, max_iter=9)
    assert result.nfev == 9 * 15
    # A point travels only once, so the second exchange brings just the new ones.
    assert strangers.pop(6) <= 2
    assert strangers == [0, 0, 0, 2, 0, 0, 0]


def test_islands_of_generators_resume_and_take_workers(tmp_path):
    method = Islands([Jaya(9), wolfcore.GWO(), Jaya(12)], every=2)
    options, path = {"max_iter": 12, "seed": 1}, tmp_path / "run.wolf"
    expected = method.minimize(PROBLEM, **options)
    method.minimize(PROBLEM, callback=lambda so_far: so_far.nit == 7, checkpoint=path, **options)
    with pytest.raises(ValueError, match="method="):
        wolfcore.load(path)
    assert wolfcore.load(path, method=method).result().nit == 7
    result = method.minimize(PROBLEM, checkpoint=path, workers=2, **options)
    assert np.array_equal(result.history.mean, expected.history.mean)
