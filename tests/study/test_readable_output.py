"""What people read: printed tables, legends, plots of one run, and paths with a tilde."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from study_helpers import study_of

import wolfcore
from wolfcore import plots
from wolfcore._cli import main


def large_study():
    return study_of(
        {f"problem{p}": {f"method{a}": [1, 2, (3, 1.0)] for a in range(12)} for p in range(30)}
    )


def test_a_large_table_is_printed_whole_with_a_count_of_feasible_runs():
    study = large_study()
    header, *lines = str(study.summary()).splitlines()
    assert header.split() == list(study.summary().columns)
    assert len(lines) == 360
    assert {line.split()[header.split().index("feasible")] for line in lines} == {"2"}
    assert study.summary()._repr_html_().count("<tr>") == 361
    assert len(str(study.rank_sum()).splitlines()) == 331


def test_a_table_stays_a_data_frame_with_the_share_of_feasible_runs(tmp_path):
    study = study_of({"p": {"a": [1, None, 2, 3]}})
    summary = study.summary()
    assert summary["feasible"].tolist() == [0.75]
    assert type(summary[["mean"]]) is type(pickle.loads(pickle.dumps(summary))) is pd.DataFrame
    shown = summary[["runs", "feasible"]]
    for frame, last in ((shown, "3"), (shown.assign(feasible=75.0), "75")):
        study.export(tmp_path / "t.md", frame)
        assert (tmp_path / "t.md").read_text().split()[-2] == last


@pytest.mark.parametrize("layout", ["constrained", None])
def test_a_legend_covers_nothing_and_stays_in_the_figure(layout):
    figure = Figure(layout=layout)
    ax = large_study().plot_convergence("problem0", ax=figure.subplots())
    figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert not legend.overlaps(ax.bbox)
    assert not legend.overlaps(ax.xaxis.label.get_window_extent())
    assert all(figure.bbox.padded(1).contains(*corner) for corner in legend.corners())
    assert len({line.get_color() for line in ax.get_lines()}) == 12


def test_convergence_draws_single_runs():
    problem = wolfcore.problems.get("branin")
    runs = {name: wolfcore.minimize(problem, method=name, max_evals=300) for name in ("gwo", "de")}
    (line,) = plots.convergence(runs["de"], ax=Figure().subplots()).get_lines()
    history = runs["de"].history
    np.testing.assert_array_equal(line.get_data(), [history.nfev, history.best])
    ax = plots.convergence(runs, problem, error=True, ax=Figure().subplots())
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["gwo", "de"]
    assert ax.get_lines()[1].get_ydata()[-1] == pytest.approx(runs["de"].fun - 5 / (4 * np.pi))
    assert len(plots.convergence(list(runs.values()), ax=Figure().subplots()).get_lines()) == 2
    with pytest.raises(ValueError, match="best known"):
        plots.convergence(runs, error=True)


def test_a_plot_of_the_wrong_thing_says_what_it_needs():
    result = wolfcore.minimize(wolfcore.problems.get("branin"), max_evals=50)
    for plot in (plots.box, plots.mean_ranks):
        with pytest.raises(TypeError, match="needs the Study"):
            plot(result)
    for plot in (plots.mean_fitness, plots.coefficient, plots.trajectory):
        with pytest.raises(TypeError, match="needs the Result"):
            plot(study_of({"p": {"a": [1]}}))
    with pytest.raises(TypeError, match="a Study or Results"):
        plots.convergence(result.history)


def test_a_tilde_is_the_home_folder_in_every_path(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "model.py").write_text("bounds = [(0, 1)]\ndef cost(x): return x[0]")
    line = "compare -a gwo -p ~/model.py:cost --runs 2 --max-evals 30 --out=~/runs"
    assert main(f"{line} --report=~/a.html --export paper_table=~/a.tex".split()) == 0
    study = wolfcore.load_study("~/runs")
    study.export("~/b.csv")
    study.report("~/b.html")
    study.paper_table().export("~/b.xlsx")
    written = {"a.html", "a.tex", "b.csv", "b.html", "b.xlsx", "runs"}
    assert written <= {path.name for path in tmp_path.iterdir()}
