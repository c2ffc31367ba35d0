"""Studies and the command line with several objectives."""

import json

import moocore
import numpy as np
import pandas as pd
import pytest
from front_helpers import BOUNDS, distances
from test_front_problems import UNITS

import wolfcore
from wolfcore import compare, pareto, problems
from wolfcore._cli import main


@pytest.mark.parametrize("indicator", [None, "igd+"])
def test_the_value_of_a_run_is_the_indicator_of_its_front(indicator):
    problem = problems.get("zdt1", 4)
    study = compare(["nsga2", "mogwo"], problem, 2, max_evals=600, seed=1, indicator=indicator)
    t = np.linspace(0, 1, 1000)
    for row in study.to_frame().itertuples():
        found = pareto(problem, method=row.algorithm, max_evals=600, seed=row.seed).fun
        expected = (
            moocore.igd_plus(found, ref=np.column_stack([t, 1 - np.sqrt(t)]))
            if indicator
            else 1 - moocore.hypervolume(found, ref=[1.1, 1.1]) / (1.21 - 1 / 3)
        )
        assert row.fun == pytest.approx(expected, abs=1e-5)


def test_a_study_of_fronts_has_the_usual_tests_folder_and_report(tmp_path):
    arguments = ["auto", wolfcore.NSGA2(24)], ["zdt1"], 5
    options = {"max_evals": 2000, "seed": 1, "out": tmp_path / "study"}
    study = compare(*arguments, **options)
    assert study.rank_sum()["outcome"].tolist() == ["win"]
    pd.testing.assert_frame_equal(compare(*arguments, **options).to_frame(), study.to_frame())
    with pytest.raises(ValueError, match="zdt1"):
        compare(*arguments, indicator="igd+", **options)
    study.report(tmp_path / "report.html")
    assert "hypervolume of the true front" in (tmp_path / "report.html").read_text()


def test_a_function_of_ones_own_needs_a_fixed_measure():
    own = {"fun": distances, "bounds": BOUNDS}
    study = compare("auto", own | {"reference": [3, 3]}, 1, max_evals=1000, seed=1)
    assert study.summary()["mean"][0] == pytest.approx(-7.5, rel=0.01)
    with pytest.raises(ValueError, match="'reference' point"):
        compare("auto", own | {"directions": ["min", "min"]}, 1)
    with pytest.raises(ValueError, match="'reference' point"):
        compare(wolfcore.NSGA2(), own, 1)
    with pytest.raises(ValueError, match="true_front"):
        compare("auto", own | {"reference": [3, 3]}, 1, indicator="igd+")
    with pytest.raises(ValueError, match="sphere has one objective"):
        compare("auto", ["zdt1", "sphere"], 1)


def test_the_command_line_finds_and_exports_a_front(tmp_path, capsys):
    pd.DataFrame(UNITS).to_csv(tmp_path / "units.csv", index=False)
    words = ["pareto", str(tmp_path / "units.csv"), "--demand", "250", "-a", "nsga2:pop_size=20"]
    words += [
        "--max-evals",
        "400",
        "--seed",
        "1",
        "--export",
        str(tmp_path / "front.csv"),
        "--json",
    ]
    assert main(words) == 0
    problem = problems.dispatch(UNITS, 250, emissions=True)
    expected = pareto(problem, method=wolfcore.NSGA2(20), max_evals=400, seed=1)
    assert json.loads(capsys.readouterr().out)["fun"] == expected.fun.tolist()
    np.testing.assert_allclose(pd.read_csv(tmp_path / "front.csv").iloc[:, :2], expected.fun)


def test_the_command_line_compares_on_a_suite(capsys):
    words = "compare -a auto,nsga2 -p zdt --runs 2 --max-evals 20 --indicator igd+ --json"
    assert main(words.split()) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown["problems"] == ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6"]
    assert all("IGD+" in row["note"] for row in shown["summary"])
