"""Runs for the tests to kill: python -m checkpoints.victim FOLDER [endless]"""

import sys
from pathlib import Path

import wolfcore
from checkpoints.common import BOX, ripples
from on_bits import EVERY_ALGORITHM
from wolfcore._run import saving

OPTIONS = {"max_iter": 25, "seed": 5}


def run_all(folder):
    # Saves follow one another, so that many kills land inside one.
    saving._SAVE_EVERY_SECONDS = 0
    saving._MOST_BYTES_A_SECOND = float("inf")
    for name, algorithm in EVERY_ALGORITHM.items():
        algorithm.minimize(
            ripples,
            BOX,
            checkpoint=folder / f"{name}.wolf",
            callback=lambda result, name=name: print(name, flush=True),
            **OPTIONS,
        )


def run_compiled(folder):
    problem = wolfcore.problems.get("rastrigin", dim=30)
    try:
        wolfcore.GWO().minimize(problem, max_iter=10**12, seed=1, checkpoint=folder / "run.wolf")
    except wolfcore.Interrupted as interrupt:
        print(interrupt.result.nfev, interrupt.result.fun)


if __name__ == "__main__":
    (run_compiled if sys.argv[2:] else run_all)(Path(sys.argv[1]))
