"""Saved runs of this format open in every later release. As a script, it writes missing samples."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from front_helpers import BOUNDS, distances, every_method, nondominated

import wolfcore
from wolfcore import _core
from wolfcore._algorithms.fronts import PARETO_ALGORITHMS

SAMPLES = Path(__file__).parent / "samples"


def simulate(x):
    near, far = distances(x)
    return wolfcore.Outcome([near, -far], inequalities=0.2 - x[0], info={"first": x[0]})


def write_sample(method):
    options = {"directions": ["min", "max"], "max_evals": 600, "seed": 1}
    run = PARETO_ALGORITHMS[method].start(BOUNDS, **options)
    while run.result().nfev < 100:
        run.tell([simulate(x) for x in run.ask()])
    batch = run.ask().tolist()
    run.save(SAMPLES / f"{method}.wolf")
    held = {"fun": run.result().fun.tolist(), "open_batch": batch}
    (SAMPLES / f"{method}.json").write_text(json.dumps(held) + "\n")


@every_method
def test_a_sample_holds_its_front_and_goes_on(method):
    held = json.loads((SAMPLES / f"{method}.json").read_text())
    run = wolfcore.load(SAMPLES / f"{method}.wolf")
    assert run.result().fun.tolist() == held["fun"]
    assert run.ask().tolist() == held["open_batch"]
    seen = [(near, -far) for near, far in held["fun"]]
    while not run.done:
        points = run.ask()
        seen += [distances(x) for x in points if x[0] >= 0.2]
        run.tell([simulate(x) for x in points])
    front = run.result()
    np.testing.assert_array_equal(front.fun * [1, -1], nondominated(seen))
    assert front.info == [{"first": x[0]} for x in front.x]


SEEDED_RUNS = """
from wolfcore import pareto, problems
for name in "zdt4", "dtlz2", "uf8":
    for method in "auto", "mogwo", "nsga2":
        print(pareto(problems.get(name, 7), method=method, max_evals=5000, seed=1).fun.tobytes())
"""


def test_every_simd_path_gives_the_same_fronts():
    levels = _core.usable_simd_levels()
    if len(levels) < 2:
        pytest.skip("this build has one path")
    command = [sys.executable, "-c", SEEDED_RUNS]
    outputs = [
        subprocess.check_output(command, env=os.environ | {"WOLFCORE_SIMD": level})
        for level in levels
    ]
    assert len(set(outputs)) == 1


if __name__ == "__main__":
    SAMPLES.mkdir(exist_ok=True)
    for name in PARETO_ALGORITHMS:
        if not (SAMPLES / f"{name}.wolf").exists():
            write_sample(name)
