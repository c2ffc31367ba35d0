"""A study's problem as a rival sees it: a plain box and one number a point."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from wolfcore._evaluation.scoring import Scorer
from wolfcore._model.constraints import make_constraints
from wolfcore._model.space import Space, make_space
from wolfcore._study.entries import Task
from wolfcore._study.record import Floats
from wolfcore._study.rival import Objective, Scored


def space_of(task: Task) -> Space:
    return make_space(task.options.get("bounds"), task.options.get("integrality"), task.built_in)


def objective_of(task: Task, max_evals: int, seed: int) -> Objective:
    space = space_of(task)
    coordinates, scorer, serials = space.for_core(), _scorer(task, space, seed), itertools.count()
    repairs = task.built_in is not None and task.built_in._spec().repairs

    def score(point: Floats) -> Scored:
        x = coordinates.decode(point)
        if repairs:
            x = task.fun.repair(x)
        evaluations = scorer((next(serials), x[np.newaxis])).evaluations
        return Scored(x, float(evaluations.values()[0]), *evaluations.violation(0))

    return Objective(score, coordinates.box(), max_evals, task.options.get("penalty"))


def _scorer(task: Task, space: Space, seed: int) -> Scorer:
    options = task.options
    args = options.get("args", ())
    layout: Any = next((name for name in ("batched", "vectorized") if options.get(name)), "point")
    return Scorer(
        task.fun,
        args if isinstance(args, tuple) else (args,),
        space,
        make_constraints(options.get("constraints"), space),
        layout,
        options.get("on_error") == "skip",
        seed,
    )
