"""A wheel for another platform agrees with this build. scripts/wheels names its Python."""

import json
import os

import pytest
import seeded_runs
from seeded_runs import output_of

import wolfcore
from wolfcore import problems

PYTHON = os.environ.get("WOLFCORE_WHEEL_PYTHON")
pytestmark = pytest.mark.skipif(not PYTHON, reason="scripts/wheels runs this")

CONTINUE = """
import wolfcore
from wolfcore import problems
wolfcore.GWO().minimize(problems.get("welded_beam"), max_evals=900, seed=1,
    checkpoint="run.wolf", log="run.csv", callback=lambda state: state.nfev >= 600)
"""


def other_python(*words, **environment):
    return output_of(PYTHON, "-E", *words, **environment)


def test_each_path_gives_the_same_bits(native_values):
    paths = other_python("-c", "from wolfcore import _core; print(*_core.usable_simd_levels())")
    assert len(paths.split()) > 1
    for path in paths.split():
        found = json.loads(other_python(seeded_runs.__file__, WOLFCORE_SIMD=path))
        assert found["path"] == path
        # The wheel's Python lacks the data of the competitions.
        assert found["values"] == {run: native_values[run] for run in found["values"]}


def test_a_checkpoint_and_a_log_go_there_and_back(tmp_path, monkeypatch):
    def run(**options):
        return wolfcore.GWO().minimize(
            problems.get("welded_beam"), max_evals=900, seed=1, **options
        )

    monkeypatch.chdir(tmp_path)
    files = {"checkpoint": "run.wolf", "log": "run.csv"}
    run(**files, callback=lambda state: state.nfev >= 300)
    other_python("-c", CONTINUE)
    assert len(wolfcore.load_log("run.csv")) == wolfcore.load("run.wolf").result().nfev == 600
    assert run(**files).x.tolist() == run(log="unbroken.csv").x.tolist()
    relayed, unbroken = wolfcore.load_log("run.csv"), wolfcore.load_log("unbroken.csv")
    assert relayed["value"].tolist() == unbroken["value"].tolist()
