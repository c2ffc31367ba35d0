"""A saved run of a generator goes on by telling a new generator the saved scores."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import wolfcore
from examples.jaya import Jaya

BOX = [(-5.0, 5.0)] * 3


@wolfcore.algorithm
def Shrinking(search, sizes=(6, 1100, 3)):
    """Reads all that a generator is told: points, order and progress."""
    pack = yield search.uniform(sizes[0])
    for size in itertools.cycle(sizes):
        centre = pack.x[pack.order[0]]
        pack = yield search.rng.normal(centre, 1 - search.progress, (size, search.dim))


def bits(result):
    return result.x.tolist(), result.history.mean.tolist(), result.population.tolist()


@pytest.mark.parametrize("method", [Jaya(7), Shrinking()], ids=repr)
@pytest.mark.parametrize("constraints", [(), wolfcore.Equality(lambda x: x[0] + x[1] - 1)])
def test_an_interrupted_run_ends_as_an_unbroken_one(method, constraints, tmp_path):
    calls = []

    def cost(x, stops=()):
        calls.append(x)
        if len(calls) in stops:
            raise KeyboardInterrupt
        return x @ x

    options = {"constraints": constraints, "x0": [1, 2, 3], "max_evals": 1300, "seed": 2}
    expected = method.minimize(cost, BOX, **options)
    calls.clear()
    stops = 3, 40, 1080
    options |= {"checkpoint": tmp_path / "run.wolf", "args": (stops,)}
    for _ in stops:
        with pytest.raises(wolfcore.Interrupted):
            method.minimize(cost, BOX, **options)
    assert bits(method.minimize(cost, BOX, **options)) == bits(expected)
    assert len(calls) == 1300 + len(stops)


def test_repaired_points_are_replayed(tmp_path):
    problem = wolfcore.problems.dispatch(
        Path(__file__).parents[2] / "examples" / "generators.csv", 600
    )
    options = {"max_iter": 9, "seed": 1}
    saved = options | {"checkpoint": tmp_path / "run.wolf"}
    Jaya().minimize(problem, callback=lambda so_far: so_far.nit == 4, **saved)
    assert bits(Jaya().minimize(problem, **saved)) == bits(Jaya().minimize(problem, **options))


def test_load_needs_the_algorithm_again(tmp_path):
    run, path = Jaya(5).start(BOX, seed=1), tmp_path / "run.wolf"
    run.tell([x @ x for x in run.ask()])
    points = run.ask()
    run.save(path)
    assert np.array_equal(wolfcore.load(path, method=Jaya(5)).ask(), points)
    with pytest.raises(ValueError, match=r"load\(path, method="):
        wolfcore.load(path)
    with pytest.raises(ValueError, match="pop_size is 5 there and 6 here"):
        wolfcore.load(path, method=Jaya(6))
    with pytest.raises(ValueError, match="algorithm is 'Jaya' there and 'gwo' here"):
        wolfcore.GWO().minimize(sum, BOX, checkpoint=path)


def test_a_generator_that_goes_another_way_is_refused_and_the_file_kept(tmp_path):
    foreign = np.random.default_rng(1)

    @wolfcore.algorithm
    def Careless(search):
        while True:
            yield foreign.random((4, search.dim))

    path = tmp_path / "run.wolf"
    Careless().minimize(sum, BOX, max_iter=3, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=r"cannot be replayed: Careless \(.*, line \d+\) yielded"):
        Careless().minimize(sum, BOX, max_iter=5, checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.slow
def test_a_run_with_too_many_scores_goes_on_unsaved(tmp_path):
    options = {"batched": True, "max_evals": 17_000_000, "checkpoint": tmp_path / "run.wolf"}
    with pytest.warns(RuntimeWarning, match="limit of 128 MiB"):
        result = Jaya(1000).minimize(lambda x: x[:, 0], [(0, 1)], **options)
    assert result.nfev == 17_000_000
