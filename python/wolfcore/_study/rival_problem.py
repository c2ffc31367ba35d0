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


class Box:
    """The coordinates that the core gives its own algorithms, and the way to a point from them.

    Each value of a stepped variable gets a cell of the same width, and a logarithmic variable is
    searched by its logarithm.
    """

    def __init__(self, space: Space) -> None:
        self._low, self._high, step, logarithmic = space.table.T
        self._stepped, self._logarithmic = step > 0, logarithmic != 0
        self._plain = not (self._stepped | self._logarithmic).any()
        self._step = np.where(self._stepped, step, 1.0)
        self._last_cell = np.floor((self._high - self._low) / self._step + 1e-9)
        self.bounds = space.table[:, :2].copy()
        edges = [self._low - step / 2, self._low + (self._last_cell + 0.5) * step]
        self.bounds[self._stepped] = np.column_stack(edges)[self._stepped]
        self.bounds[self._logarithmic] = np.log(self.bounds[self._logarithmic])

    def point(self, coordinates: Floats) -> Floats:
        if self._plain:
            return coordinates
        cell = np.floor((coordinates - self._low) / self._step + 0.5).clip(0, self._last_cell)
        x = np.where(self._stepped, self._low + cell * self._step, coordinates)
        x[self._logarithmic] = np.exp(x[self._logarithmic])
        return x.clip(self._low, self._high)


def space_of(task: Task) -> Space:
    return make_space(task.options.get("bounds"), task.options.get("integrality"), task.built_in)


def objective_of(task: Task, max_evals: int, seed: int) -> Objective:
    space = space_of(task)
    box, scorer, serials = Box(space), _scorer(task, space, seed), itertools.count()
    repairs = task.built_in is not None and task.built_in._compiled.repairs()

    def score(coordinates: Floats) -> Scored:
        x = box.point(coordinates)
        if repairs:
            x = task.fun.repair(x)
        if scorer.layout == "point":
            value, over, off, _ = scorer.read_point(x, next(serials))
            return Scored(x, value, np.array(over + off))
        scores = scorer((next(serials), x[np.newaxis]))
        constraints = np.empty(0) if scores.constraints is None else scores.constraints[0]
        return Scored(x, float(scores.values[0]), constraints)

    return Objective(score, box.bounds, max_evals, task.options.get("penalty"))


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
