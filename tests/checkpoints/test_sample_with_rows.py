"""A killed run with known rows, a log and a journal, from every format version that has them.

`python -m checkpoints.test_sample_with_rows`, in tests/, writes it for a new format version.
"""

import shutil
import tempfile
from pathlib import Path

import pytest

import wolfcore
from wolfcore._checkpoint.file import VERSION

FOLDER = Path(__file__).parent / "samples" / "with_rows"
BOUNDS = {"width": (0, 4), "metal": wolfcore.Choice(["steel", "brass"])}
KNOWN = [
    {"width": 1.0, "metal": "brass", "value": -5.0, "stress": 0.0, "note": "by hand"},
    {"width": 9.0, "metal": "steel", "value": -9.0, "stress": -8.0},
]


def simulate(p):
    if p["width"] > 3.5:
        raise RuntimeError("no mesh")
    return wolfcore.Outcome(p["width"], inequalities={"stress": 1 - p["width"]}, info={"n": 1})


def solve(folder, **options):
    files = {"checkpoint": folder / "run.wolf", "log": folder / "runs.csv"}
    options |= {"known": KNOWN, "on_error": "skip", "max_evals": 40, "seed": 1}
    return wolfcore.GWO(8).minimize(simulate, BOUNDS, **files, **options)


@pytest.mark.parametrize("sample", sorted(FOLDER.iterdir()), ids=lambda path: path.name)
def test_it_opens_whole_and_goes_on(sample, tmp_path):
    folder = shutil.copytree(sample, tmp_path / "run")
    stored = wolfcore.load(folder / "run.wolf").result()
    assert (stored.nfev, stored.fun, stored.info["note"]) == (16, -5, "by hand")
    assert (
        stored.evaluations["width"][2:].tolist()
        == wolfcore.load_log(folder / "runs.csv")["width"].tolist()
    )

    (tmp_path / "anew").mkdir()
    result, unbroken = solve(folder), solve(tmp_path / "anew")
    assert result.nfail == unbroken.nfail > 0
    assert result.evaluations["width"].tolist() == unbroken.evaluations["width"].tolist()
    assert wolfcore.load_log(folder / "runs.csv")["id"].tolist() == list(range(40))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as live:

        def copy_once(result):
            if result.nit == 2:
                shutil.copytree(live, FOLDER / f"v{VERSION}", ignore=shutil.ignore_patterns(".*"))

        solve(Path(live), callback=copy_once)
