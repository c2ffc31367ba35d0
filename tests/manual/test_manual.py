"""The manual builds, and its examples run."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, flags=re.MULTILINE | re.DOTALL)


def run_python(*words, folder):
    environment = os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"}
    command = [sys.executable, *words]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.stem
)
def test_the_code_of_a_page_runs(page, tmp_path):
    script = tmp_path / "page.py"
    script.write_text("\n".join([*blocks(page, "python"), "print('end')"]), encoding="utf-8")
    assert run_python(script, folder=tmp_path).endswith("end\n")


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_runs(example, tmp_path):
    assert run_python(example, folder=tmp_path)


def test_the_cpp_example_is_the_one_that_is_compiled():
    compiled = (ROOT / "tests" / "cpp" / "consumer" / "main.cpp").read_text()
    assert compiled in blocks(ROOT / "docs" / "reference" / "cpp.md", "cpp")


def test_the_manual_builds_without_warnings(tmp_path):
    run_python("-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path, folder=ROOT)
    page = (tmp_path / "reference" / "python" / "index.html").read_text(encoding="utf-8")
    assert "wolfcore.GWO(pop_size=30," in re.sub(r"<[^>]*>|\s", "", page)


def test_the_stubs_match_the_extension(tmp_path):
    allowed = Path(__file__).with_name("stub_differences.txt")
    words = "-m", "mypy.stubtest", "wolfcore._core", "--allowlist", allowed
    assert "Success" in run_python(*words, folder=tmp_path)
