"""`wolfcore reproduce`: the protocols, and what becomes of each published figure."""

import json

import pytest
from study_helpers import study_of

from wolfcore._cli import main
from wolfcore._reproduce.experiment import Experiment
from wolfcore._reproduce.figures import published_rows
from wolfcore._reproduce.papers import PAPERS, Data
from wolfcore._reproduce.set_aside import _SET_ASIDE

TABLES = [(name, table) for name, paper in PAPERS.items() for table in paper.tables]


@pytest.fixture
def reproduce(capsys):
    def reproduce(line, *more):
        assert main(["reproduce", *line.split(), *more, "--workers", "1", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return reproduce


@pytest.mark.parametrize(("paper", "table"), TABLES)
def test_every_figure_has_an_algorithm_and_a_problem(paper, table):
    rows = published_rows(paper, table)
    experiment = Experiment(paper, table, Data())
    assert rows
    known = experiment._problems.keys() | experiment._missing.keys() | {"f1-f7", "f8-f23"}
    assert {row.problem for row in rows} <= known


def test_what_is_set_aside_was_published():
    for paper, table, algorithm, problem, *_ in _SET_ASIDE:
        rivals = algorithm not in PAPERS[paper].tables[table].algorithms
        assert (algorithm, problem) in [
            (r.algorithm, r.problem) for r in published_rows(paper, table, rivals)
        ]


@pytest.mark.parametrize(
    ("paper", "table"), [(name, table) for name, paper in PAPERS.items() for table in paper.rivals]
)
def test_each_rival_has_a_figure_for_every_problem_of_its_table(paper, table):
    problems = {row.problem for row in published_rows(paper, table)}
    parts = PAPERS[paper].rivals[table]
    rows = [
        row
        for part in range(len(parts))
        for row in Experiment(paper, table, Data(), rivals=True, part=part)._rows
    ]
    assert len(rows) == len(published_rows(paper, table, rivals=True))
    wanted = {(name, problem) for part in parts for name in part.algorithms for problem in problems}
    illegible = {("PSO", "schwefel_2_21")}
    assert {(row.algorithm, row.problem) for row in rows} == wanted - illegible


def test_mpso_gets_errors_and_a_generation_of_two_steps_counts_once():
    mpso = Experiment("fsgwo2022", "2", Data(), rivals=True, part=1)
    assert {problem.best_known for problem in mpso._problems.values()} == {0}
    for part, evaluations in zip(PAPERS["igbo2023"].rivals["4"], (50_050, 100_050), strict=True):
        for algorithm in part.algorithms.values():
            sphere = part.problem("sphere", Data())
            assert algorithm.minimize(sphere, max_iter=part.max_iter).nfev == evaluations


def test_rivals_run_on_request(reproduce):
    cells = reproduce("vagwo2022 --rivals --tables 2 --runs 2")["cells"]
    found = {(c["algorithm"], c["problem"], c["statistic"]): c for c in cells}
    assert {name for name, _, _ in found} == {"GA", "GSA", "SCA", "MFO", "PSO"}
    # Within three of the paper's standard deviations.
    assert found["GSA", "f4", "mean"]["ours"] == pytest.approx(41.485, abs=3 * 2.409)
    assert found["SCA", "f1", "mean"]["ours"] == pytest.approx(77_868, abs=3 * 3757)
    assert found["MFO", "f4", "mean"]["ours"] == pytest.approx(115.26, abs=3 * 4.5032)
    assert found["MFO", "f2", "median"]["verdict"] == "faulty"
    assert found["MFO", "f2", "mean"]["verdict"] != "faulty"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gwo2014", "only of vagwo2022, fsgwo2022"),
        ("vagwo2022 --tables designs", "table with rivals"),
    ],
)
def test_rivals_that_a_paper_lacks(capsys, line, message):
    assert main(["reproduce", "--rivals", *line.split()]) == 2
    assert message in capsys.readouterr().err


def test_verdicts_follow_the_runs():
    experiment = Experiment("gwo2014", "5", Data(), runs=4)
    runs = {f"f{k}": {"GWO": [26.0, 27.0, 26.5, 27.5]} for k in range(1, 8)}
    runs["f6"] = {"GWO": [0.8, 0.9, 0.7, None]}
    means = {c.problem: c for c in experiment.judge(study_of(runs)) if c.statistic == "mean"}
    assert [name for name, cell in means.items() if cell.verdict == "reproduced"] == ["f5"]
    assert (means["f5"].published, means["f5"].ours) == ("26.81258", 26.75)
    assert means["f6"].note == "1 of 4 runs ended without a result"


def test_the_gwo_papers_functions_reproduce(reproduce):
    printed = reproduce("gwo2014 --tables 5,6 7")
    counts = printed["counts"]["means_and_medians"]
    assert printed["runs"] == {"5": 30, "6": 30, "7": 30}
    assert sum(counts.values()) == 23
    assert counts["reproduced"] >= 0.9 * 23


def test_agwo_stops_when_its_paper_says(reproduce):
    cells = {c["problem"]: c for c in reproduce("agwo2022 --tables 4 --runs 5")["cells"][::2]}
    assert cells["f1"]["published"] == 240.24
    assert cells["f1"]["ours"] == pytest.approx(240.24, abs=6)


def test_cells_without_data_are_skipped(reproduce, tmp_path):
    printed = reproduce("fsgwo2022 --tables 8 12 --cec-data", str(tmp_path))
    assert printed["counts"]["means_and_medians"] == {"skipped": 30 + 4}
    assert "--dispatch-data" in printed["cells"][-5]["note"]
    assert reproduce("gwo2014 --tables 8")["counts"]["means_and_medians"] == {"skipped": 6}


def test_load_dispatch_runs_on_the_users_tables(reproduce, dispatch_tables):
    cells = reproduce("fsgwo2022 --tables 12 --runs 3 --dispatch-data", str(dispatch_tables))[
        "cells"
    ]
    means = [cell["ours"] for cell in cells if cell["statistic"] == "mean"]
    # FSGWO beats GWO, as in the paper, and neither beats the best cost in the literature.
    assert 121_412 < means[0] < means[1]


def test_the_text_has_the_rule_the_figures_and_the_count(capsys, monkeypatch):
    monkeypatch.setattr(Experiment, "estimate_seconds", lambda self: 600.0)
    assert (
        main(["reproduce", "GWO2014", "--tables", "designs", "--runs", "2", "--workers", "1"]) == 0
    )
    printed = capsys.readouterr()
    for text in (
        "3 standard errors",
        "2 runs in place of 30",
        "1.72624",
        "of 3 reproduce",
        "faulty",
    ):
        assert text in printed.out
    assert "about 10 minutes" in printed.err
