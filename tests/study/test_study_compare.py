"""`compare`: seeds, labels, workers, the user's problems and failures."""

import logging
import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from study_helpers import BOX, Counter, results_of, sphere

import wolfcore
from wolfcore import GWO, VAGWO, problems

BY_EVALUATIONS = {"max_iter": None, "max_evals": 150}


def small(algorithms=("gwo", "vagwo"), given=("f7", (sphere, BOX)), **options):
    return wolfcore.compare(
        algorithms, list(given), **{"runs": 3, "max_iter": 5, "seed": 1} | options
    )


def test_a_row_is_the_run_that_its_seed_gives(algorithm):
    study = wolfcore.compare(algorithm, "welded_beam", runs=2, max_evals=333, seed=5)
    frame = study.to_frame()
    assert frame["run"].tolist() == [0, 1]
    assert frame["seed"].is_unique
    for row in frame.itertuples():
        alone = algorithm.minimize(problems.get("welded_beam"), max_evals=333, seed=row.seed)
        assert (row.fun, row.nfev, row.nit) == (alone.fun, alone.nfev, alone.nit)
        assert (row.x, row.maxcv, row.success) == (tuple(alone.x), alone.maxcv, alone.success)


def test_more_algorithms_problems_and_runs_change_no_other_row():
    few = results_of(small(["vagwo"], ["f7"], **BY_EVALUATIONS))
    many = results_of(small(["gbo", "vagwo"], ["f9", "f7"], runs=4, **BY_EVALUATIONS))
    same = many.query("algorithm == 'VAGWO' and problem == 'noisy_quartic' and run < 3")
    assert_frame_equal(same.reset_index(drop=True), few)


def test_a_drawn_seed_repeats_the_study():
    first = small(seed=None)
    assert_frame_equal(results_of(small(seed=first.seed)), results_of(first))
    assert small(seed=first.seed + 1).to_frame()["fun"].ne(first.to_frame()["fun"]).all()


def test_workers_change_nothing():
    given = ["f7", (lambda x: float(x @ x), BOX)]
    alone = results_of(small(given=given))
    with ThreadPoolExecutor(3) as threads:
        for workers in (2, threads, map):
            assert_frame_equal(results_of(small(given=given, workers=workers)), alone)


@pytest.mark.slow
def test_a_dask_cluster_changes_nothing():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "processes": False, "dashboard_address": None, "protocol": "inproc"}
    with distributed.Client(**options) as client:
        assert_frame_equal(results_of(small(workers=client)), results_of(small()))


def test_settings_of_one_algorithm_get_distinct_labels():
    variants = [GWO(), GWO(pop_size=10), GWO(schedule="mgwo"), VAGWO(pop_size=10)]
    study = small(variants, ["f16"], **BY_EVALUATIONS)
    assert study.algorithms == ["GWO", "GWO(pop_size=10)", "GWO(schedule='mgwo')", "VAGWO"]
    assert small({"mine": "gwo", "again": GWO()}).algorithms == ["mine", "again"]


def test_namesakes_among_problems_get_distinct_labels():
    spheres = [problems.get("f1", 2), problems.get("f1", 3), problems.get("f1", 3, shift=1)]
    labels = small("gwo", [*spheres, (sphere, BOX[:1])]).problems
    assert labels == ["sphere (2-D)", "sphere (3-D)", "sphere (3-D, shift 1)", "sphere"]
    labels = small("gwo", [(lambda x: x[0], BOX), (lambda x: x[1], BOX)]).problems
    assert labels == ["<lambda> #1", "<lambda> #2"]


def test_a_suite_stands_for_its_members():
    study = wolfcore.compare("gwo", "igbo2023", runs=1, max_iter=2)
    assert study.problems == [problem.name for problem in problems.suite("igbo2023")]


def test_a_users_problem_keeps_its_arguments():
    mine = {
        "fun": lambda p, weight: weight * p["width"] + p["count"],
        "bounds": {"width": (0, 4), "count": wolfcore.Integer(2, 9)},
        "args": (10,),
        "constraints": lambda p: 1 - p["width"],
    }
    summary = wolfcore.compare("fsgwo", {"mine": mine}, runs=2, max_iter=40, seed=0).summary()
    assert summary["problem"].tolist() == ["mine"]
    assert 12 <= summary["best"].item() <= summary["worst"].item() < 12.1


def test_a_failed_run_is_recorded_and_the_study_goes_on(caplog):
    with caplog.at_level(logging.WARNING, "wolfcore"):
        study = small("gwo", [(Counter(fail_at=200), BOX)])
    frame = study.to_frame()
    assert frame["error"].tolist() == ["", "RuntimeError: no licence", ""]
    assert frame["success"].tolist() == [True, False, True]
    assert study.complete
    assert "1 of 3 runs failed" in caplog.text


def test_a_dead_worker_ends_the_study_and_hands_over_the_finished_runs():
    with pytest.raises(RuntimeError, match="exited with code 3") as caught:
        small("gwo", ["f16", "f17", "f18", (lambda x: os._exit(3), BOX)], workers=2)
    assert len(caught.value.result.to_frame()) >= 2


def test_ctrl_c_hands_over_the_finished_runs():
    with pytest.raises(wolfcore.Interrupted, match="2 of 3 runs") as caught:
        small("gwo", [(Counter(fail_at=320, error=KeyboardInterrupt()), BOX)])
    assert caught.value.result.to_frame()["run"].tolist() == [0, 1]
    assert not caught.value.result.complete


@pytest.mark.parametrize(
    ("algorithms", "extra", "options", "message"),
    [
        (["vagow"], [], {}, "vagwo"),
        ([], [], {}, "algorithms is empty"),
        (["gwo", GWO()], [], {}, "GWO 2 times"),
        ([3], [], {}, "an algorithm must be"),
        ("gwo", ["rastrign"], {}, "rastrigin"),
        ("gwo", [sphere], {}, r"a pair \(fun, bounds\)"),
        ("gwo", [(sphere, [(1, 0)])], {}, r"GWO on sphere: bounds\[0\]"),
        ("gwo", [{"fun": sphere, "bound": BOX}], {}, "'bound'.*bounds"),
        ("gwo", [], {"runs": 0}, "runs must be at least 1"),
        ("gwo", [], {"seed": -1}, "seed"),
        ("gwo", [], {"workers": 0}, "workers"),
        ("gwo", [], {"progress": "yes"}, "progress"),
    ],
)
def test_mistakes_are_refused_before_any_work(tmp_path, algorithms, extra, options, message):
    counter = Counter()
    with pytest.raises((ValueError, TypeError), match=message):
        small(algorithms, [(counter, BOX), *extra], out=tmp_path / "study", **options)
    assert counter.calls == 0
    assert not list(tmp_path.iterdir())


def test_the_bar_counts_runs_on_standard_error(capsys):
    small(progress=True)
    printed = capsys.readouterr()
    assert "12/12" in printed.err
    assert not printed.out


def test_a_study_keeps_no_more_of_long_runs_than_of_short_ones():
    def kept(max_iter):
        tracemalloc.start()
        study = wolfcore.compare(GWO(4), "f16", runs=20, max_iter=max_iter, seed=0)
        size = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        for record in study._all_records():
            # A view would keep the core's whole history alive, unseen by tracemalloc.
            assert record.curve_best.base is None
            assert (record.curve_nfev[-1], record.curve_best[-1]) == (record.nfev, record.fun)
            assert (np.diff(record.curve_best) <= 0).all()
        return size

    assert kept(100) * 1.5 > kept(10_000)


def test_a_problem_of_a_study_can_turn_the_cache_on():
    seen = []
    problem = {"fun": lambda x: seen.append(x[0]) or 0.0, "bounds": [wolfcore.Integer(0, 3)]}
    wolfcore.compare("gwo", problem | {"cache": True}, 1, max_evals=60, seed=1)
    assert sorted(seen) == [0, 1, 2, 3]
