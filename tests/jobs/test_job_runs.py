"""Whole runs of a job: its log, going on after a change, and what is left afterwards."""

import itertools
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from job_helpers import BOX, GRID, REALS, calls, job_of, kept, needs_a_shell

import wolfcore
from wolfcore import load_log, minimize, problems

pytestmark = needs_a_shell

POINTS = list(itertools.product(range(1, 7), [1, 3, 4, 6, 8]))
LIMITED = 'minimize = "size"\nsubject_to = ["volume >= 6"]'


def best_point(folder):
    return json.loads((folder / "box.runs" / "best" / "wolfcore-point.json").read_text())


@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_leaves_its_log_and_the_folder_of_its_answer(workers, tmp_path):
    result = minimize(job_of(tmp_path, top=f"{LIMITED}\nworkers = {workers}"), seed=1)
    assert (result.params, result.fun) == ({"x": 2, "y": 3}, 5)
    assert result.info == {"size": 5, "volume": 6, "gap": 1}
    assert result.constraints == {"volume >= 6": 0}
    log = load_log(tmp_path / "box.csv")
    assert sorted(zip(log["x"], log["y"], strict=True)) == sorted(calls(tmp_path))
    np.testing.assert_array_equal(log["gap"], log["y"] - log["x"])
    assert kept(tmp_path) == ["best"]
    assert best_point(tmp_path) == result.params
    assert "volume = 6\n" in (tmp_path / "box.runs/best/program-stdout.txt").read_text()


def test_max_evals_counts_the_rows_of_the_log(tmp_path):
    job = job_of(tmp_path, top=LIMITED, variables=REALS)
    results = [minimize(job, max_evals=n, seed=1) for n in (12, 12, 5, 30)]
    assert [result.nfev for result in results] == [12, 0, 0, 18]
    assert results[0].fun == results[1].fun == results[2].fun >= results[3].fun
    assert results[0].info == results[1].info
    assert "max_evals = 30" in results[3].message
    assert len(load_log(tmp_path / "box.csv")) == len(calls(tmp_path)) == 30


def test_no_point_is_simulated_twice_after_the_bounds_have_changed(tmp_path):
    minimize(job_of(tmp_path, top=LIMITED), seed=1)
    before = calls(tmp_path)
    wider = GRID.replace("low = 1", "low = 3").replace("1, 3, 4, 6, 8", "1, 2, 3, 4")
    result = minimize(job_of(tmp_path, top=LIMITED, variables=wider), seed=1)
    assert result.params == best_point(tmp_path) == {"x": 3, "y": 2}
    assert set(calls(tmp_path)[len(before) :]) == {(x, 2) for x in range(3, 7)}


@pytest.mark.parametrize(
    "goal, value, meets",
    [
        ('minimize = "size"\nsubject_to = "volume >= 20"', sum, lambda x, y: x * y >= 20),
        ('minimize = "size"', sum, lambda x, y: True),
        ('maximize = "volume"\nsubject_to = "size <= 9"', np.prod, lambda x, y: x + y <= 9),
        ('maximize = "GAP"\nsubject_to = "3 <= x <= 4"', np.diff, lambda x, y: 3 <= x <= 4),
    ],
)
def test_a_new_goal_needs_no_new_simulation(goal, value, meets, tmp_path):
    minimize(job_of(tmp_path, top=LIMITED), max_evals=25, seed=1)
    simulated = calls(tmp_path)
    result = minimize(job_of(tmp_path, top=goal), max_evals=25)
    assert calls(tmp_path) == simulated
    values = [np.ravel(value(point))[0] for point in simulated]
    feasible = [meets(*point) for point in simulated]
    assert result.fun == (max if "max" in goal else min)(itertools.compress(values, feasible))
    assert best_point(tmp_path) == result.params
    log = load_log(tmp_path / "box.csv")
    assert (log["value"].tolist(), log["feasible"].tolist()) == (values, feasible)
    assert minimize(job_of(tmp_path, top=goal), max_evals=27).nfev == 2


def test_a_second_objective_turns_the_log_into_that_of_a_front(tmp_path):
    minimize(job_of(tmp_path, top=LIMITED), max_evals=10, seed=1)
    job = job_of(tmp_path, top='minimize = "size"\nmaximize = "volume"')
    with pytest.raises(ValueError, match="use wolfcore.pareto"):
        minimize(job)
    front = wolfcore.pareto(job, seed=1)
    pairs = {(x + y, x * y) for x, y in POINTS}
    best = [p for p in pairs if not any(q[0] <= p[0] and q[1] >= p[1] for q in pairs - {p})]
    assert list(map(tuple, front.fun)) == sorted(best)
    assert not set(calls(tmp_path)[:10]) & set(calls(tmp_path)[10:])
    again = wolfcore.pareto(job, max_evals=10)
    assert (again.nfev, again.fun.tolist()) == (0, front.fun.tolist())


def test_rows_that_lack_a_new_output_are_kept_but_not_used(tmp_path):
    script = f'{BOX}echo "load = $1" > more.txt'
    first = minimize(job_of(tmp_path, script), max_evals=10, seed=1)
    job = job_of(tmp_path, script, 'maximize = "load"', outputs="load.file = 'more.txt'")
    with pytest.warns(UserWarning, match="10 of the 10 rows .* lack an output"):
        assert minimize(job, max_evals=14, seed=1).nfev == 4
    assert minimize(job_of(tmp_path, script), max_evals=14).fun <= first.fun
    assert set(load_log(tmp_path / "box.csv")["status"]) == {"ok"}


def test_a_changed_input_is_warned_of_until_it_is_accepted(tmp_path):
    minimize(job_of(tmp_path), max_evals=3)
    job = job_of(tmp_path, BOX.replace("x + y", "x + y + 1"))
    for _ in range(2):
        with pytest.warns(UserWarning, match=r"^sim.sh changed .* delete .*box.inputs.json"):
            minimize(job, max_evals=3)
    (tmp_path / "box.inputs.json").unlink()
    minimize(job, max_evals=3)
    path = tmp_path / "box.toml"
    path.write_text(path.read_text().replace('"{{y}}"', '"{{y}}", "--fine"'))
    with pytest.warns(UserWarning, match="^the command changed"):
        minimize(problems.job(path), max_evals=3)


def test_another_kind_of_log_is_left_alone(tmp_path):
    job, log = job_of(tmp_path), tmp_path / "box.csv"
    for bounds, message in [(job.bounds, "no job's log"), ({"z": (0, 1)}, "has the variables z")]:
        log.unlink(missing_ok=True)
        minimize(lambda p: 0.123, bounds, max_evals=3, log=log)
        before = log.read_bytes()
        with pytest.raises(ValueError, match=message):
            minimize(job)
        assert log.read_bytes() == before


def test_failures_are_rows_and_few_of_their_folders_are_kept(tmp_path):
    script = (
        f'[ $1 -gt 3 ] && {{ echo "=1+1 error <b>"; exit 4; }}\n[ $1$2 = 18 ] && sleep 600\n{BOX}'
    )
    result = minimize(job_of(tmp_path, script, f"{LIMITED}\ntimeout = 1"), seed=1, cache=True)
    log = load_log(tmp_path / "box.csv")
    assert (len(log), result.nfail, result.fun) == (30, 16, 5)
    for x, y, status, error in zip(
        *map(log.__getitem__, ("x", "y", "status", "error")), strict=True
    ):
        assert status == ("error" if x > 3 else "timeout" if (x, y) == (1, 8) else "ok")
        assert ("It said '=1+1 error <b>'" in error) == (x > 3)
    assert [name[:4] for name in kept(tmp_path)] == ["best"] + ["fail"] * 10


def test_an_output_that_never_comes_stops_the_run_and_costs_no_budget(tmp_path):
    top = 'minimize = "size"\nsubject_to = "volum >= 6"\nmax_evals = 5000'
    with pytest.raises(ValueError, match=r"box.toml, line 4: .*did you mean 'volume'"):
        minimize(job_of(tmp_path, top=top, variables=REALS))
    assert len(calls(tmp_path)) == 20
    with pytest.warns(UserWarning, match="starts anew"):
        result = minimize(job_of(tmp_path, top=LIMITED, variables=REALS), max_evals=8)
    assert result.nfev == len(load_log(tmp_path / "box.csv")) == 8


def test_a_program_that_always_fails_stops_the_run(tmp_path):
    job = job_of(tmp_path, "echo no licence; exit 1", variables=REALS)
    with pytest.raises(ValueError, match="line 1: none of the first 20 .* It said 'no licence'"):
        minimize(job)


def test_a_failing_start_goes_on_if_each_output_was_given(tmp_path):
    script = '[ $1 -gt 3 ] && echo "size = 1" || echo "volume = 1"'
    assert minimize(job_of(tmp_path, script, LIMITED), max_evals=25, seed=1).nfail == 25


def test_a_missing_program_stops_the_run_before_any_file_is_made(tmp_path):
    job_of(tmp_path)
    path = tmp_path / "box.toml"
    path.write_text(path.read_text().replace('"sh"', '"no-such-simulator"'))
    with pytest.raises(ValueError, match="line 1: cannot find the program 'no-such-simulator'"):
        minimize(problems.job(path))
    assert sorted(one.name for one in tmp_path.iterdir()) == ["box.toml", "sim.sh"]


def test_outputs_may_have_the_names_of_the_logs_own_columns(tmp_path):
    script = 'echo "error = $1"; echo "value = $2"; echo "id = 5"; echo "x = 9"'
    job = job_of(tmp_path, script, 'minimize = "error"')
    minimize(job, max_evals=20, seed=1)
    result = minimize(job_of(tmp_path, script, 'maximize = "value"'), max_evals=20)
    assert result.info == {"error": result.params["x"], "value": 8, "id": 5}


def test_a_seed_gives_the_same_run_on_any_workers_and_without_a_log(tmp_path):
    job = job_of(tmp_path, top=f"{LIMITED}\nworkers = 2\nmax_evals = 16", variables=REALS)
    with ThreadPoolExecutor(3) as threads:
        found = [minimize(job, log=None, seed=1, workers=one).fun for one in (1, threads)]
    alone = job_of(tmp_path, top=f"{LIMITED}\nmax_evals = 16", variables=REALS)
    assert found[0] == found[1] == minimize(alone, log=None, seed=1).fun
    assert sorted(one.name for one in tmp_path.iterdir()) == ["box.toml", "calls.txt", "sim.sh"]


def test_another_jobs_log_can_be_known(tmp_path):
    minimize(job_of(tmp_path), log=tmp_path / "monday.csv", seed=1, cache=True)
    job = job_of(tmp_path, top=LIMITED)
    assert minimize(job, known=tmp_path / "monday.csv").fun == 5
    assert len(calls(tmp_path)) == 30


def test_every_kind_of_variable_reaches_the_program_and_goes_on(tmp_path):
    (tmp_path / "deck").write_text(
        "first = {{route.0}}\nsand = {{mix.sand}}\nt = {{trees}}\no = {{offset}}\n"
        "m = {{momentum}}\n{{route}}; {{mix:.2f}}; {{jobs}}\n"
    )
    (tmp_path / "all.toml").write_text("""
        command = ["cat", "deck"]
        templates = "deck"
        minimize = "first"
        subject_to = ["sand >= 0.5", "mix.water >= 0.2"]
        [variables]
        route = { permutation = [30, 10, 20] }
        jobs = { permutation = 3 }
        mix = { fractions = ["sand", "cement", "water"], low = 0.1 }
        solver = { options = ["adam", "sgd"] }
        momentum = { low = 0, high = 1, when = { solver = "sgd" } }
        trees = { low = 10, high = 1000, integer = true, log = true }
        offset = { start = 7 }
    """)
    job = problems.job(tmp_path / "all.toml")
    start = {"first": 30, "sand": 1 / 3, "t": 100, "o": 7, "m": 0.5}
    assert job({}).info == pytest.approx(start)
    minimize(job, max_evals=30, seed=1)
    result = minimize(job, max_evals=60, seed=1)
    assert result.nfev == 30
    log = load_log(tmp_path / "all.csv")
    assert log["first"].tolist() == [json.loads(route)[0] for route in log["route"]]
    np.testing.assert_allclose(log["sand"], log["mix.sand"], rtol=1e-12)
    assert (log["feasible"] == (log["sand"] >= 0.5) & (log["mix.water"] >= 0.2)).all()
    assert np.isnan(log["momentum"][log["solver"] == "adam"]).all()
    assert (log["m"] == np.where(log["solver"] == "adam", 0.5, log["momentum"])).all()


def test_a_study_takes_a_job_and_notices_a_change(tmp_path):
    job = job_of(tmp_path, top='maximize = "volume"\nsubject_to = "size <= 9"')
    settings = {"runs": 2, "max_evals": 30, "seed": 1, "out": tmp_path / "study"}
    study = wolfcore.compare("auto", job, **settings)
    assert (study.problems, study.to_frame()["fun"].tolist()) == (["box"], [-20, -20])
    assert not (tmp_path / "box.csv").exists()
    count = len(calls(tmp_path))
    wolfcore.compare("auto", problems.job(tmp_path / "box.toml"), **settings)
    assert len(calls(tmp_path)) == count
    with pytest.raises(ValueError, match="box"):
        wolfcore.compare("auto", job_of(tmp_path, top='maximize = "volume"'), **settings)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"checkpoint": "run.wolf"}, "goes on from its log"),
        ({"constraints": len}, "subject_to"),
        ({"log": "missing/box.csv"}, "there is no folder"),
        ({"batched": True}, "does not apply"),
        ({"bounds": [(0, 1)] * 2}, "has its own"),
        ({"max_eval": 5}, "max_evals"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message, tmp_path):
    with pytest.raises((TypeError, ValueError), match=message):
        minimize(job_of(tmp_path), **options)


def test_the_saved_sample_is_read_and_goes_on(tmp_path):
    """Its files were written by the first release that had jobs. Do not write them again."""
    folder = shutil.copytree(Path(__file__).parent / "sample_v1", tmp_path / "sample")
    job = problems.job(folder / "tank.toml")
    before = load_log(folder / "runs.csv")
    stored = minimize(job)
    assert (stored.nfev, stored.fun) == (0, before["value"][before["feasible"]].min())
    assert job(stored.params).info == stored.info
    assert minimize(job, max_evals=len(before) + 4, workers=1).nfev == 4
