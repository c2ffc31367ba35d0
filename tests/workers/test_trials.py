"""`suggest` and `observe`."""

import random

import numpy as np
import pytest
from workers_support import BOX, fingerprint, repairing_problem

import wolfcore
from wolfcore import AGWO, GWO, Choice, Inequality, Integer, Outcome


def cost(x):
    return float(np.sum((x - 1) ** 2))


def drive(run, fun, workers, order, reload=lambda run: run):
    """Keeps `workers` trials open, and observes one of them at random. Returns all the points."""
    seen, running = [], []
    while True:
        running += run.suggest(workers - len(running), only_new=True)
        if not running:
            assert run.done
            return run.result(), np.array(seen)
        trial = running.pop(order.randrange(len(running)))
        seen.append(trial.x)
        run.observe(trial, fun(trial.x))
        run = reload(run)


def test_whole_batches_in_any_order_give_the_answer_of_minimize(algorithm):
    run, twin = (algorithm.start(BOX, max_evals=300, seed=2) for _ in range(2))
    while not twin.done:
        points = twin.ask()
        twin.tell([cost(x) for x in points])
        trials = run.suggest(len(points))
        np.testing.assert_array_equal([trial.x for trial in trials], points)
        for trial in random.Random(1).sample(trials, len(trials)):
            run.observe(trial.id, cost(trial.x))
    assert run.done
    assert (run.result().fun, run.result().nit) == (twin.result().fun, twin.result().nit)


@pytest.mark.parametrize("workers", [7, 150])
@pytest.mark.needs_real_variables
def test_the_guarantees_hold_in_any_order(algorithm, workers):
    bounds = [(-5, 5), Integer(-3, 3), (0, 2)]
    run = algorithm.start(bounds, max_evals=400, seed=3, history="full")
    result, seen = drive(run, cost, workers, random.Random(1))
    assert result.nfev == len(seen) == 400
    assert result.fun == cost(result.x) == min(map(cost, seen))
    assert ((seen >= [-5, -3, 0]) & (seen <= [5, 3, 2])).all()
    assert (seen[:, 1] % 1 == 0).all()


def test_saving_at_every_step_changes_nothing(algorithm, tmp_path):
    def reload(run):
        if run.result().nfev % 13:
            return run
        run.save(tmp_path / "run.wolf")
        return wolfcore.load(tmp_path / "run.wolf")

    constrained = lambda x: Outcome(cost(x), inequalities=[x[0]], equalities=[x[1] - x[2]])  # noqa: E731
    results = [
        drive(algorithm.start(BOX, max_evals=150, seed=3), constrained, 9, random.Random(1), *step)
        for step in ((), (reload,))
    ]
    assert fingerprint(results[0][0]) == fingerprint(results[1][0])


def test_a_loaded_run_hands_out_its_open_trials_once_more(tmp_path):
    run = GWO().start({"a": (0, 1), "kind": Choice(["x", "y"])}, seed=1)
    trials = run.suggest(4)
    run.observe(trials.pop(1), 0.5)
    run.save(tmp_path / "run.wolf")
    run = wolfcore.load(tmp_path / "run.wolf")
    expected = [(trial.id, trial.params) for trial in trials]
    assert [(trial.id, trial.params) for trial in run.open_trials] == expected
    assert [trial.id for trial in run.suggest(1, only_new=True)] == [4]
    assert [trial.id for trial in run.suggest(2) + run.suggest(2)] == [0, 2, 3, 5]
    assert run.result().fun == 0.5


def test_ask_and_minimize_begin_with_the_open_trials(tmp_path):
    run = GWO().start(BOX, max_evals=90, seed=1)
    trials = run.suggest(30)
    for trial in trials[3:]:
        run.observe(trial, cost(trial.x))
    run.save(tmp_path / "run.wolf")
    np.testing.assert_array_equal(run.ask(), [trial.x for trial in trials[:3]])
    while not run.done:
        run.tell([cost(x) for x in run.ask()])
    resumed = GWO().minimize(cost, BOX, max_evals=90, checkpoint=tmp_path / "run.wolf")
    assert run.result().fun == resumed.fun == GWO().minimize(cost, BOX, max_evals=90, seed=1).fun
    assert run.result().nfev == resumed.nfev == 90


def test_a_refused_observation_changes_nothing():
    run = GWO().start(BOX, seed=1)
    first, second = run.suggest(2)
    run.observe(first, Outcome(3.0, inequalities=[-1]))
    foreign = GWO().start(BOX, seed=2).suggest(2)[1]
    for arguments, kind, message in [
        ((first, 1.0), ValueError, "trial 0 has been observed already"),
        ((7, 1.0), ValueError, "trial 7 is no trial of this run"),
        ((foreign, 1.0), ValueError, "another run"),
        (("1", 1.0), TypeError, "trial"),
        ((second,), TypeError, "a value or failed=True"),
        ((second, "low"), TypeError, "real number"),
        ((second, 1.0), ValueError, "inequalities"),
    ]:
        with pytest.raises(kind, match=message):
            run.observe(*arguments)
    assert (run.result().nfev, run.result().fun) == (1, 3.0)
    assert [trial.id for trial in run.open_trials] == [1]


def test_a_failed_trial_counts_and_ranks_last():
    run = GWO().start(BOX, seed=1)
    first, second = run.suggest(2)
    run.observe(first, failed=True)
    run.observe(second, 1e300)
    result = run.result()
    assert (result.nfev, result.nfail, result.fun) == (2, 1, 1e300)


def test_an_algorithm_without_an_asynchronous_form_waits_for_its_batch():
    run = AGWO(pop_size=5).start(BOX, seed=1)
    trials = run.suggest(9)
    assert len(trials) == 5
    for trial in trials:
        assert run.suggest() == []
        run.observe(trial, cost(trial.x))
    assert len(run.suggest(9)) == 5


def test_a_trial_is_taken_after_the_run_has_ended():
    run = GWO(pop_size=4).start(BOX, target=1, seed=1)
    *trials, last = run.suggest(6)
    for trial in trials:
        run.observe(trial, 0.5)
    assert run.done
    assert run.suggest() == []
    run.observe(last, 0.25)
    assert (run.result().nfev, run.result().fun) == (6, 0.25)


@pytest.mark.parametrize("method", [GWO(), wolfcore.Auto()])
def test_max_iter_is_exact(method):
    result, _ = drive(method.start(BOX, max_iter=4, seed=1), cost, 8, random.Random(1))
    assert result.nit == len(result.history.nfev) == 4


@pytest.mark.parametrize("method", [GWO(), wolfcore.Auto()])
def test_trials_pass_the_gate(method):
    rule = Inequality(lambda x: x[0] + x[1], keep_feasible=True)
    run = method.start([Integer(-4, 4)] * 2, constraints=rule, cache=True, max_evals=5000, seed=1)
    result, seen = drive(run, cost, 8, random.Random(1))
    assert (seen.sum(axis=1) <= 0).all()
    assert result.fun == 2
    # A point may be handed out again while it is still open.
    assert result.nfev < 2 * 45


def test_trials_are_repaired():
    problem = repairing_problem()
    result, _ = drive(
        wolfcore.Auto().start(problem, max_evals=300, seed=1), problem, 8, random.Random(1)
    )
    assert result.success
