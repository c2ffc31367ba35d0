"""Auto on bits, grids and choices."""

import itertools

import numpy as np
import pytest

import wolfcore
from wolfcore import Auto, Binary, Choice, Inequality, Integer, Real, Status


def share_solved(fun, bounds, budget, least, runs=10, **options):
    options |= {"max_evals": budget, "target": least + 1e-8}
    results = [wolfcore.minimize(fun, bounds, seed=seed, **options) for seed in range(runs)]
    return np.mean([result.status == Status.TARGET for result in results])


@pytest.mark.parametrize("wanted", [np.zeros(100), np.ones(100), np.arange(100) % 3 == 0])
def test_independent_bits_take_a_few_trials_each(wanted):
    """A (1+1) EA needs about 1,000."""
    assert share_solved(lambda x: np.sum(x != wanted), [Binary()] * 100, 250, 0) == 1


def test_annealing_leaves_local_minima():
    """Bits go in pairs: both at 1 is best, both at 0 is next, and a single flip only loses."""
    costs = np.array([0.3, 1, 0])

    def cost(x):
        return costs[x.reshape(-1, 2).sum(axis=1).astype(int)].sum()

    assert share_solved(cost, [Binary()] * 30, 6000, 0) >= 0.9


@pytest.mark.parametrize("keep_feasible", [False, True])
def test_exchanges_work_along_a_cap_on_the_count(keep_feasible):
    worth = np.random.default_rng(1).uniform(1, 2, 40)
    cap = Inequality(lambda x: x.sum() - 6, keep_feasible=keep_feasible)
    least = -np.sort(worth)[-6:].sum()
    assert share_solved(lambda x: -worth @ x, [Binary()] * 40, 2500, least, constraints=cap) >= 0.9


def test_one_pass_over_all_options_solves_most_runs():
    costs = np.random.default_rng(2).uniform(size=(20, 12))
    space = {f"v{j}": Choice(list("abcdefghijkl")) for j in range(20)}

    def cost(p):
        return sum(costs[j, ord(option) - ord("a")] for j, option in enumerate(p.values()))

    assert share_solved(cost, space, 300, costs.min(axis=1).sum(), runs=30) >= 0.8


def test_choices_beside_real_variables():
    costs = np.random.default_rng(3).uniform(size=(6, 10))
    space = {f"v{j}": Choice(list("abcdefghij")) for j in range(6)} | dict.fromkeys(
        "xyz", Real(-5, 5)
    )

    def cost(p):
        picked = [ord(p[f"v{j}"]) - ord("a") for j in range(6)]
        valley = (p["x"] - 1) ** 2 + 10 * (p["y"] - p["x"]) ** 2 + (p["z"] - 2) ** 2
        return costs[range(6), picked].sum() + valley

    assert share_solved(cost, space, 3000, costs.min(axis=1).sum()) >= 0.9


def test_integers_that_must_move_in_pairs():
    wanted = np.array([3, 17, 8, 12, 5, 14])

    def cost(x):
        return np.abs(x - wanted).sum() + 100 * abs(x.sum() - wanted.sum())

    assert share_solved(cost, [Integer(0, 20)] * 6, 1500, 0) >= 0.9


@pytest.mark.parametrize("budget", [150, 5000])
def test_a_small_space_is_used_up(budget):
    seen = []

    def cost(x):
        seen.append(tuple(x))
        return x @ np.arange(1, 8)

    result = wolfcore.minimize(cost, [Binary()] * 7, max_evals=budget, seed=1)
    assert result.status == Status.EXHAUSTED
    assert set(seen) == set(itertools.product([0, 1], repeat=7))
    assert len(seen) <= 128 + 2


def test_a_choice_of_very_many_options():
    space = dict.fromkeys("ab", Choice([f"part {k}" for k in range(100_000)]))
    result = wolfcore.minimize(lambda p: len(p["a"]) + len(p["b"]), space, max_evals=3000, seed=1)
    assert result.fun <= 2 * len("part 999")


def test_every_round_of_a_batch_is_put_to_use():
    wanted = np.arange(40) % 2
    assert (
        share_solved(
            lambda x: np.sum(x != wanted), [Binary()] * 40, 400, 0, method=Auto(batch_size=8)
        )
        == 1
    )
