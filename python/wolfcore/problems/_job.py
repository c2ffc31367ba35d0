"""`problems.job`. The rest is imported on first use, to keep the start of wolfcore short."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wolfcore._job.job import SimulatorJob
    from wolfcore._support.files import PathLike


def job(path: PathLike) -> SimulatorJob:
    """Reads a job file: a simulator program with its variables, objectives and limits.

    `minimize` and `pareto` then do what `wolfcore solve` does: they follow the file's `minimize` or
    `maximize`, and go on from its log. Their options replace those of the file, and `log=None`
    turns the log off. `compare` uses neither the file's log nor its budget.

    A job file runs a program, so trust it as you would trust a script.

    Args:
        path: The TOML file.

    Returns:
        The problem.

    Examples:
        >>> import pathlib, sys, wolfcore
        >>> _ = pathlib.Path("square.toml").write_text(f'''
        ... command = ['{sys.executable}', "-c", "print('area =', {{{{side}}}} ** 2)"]
        ... minimize = "side"
        ... subject_to = ["area >= 10"]
        ... variables.side = {{ options = [2, 3, 4, 5] }}
        ... ''')
        >>> result = wolfcore.minimize(wolfcore.problems.job("square.toml"))
        >>> result.params, result.info
        ({'side': 4}, {'area': 16.0})
    """
    from wolfcore._job.job import SimulatorJob
    from wolfcore._job.reader import read_job

    return SimulatorJob(read_job(path))
