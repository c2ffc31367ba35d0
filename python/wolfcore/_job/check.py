"""One evaluation that shows all that it does."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from wolfcore._job import folders, outputs
from wolfcore._job.folders import Workplace
from wolfcore._job.outputs import Reading
from wolfcore._job.reader import Statement
from wolfcore._job.simulator import SimulationError
from wolfcore._model.space import make_space


class Check(NamedTuple):
    commands: list[list[str]]
    params: dict[str, Any]
    folder: str
    seconds: float
    readings: dict[str, Reading]
    errors: list[str]


def check_job(job: Statement, options: Mapping[str, Any]) -> Check:
    """Of a run's options it takes `x0`, `eval_timeout` and `log`. The log itself is not touched."""
    job.require_programs()
    simulator = job.with_timeout(options.get("eval_timeout")).simulator
    space = make_space(job.variables.bounds)
    starts = space.starts(job.variables.completed(options.get("x0", {})))
    if len(starts[0]) != len(space.table):
        raise ValueError(f"x0 has {len(starts[0])} numbers, but the job has {len(space.table)}")
    params = space.params(np.array(starts[0]))
    values = job.variables.placeholders(params)

    workplace = Workplace.beside(options.get("log", job.log))
    folders.remove(folder := workplace.check)
    os.makedirs(folder)
    errors, started = [], time.perf_counter()
    try:
        simulator.run(folder, values, workplace.new_mark())
    except (SimulationError, TimeoutError) as error:
        errors.append(str(job.programs[0].error(str(error))))
    seconds = time.perf_counter() - started
    readings, faults = simulator.read(folder)
    readings |= outputs.unlisted_outputs(folder, readings, faults, job.variables.bounds)
    errors = errors or [str(job.output_entries[name].error(why)) for name, why in faults.items()]
    if errors and (words := outputs.last_words(folder)):
        errors.append(f"The program said {words}")
    folders.shorten_print(folder)
    return Check(simulator.filled_commands(values), params, folder, seconds, readings, errors)
