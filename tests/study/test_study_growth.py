"""A folder takes more runs, algorithms and problems, and never mixes unlike runs."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from study_helpers import BOX, Counter, results_of

import wolfcore
from released import scenarios
from wolfcore import GWO, problems
from wolfcore._study import entries


def run(out, algorithms=("gwo", "de"), problems=("f7", "spring"), runs=2):
    return wolfcore.compare(algorithms, problems, runs, max_evals=90, seed=1, out=out)


def lines(folder):
    return (folder / "runs.jsonl").read_bytes().splitlines()


def assert_same(first, second):
    assert_frame_equal(results_of(first), results_of(second), check_exact=True)


def test_a_grown_study_equals_one_large_one_and_repeats_no_run(tmp_path):
    counter = Counter()
    small = run(tmp_path, problems=[(counter, BOX)])
    before, calls = lines(tmp_path), counter.calls
    large = {"algorithms": ["vagwo", "de", "gwo"], "problems": ["f7", (counter, BOX)], "runs": 3}
    grown = run(tmp_path, **large)
    assert counter.calls - calls == (9 - 4) * 90
    assert lines(tmp_path)[:4] == before
    assert len(lines(tmp_path)) == 18
    assert_same(grown, run(None, **large))
    assert_same(wolfcore.load_study(tmp_path), grown)
    assert_frame_equal(run(tmp_path, problems=[(counter, BOX)]).to_frame(), small.to_frame())


def test_a_call_returns_what_it_names_and_the_folder_keeps_everything(tmp_path):
    run(tmp_path)
    assert_same(run(tmp_path, "vagwo", "f7"), run(None, "vagwo", "f7"))
    whole = wolfcore.load_study(tmp_path)
    assert (whole.algorithms, whole.complete) == (["GWO", "DE", "VAGWO"], False)
    run(tmp_path, "vagwo", "spring")
    assert_same(wolfcore.load_study(tmp_path), run(None, ["gwo", "de", "vagwo"]))


def test_a_label_that_a_namesake_lengthens_keeps_its_runs(tmp_path):
    spheres = [problems.get("sphere", dim) for dim in (2, 3)]
    packs = [GWO(), GWO(pop_size=10)]
    run(tmp_path, packs[0], spheres[0])
    grown = run(tmp_path, packs, spheres)
    for sphere in spheres:
        assert_same(run(tmp_path, packs[1], sphere), run(None, packs[1], sphere))
    assert len(lines(tmp_path)) == 8
    run(tmp_path, packs, spheres[1], runs=3)
    assert_same(run(tmp_path, packs, spheres), grown)
    assert_same(grown, run(None, packs, spheres))
    assert wolfcore.load_study(tmp_path).problems == ["sphere (2-D)", "sphere (3-D)"]


def test_two_labels_of_ones_own_never_share_runs(tmp_path):
    weights = [1.0]

    def cost(x):
        return weights[0] * (1 + x @ x)

    light = run(tmp_path, "gwo", {"cost (light)": (cost, BOX)}).to_frame()["fun"]
    weights[0] = 4.0
    assert run(tmp_path, "gwo", {"cost (heavy)": (cost, BOX)}).to_frame()["fun"].equals(4 * light)


def test_a_setting_added_since_is_accepted_at_its_default_alone(tmp_path):
    run(tmp_path)
    path = tmp_path / "study.json"
    path.write_text(path.read_text().replace(", schedule='linear'", ""))
    with pytest.raises(ValueError, match="other settings"):
        run(tmp_path, {"GWO": GWO(schedule="mgwo")})
    assert_same(run(tmp_path, runs=3), run(None, runs=3))
    assert len(lines(tmp_path)) == 12


@pytest.mark.parametrize("first_format", [False, True])
def test_an_edited_equality_is_refused(tmp_path, first_format):
    def with_equality(h):
        return {"fun": Counter(), "bounds": BOX, "constraints": wolfcore.Equality(h)}

    run(tmp_path, "gwo", with_equality(lambda x: x[0] - 1))
    if first_format:
        path = tmp_path / "study.json"
        path.write_text(re.sub(r" \+@\w+", "", path.read_text()))
    with pytest.raises(ValueError, match="other settings"):
        run(tmp_path, "gwo", with_equality(lambda x: x[0] - 2))
    assert run(tmp_path, "gwo", with_equality(lambda x: x[0] - 1), runs=3).complete


def test_changed_data_is_refused_or_if_it_seems_harmless_named(tmp_path):
    def model(**settings):
        return {"plant": (lambda x: float(x @ x) + settings["load"], BOX)}

    run(tmp_path, "gwo", model(load=1, site="a"))
    assert run(tmp_path, "gwo", model(load=1, site="a"), runs=3).complete
    with pytest.raises(ValueError, match=r"'plant' \(settings\) seems to have changed, and gives"):
        run(tmp_path, "gwo", model(load=2, site="a"))
    with pytest.warns(UserWarning, match="seems to have changed.*stored runs are used"):
        run(tmp_path, "gwo", model(load=1, site="b"))


def test_reordered_objects_are_refused(tmp_path):
    class Layout:
        def __init__(self, size):
            self.size = size

    def model(*sizes):
        return lambda p: p["layout"].size, {"layout": wolfcore.Choice(map(Layout, sizes))}

    run(tmp_path, "gwo", model(1, 2))
    with pytest.raises(ValueError, match="seems to have changed"):
        run(tmp_path, "gwo", model(2, 1))


def test_an_edited_algorithm_is_refused_also_on_an_island(tmp_path):
    def islands(step):
        @wolfcore.algorithm
        def Walk(search):
            pack = yield search.uniform(5)
            while True:
                pack = pack.keep_better((yield search.rng.normal(pack.x, step)))

        return wolfcore.Islands([Walk(), GWO(pop_size=5)])

    run(tmp_path, islands(0.1))
    assert run(tmp_path, islands(0.1), runs=3).complete
    with pytest.raises(ValueError, match="other settings"):
        run(tmp_path, islands(0.2))


def test_runs_of_two_releases_never_share_a_label(tmp_path, monkeypatch, caplog):
    first = run(tmp_path)
    monkeypatch.setattr(entries, "VERSION", "99")
    assert_frame_equal(run(tmp_path).to_frame(), first.to_frame())
    run(tmp_path, ["gwo", "de", "vagwo"])
    assert (len(lines(tmp_path)), caplog.text) == (12, "")
    run(tmp_path, ["gwo", "de", "vagwo"], runs=3)
    assert "'DE' other results" in caplog.text
    whole = wolfcore.load_study(tmp_path)
    old = f"DE ({wolfcore.__version__})"
    times = whole.to_frame().groupby("algorithm")["elapsed"].agg(set)
    earlier = first.to_frame().groupby("algorithm")["elapsed"].agg(set)
    assert times[old] == earlier["DE"]
    assert times["GWO"] > earlier["GWO"]
    assert len(times["DE"] - earlier["DE"]) == 6
    assert whole.complete


@pytest.fixture
def released(tmp_path):
    return Path(shutil.copytree(scenarios.SAMPLES / "study", tmp_path / "study"))


def test_a_folder_of_the_first_release_grows(released):
    before = lines(released)
    call = scenarios.STUDY | {"runs": 3}
    assert_same(wolfcore.compare(**call, out=released), wolfcore.compare(**call))
    assert lines(released)[: len(before)] == before
    changed = ["pso", "de", "lshade", "cmaes", "auto"]
    assert len(lines(released)) - len(before) == 2 * (7 * 1 + len(changed) * 3)
    saved = json.loads((released / "study.json").read_text())
    set_aside = [one["label"] for one in saved["algorithms"] if one["superseded"]]
    assert set_aside == [f"{name} (earlier release)" for name in changed]


def named_problem(**changes):
    named = scenarios.STUDY["problems"]["named"] | changes
    return scenarios.STUDY | {"problems": {"named": named}}


def test_an_edited_function_is_refused_by_a_folder_of_the_first_release(released):
    def named_cost(params):
        return scenarios.named_cost(params) * 1.001

    def wide_enough(params):
        return 1e3

    before = {path: path.read_bytes() for path in released.iterdir()}
    for changes in ({"fun": named_cost}, {"constraints": wide_enough}):
        with pytest.raises(ValueError, match="'named' is named_cost #"):
            wolfcore.compare(**named_problem(**changes), out=released)
    assert wolfcore.compare(**named_problem(), out=released).complete
    assert {path: path.read_bytes() for path in released.iterdir()} == before


def test_a_noisy_function_of_the_first_release_is_trusted_aloud(released, caplog):
    rng = np.random.default_rng(1)

    def named_cost(params):
        return scenarios.named_cost(params) + rng.random()

    assert wolfcore.compare(**named_problem(fun=named_cost), out=released).complete
    assert "no steady value" in caplog.text


def test_the_sample_of_version_2_loads():
    study = wolfcore.load_study(Path(__file__).parent / "sample_v2")
    assert study.algorithms == ["DE (0.1.0)", "DE"]
    assert study.problems == ["sphere (2-D)", "sphere (3-D)"]
    assert study.summary()["runs"].tolist() == [1, 1, 0, 1]
    assert study.complete
