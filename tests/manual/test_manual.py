"""The manual builds, and its examples run."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import pytest

import wolfcore
from wolfcore._algorithms.registry import ALL_ALGORITHMS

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
def test_the_code_of_a_page_runs_and_prints_what_the_page_shows(page, tmp_path):
    run_python(ROOT / "scripts" / "manual.py", "--check", page, folder=tmp_path)


def test_an_output_is_filled_in_and_found_stale(tmp_path):
    script, page = ROOT / "scripts" / "manual.py", tmp_path / "page.md"
    page.write_text('```python\nprint(6 * 7)\n```\n\n```text title="Output"\n```\n')
    run_python(script, page, folder=tmp_path)
    assert blocks(page, 'text title="Output"') == ["42\n"]
    page.write_text(page.read_text().replace("6 * 7", "6 * 8"))
    with pytest.raises(AssertionError, match="but prints"):
        run_python(script, "--check", page, folder=tmp_path)


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_runs(example, tmp_path):
    assert run_python(example, folder=tmp_path)


def test_the_cpp_example_is_the_one_that_is_compiled():
    compiled = (ROOT / "tests" / "cpp" / "consumer" / "main.cpp").read_text()
    assert compiled in blocks(ROOT / "docs" / "reference" / "cpp.md", "cpp")


@pytest.mark.skipif(sys.version_info < (3, 11), reason="Zensical needs Python 3.11")
def test_the_site_builds_without_warnings_and_asks_the_network_for_nothing(tmp_path):
    for name in ("docs", "python", "scripts"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.so"))
    shutil.copy(ROOT / "mkdocs.yml", tmp_path)
    run_python("-m", "zensical", "build", "--strict", folder=tmp_path)
    site = {
        path.parent.relative_to(tmp_path / "site").as_posix(): path.read_text(encoding="utf-8")
        for path in tmp_path.glob("site/**/index.html")
    }
    words = re.sub(r"<[^>]*>|\s", "", "".join(site.values()))
    assert "GWO(pop_size=30," in words
    assert re.search(r"minimize\(fun,bounds=None,\*,method=[^)]*max_evals=[^)]*seed=", words)
    assert "<mfrac>" in site["algorithms/gwo"]
    for page in site.values():
        assert not re.search(r'<(?:script|img|link rel="stylesheet")[^>]*="https?:', page)


def test_the_navigation_has_every_page():
    listed = re.findall(r"[\w/-]+\.md", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"))
    assert sorted(ROOT / "docs" / name for name in listed) == PAGES[1:]


@pytest.mark.parametrize("name", ALL_ALGORITHMS)
def test_the_table_of_algorithms_says_which_are_asynchronous(name):
    table = (ROOT / "docs" / "algorithms" / "index.md").read_text(encoding="utf-8")
    row = next(line for line in table.splitlines() if re.match(rf"\|[^|]*`{name}`", line))
    with ThreadPoolExecutor(2) as pool:
        options = {"method": name, "max_evals": 9, "workers": pool, "asynchronous": True}
        says_yes = row.split("|")[5].strip() == "yes"
        with nullcontext() if says_yes else pytest.raises(ValueError, match="no asynchronous form"):
            assert wolfcore.minimize(sum, [wolfcore.Binary()] * 9, **options).success


def test_the_stubs_match_the_extension(tmp_path):
    allowed = Path(__file__).with_name("stub_differences.txt")
    words = "-m", "mypy.stubtest", "wolfcore._core", "--allowlist", allowed
    assert "Success" in run_python(*words, folder=tmp_path)
