"""Saved runs across processes: kills, signals, SIMD paths and the fuzz of the reader."""

import json
import os
import random
import signal
import time

import pytest

import wolfcore
from checkpoints.common import BOX, advance, finish, outcome, ripples, start_python
from checkpoints.victim import OPTIONS
from on_bits import EVERY_ALGORITHM

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@posix_only
@pytest.mark.parametrize("most_iterations", [70, pytest.param(12, marks=pytest.mark.slow)])
def test_runs_killed_again_and_again_end_as_unbroken_ones(tmp_path, most_iterations):
    rng, kills, code = random.Random(1), 0, None
    while code != 0:
        victim = start_python("victim", tmp_path)
        for _ in range(rng.randint(2, most_iterations)):
            victim.stdout.readline()
        time.sleep(rng.uniform(0, 0.003))
        victim.kill()
        code, output = finish(victim)
        assert code in (0, -signal.SIGKILL), output
        kills += code != 0
        assert kills < 1000, "the runs make no headway"
    assert kills >= 4
    for name, algorithm in EVERY_ALGORITHM.items():
        resumed = wolfcore.load(tmp_path / f"{name}.wolf").result()
        assert outcome(resumed) == outcome(algorithm.minimize(ripples, BOX, **OPTIONS)), name


@posix_only
def test_ctrl_c_saves_a_compiled_run(tmp_path):
    path, victim = tmp_path / "run.wolf", start_python("victim", tmp_path, "endless")
    while not path.exists() and victim.poll() is None:
        time.sleep(0.01)
    time.sleep(0.2)
    victim.send_signal(signal.SIGINT)
    code, output = finish(victim)
    assert code == 0, output
    saved = wolfcore.load(path).result()
    assert output.split() == [str(saved.nfev), str(saved.fun)]


def test_a_run_passes_from_one_simd_path_to_the_next(tmp_path):
    def start(algorithm):
        return algorithm.start([(-5, 5)] * 11, max_evals=1000, seed=1)

    for name, algorithm in EVERY_ALGORITHM.items():
        advance(start(algorithm), 130).save(tmp_path / f"{name}.wolf")
    taken = set()
    for level in ("portable", "avx2", "neon", "avx512"):
        code, output = finish(start_python("relay", tmp_path, 130, WOLFCORE_SIMD=level))
        if "offer only" not in output:
            assert (code, output.strip()) == (0, level)
            taken.add(level)
    for name, algorithm in EVERY_ALGORITHM.items():
        relayed = advance(wolfcore.load(tmp_path / f"{name}.wolf")).result()
        assert outcome(relayed) == outcome(advance(start(algorithm)).result()), name
    if len(taken) < 2:
        pytest.skip(f"this build has only the path {taken.pop()}")


@posix_only
@pytest.mark.parametrize("cases", [200, pytest.param(5000, marks=pytest.mark.slow)])
def test_wrong_files_under_a_right_checksum_do_no_harm(tmp_path, cases):
    code, output = finish(start_python("fuzz_reader", tmp_path, cases, 1), timeout=3600)
    assert code == 0, output
    report = json.loads(output)
    assert report["megabytes"] < 64
    # Both the refusals and the algorithms' own code were reached.
    assert all(0.1 * cases < count < 0.9 * cases for count in report["accepted"].values()), report
