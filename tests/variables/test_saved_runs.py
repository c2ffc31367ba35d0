"""Checkpoints of runs with blocks, conditions and open bounds."""

import re
from pathlib import Path

import numpy as np
import pytest

import wolfcore
from wolfcore import GWO, Auto, Choice, Fractions, Integer, Permutation, Real

SAMPLE = Path(__file__).with_name("every_kind.wolf")
BOUNDS = {
    "route": Permutation(["Oslo", "Bodø", ("Alta", 2)]),
    "jobs": Permutation(4),
    "mix": Fractions(["sand", "cement"], low=0.1),
    "solver": Choice(["adam", "sgd"]),
    "momentum": Real(0, 1, when={"solver": "sgd"}),
    "trees": Integer(10, 5000, log=True),
}
START = {
    "route": ["Bodø", ("Alta", 2), "Oslo"],
    "jobs": [0, 1, 2, 3],
    "mix": {"sand": 0.5, "cement": 0.5},
    "solver": "adam",
    "trees": 100,
}


def cost(p):
    placed = p["route"].index("Oslo") + p["jobs"] @ [1, 2, 3, 4]
    tuned = p.get("momentum", 0.5) + abs(p["trees"] - 300) / 300 + (p.get("offset", 4) - 4) ** 2
    return placed + p["mix"]["cement"] + tuned


def finish(run, batches=10**9):
    while not run.done and batches:
        run.tell([cost(p) for p in run.ask()])
        batches -= 1
    return run


def sample_run():
    return GWO(pop_size=6).start(BOUNDS, x0=START, max_iter=10, seed=1)


def test_the_stored_sample_goes_on_bit_for_bit():
    stored, whole = finish(wolfcore.load(SAMPLE)).result(), finish(sample_run()).result()
    np.testing.assert_array_equal(stored.population, whole.population)
    np.testing.assert_equal(stored.params, whole.params)


@pytest.mark.parametrize("batches", [1, 30, 500])
def test_auto_goes_on_as_if_it_had_not_stopped(tmp_path, batches):
    def start():
        bounds, x0 = BOUNDS | {"offset": (None, None)}, START | {"offset": 0}
        return Auto().start(bounds, x0=x0, max_evals=800, seed=1)

    finish(start(), batches).save(tmp_path / "run.wolf")
    resumed, whole = finish(wolfcore.load(tmp_path / "run.wolf")), finish(start())
    np.testing.assert_array_equal(resumed.result().population, whole.result().population)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"route": Permutation(["Oslo", "Alta", "Bodø"])}, "item 1 of bounds['route']"),
        ({"jobs": Fractions(4)}, "the kind of bounds['jobs'] is Permutation(4)"),
        ({"mix": Fractions(["sand", "cement"])}, "bounds['mix'] is (0.1, 1.0)"),
        ({"momentum": Real(0, 1, when={"solver": "adam"})}, "a condition in when="),
        ({"trees": Integer(10, 5000)}, "is 'logarithmic integer' there"),
    ],
)
def test_other_bounds_are_refused(change, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        wolfcore.load(SAMPLE, BOUNDS | change)


def test_items_that_no_file_holds_are_given_again(tmp_path):
    steps = Permutation([min, max, abs])
    run = GWO().start(steps, seed=1)
    run.save(tmp_path / "run.wolf")
    with pytest.raises(RuntimeError, match="pass the bounds again"):
        wolfcore.load(tmp_path / "run.wolf").ask()
    assert wolfcore.load(tmp_path / "run.wolf", steps).ask() == run.ask()


if __name__ == "__main__":
    finish(sample_run(), 3).save(SAMPLE)
