"""The command line describes one entry, and advises in its own words."""

import json

import pytest

from wolfcore._algorithms.registry import ALL_ALGORITHMS
from wolfcore._cli import main
from wolfcore._cli.advice import for_command_line


@pytest.mark.parametrize("name", [*ALL_ALGORITHMS, "mogwo", "nsga2"])
def test_list_explains_each_setting_of_an_algorithm(capsys, name):
    assert main(["list", name, "--json"]) == 0
    settings = json.loads(capsys.readouterr().out)["settings"]
    assert all(one["meaning"] for one in settings.values())


@pytest.mark.parametrize(
    ("name", "fact"),
    [("GWO", "pop_size=30: "), ("f1", "-100:100"), ("zdt", "zdt6"), ("gwo2014", "Mirjalili")],
)
def test_list_describes_one_entry(capsys, name, fact):
    assert main(["list", name]) == 0
    assert fact in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("list vagw", "vagwo"),
        ("solve zdt1", "use wolfcore pareto"),
        ("pareto sphere", "use wolfcore solve"),
        ("solve a.csv --demand 5", "pass --columns a=cost_quadratic,b=cost_linear,c=cost_constant"),
        ("solve b.csv --demand 5", "pass --decimal . or --decimal , to say"),
    ],
)
def test_a_mistake_gets_a_command_as_advice(capsys, tmp_path, monkeypatch, line, advice):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("p_min,p_max,a,b,c\n1,9,1,2,3\n")
    (tmp_path / "b.csv").write_text("p_min;p_max;c2;c1;c0\n1;1,200;1;2;3\n")
    assert main(line.split()) == 2
    assert advice in capsys.readouterr().err


def test_the_users_own_words_stay():
    message = "/runs/max_evals, column 'a max_evals b': max_evals is 5; use columns={'a b': None}"
    assert for_command_line(message, ["max_evals"]) == (
        "/runs/max_evals, column 'a max_evals b': --max-evals is 5; use --columns 'a b='"
    )
