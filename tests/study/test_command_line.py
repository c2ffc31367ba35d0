"""The `wolfcore` command."""

import json
import subprocess
import sys

import pytest

import wolfcore
from wolfcore import problems
from wolfcore._cli import main

MODEL = """
import os

bounds = {"width": (0, 4), "depth": (0, 4)}

def constraints(p):
    return 2 - p["width"] - p["depth"]

def cost(p):
    return p["width"] ** 2 + p["depth"] ** 2

def chatty(p):
    print("from Python")
    os.write(1, b"from a library")
    return cost(p)

def broken(p):
    return 1 / 0

def leaves(p):
    raise SystemExit(0)

def nothing(p):
    return float("nan")
"""
UNITS = """p_min,p_max,cost_quadratic,cost_linear,cost_constant
0,100,1,0,0
0,100,2,0,0
"""


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "model.py").write_text(MODEL)
    (tmp_path / "plain.py").write_text("def bowl(x):\n    return ((x + 3) ** 2).sum()\n")
    (tmp_path / "units.csv").write_text(UNITS)


@pytest.fixture
def call(capsys):
    def call(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return call


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


@pytest.mark.parametrize("command", ["", "list", "solve", "compare", "reproduce"])
def test_help(capsys, command):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert capsys.readouterr().out.startswith(f"usage: wolfcore {command}")


def test_list_names_everything(call):
    listed = strict_json(call("list --json").out)
    assert listed["problems"] == problems.names()
    words = call("list").out.split()
    names = [entry["name"] for entry in listed["algorithms"] + listed["papers"]]
    assert {"vagwo", "agwo_delta", "igbo2023"} <= set(names) <= set(words)


def test_solve_is_minimize(call):
    line = (
        "solve F9 --dim 4 --shift -1e-1 -a gwo:schedule=mgwo --pop-size 9 --max-evals 1e2 --seed 3"
    )
    problem = problems.get("f9", dim=4, shift=-0.1)
    result = wolfcore.GWO(9, schedule="mgwo").minimize(problem, max_evals=100, seed=3)
    printed = strict_json(call(f"{line} --json").out)
    assert (printed["fun"], printed["x"], printed["nfev"]) == (result.fun, list(result.x), 100)
    assert repr(result.fun) in call(line).out


def test_solve_a_function_in_a_file(call):
    printed = strict_json(call("solve model.py:cost --max-evals 2000 --seed 1 --json").out)
    assert printed["params"] == pytest.approx({"width": 1, "depth": 1}, abs=0.02)
    line = "solve plain.py:bowl --bounds -5:-1 --dim 3 --max-evals 900 --seed 1 --maximize --json"
    assert strict_json(call(line).out)["fun"] == pytest.approx(12, abs=0.2)


def test_a_maximum_is_not_set_beside_the_best_known_minimum(call):
    assert strict_json(call("solve f1 --max-evals 50 --maximize --json").out)["best_known"] is None


def test_solve_a_dispatch_table(call):
    """Equal marginal costs: 2 * 60 = 4 * 30."""
    printed = strict_json(call("solve units.csv --demand 90 --max-evals 2000 --seed 1 --json").out)
    assert printed["x"] == pytest.approx([60, 30], abs=0.01)


def test_a_run_without_a_result_exits_with_1(call):
    printed = strict_json(call("solve model.py:nothing --max-evals 50 --json", status=1).out)
    assert (printed["fun"], printed["success"]) == (None, False)


def test_json_is_alone_on_standard_output_whatever_the_function_prints():
    line = "-m wolfcore solve model.py:chatty --max-evals 40 --progress --json"
    done = subprocess.run(
        [sys.executable, *line.split()], capture_output=True, text=True, check=True
    )
    assert strict_json(done.stdout)["nfev"] == 40
    assert all(text in done.stderr for text in ("from Python", "from a library", "100%"))


def test_compare_saves_exports_and_resumes(call, tmp_path):
    line = "compare -a gwo,vagwo scipy_de -p f16 model.py:cost --runs 2 --max-evals 90 --out runs"
    printed = strict_json(call(f"{line} --export t.csv --export anova=runs/t.tex --json").out)
    saved = wolfcore.load_study("runs")
    assert printed["algorithms"] == ["GWO", "VAGWO", "ScipyDE"]
    assert [row["fun"] for row in printed["runs"]] == saved.to_frame()["fun"].tolist()
    assert len((tmp_path / "t.csv").read_text().splitlines()) == 1 + 6
    assert "p\\_holm" in (tmp_path / "runs" / "t.tex").read_text()
    assert f"Summary (seed {saved.seed})" in call(line).out


def test_compare_with_a_failed_run_reports_and_exits_with_1(call, tmp_path):
    printed = call("compare -a gwo -p model.py:broken --runs 1 --report r.html", status=1)
    assert printed.err.startswith("wolfcore: warning: 1 of 1 runs failed")
    assert "ZeroDivisionError" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("", "name a command"),
        ("slove f1", "solve"),
        ("solve", "required"),
        ("solve rastrign", "rastrigin"),
        ("solve f1 -a vagow", "vagwo"),
        ("solve f1 -a gwo:shedule=ee", "schedule"),
        ("solve f1 -a gwo:pop_size=many", "pop_size must be a whole number"),
        ("solve f1 --max-eval 5", "--max-evals"),
        ("solve f1 --max-evals nan", "positive whole number"),
        ("solve f1 --demand 5", "--demand is for a dispatch table"),
        ("solve f1 --workers 0", "workers"),
        ("solve f1 -a gwo:pop_size=20 --pop-size 10", "--pop-size 10 contradicts"),
        ("solve f1 --cec-data absent", "absent: no such folder"),
        ("solve model.py:leaves", "SystemExit"),
        ("compare -a gwo -p units.csv --demand 90 --export ./units.csv", "is an input"),
        ("solve absent.py:cost", "absent.py: no such file"),
        ("solve model.py", "model.py:NAME"),
        ("solve model.py:cots", "cost"),
        ("solve model.py:broken", "model.py, line 18: ZeroDivisionError"),
        ("solve plain.py:bowl", "--bounds"),
        ("solve plain.py:bowl --bounds 5", "-5:5"),
        ("solve units.csv", "--demand"),
        ("solve absent.csv --demand 5", "absent.csv"),
        ("compare -a gwo -p f1 --export t.doc", ".csv"),
        ("compare -a gwo -p f1 --report absent/r.html", "no folder absent"),
        ("compare -a scipy_de -p f1", "--max-evals"),
        ("compare -a scipyde -p f1", "are: scipy_de"),
        ("compare -a gwo -p vagwo2022_shiftd", "vagwo2022_shifted"),
        ("compare -a gwo -p f1 --runs 1e12", "at most 10,000,000"),
        ("solve classic", "classic is a suite"),
        ("reproduce gwo2014 --seed -3", "--seed must be at least 0"),
        ("reproduce vagwo", "vagwo2022"),
        ("reproduce gwo2014 --tables 9", "designs"),
    ],
)
def test_a_mistake_gets_one_line(call, line, expected):
    printed = call(line, status=2)
    assert not printed.out
    (message,) = printed.err.splitlines()
    assert message.startswith("wolfcore: error: ")
    assert expected in message


@pytest.mark.filterwarnings("default")
def test_a_warning_gets_one_line(call):
    (message,) = call("solve f16 -a gbo --workers 2 --max-iter 2").err.splitlines()
    assert message.startswith("wolfcore: warning: GBO evaluates one point at a time")


def test_traceback_shows_the_users_error():
    with pytest.raises(ZeroDivisionError):
        main(["solve", "model.py:broken", "--traceback"])


@pytest.mark.parametrize("line", ["compare -a gwo -p f1", "reproduce gwo2014"])
def test_a_missing_extra_names_its_install_command(call, monkeypatch, line):
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert 'pip install ".[study]"' in call(line, status=2).err


def test_list_and_solve_need_no_extra():
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['pandas', 'scipy', 'matplotlib']));"
        "from wolfcore._cli import main;"
        "sys.exit(main(['list']) or main(['solve', 'f16', '--max-evals', '50']))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_algorithms_take_labels(call):
    options = "-p f16 --runs 1 --max-evals 60 --seed 1 --json"
    labelled = strict_json(call(f"compare -a de mGWO=gwo:schedule=mgwo gwo {options}").out)
    plain = strict_json(call(f"compare -a de gwo:schedule=mgwo gwo {options}").out)
    assert labelled["algorithms"] == ["DE", "mGWO", "GWO"]
    assert [run["fun"] for run in labelled["runs"]] == [run["fun"] for run in plain["runs"]]
    assert "have the label GWO" in call(f"compare -a GWO=de gwo {options}", status=2).err
