"""`compare`: every algorithm on every problem, many times."""

from __future__ import annotations

import contextlib
import hashlib
import logging
import os
import platform
import secrets
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wolfcore import _core
from wolfcore._evaluation.pools.errors import WorkerError
from wolfcore._evaluation.pools.factory import open_pool
from wolfcore._model.plan import read_seed
from wolfcore._run.progress import ProgressBar
from wolfcore._run.result import Interrupted
from wolfcore._study import folder, rules
from wolfcore._study.entries import (
    Contender,
    Task,
    algorithm_identity,
    automatic_labels,
    label_algorithms,
    label_problems,
    release_of,
    with_indicator,
)
from wolfcore._study.fronts import Indicator
from wolfcore._study.growth import Growth
from wolfcore._study.record import AlgorithmInfo, ProblemInfo, Record, Settings
from wolfcore._study.runner import PlannedRun, StudyWorker
from wolfcore._study.study import Study
from wolfcore._support.checks import flag, whole
from wolfcore._support.extras import require
from wolfcore._support.files import path_text
from wolfcore._support.inputs import input_digests
from wolfcore._support.version import VERSION
from wolfcore._support.warn import warn_user

# Each run's record takes a few kilobytes of memory.
MOST_RUNS = 10_000_000

_log = logging.getLogger("wolfcore")


class StudyInterrupted(Interrupted):
    """Ctrl-C during a study. `result` is the study so far."""

    result: Any

    def __init__(self, study: Any) -> None:
        super().__init__(study)

    def __str__(self) -> str:
        return repr(self.result)


def compare(
    algorithms: str | Contender | Iterable[str | Contender] | Mapping[str, str | Contender],
    problems: Any,
    runs: int | None = None,
    *,
    max_iter: int | None = None,
    max_evals: int | None = None,
    evals_per_dim: int | None = None,
    competition: bool = False,
    seed: int | np.random.SeedSequence | np.random.Generator | None = None,
    workers: Any = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
    indicator: str | None = None,
) -> Study:
    """Minimise each problem `runs` times with each algorithm.

    Args:
        algorithms: Names, algorithms and `wolfcore.rivals.Rival`s: one, a list, or a dict of
            label to algorithm.
        problems: One, a list, or a dict of label to problem. Each is a problem's name, a
            `Problem`, a pair `(fun, bounds)`, or a dict of `minimize`'s arguments such as
            `{"fun": f, "bounds": b, "constraints": g}`. A suite's name stands for its members.
            The key `"best_known"` gives the least value of your own function, for errors.
        runs: The number of runs of each algorithm on each problem; by default 30.
        max_iter: The iterations of a run. It warns if that gives the algorithms unequal numbers
            of evaluations.
        max_evals: The evaluations of a run. Another library's rival needs a limit on them. With no
            limit, each algorithm has its own default budget.
        evals_per_dim: In place of `max_evals`, the evaluations of a run for each variable.
        competition: Follow the rules of the CEC competitions. Their budget and number of runs are
            the defaults, an error under 1e-8 counts as 0 on every problem and ends a run on a CEC
            function, and the suite "cec2017" lacks its withdrawn F2.
        seed: A run's seed follows from this, the problem and the run's number, and is the same
            for all algorithms. None draws a seed, or takes that of the study in `out`.
        workers: Where whole runs are sent: a count (-1 for all cores), an `Executor`, a Dask
            `Client` or a map-like callable. The results do not depend on it.
        out: A folder in which each run is saved as it ends. A call does only the runs that the
            folder lacks, so it may resume a study or add runs, algorithms and problems. Another
            seed or budget, or a changed setting under an old label, is refused.
        progress: None shows a bar on a terminal or in a notebook; True and False force it.
        indicator: For problems with several objectives, the value of a run: "hypervolume" (the
            default) for the share of the true front's that it misses, or "igd+". A function of
            your own needs the key `"true_front"`, or `"reference"` for a reference point.

    A run that raises is recorded as failed and the study goes on. Ctrl-C raises
    `wolfcore.Interrupted`, whose `result` is the study so far.

    Returns:
        A `Study`, with tables, tests and plots.

    Examples:
        >>> import wolfcore
        >>> study = wolfcore.compare(["gwo", "de"], "sphere", runs=3, max_evals=300, seed=1)
        >>> study.algorithms, len(study.to_frame())
        (['GWO', 'DE'], 6)
    """
    for module in ("pandas", "scipy"):  # Now, not when hours of runs are to be tabulated.
        require(module, "study")
    competition = flag("competition", competition)
    max_iter = None if max_iter is None else whole("max_iter", max_iter)
    max_evals = None if max_evals is None else whole("max_evals", max_evals)
    path = None if out is None else Path(path_text("out", out))
    evals_per_dim = None if evals_per_dim is None else whole("evals_per_dim", evals_per_dim)
    if evals_per_dim and max_evals:
        raise ValueError("give max_evals or evals_per_dim, not both")
    tasks = with_indicator(label_problems(problems, rules.WITHDRAWN * competition), indicator)
    runs = rules.default_runs(tasks.values(), competition) if runs is None else whole("runs", runs)
    by_competition = competition and max_evals is None and max_iter is None
    for label, task in tasks.items():
        budgeted = rules.with_budget(task, evals_per_dim, by_competition)
        tasks[label] = rules.ending_when_solved(budgeted) if competition else budgeted
    several = any(task.several_objectives for task in tasks.values())
    worker = StudyWorker(label_algorithms(algorithms, several), tasks, max_iter, max_evals)
    dims = worker.check()
    settings = Settings(
        algorithms=tuple(
            AlgorithmInfo(label, algorithm_identity(contender), release_of(contender))
            for label, contender in worker.algorithms.items()
        ),
        problems=tuple(
            _info(label, task, dims[label], worker.indicators.get(label), competition)
            for label, task in tasks.items()
        ),
        runs=runs,
        seed=_study_seed(seed, path),
        max_iter=max_iter,
        max_evals=max_evals,
        versions=_versions(),
    )
    if settings.total_runs > MOST_RUNS:
        raise ValueError(
            f"runs is {runs}, which makes {settings.total_runs:,} in all; "
            f"a study holds at most {MOST_RUNS:,}"
        )
    with contextlib.ExitStack() as stack:
        bar = stack.enter_context(ProgressBar(progress, "runs", settings.total_runs))
        pool = stack.enter_context(open_pool(workers, worker))
        records: list[Record] = []
        journal = None if path is None else stack.enter_context(folder.open_journal(path))
        whole_study = settings
        if path is not None and journal is not None and journal.settings is not None:
            automatic = automatic_labels(algorithms, problems)
            growth = Growth(path, journal.settings, journal.records, settings, worker, automatic)
            whole_study, settings = growth.merged()
            records = folder.labelled(journal.records, settings)
        jobs = _missing_runs(settings, worker, records)
        if journal is not None and (jobs or _remeasured(journal.settings, whole_study)):
            journal.begin(whole_study, settings)
        try:
            for _, record in pool.completed(jobs):
                records.append(record)
                if journal is not None:
                    journal.append(record)
                bar.update(len(records))
        except KeyboardInterrupt:
            raise StudyInterrupted(Study(settings, records)) from None
        except WorkerError as error:
            error.result = Study(settings, records)
            raise
    study = Study(settings, records)
    _log_failures(study)
    if unequal := study._unequal_budgets():
        warn_user(f"{unequal} Give max_evals in place of max_iter for a fair comparison.")
    return study


def run_seed(study_seed: int, problem: str, dim: int, run: int) -> int:
    """32 bits, which every library takes as a seed and every spreadsheet holds exactly."""
    text = f"{study_seed}/{problem}/{dim}/{run}"
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:4], "big")


def _study_seed(seed: Any, path: Path | None) -> int:
    given = read_seed({"seed": seed})
    if given is not None:
        return given
    saved = None if path is None else folder.saved_seed(path)
    return secrets.randbits(32) if saved is None else saved


def _info(
    label: str, task: Task, dim: int, indicator: Indicator | None, competition: bool
) -> ProblemInfo:
    note = task.built_in.note if task.built_in else ""
    if indicator is not None:
        note, best_known, zero_below = (
            f"{note} {indicator.note}".lstrip(),
            indicator.best_known,
            None,
        )
    else:
        best_known, zero_below = task.best_known, rules.zero_below(task, competition)
    model = [task.options.get(name) for name in ("bounds", "args", "constraints")]
    inputs = tuple(input_digests([None if task.built_in else task.fun, *model]).items())
    return ProblemInfo(
        label, task.identity(), dim, best_known, note, task.max_evals, zero_below, inputs
    )


def _remeasured(saved: Settings | None, wanted: Settings) -> bool:
    def measures(settings: Settings) -> dict[str, tuple[float | None, float]]:
        return {info.key: (info.best_known, info.zero_below or 0) for info in settings.problems}

    return saved is not None and measures(saved) != measures(wanted)


def _versions() -> dict[str, str]:
    versions = {"wolfcore": VERSION, "python": platform.python_version()}
    for name in ("numpy", "scipy", "pandas", "mealpy"):
        if version := getattr(sys.modules.get(name), "__version__", None):
            versions[name] = str(version)
    system = f"{platform.system()} {platform.machine()}"
    return versions | {"system": system, "simd": _core.simd_level()}


def _missing_runs(
    settings: Settings, worker: StudyWorker, records: Iterable[Record]
) -> list[PlannedRun]:
    # Run by run, so that an interrupted study has some runs of every pair, and so that the
    # progress bar's estimate holds although problems differ in cost.
    done = {record.key for record in records}
    return [
        PlannedRun(label, info.label, run, run_seed(settings.seed, task.name, info.dim, run))
        for run in range(settings.runs)
        for info, task in zip(settings.problems, worker.tasks.values(), strict=True)
        for label in worker.algorithms
        if (label, info.label, run) not in done
    ]


def _log_failures(study: Study) -> None:
    records = study._all_records()
    if failed := [record for record in records if record.error]:
        first = failed[0]
        _log.warning(
            "%d of %d runs failed; the first was run %d of %r on %r: %r",
            len(failed),
            len(records),
            first.run,
            first.algorithm,
            first.problem,
            first.error,
        )
