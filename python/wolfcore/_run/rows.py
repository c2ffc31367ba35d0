"""Between the user's tables and the core: known rows go in, and the log comes out."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wolfcore import _core
from wolfcore._log.evaluations import Evaluations, evaluations_of
from wolfcore._log.known import Known, read_known
from wolfcore._log.records import OK, Records
from wolfcore._log.rows import Rows
from wolfcore._model.constraints import EQUALITY_TOLERANCE
from wolfcore._model.directions import directions_in
from wolfcore._model.plan import Plan
from wolfcore._model.space import Space
from wolfcore._support.checks import Array, show
from wolfcore._support.files import path_text


def maximized(plan: Plan) -> tuple[bool, ...]:
    """For each objective. Empty for a front whose first value will tell how many there are."""
    if not plan.method.blueprint().several_objectives:
        return (plan.maximize,)
    return tuple(way == "max" for way in directions_in(plan.parameters) or ())


def is_own_log(known: object, log: object) -> bool:
    """Such a file is read only once the run has opened it, and need not exist before."""
    if log is None or not isinstance(known, (str, os.PathLike)):
        return False
    return os.path.realpath(path_text("known", known)) == os.path.realpath(path_text("log", log))


def known_for(plan: Plan, given: Any) -> Known | None:
    if given is None:
        return None
    objectives = len(maximized(plan)) or None
    known = read_known(given, plan.space, objectives)
    if objectives is None and known.rows.values.shape[1] == 1 and (known.status == OK).any():
        raise ValueError(
            "known has one column of values, but a front needs value0, value1 and so on"
        )
    return known


def point_anywhere(space: Space, point: Any) -> Array:
    """One point as a row of numbers. Unlike `x0`, it may lie outside the bounds."""
    try:
        rows = np.array(space.starts(point))
    except ValueError:
        if not isinstance(point, Mapping) or point.keys() - set(space.names):
            raise
        rows = read_known([{**point, "value": 0.0}], space, 1).x
    if rows.shape != (1, len(space.table)) or not np.isfinite(rows).all():
        raise ValueError(
            f"point must be one point with a valid value for each of the {len(space.table)} "
            f"variables, got {show(point)}"
        )
    return np.ravel(rows)


def known_table(known: Known, plan: Plan) -> _core.KnownTable:
    """The table's constraints stand for the run's until an evaluation shows those."""
    numbers = known.columns
    inequalities = {name: numbers[name] for name in known.inequality_names}
    equalities = {name: numbers[name] for name in known.equality_names}
    if not inequalities and not equalities:
        if known.feasible is not None and not known.feasible[known.status == OK].all():
            inequalities = {"not feasible": np.where(known.feasible, 0.0, 1.0)}
        elif known.feasible is None and plan.constraint_count:
            inequalities = {"not known": np.full(len(known), np.nan)}
    columns = inequalities | equalities | numbers
    cells = np.column_stack([np.empty((len(known), 0)), *columns.values()])
    counts = len(inequalities), len(equalities)
    # A table does not hold its tolerance, but its feasible rows have met it.
    met = [] if known.feasible is None else [one[known.feasible] for one in equalities.values()]
    tolerance = float(np.nanmax(np.abs(np.concatenate([[EQUALITY_TOLERANCE], *met]))))
    return _core.known_table(
        known.x, known.values, list(columns), cells, *counts, tolerance, known.info
    )


def records_of(*logs: _core.EvaluationLog) -> Records:
    columns = _core.log_columns(logs)
    del columns["sources"]
    return Records(**columns)


def evaluations_so_far(driver: _core.Driver, plan: Plan, known: Known | None) -> Evaluations | None:
    """It costs the same however long the log is, and later rows do not change it."""
    if (log := driver.log()) is None:
        return None
    added = driver.added()
    # The result must not keep the driver, and all its memory, for nothing.
    judge = None if known is None else driver

    def make_rows() -> Rows:
        judged = known
        if known and judge and (feasible := _core.known_feasible(judge)) is not None:
            judged = replace(known, feasible=feasible)
        return evaluations_of(plan.space, records_of(log, added), maximized(plan), judged)._rows

    return Evaluations(make_rows)
