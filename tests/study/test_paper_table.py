"""The table of a paper, against SciPy and against its readers: LaTeX, Markdown and Excel."""

import html
import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats
from study_helpers import AWKWARD_NAMES, awkward_study, study_of

import wolfcore

LOW, HIGH = [1, 2, 3, 4], [5, 6, 7, 8]  # p = 2/70
LABELS = ["my_gwo", "50% off", "=A1+B1", "AGWO-δ", "a_x0041_b"]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def small_study():
    return study_of(
        {
            "won": {"a": LOW, "b": HIGH, "c": LOW},
            "lost": {"a": HIGH, "b": [-0.004, -0.003, -0.002, -0.001], "c": HIGH},
            "hard": {"a": HIGH, "b": [0, 2, (0, 1.0), None], "c": [None] * 4},
        }
    )


def labelled_study():
    rows = {label: [index, index + 1] for index, label in enumerate(LABELS)}
    return study_of(dict.fromkeys(LABELS, rows))


def markdown_cells(table):
    lines = table.to_markdown().replace("\N{MINUS SIGN}", "-").splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if "|" in line]


def test_the_table_by_hand():
    header, _, *rows = markdown_cells(small_study().paper_table())
    assert header == ["Problem", "a", "b", "c"]
    assert rows == [
        ["won", "**2.50e+00 ± 1.29e+00**", "6.50e+00 ± 1.29e+00 +", "**2.50e+00 ± 1.29e+00 =**"],
        ["lost", "6.50e+00 ± 1.29e+00", "**-2.50e-03 ± 1.29e-03 -**", "6.50e+00 ± 1.29e+00 ="],
        ["hard", "**6.50e+00 ± 1.29e+00**", "1.00e+00 ± 1.41e+00 (2/4) =", "(0/4) +"],
        ["+/=/-", "", "1/1/1", "1/2/0"],
        ["Mean rank", "**1.67**", "2.00", "2.33"],
    ]


def test_the_reference_the_level_and_the_correction_are_used_and_stated():
    study = small_study()
    assert markdown_cells(study.paper_table("b"))[-2] == ["+/=/-", "1/1/1", "", "1/1/1"]
    assert "b is better than" in study.paper_table("b").to_latex()
    for options, words in [
        ({"holm": True}, "Holm correction for 6 tests"),
        ({"alpha": 0.01}, "at level 0.01, with no correction"),
    ]:
        table = study.paper_table(**options)
        assert markdown_cells(table)[-2] == ["+/=/-", "", "0/3/0", "0/3/0"]
        for text in (table.to_latex(), table.to_markdown(), table._repr_html_(), str(table)):
            assert words in " ".join(text.split())
            assert "corrected for ties" in " ".join(text.split())


@pytest.mark.parametrize("runs", [5, 30])
@pytest.mark.parametrize("decimals", [0, 12])
def test_marks_agree_with_scipy_on_tied_and_untied_data(runs, decimals):
    rng = np.random.default_rng(1)
    samples = {
        f"p{i}": {"a": rng.normal(size=runs), "b": rng.normal(gap, size=runs)}
        for i, gap in enumerate(np.linspace(-3, 3, 25))
    }
    samples = {p: {k: v.round(decimals) for k, v in row.items()} for p, row in samples.items()}
    cells = study_of(samples).paper_table().to_frame().query("algorithm == 'b'")
    tests = [stats.mannwhitneyu(row["a"], row["b"]) for row in samples.values()]
    marks = ["=" if p >= 0.05 else "+" if u < runs**2 / 2 else "-" for u, p in tests]
    assert cells["p"].tolist() == pytest.approx([test.pvalue for test in tests])
    assert cells["mark"].tolist() == marks
    assert set(marks) == {"+", "=", "-"}


def test_errors_and_digits():
    study = wolfcore.compare("de", "branin", 3, max_evals=300, seed=1)
    errors = study.to_frame()["fun"] - 5 / (4 * np.pi)
    (_, _, row) = markdown_cells(study.paper_table(error=True, digits=5))
    assert row == ["branin", f"**{errors.mean():.4e} ± {errors.std():.4e}**"]
    with pytest.raises(ValueError, match="best known value, and 'won' has none"):
        small_study().paper_table(error=True)
    with pytest.raises(ValueError, match="digits"):
        study.paper_table(digits=0)


def test_missing_runs_and_notes_on_problems_are_stated():
    text = str(study_of({"p": {"a": [1, 2], "b": []}}, note="generated").paper_table())
    assert "Unfinished: 2 of 4 runs" in text
    assert "p: generated" in text


def test_a_wide_table_is_split_and_loses_no_cell():
    outcomes = {f"p{p}": {f"a{a}": [100 * (1 + p) + a] for a in range(7)} for p in range(50)}
    table = study_of(outcomes).paper_table(digits=4)
    values = sorted(runs[0] for row in outcomes.values() for runs in row.values())
    for text in (table.to_latex(), table.to_latex(columns=7), str(table)):
        assert sorted(map(float, re.findall(r"\d\.\d{3}e\+\d\d", text))) == values
    assert table.to_latex().count(r"\begin{table}") == 6
    bold = re.findall(r"\\boldmath (\d\.\d{3}e\+\d\d)", table.to_latex())
    assert list(map(float, bold)) == [row["a0"][0] for row in outcomes.values()]


@needs_latex
def test_latex_compiles_and_shows_the_labels(tmp_path):
    for name, study in {"a": awkward_study(), "b": labelled_study(), "c": small_study()}.items():
        study.export(tmp_path / f"{name}.tex", "paper_table")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{a}\input{b}\input{c}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


def test_labels_are_escaped_for_latex():
    text = labelled_study().paper_table().to_latex(columns=5)
    assert r"Problem & my\_gwo & 50\% off & =A1+B1 & AGWO-\ensuremath{\delta} & " in text
    assert r"my\_gwo is better" in text


def test_markdown_renders_labels_as_text(tmp_path):
    markdown = pytest.importorskip("markdown")
    names = [*AWKWARD_NAMES, *LABELS, "1. first", "- dash"]
    outcomes = {name: dict.fromkeys(names, (1, 2)) for name in names}
    tags = {"table", "thead", "tbody", "tr", "th", "td", "strong", "p"}
    for first in (0, -1, -2):
        ordered = {names[first]: outcomes[names[first]], **outcomes}
        study_of(ordered, note="generated").export(tmp_path / "t.md", "paper_table")
        page = markdown.markdown((tmp_path / "t.md").read_text("utf-8"), extensions=["tables"])
        assert set(re.findall(r"<(\w+)", page)) == tags
    headers = [html.unescape(cell) for cell in re.findall(r"<th>(.*?)</th>", page)]
    assert headers[1:] == [name.replace("\n", "\\n") for name in names]


def test_a_workbook_has_text_as_text_and_numbers_as_numbers(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    labelled_study().paper_table().export(tmp_path / "t.xlsx")
    shown, numbers = openpyxl.load_workbook(tmp_path / "t.xlsx").worksheets
    assert [cell.value for cell in shown[1]] == ["Problem", *LABELS]
    assert {cell.data_type for row in shown.rows for cell in row if cell.value} == {"s"}
    assert [cell.font.bold for cell in shown[2]] == [False, True, False, False, False, False]
    assert any("rank-sum" in str(cell.value) for cell in shown["A"])
    row = dict(zip(*([cell.value for cell in numbers[i]] for i in (1, 4)), strict=True))
    assert (row["algorithm"], row["mean"], row["mark"], row["best"]) == ("=A1+B1", 2.5, "=", False)
    assert numbers["B4"].data_type == "s"


def test_any_table_goes_into_a_workbook(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    study_of({"p": {"a": [1 / 3, np.inf, None]}}).export(tmp_path / "t.xlsx", "runs")
    values = [cell.value for cell in openpyxl.load_workbook(tmp_path / "t.xlsx").active["D"]]
    assert values == ["fun", pytest.approx(1 / 3, rel=1e-15), "inf", None]
