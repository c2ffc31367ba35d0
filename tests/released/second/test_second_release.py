"""What the second release stored opens whole and runs on; the papers keep their bits."""

import json
import pickle
import shutil

import numpy as np
import pytest

import wolfcore
from released.second import scenarios
from released.second.scenarios import CASES, PAPER_CASES, SAMPLES, contents, stored_run, watching

STORED = json.loads((SAMPLES / "checkpoints.json").read_text())
each_case = pytest.mark.parametrize("name", CASES)


def stored_result(file):
    return {key: value for key, value in STORED[file].items() if key != "open"}


def assert_true_and_no_worse(case, before, after):
    assert after.nfev == case.options["max_evals"]
    assert after.success or not before.success
    if case.is_front:
        signs = np.where(np.array(after.directions) == "max", -1, 1)
        assert ((after.fun * signs).min(axis=0) <= (before.fun * signs).min(axis=0)).all()
        answers = list(after)
    else:
        exact = case is not CASES["auto_noise"]
        assert after.fun <= before.fun or not (before.success and exact)
        answers = [after] * exact
    for answer in answers:
        value = case.fun(answer.params if isinstance(case.bounds, dict) else answer.x)
        assert answer.fun == pytest.approx(np.array(getattr(value, "value", value)), rel=1e-12)
        assert answer.info == getattr(value, "info", None)


@pytest.mark.parametrize("name", scenarios.SEEDED_METHODS)
def test_a_seed_gives_what_the_second_release_gave(name):
    recorded = json.loads((SAMPLES / "seeded.json").read_text())
    assert scenarios.seeded_digests(scenarios.SEEDED_METHODS[name]) == recorded[name]


@each_case
@pytest.mark.parametrize("kind", ["stopped", "finished", "trials"])
def test_a_checkpoint_holds_what_was_saved(name, kind, tmp_path):
    file = f"{name}-{kind}.wolf"
    run = CASES[name].load(SAMPLES / file)
    assert stored_run(run) == STORED[file]
    run.save(tmp_path / file)
    assert stored_run(CASES[name].load(tmp_path / file)) == STORED[file]


@each_case
@pytest.mark.parametrize("kind", ["stopped", "trials"])
def test_a_checkpoint_goes_on_to_the_end(name, kind, tmp_path):
    case, path = CASES[name], shutil.copy(SAMPLES / f"{name}-{kind}.wolf", tmp_path)
    before = case.load(path).result()
    with watching(case.fun) as calls:
        after = case.solve(checkpoint=path)
    assert_true_and_no_worse(case, before, after)
    assert case.is_compiled or len(calls) == after.nfev - before.nfev
    assert contents(case.load(path).result()) == contents(after)
    if name in PAPER_CASES and kind == "stopped":
        assert contents(after) == stored_result(f"{name}-finished.wolf")


@each_case
def test_open_trials_can_be_observed_and_the_run_goes_on(name):
    case, file = CASES[name], f"{name}-trials.wolf"
    run = case.load(SAMPLES / file)
    before = run.result()
    assert run.open_trials
    after = case.observe_out_of_order(run).result()
    assert_true_and_no_worse(case, before, after)
    if name in PAPER_CASES:
        assert contents(after) == STORED[f"{name} after its trials"]


@each_case
def test_the_call_that_finished_a_checkpoint_returns_what_was_stored(name, tmp_path):
    case, file = CASES[name], f"{name}-finished.wolf"
    with watching(case.fun) as calls:
        result = case.solve(checkpoint=shutil.copy(SAMPLES / file, tmp_path))
    assert not calls
    assert contents(result) == stored_result(file)


@pytest.fixture(scope="module")
def unpickled():
    pytest.importorskip("numpy", "1.26.1", "an older NumPy cannot load the arrays of NumPy 2")
    return pickle.loads((SAMPLES / "objects.pickle").read_bytes())


def test_pickled_settings_equal_new_ones_and_work(unpickled):
    new = scenarios.objects()
    for key in ("algorithms", "variables", "constraint"):
        assert unpickled[key] == new[key]
        assert repr(unpickled[key]) == repr(new[key])
    for method in unpickled["algorithms"][: len(CASES)]:
        (trial,) = method.start(unpickled["variables"], seed=1).suggest()
        assert trial.params.keys() == new["variables"].keys()


def test_pickled_problems_and_outcomes_give_the_same_values(unpickled):
    new = scenarios.objects()
    for old, fresh in zip(unpickled["problems"], new["problems"], strict=True):
        x = fresh.bounds.mean(axis=1)
        assert np.array_equal(old(x), fresh(x))
        assert np.array_equal(old.constraints(x), fresh.constraints(x))
    assert repr(unpickled["outcomes"]) == repr(new["outcomes"])
    run = wolfcore.GWO().start(scenarios.BOX)
    run.observe(run.suggest()[0], unpickled["outcomes"][0])
    assert run.result().info == new["outcomes"][0].info


@each_case
def test_pickled_results_and_fronts_are_whole(name, unpickled):
    result = unpickled["results"][name]
    assert contents(result) == stored_result(f"{name}-finished.wolf")
    assert f"nfev: {result.nfev}" in repr(result)
    assert contents(pickle.loads(pickle.dumps(result))) == contents(result)


def test_a_pickled_trial_and_a_pickled_point_are_whole(unpickled):
    front = unpickled["results"]["front_auto"]
    assert repr(unpickled["point"]) == repr(front[0])
    assert len(front.to_frame()) == len(front) > front.pick().index
    run = CASES["agwo_kinds"].load(SAMPLES / "agwo_kinds-trials.wolf")
    run.observe(unpickled["trial"], 1.0)
    assert unpickled["trial"].id not in [trial.id for trial in run.open_trials]


@pytest.mark.parametrize("name", scenarios.STUDIES)
def test_a_study_opens_and_its_call_returns_what_was_stored(name, unpickled, tmp_path):
    folder = shutil.copytree(SAMPLES / name, tmp_path / name)
    expected = unpickled[name].summary()
    assert wolfcore.load_study(folder).summary().equals(expected)
    assert wolfcore.compare(**scenarios.STUDIES[name], out=folder).summary().equals(expected)
