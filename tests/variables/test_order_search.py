"""Auto on permutations."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import wolfcore
from wolfcore import Auto, Choice, Outcome, Permutation

SEEDS = range(3)


def circle(count, seed):
    """The shortest tour of points on a circle goes round it."""
    angles = np.random.default_rng(seed).uniform(0, 2 * np.pi, count)
    distance = np.abs(np.exp(1j * angles)[:, None] - np.exp(1j * angles))

    def length(order):
        return distance[order[:-1], order[1:]].sum() + distance[order[-1], order[0]]

    return length, length(np.argsort(angles))


def jobs(count, seed):
    """Smith's rule gives the least weighted sum of completion times."""
    minutes, weights = np.random.default_rng(seed).uniform(1, 10, (2, count))

    def waiting(order):
        return weights[order] @ minutes[order].cumsum()

    return waiting, waiting(np.argsort(minutes / weights))


def places(count, seed):
    costs = np.random.default_rng(seed).random((count, count))
    return lambda order: costs[np.arange(count), order].sum(), costs[
        linear_sum_assignment(costs)
    ].sum()


def set_ups(count, seed):
    """One hidden chain costs nothing, and its direction matters."""
    rng = np.random.default_rng(seed)
    costs, chain = rng.uniform(0.1, 1, (count, count)), rng.permutation(count)
    costs[chain[:-1], chain[1:]] = 0
    return lambda order: costs[order[:-1], order[1:]].sum(), 0


@pytest.mark.parametrize(
    ("problem", "gap"), [(circle, 1e-9), (jobs, 1e-9), (places, 0.05), (set_ups, 0.05)]
)
def test_neighbours_precedence_positions_and_successors_are_all_learnt(problem, gap):
    gaps = []
    for seed in SEEDS:
        cost, best = problem(30, seed)
        found = wolfcore.minimize(cost, Permutation(30), max_evals=15_000, seed=seed).fun
        gaps.append((found - best) / (cost(np.arange(30)) - best))
    assert np.mean(gaps) <= gap


def blind_descent(length, count, budget, seed):
    rng = np.random.default_rng(seed)
    order = rng.permutation(count)
    value = length(order)
    for first, last in np.sort(rng.integers(count, size=(budget, 2))).tolist():
        trial = order.copy()
        trial[first : last + 1] = order[first : last + 1][::-1]
        if (found := length(trial)) <= value:
            order, value = trial, found
    return value


def test_learnt_costs_beat_a_descent_that_is_told_the_right_move():
    ours = blind = 0
    for seed in SEEDS:
        length, best = circle(100, seed)
        ours += wolfcore.minimize(length, Permutation(100), max_evals=5000, seed=seed).fun - best
        blind += blind_descent(length, 100, 5000, seed) - best
    assert ours < 0.7 * blind


def test_a_long_order_is_seldom_evaluated_twice():
    waiting, _ = jobs(64, 0)
    seen = set()
    wolfcore.minimize(
        lambda order: seen.add(order.tobytes()) or waiting(order),
        Permutation(64),
        max_evals=10_000,
        seed=1,
    )
    assert len(seen) > 9900


@pytest.mark.parametrize("method", [Auto(), Auto(batch_size=8)])
def test_the_best_feasible_order_is_found(method):
    waiting, _ = jobs(8, 0)

    def too_late(order):
        place = np.argsort(order)
        return [place[0] - place[1] + 2, place[5] - 1, 4 - place[3]]

    orders = map(np.array, itertools.permutations(range(8)))
    best = min(waiting(order) for order in orders if max(too_late(order)) <= 0)
    result = method.minimize(waiting, Permutation(8), constraints=too_late, max_evals=1500, seed=1)
    assert (result.success, result.fun) == (True, best)


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e300])
def test_failing_orders_do_not_spoil_the_search(bad):
    length, best = circle(20, 0)
    result = wolfcore.minimize(
        lambda order: bad if order[0] % 3 else length(order),
        Permutation(20),
        max_evals=6000,
        seed=1,
    )
    assert result.fun == pytest.approx(best)


def test_a_good_start_is_improved_and_not_melted():
    waiting, best = jobs(60, 0)
    start = wolfcore.minimize(waiting, Permutation(60), max_evals=30_000, seed=1).x
    start[[5, 40]] = start[[40, 5]]
    result = wolfcore.minimize(waiting, Permutation(60), x0=start, max_evals=3000, seed=1)
    assert result.fun - best < 0.01 * (waiting(start) - best)


def test_real_variables_beside_an_order_follow_an_equality():
    length, best = circle(15, 0)
    bounds = {"a": (-2, 2), "tour": Permutation(15), "b": (-2, 2), "fuel": Choice(list("xyz"))}

    def cost(p):
        value = length(p["tour"]) + p["a"] + p["b"] + (p["fuel"] != "y")
        return Outcome(value, equalities=p["a"] ** 2 + p["b"] ** 2 - 2)

    for seed in SEEDS:
        result = wolfcore.minimize(cost, bounds, max_evals=6000, seed=seed)
        assert result.success
        assert result.fun == pytest.approx(best - 2, abs=1e-3)


def test_a_noisy_tour():
    length, best = circle(15, 0)
    rng = np.random.default_rng(0)
    result = wolfcore.minimize(
        lambda order: length(order) + rng.normal(0, 0.2), Permutation(15), max_evals=10_000, seed=1
    )
    assert length(result.x) < best + 0.4
    assert abs(result.fun - length(result.x)) < 4 * result.standard_error


def test_an_order_too_long_for_tables_is_searched_too():
    waiting, best = jobs(1000, 0)
    result = wolfcore.minimize(waiting, Permutation(1000), max_evals=10_000, seed=1)
    assert result.fun - best < 0.1 * (waiting(np.arange(1000)) - best)
