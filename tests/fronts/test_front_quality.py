"""The methods beside their references: plain NumPy for MOGWO, and pymoo for NSGA-II."""

import moocore
import numpy as np
import pytest
from front_helpers import BOUNDS, distances
from mogwo_reference import mogwo

import wolfcore
from wolfcore import MOGWO, NSGA2, Outcome, pareto, problems


def assert_alike(ours, theirs):
    error = np.sqrt(np.var(ours, ddof=1) / len(ours) + np.var(theirs, ddof=1) / len(theirs))
    assert abs(np.mean(ours) - np.mean(theirs)) < 3.5 * error


def shifted_zdt1(rows):
    moved = np.column_stack([rows[:, 0], abs(rows[:, 1:] - np.linspace(0.2, 0.8, 9))])
    return problems.get("zdt1", 10)(moved)


@pytest.mark.parametrize("fun", [problems.get("zdt1", 10), shifted_zdt1], ids=["plain", "shifted"])
def test_mogwo_is_as_good_as_its_steps_in_numpy(fun):
    true = problems.get("zdt1").true_front(200)
    box = np.tile([0.0, 1.0], (10, 1))
    method = MOGWO(pop_size=20, archive_size=15)
    ours = [
        pareto(fun, box, method=method, batched=True, max_iter=21, seed=seed).fun
        for seed in range(100)
    ]
    theirs = [mogwo(fun, *box.T, 20, 15, 20, np.random.default_rng(seed)) for seed in range(20)]
    assert_alike(*([np.log(moocore.igd(one, ref=true)) for one in runs] for runs in (ours, theirs)))


def test_mogwo_ends_each_wolf_at_the_mean_of_three_different_leaders():
    run = MOGWO(pop_size=4).start([(0, 12)], x0=[[0], [3], [9], [12]], max_iter=2, seed=1)
    run.ask()
    run.tell([(0, 2), (1, 1), (2, 0), (5, 5)])
    assert run.ask().ravel().tolist() == [4] * 4


@pytest.mark.parametrize("name", ["zdt1", "dtlz2"])
def test_nsga2_is_as_good_as_pymoos(name):
    pytest.importorskip("pymoo")
    from pymoo.algorithms.moo.nsga2 import NSGA2 as Peer
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    problem = problems.get(name, 12)
    true = problem.true_front(300)

    def peer_front(seed):
        seen = []
        peer = get_problem(name, n_var=12)
        peer.callback = lambda x, _: seen.append(x.copy())
        minimize(peer, Peer(pop_size=40), ("n_eval", 1200), seed=seed, copy_algorithm=False)
        return problem(np.vstack(seen))

    ours = [pareto(problem, method=NSGA2(40), max_evals=1200, seed=seed).fun for seed in range(60)]
    theirs = [peer_front(seed) for seed in range(10)]
    assert_alike(*([moocore.igd_plus(one, ref=true) for one in runs] for runs in (ours, theirs)))


@pytest.mark.parametrize("name", ["zdt1", "zdt3", "zdt4", "dtlz2", "dtlz7"])
def test_auto_is_ahead_of_nsga2_on_a_small_budget(name):
    problem = problems.get(name)
    true = problem.true_front(300)
    auto, nsga2 = (
        [
            moocore.igd_plus(
                pareto(problem, method=method, max_evals=2000, seed=seed).fun, ref=true
            )
            for seed in range(7)
        ]
        for method in ("auto", NSGA2(pop_size=24))
    )
    assert np.median(auto) < 0.8 * np.median(nsga2)


def test_auto_finds_both_ends_and_leaves_no_gap():
    front = pareto(distances, BOUNDS, max_evals=2000, seed=1)
    assert (front.fun.min(axis=0) < 1e-4).all()
    # The front is sqrt(f1) + sqrt(f2) = sqrt(3), which leaves 1/6 of the square undominated.
    assert front.hypervolume([3, 3]) > 0.997 * 9 * 5 / 6


def test_auto_follows_a_curved_equality():
    def on_circle(x):
        return Outcome(x[:2], equalities=x @ x - 1)

    front = wolfcore.pareto(on_circle, [(-2, 2)] * 4, max_evals=5000, seed=1)
    assert front.hypervolume([0, 0]) > 0.95 * np.pi / 4
