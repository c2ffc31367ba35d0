"""A generator in studies and on the command line, and the names of the built-in algorithms."""

import json
import runpy
import shutil
from pathlib import Path

import pytest

import wolfcore
from examples.jaya import Jaya
from wolfcore._algorithms.registry import resolve
from wolfcore._cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "jaya.py"


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # Restores sys.path, to which the command adds.
    return Path(shutil.copy(EXAMPLE, "mine.py"))


def test_the_command_on_processes_gives_the_runs_of_a_study_in_python(mine, capsys):
    line = "compare -a mine.py:Jaya:pop_size=8 CMA-ES -p spring --runs 2 --max-evals 200 --seed 1"
    assert main([*line.split(), "--workers", "2", "--out", "runs"]) == 0
    expected = wolfcore.compare([Jaya(8), "cmaes"], "spring", 2, max_evals=200, seed=1).to_frame()
    columns = ["algorithm", "fun", "nfev"]
    assert wolfcore.load_study("runs").to_frame()[columns].equals(expected[columns])
    assert set(expected["algorithm"]) == {"Jaya", "CMAES"}


def test_solve_takes_an_algorithm_from_a_file(mine, capsys):
    line = "solve spring --method mine.py:Jaya --pop-size 9 --max-iter 5 --seed 1 --json"
    assert main(line.split()) == 0
    printed = json.loads(capsys.readouterr().out)
    expected = Jaya(9).minimize(wolfcore.problems.get("spring"), max_iter=5, seed=1)
    assert (printed["algorithm"], printed["fun"]) == ("Jaya(pop_size=9)", expected.fun)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("mine.py", "name the algorithm too"),
        ("mine.py:jaya", "Jaya"),
        ("mine.py:wolfcore", "no algorithm; put @wolfcore.algorithm"),
        ("mine.py:Jaya:size=3", "pop_size"),
        ("yours.py:Jaya", "no such file"),
        ("mine.py:Jaya --report mine.py", "is an input of this command"),
    ],
)
def test_mistakes_on_the_command_line(mine, capsys, words, message):
    assert main(["compare", "-p", "spring", "--max-evals", "50", "-a", *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_a_study_never_mixes_runs_of_changed_code(mine):
    def study(runs):
        method = runpy.run_path(str(mine))["Jaya"]
        return wolfcore.compare(method, "spring", runs, max_evals=90, seed=1, out="runs")

    study(1)
    mine.write_text("# A comment changes nothing.\n" + mine.read_text())
    assert len(study(2).to_frame()) == 2
    mine.write_text(mine.read_text().replace("- r[1]", "- 0.5 * r[1]"))
    with pytest.raises(ValueError, match="Jaya"):
        study(3)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("CMA-ES", "CMAES"), ("L-SHADE", "LSHADE"), ("I-GWO", "IGWO"), ("agwo-delta", "AGWO")],
)
def test_names_as_papers_spell_them(name, kind):
    assert type(resolve(name)).__name__ == kind
