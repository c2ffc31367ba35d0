"""Checkpoints, pickles and a study folder of the first release open whole and run on."""

import json
import pickle
import shutil

import numpy as np
import pytest

import wolfcore
from released import scenarios, write_samples
from released.scenarios import BOX, PAPERS, SAMPLES, SAVED_CALL, SMALL, contents

STORED = json.loads((SAMPLES / "checkpoints.json").read_text())
each_name = pytest.mark.parametrize("name", SMALL)


@pytest.mark.parametrize("file", STORED)
@pytest.mark.parametrize("saved_again", [False, True])
def test_a_checkpoint_holds_what_was_saved(file, saved_again, tmp_path):
    constraints = None if "told" in file else SAVED_CALL["constraints"]
    run = wolfcore.load(SAMPLES / file, constraints=constraints)
    if saved_again:
        run.save(tmp_path / file)
        run = wolfcore.load(tmp_path / file, constraints=constraints)
    assert write_samples.stored_run(run) == STORED[file]


@each_name
@pytest.mark.parametrize("kind, history", [("first_batch", True), ("interrupted", "full")])
def test_a_checkpoint_goes_on_to_the_end(name, kind, history, tmp_path):
    file, seen = f"{name}-{kind}.wolf", []

    def cost(x):
        seen.append(x.tolist())
        return scenarios.ripples(x)

    call = SAVED_CALL | {"history": history}
    path = shutil.copy(SAMPLES / file, tmp_path)
    result = SMALL[name].minimize(cost, BOX, checkpoint=path, **call)
    assert result.nfev == STORED[file]["counts"][0] + len(seen) == call["max_evals"]
    assert repr(seen).startswith(STORED[file]["open"][:-1])
    assert result.fun == scenarios.ripples(result.x)
    assert contents(wolfcore.load(path).result()) == contents(result)
    if name in PAPERS:
        assert contents(result) == contents(SMALL[name].minimize(scenarios.ripples, BOX, **call))


@each_name
def test_the_call_that_finished_a_checkpoint_returns_what_was_stored(name, tmp_path):
    file = f"{name}-finished.wolf"
    path = shutil.copy(SAMPLES / file, tmp_path)
    result = SMALL[name].minimize(pytest.fail, BOX, checkpoint=path, **SAVED_CALL)
    assert contents(result) | {"open": None} == STORED[file]


@each_name
def test_a_told_run_still_needs_its_constraints(name):
    run = wolfcore.load(SAMPLES / f"{name}-told.wolf")
    with pytest.raises(ValueError, match="earlier in this run"):
        run.tell([0.0] * len(run.ask()))
    while not run.done:
        points = run.ask()
        values = [-scenarios.named_cost(one) for one in points]
        run.tell(values, [scenarios.wide_enough(one) for one in points])
    result = run.result()
    assert result.nfev == 150
    assert result.fun == -scenarios.named_cost(result.params)


@pytest.fixture(scope="module")
def unpickled():
    pytest.importorskip("numpy", "1.26.1", "an older NumPy cannot load the arrays of NumPy 2")
    return pickle.loads((SAMPLES / "objects.pickle").read_bytes())


def test_pickled_settings_equal_new_ones(unpickled):
    assert unpickled["algorithms"] == SMALL | scenarios.VARIANTS
    assert unpickled["variables"] == scenarios.NAMED
    assert unpickled["equality"] == wolfcore.Equality(scenarios.on_plane, tol=1e-3)
    for algorithm in unpickled["algorithms"].values():
        result = algorithm.minimize(scenarios.named_cost, unpickled["variables"], max_evals=30)
        assert result.nfev == 30


def test_pickled_results_are_whole(unpickled):
    results = unpickled["results"] | {name: unpickled[name] for name in ("failed", "resumed")}
    recorded = json.loads((SAMPLES / "results.json").read_text())
    assert {name: contents(one) for name, one in results.items()} == recorded
    assert all("nfev: 40" in repr(one) for one in results.values())
    assert "no mesh" in repr(unpickled["resumed"].first_error)
    assert contents(unpickled["interrupted"].result) == recorded["failed"]


def test_pickled_problems_give_the_same_values(unpickled):
    for old, new in zip(unpickled["problems"], write_samples.objects()["problems"], strict=True):
        x = new.bounds.mean(axis=1)
        assert old(x) == new(x)
        assert np.array_equal(old.constraints(x), new.constraints(x))


def test_a_study_opens_and_its_call_returns_what_was_stored(unpickled, tmp_path):
    folder = shutil.copytree(SAMPLES / "study", tmp_path / "study")
    expected = unpickled["study"].summary()
    assert wolfcore.load_study(folder).summary().equals(expected)
    assert wolfcore.compare(**scenarios.STUDY, out=folder).summary().equals(expected)
