"""The compiled rivals beside mealpy's, for the same number of evaluations.

mealpy has no GSA, and its IGWO is another algorithm.
"""

from __future__ import annotations

import subprocess
from collections.abc import Iterator
from functools import partial

from bench.speed.harness import Row, typical_times
from bench.speed.topics.python_peers import SCRIPT, python_with
from wolfcore import problems, rivals

FUNCTION, DIM, SIZE, EPOCHS = "rastrigin", 30, 30, 100
# mealpy's name for each, and the evaluations that it makes in an epoch.
PEERS = {
    rivals.WOA: ("WOA", SIZE),
    rivals.SCA: ("SCA", SIZE),
    rivals.MFO: ("MFO", SIZE),
    rivals.GA: ("GA", SIZE),
    rivals.CS: ("CSA", SIZE + int(0.3 * SIZE)),
    rivals.TLBO: ("TLO", 2 * SIZE),
    rivals.FPA: ("FPA", SIZE),
    rivals.EO: ("EO", SIZE + 1),
}


def measure() -> Iterator[Row]:
    python, problem = python_with("mealpy"), problems.get(FUNCTION, DIM)
    for kind, (name, per_epoch) in PEERS.items():
        words = ["mealpy", name, FUNCTION, str(DIM), str(SIZE), str(1 + EPOCHS)]
        peer = float(subprocess.check_output([python, SCRIPT, *words], text=True))
        budget = SIZE + EPOCHS * per_epoch
        (ours,) = typical_times(partial(kind(SIZE).minimize, problem, max_evals=budget), repeats=50)
        work = f"{kind.__name__}, {SIZE} points, {DIM}-D {FUNCTION}, {budget} evaluations"
        yield Row(work, ours, f"mealpy's {name}", peer, least_speedup=100)
