"""Orders of items."""

import collections
import itertools
import re

import numpy as np
import pytest
from scipy.optimize import LinearConstraint
from scipy.stats import chisquare

import wolfcore
from wolfcore import GWO, Fractions, Permutation

TOWNS = ["Oslo", "Bergen", "Bodø", "Alta", "Hamar"]
WANTED = np.array([3, 0, 4, 1, 2])


def misplaced(order):
    return float(np.abs(order - WANTED).sum())


def first_pack(bounds, size):
    return GWO(pop_size=size).start(bounds, seed=1).ask()


def test_every_algorithm_evaluates_only_permutations(algorithm):
    seen = []
    result = algorithm.minimize(
        lambda order: seen.append(order) or misplaced(order), Permutation(5), max_evals=400, seed=1
    )
    assert all(order.dtype == np.int64 and sorted(order) == [0, 1, 2, 3, 4] for order in seen)
    assert result.x.dtype == np.int64
    assert result.fun == misplaced(result.x) == min(map(misplaced, seen)) <= 4


def test_a_first_pack_favours_no_order():
    counts = collections.Counter(map(tuple, first_pack(Permutation(4), 4800)))
    assert len(counts) == 24
    assert chisquare(list(counts.values())).pvalue > 1e-3


def test_a_small_space_is_tried_once_and_in_full():
    seen = []
    result = wolfcore.minimize(
        lambda order: seen.append(tuple(order)) or float(order @ order[::-1]),
        Permutation(4),
        seed=1,
    )
    assert set(seen) == set(itertools.permutations(range(4)))
    assert "All 24 points" in result.message


def test_items_come_as_a_list_and_can_start_a_run():
    def disorder(route):
        return sum(a > b for a, b in itertools.combinations(route, 2))

    result = wolfcore.minimize(disorder, Permutation(TOWNS), seed=1)
    assert result.params == sorted(TOWNS) == [TOWNS[k] for k in result.x]
    for x0 in (result.params, [result.params, TOWNS], result.x):
        assert GWO().start(Permutation(TOWNS), x0=x0).ask()[0] == sorted(TOWNS)


def test_items_may_repeat_and_need_no_hash():
    items = ["depot", [1], "depot", {"stop": 2}]
    start = {"route": [{"stop": 2}, "depot", "depot", [1]]}
    assert GWO().start({"route": Permutation(items)}, x0=start).ask()[0] == start


def test_several_among_other_variables():
    bounds = {
        "route": Permutation(TOWNS),
        "speed": (0, 1),
        "jobs": Permutation(5),
        "one": Permutation(1),
    }

    def cost(p):
        assert sorted(p["route"]) == sorted(TOWNS)
        return misplaced(p["jobs"]) + p["route"].index("Alta") + (p["speed"] - 0.3) ** 2

    result = wolfcore.minimize(cost, bounds, max_evals=3000, seed=1)
    assert result.fun < 1e-8
    assert result.params["one"].tolist() == [0]


def test_without_names_blocks_lie_side_by_side():
    for x in first_pack([Permutation(3), (5, 6), Fractions(2), Permutation(2)], 10):
        assert (sorted(x[:3]), sorted(x[6:])) == ([0, 1, 2], [0, 1])
        assert 5 <= x[3] <= 6
        assert x[4:6].sum() == pytest.approx(1)
    assert first_pack([Permutation(3), Permutation(2)], 10).dtype == np.int64


@pytest.mark.parametrize("layout", ["batched", "vectorized"])
@pytest.mark.parametrize("named", [False, True])
def test_a_batch_gives_the_same_run(layout, named):
    bounds = {"jobs": Permutation(5)} if named else Permutation(5)

    def orders(given):
        return given["jobs"] if named else given

    def rows(given):
        assert orders(given).dtype == np.int64
        return orders(given) if layout == "batched" else orders(given).T

    options = {"max_iter": 5, "seed": 1}
    one = GWO().minimize(
        lambda p: misplaced(orders(p)), bounds, constraints=lambda p: orders(p)[0] - 2, **options
    )
    many = GWO().minimize(
        lambda p: np.abs(rows(p) - WANTED).sum(axis=1),
        bounds,
        constraints=lambda p: rows(p)[:, 0] - 2,
        **options,
        **{layout: True},
    )
    np.testing.assert_array_equal(one.population, many.population)


def test_numba_gets_integers_in_the_loop_of_the_core():
    numba = pytest.importorskip("numba")
    distance = np.random.default_rng(0).random((12, 12))

    def length(order, table):
        total = 0.0
        for k in range(len(order)):
            total += table[order[k - 1], order[k]]
        return total

    compiled = numba.njit(length)
    options = {"args": (distance,), "max_evals": 500, "seed": 1}
    # Python could not call it any more.
    compiled.__class__ = type("Uncallable", (type(compiled),), {"__call__": None})
    fast = wolfcore.minimize(compiled, Permutation(12), **options)
    np.testing.assert_array_equal(fast.x, wolfcore.minimize(length, Permutation(12), **options).x)


@pytest.mark.parametrize(
    ("bounds", "options", "error", "cause"),
    [
        (lambda: Permutation(0), {}, ValueError, "at least 1, got 0"),
        (lambda: Permutation([]), {}, ValueError, "is empty"),
        (lambda: Permutation("abc"), {}, TypeError, "a list of items"),
        (lambda: Permutation({1, 2}), {}, TypeError, "a list of items"),
        (lambda: Permutation(10**9), {}, ValueError, "too long"),
        (lambda: [Permutation(TOWNS)], {}, TypeError, "needs a name"),
        (lambda: Permutation(3), {"x0": [0, 1, 1]}, ValueError, "repeats an item"),
        (lambda: Permutation(3), {"x0": [0, 1, 3]}, ValueError, "x0[2] is 3"),
        (lambda: Permutation(3), {"integrality": True}, ValueError, "integrality"),
        (lambda: Permutation(TOWNS), {"x0": TOWNS[1:]}, ValueError, "each of the 5 items once"),
        (lambda: {"a": Permutation(2)}, {"x0": {"a": [1, 1]}}, ValueError, "x0['a'] is [1, 1]"),
        (
            lambda: {"a": Permutation(2)},
            {"constraints": LinearConstraint([[1, 0]], ub=0)},
            ValueError,
            "involves the Permutation 'a'",
        ),
    ],
)
def test_mistakes(bounds, options, error, cause):
    with pytest.raises(error, match=re.escape(cause)):
        wolfcore.minimize(pytest.fail, bounds(), **options)
