"""Going on from a job's log, whatever has changed in the job file since."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import json
import os
from typing import Any

import numpy as np

from wolfcore._job.goal import Goal
from wolfcore._job.simulator import Simulator
from wolfcore._log import cells
from wolfcore._log.file import rewrite_log
from wolfcore._log.records import NAN, OK
from wolfcore._log.rows import Rows
from wolfcore._log.writer import write_log
from wolfcore._support.checks import Array
from wolfcore._support.files import write_atomically
from wolfcore._support.warn import warn_user

_INPUTS_FORMAT = "wolfcore-job-inputs"
_OUTPUT = "the reading of "


def update_log(path: str, variables: tuple[str, ...], goal: Goal) -> Rows | None:
    """Gives the log's rows the values and constraints of today's goal, and returns them."""
    found = None

    def change(rows: Rows) -> Rows:
        nonlocal found
        if not len(rows):
            return rows
        _require_variables(path, rows, variables)
        if not np.isin(rows.status, (OK, NAN)).any():
            # A mistake in the set-up says nothing of the designs, and must not use up the budget.
            aside = _beside(path, "failed.csv")
            write_log(aside, rows)
            warn_user(f"every row of {path} has failed, so the job starts anew. See {aside}")
            return rows.take(np.arange(0))
        if not is_of_a_job(rows):
            raise ValueError(
                f"{path} is no job's log, as its values are not among its outputs. It is left as "
                "it is; give the job another log"
            )
        found = rescored(rows, goal)
        return rows if _same_scores(rows, found) else found

    rewrite_log(path, change)
    return found


def usable(path: str, rows: Rows) -> Rows:
    """Without the rows that lack an output, which would look like failures to a search."""
    lacking = rows.status == NAN
    for column in rows.inequalities.values():
        lacking |= np.isnan(column) & (rows.status == OK)
    if lacking.any():
        warn_user(
            f"{lacking.sum()} of the {len(rows)} rows of {path} lack an output that the job now "
            "needs. The search cannot use them, but they count towards max_evals"
        )
    return rows.take(~lacking)


def _require_variables(path: str, rows: Rows, variables: tuple[str, ...]) -> None:
    if set(rows.variables) != set(variables):
        raise ValueError(
            f"{path} has the variables {', '.join(rows.variables)}, but the job has "
            f"{', '.join(variables)}. Give the job another log; or add a column with the earlier "
            "value for a new variable, and keep a dropped one as a fixed value, such as R1 = 4700"
        )


def is_of_a_job(rows: Rows) -> bool:
    """Whether each value is a copy of another column, so that new values destroy nothing."""
    columns = map(cells.as_numbers, (*rows.info.values(), *rows.variables.values()))
    copied = np.isnan(rows.values)
    for column in columns:
        if column is not None:
            copied |= rows.values == column[:, None]
    return bool(copied.all())


def rescored(rows: Rows, goal: Goal) -> Rows:
    finished = np.isin(rows.status, (OK, NAN))
    numbers = {name: np.where(finished, _column(rows, name), np.nan) for name in goal.names}
    values = np.column_stack([numbers[name] for name in goal.objectives])
    inequalities: dict[str, Any] = goal.inequalities(numbers)  # type: ignore[arg-type]
    status = np.where(finished, np.where(np.isnan(values).any(axis=1), NAN, OK), rows.status)
    return dataclasses.replace(
        rows,
        status=status.astype(np.uint8),
        values=values,
        maximize=tuple(way == "max" for way in goal.objectives.values()),
        inequalities=inequalities,
        equalities={},
        feasible=np.all([status == OK, *(one <= 0 for one in inequalities.values())], axis=0),
    )


def _column(rows: Rows, name: str) -> Array:
    """An output may have been logged in the program's own spelling, before the job named it."""
    columns = rows.info | rows.variables
    spellings = [name] * (name in columns) + [n for n in rows.info if n.lower() == name.lower()]
    merged = cells.empty_column(len(rows))
    for spelling in spellings:
        if (numbers := cells.as_numbers(columns[spelling])) is not None:
            merged = np.where(np.isnan(merged), numbers, merged)
    return merged


def _same_scores(old: Rows, new: Rows) -> bool:
    def scores(rows: Rows) -> Array:
        return np.column_stack([rows.values, rows.feasible, *rows.inequalities.values()])

    return old.layout() == new.layout() and np.array_equal(scores(old), scores(new), equal_nan=True)


def _beside(log: str, ending: str) -> str:
    return f"{os.path.splitext(log)[0]}.{ending}"


def digests(simulator: Simulator) -> dict[str, str]:
    """Of each thing that decides the outputs at a point, under its name in a message."""
    parts = {"the command": repr((simulator.commands, simulator.stdin)).encode()}
    # A version control system may change the ends of lines.
    parts |= {one.name: one.data.replace(b"\r\n", b"\n") for one in simulator.inputs}
    for one in simulator.outputs:
        where = one.file, one.pattern and one.pattern.pattern, one.key, one.take
        parts[_OUTPUT + one.name] = repr(where).encode()
    return {name: hashlib.sha256(data).hexdigest()[:16] for name, data in parts.items()}


def compare_inputs(log: str, simulator: Simulator, has_rows: bool) -> None:
    """Warns if the log's rows were made from other inputs. A file beside the log remembers them."""
    path, now = _beside(log, "inputs.json"), digests(simulator)
    then = _read_digests(path)
    if then is None and os.path.exists(path):
        return  # It is someone else's file.
    if then is not None and has_rows:
        changed = [
            name
            for name in now | then
            if now.get(name) != then.get(name)
            and (not name.startswith(_OUTPUT) or (name in now and name in then))
        ]
        if changed:
            warn_user(
                f"{' and '.join(changed[:5])} changed after {log} was begun, and the run goes on "
                "with its rows. If they no longer hold, choose another log. "
                f"If they do, delete {path}"
            )
        now |= then
    if now != then:
        text = json.dumps({"format": _INPUTS_FORMAT, "version": 1, "digests": now}, indent=1)
        write_atomically(path, f"{text}\n".encode())


def _read_digests(path: str) -> dict[str, str] | None:
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError), open(path, "rb") as file:
        saved = json.load(file)
        if saved["format"] == _INPUTS_FORMAT:
            return dict(saved["digests"])
    return None
