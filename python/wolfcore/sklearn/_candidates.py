"""Distinct candidates from one grid of parameters, in whatever portions the caller wants."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.papers import GWO
from wolfcore.sklearn._grids import Candidate, Grid, Scores, identity

Portion: TypeAlias = tuple[Grid, list[Candidate]]

# With this many random draws for each candidate wanted, one is missed with a chance of e^-30.
_DRAWS_PER_CANDIDATE = 30


class GridCandidates:
    """Proposes `planned` candidates by `method`, and further ones, up to `most`, at random."""

    def __init__(
        self,
        grid: Grid,
        method: Algorithm,
        planned: int,
        most: int,
        seed: np.random.Generator,
        scores: Scores,
    ) -> None:
        self.grid = grid
        self._scores = scores
        self._taken = [key for key, _ in grid.known]
        self._batches = self._propose(method, planned, most, seed)
        self._waiting: list[Candidate] = []

    @property
    def best_score(self) -> float:
        scores = (self._scores[key] for key in self._taken)
        return max((score for score in scores if not math.isnan(score)), default=-math.inf)

    def take(self, limit: int) -> list[Candidate]:
        """New candidates, none if the grid is used up. Record their scores before the next call."""
        taken: list[Candidate] = []
        while not taken:
            self._waiting = self._waiting or next(self._batches, [])
            if not self._waiting:
                break
            while self._waiting and len(taken) < limit:
                candidate = self._waiting.pop(0)
                if (key := identity(candidate)) not in self._scores:
                    self._scores[key] = math.nan
                    self._taken.append(key)
                    taken.append(candidate)
        return taken

    def _propose(
        self, method: Algorithm, planned: int, most: int, seed: np.random.Generator
    ) -> Iterator[list[Candidate]]:
        if not self.grid.bounds:
            yield [self.grid.decode({})]
            return
        run = method.start(self.grid.bounds, maximize=True, max_evals=planned, seed=seed)
        for key, point in self.grid.known:
            run.add(point, self._scores[key])
        while not run.done:
            batch = [self.grid.decode(point) for point in run.ask()]
            keys = [identity(candidate) for candidate in batch]
            yield batch
            run.tell([self._scores[key] for key in keys])
        for _ in range(_DRAWS_PER_CANDIDATE):
            # The first pack of wolves is a uniform sample.
            run = GWO(pop_size=most + 30).start(self.grid.bounds, seed=seed)
            yield [self.grid.decode(point) for point in run.ask()]


def portions(
    grids: Sequence[Grid], method: Algorithm, budget: int, seed: np.random.Generator, scores: Scores
) -> Iterator[Portion]:
    """Spends the budget by successive halving: after each stage the worse half of the grids rests.

    Record the scores of each portion before asking for the next.
    """
    sizes = [len(grids)]
    while sizes[-1] > 1:
        sizes.append(math.ceil(sizes[-1] / 2))
    winners_share = min(budget, sum(math.ceil(budget / len(sizes) / size) for size in sizes))
    live = [GridCandidates(grid, method, winners_share, budget, seed, scores) for grid in grids]
    known = len(scores)
    for stage, size in enumerate(sizes):
        end = known + min(budget, max(size, budget * (stage + 1) // len(sizes)))
        # A grid that is used up leaves its share to the next.
        for place, grid in enumerate(live):
            grid_end = len(scores) + math.ceil((end - len(scores)) / max(1, size - place))
            while len(scores) < grid_end and (portion := grid.take(grid_end - len(scores))):
                yield grid.grid, portion
        live.sort(key=lambda grid: -grid.best_score)
