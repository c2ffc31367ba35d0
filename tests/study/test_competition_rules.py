"""Errors, budgets and suites as the competitions ask for them."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from study_helpers import BOX, sphere, study_of

import wolfcore
from wolfcore import GWO, problems
from wolfcore.rivals import ScipyDE

CEC = "problems.get('cec2017_f3', dim=10)"
ULP = np.spacing(300.0)
SOLVED = {"a": [300.0] * 8, "b": [300 + ULP] * 8, "c": [301.0, 302.0] * 4}


def cells(study, **options):
    return study.paper_table(**options).to_frame().set_index("algorithm")


@pytest.mark.parametrize("zero_below", [1e-8, None], ids=["today", "earlier release"])
def test_rounding_errors_win_nothing(zero_below):
    study = study_of({CEC: SOLVED}, best_known=300.0, zero_below=zero_below)
    table = cells(study, error=True)
    assert table["mean"].tolist() == [0, 0, 1.5]
    assert table["mark"].tolist() == ["", "=", "+"]
    assert table["best"].tolist() == [True, True, False]
    assert study.mean_ranks()["mean_rank"].tolist() == [1.5, 1.5, 3]
    assert study.summary()["worst"].tolist() == [300, 300 + ULP, 302]
    assert "counts as 0" in str(study.paper_table())


def test_an_earlier_table_that_ranked_no_rounding_errors_keeps_its_numbers():
    study = study_of({CEC: {"b": SOLVED["b"], "c": SOLVED["c"]}}, best_known=300.0)
    assert cells(study, error=True)["mean"].tolist() == [ULP, 1.5]


def test_a_new_record_is_not_rounded_away():
    study = study_of({"p": {"a": [0.5], "b": [1 - 1e-9]}}, best_known=1.0, zero_below=1e-8)
    assert study.summary(error=True)["mean"].tolist() == [-0.5, 0]


@pytest.mark.parametrize("reference", ["wild", "steady"])
def test_the_loser_of_a_test_is_not_the_best(reference):
    study = study_of({"p": {"wild": [1] * 9 + [1000], "steady": [2] * 10}})
    assert cells(study, reference=reference)["best"].to_dict() == {"wild": True, "steady": False}
    assert "loses a test" in " ".join(str(study.paper_table(reference)).split())


def test_bold_and_marks_agree_on_random_heavy_tailed_runs():
    rng = np.random.default_rng(0)
    outcomes = {
        f"p{row}": {label: rng.lognormal(rng.normal(), rng.uniform(0, 5), 12) for label in "abcd"}
        for row in range(100)
    }
    for _, row in study_of(outcomes).paper_table().to_frame().groupby("problem"):
        assert row["best"].sum() == 1
        assert not (row["best"] & (row["mark"] == "+")).any()
        assert not (row["best"].iloc[0] and (row["mark"] == "-").any())


def test_small_errors_count_as_zero_on_other_problems_only_by_the_option():
    call = {"runs": 2, "max_evals": 3000, "seed": 1}
    own = {"fun": lambda x: sphere(x) + 0, "bounds": BOX, "best_known": 0}
    for competition in (False, True):
        study = wolfcore.compare("gwo", own, competition=competition, **call)
        assert (study.summary(error=True)["mean"].item() == 0) == competition
        assert study.to_frame()["nfev"].tolist() == [3000, 3000]


def test_the_rules_of_cec2017():
    study = wolfcore.compare("gwo", "cec2017", 1, max_evals=30, competition=True)
    assert study.problems == [f"cec2017_f{k}" for k in range(1, 31) if k != 2]
    study = wolfcore.compare("cmaes", problems.get("cec2017_f1", 2), competition=True, seed=1)
    runs = study.to_frame()
    assert len(runs) == 51
    assert "51 runs of 20,000 evaluations" in str(study.paper_table())
    assert runs["nfev"].max() < 20_000
    assert study.summary(error=True)["worst"].item() == 0


def test_the_rules_of_cec2022():
    both = [problems.get("cec2022_f1", dim) for dim in (10, 20)]
    study = wolfcore.compare("cmaes", both, competition=True, seed=1)
    notes = " ".join(str(study.paper_table(error=True)).split())
    assert "30 runs of 200,000 (10-D) or 1,000,000 (20-D) evaluations" in notes
    assert study.summary(error=True)["worst"].tolist() == [0, 0]


def test_a_budget_for_each_variable_holds_for_all_and_is_kept(tmp_path):
    spheres = [problems.get("sphere", dim) for dim in (2, 5)]
    call = {"runs": 1, "seed": 1, "out": tmp_path}
    wolfcore.compare(["gwo", ScipyDE()], spheres, evals_per_dim=50, **call)
    study = wolfcore.load_study(tmp_path)
    assert study.to_frame()["nfev"].tolist() == [100, 100, 250, 250]
    assert "100 (2-D) or 250 (5-D) evaluations" in " ".join(str(study.paper_table()).split())
    with pytest.raises(ValueError, match="max_evals=100 there and .*max_evals=120 here"):
        wolfcore.compare("gwo", spheres, evals_per_dim=60, **call)
    with pytest.raises(ValueError, match="not both"):
        wolfcore.compare("gwo", spheres, evals_per_dim=60, max_evals=100)


def test_a_best_known_value_can_join_a_saved_study(tmp_path):
    own, call = {"fun": sphere, "bounds": BOX}, {"runs": 2, "max_evals": 60, "out": tmp_path}
    values = wolfcore.compare("gwo", own, **call).summary()["mean"].item()
    lines = (tmp_path / "runs.jsonl").read_bytes()
    wolfcore.compare("gwo", own | {"best_known": -1}, **call)
    errors = wolfcore.load_study(tmp_path).summary(error=True)["mean"].item()
    assert errors == pytest.approx(values + 1)
    assert (tmp_path / "runs.jsonl").read_bytes() == lines
    assert json.loads((tmp_path / "study.json").read_text())["problems"][0]["best_known"] == -1
    with pytest.raises(ValueError, match="best_known must be a finite"):
        wolfcore.compare("gwo", own | {"best_known": np.nan})


def test_unequal_budgets_are_warned_of_and_stated():
    with pytest.warns(UserWarning, match="small made 50 evaluations and large 100"):
        study = wolfcore.compare({"large": GWO(20), "small": GWO(10)}, "f16", 2, max_iter=5)
    assert "The budgets are unequal" in study.paper_table().to_latex()
    equal = wolfcore.compare([GWO(30), "vagwo"], "f16", 2, max_iter=5)
    assert "unequal" not in str(equal.paper_table())


def test_a_whole_suite_is_shifted():
    plain = problems.suite("igbo2023", 4)
    for one, moved in zip(plain, problems.suite("igbo2023", 4, relative_shift=0.1), strict=True):
        assert moved.shift == pytest.approx(0.1 * np.ptp(one.bounds[0]))
    assert problems.suite("igbo2023", 4, 0.5)[0]([0.5] * 4) == 0
    with pytest.warns(UserWarning, match="not known for .*xin_she_yang_1"):
        problems.suite("igbo2023", 4, 30)


def test_a_caption_is_text_and_a_label_is_checked():
    study = study_of({"p": {name: [1, 2] for name in "abcd"}})
    text = study.paper_table(caption="50% of runs", label="tab:main_1").to_latex()
    assert re.findall(r"\\caption.*", text)[0] == r"\caption{50\% of runs}\label{tab:main_1}"
    assert text.count(r"\label") == 1
    assert "sample standard deviation" in text
    assert r"\label{other}" in study.paper_table().to_latex(label="other")
    with pytest.raises(ValueError, match="label may hold"):
        study.paper_table(label=r"a}\input{b")


def test_the_saved_sample_keeps_its_rules_and_grows(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("sample_v2_competition"), tmp_path / "runs")
    saved = wolfcore.load_study(folder)
    notes = " ".join(str(saved.paper_table()).split())
    assert "2 runs of 200 evaluations" in notes
    assert "counts as 0" in notes
    call = {"competition": True, "evals_per_dim": 100, "out": folder}
    grown = wolfcore.compare(["gwo", "gbo"], problems.get("cec2022_f1", 2), 3, **call).to_frame()
    assert grown.query("run < 2")["elapsed"].tolist() == saved.to_frame()["elapsed"].tolist()
