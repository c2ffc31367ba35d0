"""One seed gives one result, bit for bit."""

import copy
import dataclasses
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from run_helpers import BOX, ask_and_tell, bits, bowl
from scipy.optimize import Bounds

import wolfcore
from examples.jaya import Jaya
from wolfcore import GWO, problems


@pytest.mark.parametrize("budget", [{"max_evals": 777}, {"max_iter": 9}])
def test_every_way_of_running(algorithm, budget):
    problem = problems.get("rastrigin", 11, shift=1.5)
    box, options = problem.bounds, {"seed": 7, **budget}
    expected = bits(algorithm.minimize(problem, **options))
    results = {
        "function": algorithm.minimize(lambda x: problem(x), box, **options),
        "args": algorithm.minimize(lambda x, f: f(x), box, args=(problem,), **options),
        "batched": algorithm.minimize(lambda x: problem(x), box, batched=True, **options),
        "vectorized": algorithm.minimize(lambda x: problem(x.T), box, vectorized=True, **options),
        "callback": algorithm.minimize(problem, callback=lambda so_far: None, **options),
        "Bounds": algorithm.minimize(lambda x: problem(x), Bounds(*box.T), **options),
        "ask and tell": ask_and_tell(algorithm.start(box, **options), problem),
        "module": wolfcore.minimize(problem, method=algorithm, **options),
    }
    assert [way for way, result in results.items() if bits(result) != expected] == []


def test_seeds_differ_and_a_result_names_its_own(algorithm):
    first, second = (algorithm.minimize(bowl, BOX, max_evals=90) for _ in range(2))
    assert bits(first) != bits(second)
    assert bits(algorithm.minimize(bowl, BOX, max_evals=90, seed=first.seed)) == bits(first)


@pytest.mark.parametrize("make", [int, np.uint8, np.random.SeedSequence, np.random.default_rng])
def test_each_kind_of_seed_and_its_synonym(make):
    def run(**seed):
        return bits(GWO().minimize(bowl, BOX, max_iter=2, **seed))

    assert run(seed=make(4)) == run(rng=make(4)) != run(seed=make(5))


def test_no_global_state_is_read_or_changed(algorithm):
    def state():
        return random.getstate(), pickle.dumps(np.random.get_state())  # noqa: NPY002

    before = state()
    algorithm.minimize(problems.get("noisy_quartic", 3), max_evals=200)
    assert state() == before
    # Flushing to zero, which some fast libraries switch on, would make this 0.
    assert algorithm.minimize(lambda x: x[0] / 4, [(2e-308, 2e-308)], max_evals=99).fun == 5e-309


def test_runs_in_two_threads_do_not_disturb_each_other(algorithm):
    problem = problems.get("noisy_quartic", 20)

    def run(seed):
        return bits(algorithm.minimize(problem, max_evals=3000, seed=seed))

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, range(4))) == [run(seed) for seed in range(4)]


def test_an_algorithm_is_an_immutable_value(algorithm):
    assert pickle.loads(pickle.dumps(algorithm)) == copy.deepcopy(algorithm) == algorithm
    names = vars(wolfcore) | vars(wolfcore.rivals) | {"Jaya": Jaya}
    assert eval(repr(algorithm), names) == algorithm
    with pytest.raises(dataclasses.FrozenInstanceError):
        algorithm.pop_size = 3


def test_a_result_survives_pickling():
    result = GWO().minimize(bowl, BOX, max_iter=3, history="full")
    assert bits(pickle.loads(pickle.dumps(result))) == bits(result)
