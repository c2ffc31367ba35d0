"""Exported tables keep their numbers, and names stay text."""

import csv
import html
import math
import re
import shutil
import subprocess

import pytest
from study_helpers import AWKWARD_NAMES, awkward_study, study_of

from wolfcore._study.results import TABLES

SHOWN_NAMES = [name.replace("\n", "\\n") for name in AWKWARD_NAMES]


def exported(study, path, table="summary"):
    study.export(path, table)
    return path.read_text("utf-8")


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_csv_keeps_every_digit_and_the_sign(tmp_path):
    values = [-1 / 3, 1e-300, math.inf]
    study_of({"p": {"a": values}}).export(tmp_path / "runs.csv", "runs")
    assert [float(row["fun"]) for row in read_csv(tmp_path / "runs.csv")] == values


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"])
def test_csv_disarms_formulas(tmp_path, name):
    study_of({name: {name: [1]}}).export(tmp_path / "t.csv")
    (row,) = read_csv(tmp_path / "t.csv")
    assert row["problem"] == row["algorithm"] == "'" + name


def test_csv_changes_no_other_name(tmp_path):
    awkward_study().export(tmp_path / "t.csv", "mean_ranks")
    names = [row["algorithm"].removeprefix("'") for row in read_csv(tmp_path / "t.csv")]
    assert names == AWKWARD_NAMES


def test_markdown_renders_names_as_text(tmp_path):
    markdown = pytest.importorskip("markdown")
    text = exported(awkward_study(), tmp_path / "t.md", "mean_ranks")
    page = markdown.markdown(text, extensions=["tables"])
    assert set(re.findall(r"<(\w+)", page)) == {"table", "thead", "tbody", "tr", "th", "td"}
    cells = re.findall(r"<td>(.*?)</td>", page)
    assert [html.unescape(cell) for cell in cells] == SHOWN_NAMES


def test_latex_by_hand(tmp_path):
    study = study_of({"f_1": {r"\input{x} & 5%": [-1.5e-8, -1.5e-8]}})
    text = exported(study, tmp_path / "t.tex", study.summary()[["problem", "algorithm", "mean"]])
    assert text.splitlines() == [
        r"\begin{tabular}{llr}",
        r"\hline",
        r"problem & algorithm & mean \\",
        r"\hline",
        r"f\_1 & \textbackslash{}input\{x\} \& 5\% & $-1.5 \times 10^{-8}$ \\",
        r"\hline",
        r"\end{tabular}",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    awkward_study().export(tmp_path / "table.tex", "mean_ranks")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{table}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("table", TABLES)
def test_every_table_has_a_line_a_row(tmp_path, table):
    study = study_of({p: {"a": [1, None], "b": [2, (3, 1.0)]} for p in "pq"})
    rows = len(study.to_frame() if table == "runs" else getattr(study, table)())
    for suffix, frame_lines in ((".csv", 1), (".md", 2), (".tex", 6)):
        text = exported(study, tmp_path / f"t{suffix}", table)
        assert len(text.splitlines()) == rows + frame_lines


def test_a_pivoted_frame_keeps_its_index(tmp_path):
    study = study_of({"p": {"a": [1], "b": [2]}})
    wide = study.summary().pivot(index="problem", columns="algorithm", values=["mean"])
    study.export(tmp_path / "t.csv", wide)
    assert read_csv(tmp_path / "t.csv") == [{"problem": "p", "mean a": "1.0", "mean b": "2.0"}]


def test_a_note_goes_with_the_results(tmp_path):
    study = study_of({"p": {"a": [1]}}, note="generated")
    assert "generated" in exported(study, tmp_path / "t.md")
    assert study.to_frame()["note"].tolist() == ["generated"]


def test_mistakes_write_nothing(tmp_path):
    study = study_of({"p": {"a": [1]}})
    with pytest.raises(ValueError, match=r"\.csv, \.md, \.tex"):
        study.export(tmp_path / "t.doc")
    with pytest.raises(ValueError, match="summary"):
        study.export(tmp_path / "t.csv", "sumary")
    assert not list(tmp_path.iterdir())
