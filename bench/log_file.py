"""What a log costs to write and to load: python -m bench.log_file [rows]"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from wolfcore._log.file import LogFile
from wolfcore._log.records import Records
from wolfcore._model.space import make_space

DIM = 10
SINGLE_ROWS = 5000
BATCH = 1000
# In a process of its own, so that the peak is that of loading. Linux counts it in kB.
LOAD = """
import sys, time, wolfcore
start = time.process_time()
count = len(wolfcore.load_log(sys.argv[1]))
seconds = time.process_time() - start
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1]
print(f"load_log, {count:,} rows: {seconds:.2f} s, {int(peak) / 1000:.0f} MB at most")
"""


def batch(rng: np.random.Generator, first: int, count: int) -> Records:
    x, none, texts = rng.uniform(-5, 5, (count, DIM)), np.empty((count, 0)), [""] * count
    return Records(
        *(np.arange(first, first + count), np.zeros(count, np.uint8), x, (x * x).sum(1)[:, None]),
        *(none, none, (), (), np.ones(count, bool), rng.random(count), texts, texts),
    )


def write(path: Path, rows: int, at_once: int) -> None:
    rng, seconds = np.random.default_rng(1), 0.0
    with LogFile(path, make_space([(-5, 5)] * DIM), (False,)) as log:
        for first in range(0, rows, at_once):
            records = batch(rng, first, at_once)
            start = time.process_time()
            log.append(records)
            seconds += time.process_time() - start
    print(f"writing {at_once:,} at a time: {seconds / rows * 1e6:.1f} µs a row")


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    print(f"{DIM} variables; processor time")
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "single.csv"), SINGLE_ROWS, 1)
        write(path := Path(folder, "runs.csv"), rows, BATCH)
        print(f"the file has {path.stat().st_size / 1e6:.0f} MB", flush=True)
        subprocess.run([sys.executable, "-c", LOAD, str(path)], check=True)


if __name__ == "__main__":
    main()
