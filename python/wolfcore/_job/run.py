"""A whole run of a job: its log, its budget, its workers, and what is left afterwards."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import sys
from typing import Any

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.baselines import Auto
from wolfcore._algorithms.fronts import ParetoAuto, pareto
from wolfcore._job import resume
from wolfcore._job.folders import Workplace
from wolfcore._job.objective import FailingStart, JobObjective
from wolfcore._job.process import kill_marked
from wolfcore._job.reader import Statement
from wolfcore._job.source import JobFileError
from wolfcore._log.evaluations import Evaluations
from wolfcore._log.known import read_known
from wolfcore._log.points import variable_names
from wolfcore._log.rows import Rows, join_rows
from wolfcore._model.space import make_space
from wolfcore._run.options import RunOptions
from wolfcore._run.result import Interrupted, Status
from wolfcore._support import checks
from wolfcore._support.files import path_text
from wolfcore._support.locks import hold_lock

DEFAULT_MAX_EVALS = 100
# With any time limit, Dask's workers evaluate in child processes, which Ctrl-C can end.
_NO_LIMIT_SECONDS = 1e9
_NOT_FOR_JOBS = ("args", "batched", "vectorized", "integrality", "directions")
_NOT_WITH_A_LOG = {
    "checkpoint": "a job goes on from its log, and needs no checkpoint",
    "constraints": "a job's log holds only the limits of subject_to; put the constraints there",
}


def _is_cluster(workers: object) -> bool:
    return isinstance(workers, getattr(sys.modules.get("distributed"), "Client", ()))


def run_job(job: Statement, method: Algorithm, given: dict[str, Any]) -> Any:
    options = _options(job, given)
    job = job.with_timeout(options.pop("eval_timeout", None))
    if _is_cluster(options["workers"]):
        options["eval_timeout"] = _NO_LIMIT_SECONDS
    else:
        job.require_programs()
    log = options["log"]
    keeps_best = log is not None and not job.goal.several_objectives
    workplace = Workplace.beside(log or job.log, keeps_best)
    with contextlib.ExitStack() as stack:
        if log is not None:
            stack.enter_context(hold_lock(workplace.path, f"another run of a job is using {log}"))
        stack.callback(workplace.tidy)
        stack.callback(kill_marked, workplace.run_id)
        try:
            result = _search(job, planned(method, job.batch_size), workplace, options)
        except Interrupted as interrupt:
            _keep_best(job, workplace, interrupt.result)
            raise
        except FailingStart as failure:
            raise _mistake(job, *failure.args) from None
        _keep_best(job, workplace, result)
        return result


def plans_single_points(method: Algorithm) -> bool:
    return isinstance(method, (Auto, ParetoAuto)) and method.batch_size is None


def planned(method: Algorithm, batch_size: int | None) -> Algorithm:
    if batch_size is not None and plans_single_points(method):
        return method._with(batch_size=batch_size)
    return method


def _options(job: Statement, given: dict[str, Any]) -> dict[str, Any]:
    options: dict[str, Any] = {"workers": job.workers, "on_error": "skip", "log": job.log}
    options |= {name: one for name, one in given.items() if one is not None or name == "log"}
    for name in _NOT_FOR_JOBS:
        if name in options:
            raise TypeError(f"{name} does not apply to a job")
    if options["log"] is not None:
        options["log"] = os.path.abspath(path_text("log", options["log"]))
        if not os.path.isdir(folder := os.path.dirname(options["log"])):
            raise ValueError(f"cannot write the log, as there is no folder {folder}")
        for name, reason in _NOT_WITH_A_LOG.items():
            if name in options:
                raise TypeError(reason)
    if job.max_evals or not options.keys() & {"max_iter", "max_time"}:
        options.setdefault("max_evals", job.max_evals or DEFAULT_MAX_EVALS)
    if job.variables.has_start or "x0" in options:
        options["x0"] = job.variables.completed(options.get("x0", {}))
    if job.goal.several_objectives:
        options["directions"] = list(job.goal.objectives.values())
    return options


def _search(
    job: Statement, method: Algorithm, workplace: Workplace, options: dict[str, Any]
) -> Any:
    bounds, log, known, spent = job.variables.bounds, options["log"], [], 0
    space = make_space(bounds)
    if "known" in options:
        rows = read_known(options.pop("known"), space, None).rows
        known.append(resume.rescored(rows, job.goal) if resume.is_of_a_job(rows) else rows)
    if log is not None:
        logged = resume.update_log(log, variable_names(space), job.goal)
        resume.compare_inputs(log, job.simulator, logged is not None)
        if logged is not None:
            known.append(resume.usable(log, logged))
            spent = len(logged)
    if known:
        options["known"] = _as_evaluations(known)
    if "max_evals" in options:
        budget = checks.whole("max_evals", options["max_evals"])
        options["max_evals"] = budget - spent
        if spent >= budget:
            return _from_the_log(job, method, options, spent, budget)
    objective = JobObjective(job.simulator, job.variables, job.goal, workplace)
    if job.goal.several_objectives:
        result: Any = pareto(objective, bounds, method=method, **options)
    else:
        search = method.maximize if job.goal.maximizes else method.minimize
        result = search(objective, bounds, **options)
    if not spent or "max_evals" not in options:
        return result
    message = result.message.replace(f"max_evals = {budget - spent}", f"max_evals = {budget}")
    return dataclasses.replace(result, message=f"{message} The log already had {spent} rows.")


def _as_evaluations(parts: list[Rows]) -> Evaluations:
    rows = parts[0] if len(parts) == 1 else join_rows(parts)
    return Evaluations(lambda: rows)


def _from_the_log(
    job: Statement, method: Algorithm, options: dict[str, Any], spent: int, budget: int
) -> Any:
    """The answer without another evaluation."""
    names = {*RunOptions.__annotations__, "directions", "max_points"} - {"log"}
    chosen = {name: one for name, one in options.items() if name in names}
    chosen["max_evals"] = 1
    result = method.start(job.variables.bounds, maximize=job.goal.maximizes, **chosen).result()
    message = f"The log has {spent} rows, and max_evals is {budget}; raise it to search further."
    if not result.success:
        message += " No row inside the bounds meets every limit."
    return dataclasses.replace(result, status=Status.MAX_EVALS, message=message)


def _mistake(job: Statement, output: str | None, count: int, first: str) -> JobFileError:
    entry = job.programs[0] if output is None else job.output_entries[output]
    cause = "has worked" if output is None else f"has given {output}"
    return entry.error(f"none of the first {count} evaluations {cause}. In the first, {first}")


def _keep_best(job: Statement, workplace: Workplace, result: Any) -> None:
    if workplace.keeps_best and result.params is not None:
        values = job.variables.placeholders(result.params)
        workplace.settle_best(values, job.simulator.write_inputs)
