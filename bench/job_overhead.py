"""What a job adds to each start of a program: python -m bench.job_overhead [--gigabyte]"""

from __future__ import annotations

import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import wolfcore

ROUNDS, CALLS = 8, 100
JOB = """
command = {command}
templates = ["deck.txt"]
minimize = "cost"
subject_to = ["gain >= 3"]
timeout = 60
variables = {{ a.low = 0, a.high = 1, b.low = 1, b.high = 9 }}
"""


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def overhead(folder: Path) -> None:
    (folder / "job.toml").write_text(JOB.format(command=["cat", "deck.txt"]))
    job, bare = wolfcore.problems.job(folder / "job.toml"), [shutil.which("cat"), "deck.txt"]

    def by_hand() -> None:
        for _ in range(CALLS):
            subprocess.run(bare, cwd=folder, stdout=subprocess.DEVNULL, check=True)

    def by_job(log: Path) -> float:
        return seconds(lambda: wolfcore.GWO().minimize(job, max_evals=CALLS, log=log))

    by_job(folder / "warm-up.csv")
    added = [(by_job(folder / f"{k}.csv") - seconds(by_hand)) / CALLS * 1e3 for k in range(ROUNDS)]
    error = statistics.stdev(added) / ROUNDS**0.5
    print(f"added to each start, with the log: {statistics.mean(added):.2f} +- {error:.2f} ms")


def gigabyte(folder: Path) -> None:
    """The outputs come first, so all of the print is searched."""
    script = "cat deck.txt; yes 'step 17, residual = 0.001' | head -c 1000000000"
    (folder / "job.toml").write_text(JOB.format(command=["sh", "-c", script]))
    taken = seconds(lambda: wolfcore.problems.job(folder / "job.toml")({}))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"a print of 1 GB: {taken:.1f} s, and {peak:.0f} MB for the whole process")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as place:
        Path(place, "deck.txt").write_text("cost = {{a}}\ngain = {{b}} dB\n")
        (gigabyte if "--gigabyte" in sys.argv else overhead)(Path(place))
