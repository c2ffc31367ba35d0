"""The bias report tells each kind of bias from the others, and from none."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import wolfcore
from wolfcore._cli import main
from wolfcore._study.bias import FUNCTIONS, placements
from wolfcore.rivals import WOA, Rival

QUICK = {"dim": 10, "runs": 10, "seed": 1}


class Guess(Rival):
    """One random point, and those of one guess."""

    def __init__(self, guess):
        self.guess = guess

    def solve(self, objective, seed):
        low, high = objective.bounds.T
        objective(np.random.default_rng(seed).uniform(low, high))
        if self.guess == "origin":
            objective(0 * low)
        elif self.guess == "centre":
            objective((low + high) / 2)
        elif self.guess == "diagonal":
            for share in np.linspace(0.6, 0.8, 40):
                objective(low + share * (high - low))
        elif self.guess == "broken":
            raise RuntimeError("no licence")


@pytest.fixture(scope="module")
def guesses():
    kinds = ["origin", "centre", "diagonal", "none", "broken"]
    return wolfcore.bias_report({kind: Guess(kind) for kind in kinds}, max_evals=50, **QUICK)


def test_each_bias_is_found_at_its_own_place_alone(guesses):
    assert guesses.biased == {place: [place] for place in ("origin", "centre", "diagonal")}
    text = " ".join(str(guesses).split())
    assert "centre: biased. It favours the centre (6 of 6 functions)." in text
    assert "none: no bias found." in text
    assert "broken: no verdict. 240 runs failed, the first with RuntimeError: no licence" in text


def test_the_plot_and_the_files_show_the_findings(guesses, tmp_path):
    frame = guesses.to_frame()
    ax = guesses.plot(ax=Figure().subplots())
    dots = [line for line in ax.get_lines() if len(line.get_xdata()) == 1]
    filled = [dot.get_xdata()[0] for dot in dots if dot.get_fillstyle() == "full"]
    assert sorted(filled) == sorted(frame.loc[frame["favoured"], "gain"])
    guesses.export(tmp_path / "bias.md")
    assert (tmp_path / "bias.md").read_text("utf-8").count("**") == 2 * len(filled)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("dim", [2, 7])
def test_each_optimum_is_inside_its_box_and_special_in_one_way(function, dim):
    for place, problem in placements(function, dim).items():
        fun = problem["fun"]
        low, high = problem.get("bounds", fun.bounds).T
        optimum = np.zeros(dim) + (0 if fun.shift is None else fun.shift)
        assert fun(optimum) == pytest.approx(0, abs=1e-12)
        assert ((low < optimum) & (optimum < high)).all()
        assert (not optimum.any()) == (place == "origin")
        assert np.allclose(optimum, (low + high) / 2) == (place == "centre")
        along = (optimum - low) / (high - low)
        assert (np.ptp(along) < 1e-9) == (place in ("centre", "diagonal"))


def test_gwo_and_woa_are_flagged_and_fsgwo_de_and_auto_are_not():
    report = wolfcore.bias_report(["gwo", WOA(), "fsgwo", "de", "auto"], max_evals=3000, **QUICK)
    assert list(report.biased) == ["GWO", "WOA"]
    assert all("origin" in places for places in report.biased.values())


@pytest.mark.slow
def test_the_same_holds_at_the_default_size():
    report = wolfcore.bias_report(["gwo", WOA(), "fsgwo", "de", "auto"], seed=2, workers=-1)
    assert list(report.biased) == ["GWO", "WOA"]


@pytest.mark.parametrize("options", [{"dim": 1}, {"runs": 9}, {"max_evals": 0}])
def test_a_size_that_could_show_nothing_is_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        wolfcore.bias_report("gwo", **options)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    line = "bias -a gwo --dim 5 --runs 10 --max-evals 900 --seed 1 --out runs"
    assert main(f"{line} --plot b.png --export b.tex".split()) == 0
    assert "GWO: biased. It favours the origin" in capsys.readouterr().out
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")
    assert r"schwefel\_1\_2" in (tmp_path / "b.tex").read_text()
    assert main(f"{line} --json".split()) == 0
    assert "origin" in json.loads(capsys.readouterr().out)["biased"]["GWO"]
    assert main(f"{line} --plot b.bmp".split()) == 2
