"""`Islands`."""

import pickle

import numpy as np
import pytest
from workers_support import BOX, fingerprint, repairing_problem, run

import wolfcore
from wolfcore import AGWO, CMAES, DE, FSGWO, GBO, GWO, VAGWO, Auto, Islands, problems

MIXED = Islands(
    [VAGWO(pop_size=11), FSGWO(pop_size=13), GBO(pop_size=5), CMAES(), Auto()], every=2, migrants=3
)


def cost(x):
    return float(np.sum((x - 1) ** 2))


@pytest.mark.needs_real_variables
def test_one_pack_searches_as_it_does_alone(algorithm):
    alone, inside = (run(one, cost, max_evals=400) for one in (algorithm, Islands([algorithm])))
    assert (inside.fun, inside.nit) == (alone.fun, alone.nit)
    np.testing.assert_array_equal(inside.population, alone.population)


def test_without_migrants_a_pack_is_unaware_of_the_others():
    both = Islands([VAGWO(), VAGWO()], every=1, migrants=0).minimize(cost, BOX, max_iter=9, seed=1)
    alone = VAGWO().minimize(cost, BOX, max_iter=9, seed=1)
    np.testing.assert_array_equal(both.population[:30], alone.population)
    assert not np.isin(both.population[30:], alone.population).any()


@pytest.mark.parametrize(("iterations", "reached"), [(3, [0]), (4, [0, 1]), (7, [0, 1, 2])])
def test_the_best_point_goes_one_pack_further_with_each_exchange(iterations, reached):
    islands = Islands([DE(pop_size=6)] * 3, every=3, migrants=1)
    result = islands.minimize(cost, BOX, x0=[1, 1, 1, 1], max_iter=iterations, seed=1)
    holders = np.flatnonzero([cost(x) < 1e-20 for x in result.population])
    assert (holders // 6).tolist() == reached
    assert result.nfev == 18 * iterations


@pytest.mark.parametrize("name", ["rastrigin", "welded_beam", "dispatch"])
def test_any_number_of_threads_gives_the_same_bits(name):
    problem = repairing_problem() if name == "dispatch" else problems.get(name)
    results = [run(MIXED, problem, None, max_evals=3000, workers=n) for n in (1, 2, 5)]
    assert fingerprint(results[0]) == fingerprint(results[1]) == fingerprint(results[2])
    assert problem(results[0].x) == results[0].fun


def test_a_run_that_is_saved_after_each_batch_keeps_its_bits(tmp_path):
    islands = Islands([MIXED, GWO(pop_size=3)], every=3)
    stepped = islands.start(BOX, max_evals=500, seed=5)
    while not stepped.done:
        points = stepped.ask()
        stepped.save(tmp_path / "run.wolf")
        stepped = wolfcore.load(tmp_path / "run.wolf")
        stepped.tell([cost(x) for x in points])
    assert fingerprint(stepped.result()) == fingerprint(run(islands, cost, max_evals=500))


def test_a_checkpoint_names_the_pack_that_differs(tmp_path):
    run(Islands([GWO(), GWO()]), cost, checkpoint=tmp_path / "run.wolf")
    with pytest.raises(ValueError, match=r"packs\[1\].pop_size is 30 there and 9 here"):
        run(Islands([GWO(), GWO(pop_size=9)]), cost, checkpoint=tmp_path / "run.wolf")


def test_an_algorithm_in_python_takes_migrants_and_resumes(tmp_path):
    @wolfcore.algorithm
    def Guess(search, size=3):
        pack = yield search.uniform(size)
        while True:
            pack = pack.keep_better((yield search.uniform(size)))
            best.append(pack.values.min())

    best = []
    islands = Islands([GWO(), Guess(), Guess(size=4)], every=2)
    options = {"x0": [1, 1, 1, 1], "checkpoint": tmp_path / "run.wolf", "max_evals": None}
    run(islands, cost, max_iter=2, **options)
    assert run(islands, cost, max_iter=7, **options).nfev == 7 * 37
    assert best[-2:] == [0, 0]


def test_the_run_ends_when_every_pack_has_stopped_itself():
    islands = Islands([AGWO(pop_size=8, gamma=0.5), AGWO(pop_size=8, gamma=0.9)])
    result = islands.minimize(cost, BOX, max_iter=5000, seed=1)
    assert result.status is wolfcore.Status.CONVERGED
    assert set(np.diff(result.history.nfev)) == {16, 8}


def test_islands_are_values_and_take_part_in_a_study():
    assert pickle.loads(pickle.dumps(MIXED)) == MIXED
    assert hash(Islands([GWO()])) == hash(Islands((GWO(),)))
    study = wolfcore.compare([MIXED, GWO()], ["sphere"], runs=2, max_evals=200, seed=1)
    assert (study.to_frame()["nfev"] == 200).all()


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        (([],), ValueError, "at least one"),
        ((GWO(),), TypeError, "list of algorithms"),
        (([GWO],), TypeError, "list of algorithms"),
        (([GWO()], 0), ValueError, "every"),
        (([GWO()], 5, -1), ValueError, "migrants"),
        (([GWO()], "5"), TypeError, "every"),
    ],
)
def test_bad_settings_are_refused(arguments, kind, message):
    with pytest.raises(kind, match=message):
        Islands(*arguments)
