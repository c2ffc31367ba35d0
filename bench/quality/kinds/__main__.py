"""Compares Auto with the best tool for each kind of problem: python -m bench.quality.kinds"""

import os

# Before NumPy loads: threads only slow these small matrices down.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from bench.quality.kinds.compare import Benchmark, main
from bench.quality.kinds.methods import PEERS
from bench.quality.kinds.rows import ROWS

# The two slow peers take milliseconds an evaluation.
BENCHMARK = Benchmark(ROWS, PEERS, runs=12, peer_runs={"COBYQA": 1, "COBYLA": 1})

if __name__ == "__main__":
    main(BENCHMARK, "python -m bench.quality.kinds", __doc__)
