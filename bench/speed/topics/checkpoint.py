"""What `checkpoint=` adds to a run of about ten seconds."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from bench.speed.harness import Row, seconds_of, typical_times
from wolfcore import GWO, problems
from wolfcore._run.saving import Checkpoint

RUN_SECONDS = 10
TRIAL_ITERATIONS = 20_000


def saving(history: bool) -> Row:
    problem = problems.get("rastrigin", dim=100, shift=1)

    def run(iterations: int, path: Path | None = None) -> None:
        GWO().minimize(
            problem, max_iter=iterations, seed=1, progress=False, history=history, checkpoint=path
        )

    (trial,) = typical_times(lambda: run(TRIAL_ITERATIONS), repeats=3)
    iterations = round(TRIAL_ITERATIONS * RUN_SECONDS / trial)

    # Two runs of this length differ by more than the saves cost, so the saves are timed in place.
    write, saves = Checkpoint._write, []
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(
            Checkpoint, "_write", lambda *given: saves.append(seconds_of(lambda: write(*given)))
        ),
    ):
        path = Path(folder) / "run.wolf"
        whole = seconds_of(lambda: run(iterations, path))
        megabytes = path.stat().st_size / 1e6
    work = f"GWO, `checkpoint=`, `{history=}`: {len(saves)} saves, up to {megabytes:.2g} MB"
    return Row(work, whole, "that run less its saves", whole - sum(saves), most_cost=1.02)


def measure() -> Iterator[Row]:
    # A fast objective is the hard case, as its history makes the file large.
    yield saving(history=True)
    yield saving(history=False)
