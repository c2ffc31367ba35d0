"""Compares Auto with its peers at about 100 evaluations in all: python -m bench.quality.few"""

import os

# Before NumPy and the peers load: threads only slow these small matrices down.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["RAYON_NUM_THREADS"] = "1"

from bench.quality.few.peers import PEERS, RUNS
from bench.quality.few.rows import ROWS
from bench.quality.kinds.compare import Benchmark, main

BENCHMARK = Benchmark(ROWS, PEERS, runs=5, peer_runs=RUNS)

if __name__ == "__main__":
    main(BENCHMARK, "python -m bench.quality.few", __doc__)
