"""The page of a run, and its plots."""

import base64
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from log_helpers import BEAM, beams, table, write
from matplotlib.figure import Figure

from wolfcore import Choice, Real, compare, load_log, plots
from wolfcore._cli import main
from wolfcore._log.file import LogFile

HOSTILE = "<script>$\\x$ & =1"


def page(evaluations, tmp_path):
    evaluations.report(tmp_path / "run.html")
    return (tmp_path / "run.html").read_text("utf-8")


def table_rows(text):
    return [re.findall("<t[dh][^>]*>(.*?)</t[dh]>", row) for row in re.findall("<tr>.*</tr>", text)]


def new_axes():
    return Figure().subplots()


@pytest.fixture(scope="module")
def amplifier():
    size = np.linspace(0, 1, 41)
    gain = 20 + 20 * size
    failed = size > 0.81
    return table(
        np.column_stack([size, np.arange(41) % 2]),
        np.where(failed, np.nan, 1 + size),
        {"size": Real(0, 1), HOSTILE: Choice(["npn", HOSTILE])},
        status=2 * failed,
        g={"gain >= 30.2": (30.2 - gain) / 30.2, HOSTILE: -np.ones(41)},
        info=[{"gain": one} for one in gain],
        errors=[f"{HOSTILE} at step {k}" * bool(one) for k, one in enumerate(failed)],
    )


def test_the_page_tells_the_design_its_margins_and_the_failures(amplifier, tmp_path):
    text = page(amplifier, tmp_path)
    assert re.findall("<h2.*>(.*)</h2>", text) == [
        *("The best design", "Progress", "What matters", "Each variable"),
        *("All variables at once", "Other good designs", "Failures"),
    ]
    assert "value = 1.525</strong>, in the row with the id 21" in text
    rows = table_rows(text)
    assert ["gain &gt;= 30.2", "30.5", "0.3", "met"] in rows
    assert ["size ≥ 0.825", "8", "8"] in rows
    assert ["8", "error", "33", "&lt;script&gt;$\\x$ &amp; =1 at step 33"] in rows
    assert "<script" not in text
    assert "http" not in text.replace("http-equiv", "")
    pictures = [base64.b64decode(one) for one in re.findall('base64,([^"]*)', text)]
    words = {one.text for svg in pictures for one in ElementTree.fromstring(svg).iter()}
    assert HOSTILE in words


@pytest.mark.parametrize(
    ("evaluations", "expected"),
    [
        (table([[0.5]], [np.nan]), "No evaluation has given a value"),
        (table([[0.5]], [1]), "Too few points"),
        (table([[0], [1]], [1, 2], g={"g": [3, 2]}), "comes nearest.*value = 2<"),
        (table([[0], [1]], [1, 2], maximize=(True,)), "maximize value.*value = 2<"),
        (table([[-1e308], [1e308], [0]], [1e308, -np.inf, np.inf]), "value = -inf"),
        (
            table([[0], [1]], [1, 2], info=[{"<P>": 1}, {"<P>": 2}]),
            "minimize &lt;P.*&lt;P&gt; = 1<",
        ),
        (table(np.eye(2), np.eye(2), maximize=(False, False)), "these 2 in every"),
        (table([[0], [1]], [[1, 1, 1], [2, 2, 0]], maximize=(True, True, False)), "these 1 in"),
    ],
)
def test_any_log_gets_a_page(evaluations, expected, tmp_path):
    assert re.search(expected, page(evaluations, tmp_path), re.DOTALL)


def test_the_command_works_while_a_run_writes(tmp_path, capsys):
    path = tmp_path / "runs.csv"
    with LogFile(path, BEAM, (False,)) as log:
        assert main(["report", str(path)]) == 0
        assert "0 evaluations" in path.with_suffix(".html").read_text("utf-8")
        log.append(beams())
        capsys.readouterr()
        assert main(["report", str(path), "-o", str(tmp_path / "b.html"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"report": str(tmp_path / "b.html")}
    assert "3 evaluations" in (tmp_path / "b.html").read_text("utf-8")


def test_a_report_never_replaces_its_log(tmp_path, capsys):
    path = write(tmp_path / "runs.csv", beams())
    assert main(["report", str(path), "-o", str(path)]) == 2
    assert "must end in .html" in capsys.readouterr().err
    assert len(load_log(path)) == 3


def test_the_command_takes_the_folder_of_a_study(tmp_path):
    compare(["gwo"], "sphere", runs=2, max_evals=60, seed=1, out=tmp_path, progress=False)
    assert main(["report", str(tmp_path)]) == 0
    assert "wolfcore study" in (tmp_path / "report.html").read_text("utf-8")


def test_progress_follows_the_best_feasible_value():
    evaluations = table([[0]] * 5, [9, 1, np.nan, 4, 5], maximize=(True,), g={"g": [1, 0, 0, 0, 0]})
    line = plots.progress(evaluations, ax=new_axes()).get_lines()[-1]
    assert line.get_xydata().tolist() == [[2, 1], [4, 4], [5, 5], [5, 5]]


def test_each_plot_draws_the_rows(amplifier):
    against = plots.value_against(amplifier, "size", ax=new_axes())
    assert [len(line.get_xdata()) for line in against.get_lines()] == [21, 12, 8, 1]
    assert plots.failures(amplifier, ax=new_axes()).get_xlabel() == "size"
    assert plots.importance(amplifier, ax=new_axes()).patches[0].get_width() > 99
    parallel = plots.parallel_coordinates(amplifier, ["size"], ax=new_axes())
    assert len(parallel.collections[0].get_segments()) == 33
    front = table([[0]] * 3, [[1, 1], [2, 2], [3, 0]], maximize=(False, True))
    assert plots.front(front, ax=new_axes()).get_lines()[0].get_xydata().tolist() == [
        [1, 1],
        [2, 2],
    ]


def test_penalties_are_cut_off_and_the_axis_says_so():
    values = np.append(np.linspace(-1, 1, 20), 1e10)
    ax = plots.progress(table(values[:, None], values), ax=new_axes())
    assert ax.get_ylim()[0] < -1 < 1 < ax.get_ylim()[1] < 5
    assert "cut off" in ax.get_ylabel()


def test_a_plot_names_a_mistake(amplifier):
    with pytest.raises(TypeError, match="A result has evaluations with log="):
        plots.progress(None)
    with pytest.raises(ValueError, match="siez.*size"):
        plots.value_against(amplifier, "siez")
    with pytest.raises(ValueError, match="objective is 1, but the last one is 0"):
        plots.progress(amplifier, objective=1)
    with pytest.raises(ValueError, match="one objective"):
        plots.front(amplifier)
