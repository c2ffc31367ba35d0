"""The tables, plots and rules of `wolfcore compare`."""

import json

import pandas as pd
import pytest

import wolfcore
from wolfcore._cli import main

RUNS = "compare -a gwo de pso -p igbo2023:dim=3,relative_shift=0.1 --runs 4 --evals-per-dim 50"


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_folder_alone_gives_every_file_and_each_is_named(tmp_path, capsys):
    assert main(f"{RUNS} --seed 1 --out runs".split()) == 0
    saved = {path: path.read_bytes() for path in (tmp_path / "runs").iterdir()}
    files = "--export paper_table=t.tex --export rank_sum=tests.csv --export ecdf=ecdf.csv"
    files += " --plot ecdf.svg --plot critical_difference=cd.png"
    style = "--reference de --holm --error --digits 5 --effect-size --caption A&B --label tab:a"
    capsys.readouterr()
    assert main(f"compare --out runs {files} {style}".split()) == 0
    names = ["t.tex", "tests.csv", "ecdf.csv", "ecdf.svg", "cd.png"]
    assert capsys.readouterr().err.splitlines() == [f"Wrote {name}" for name in names]
    assert all((tmp_path / name).stat().st_size for name in names)
    assert saved == {path: path.read_bytes() for path in (tmp_path / "runs").iterdir()}
    study = wolfcore.load_study("runs")
    assert set(study.to_frame()["nfev"]) == {150}
    table = study.paper_table("DE", holm=True, error=True, digits=5, effect_size=True)
    assert (tmp_path / "t.tex").read_text() == table.to_latex(caption="A&B", label="tab:a")
    outcomes = study.rank_sum("DE", holm=True)["outcome"].tolist()
    assert pd.read_csv("tests.csv")["outcome"].tolist() == outcomes


def test_a_file_gives_its_best_known_value(tmp_path, capsys):
    (tmp_path / "m.py").write_text("bounds = [(0, 1)]\nbest_known = 5\nf = lambda x: 7.0\n")
    assert main(["compare", "-a", "gwo", "-p", "m.py:f", "--max-evals=9", "--error", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["summary"][0]["mean"] == 2


def test_the_rules_leave_out_the_withdrawn_function(capsys):
    line = "compare -a gwo -p cec2017 --dim 2 --competition --runs 1 --max-evals 9 --json"
    assert main(line.split()) == 0
    assert json.loads(capsys.readouterr().out)["problems"][:2] == ["cec2017_f1", "cec2017_f3"]


@pytest.mark.parametrize(
    "line, words",
    [
        ("compare --out runs", "holds no study"),
        ("compare --out runs --seed 0", "--seed is for new runs"),
        ("compare -a gwo --out runs", "need --problems"),
        (f"{RUNS} --out runs --reference gwoo", "GWO"),
        (f"{RUNS} --out runs --digits 40", "at most 17"),
        (f"{RUNS} --out runs --label a}}b", "label may hold"),
        (f"{RUNS} --out runs --plot ecdf=a.txt", ".png"),
        (f"{RUNS} --out runs --export a.csv --export runs=a.csv", "written twice"),
        ("compare -a gwo -p classic:dims=3 --out runs", "dim, shift, relative_shift"),
        ("compare -a gwo -p sphere --shift 500 --error --out runs", "best known value of sphere"),
    ],
)
def test_a_mistake_is_refused_before_any_run(line, words, tmp_path, capsys):
    assert main(line.split()) == 2
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
