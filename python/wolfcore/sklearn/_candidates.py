"""Distinct candidates from one grid of parameters, in whatever portions the caller wants."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.papers import GWO
from wolfcore._model.variables import Binary, Choice, Integer, Real
from wolfcore._support import checks

Candidate: TypeAlias = dict[str, Any]
# Every candidate that was handed out, by `identity`, with its score; NaN if it failed.
Scores: TypeAlias = dict[Hashable, float]

# Keeps a distribution without ends finite.
_QUANTILES = Real(1e-6, 1 - 1e-6)
# With this many random draws for each candidate wanted, one is missed with a chance of e^-30.
_DRAWS_PER_CANDIDATE = 30


def identity(candidate: Candidate) -> Hashable:
    """Equal for equal candidates. The type counts, as max_features=1 is not max_features=1.0."""
    return frozenset((name, _value_identity(value)) for name, value in candidate.items())


def _value_identity(value: Any) -> Hashable:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        return np.ndarray, _value_identity(value.tolist())
    if isinstance(value, (list, tuple)):
        return type(value), tuple(map(_value_identity, value))
    if isinstance(value, dict):
        return dict, identity(value)
    kind: object = type(value)
    return kind, value if isinstance(value, Hashable) else id(value)


class GridCandidates:
    """Proposes `planned` candidates by `method`, and further ones, up to `most`, at random."""

    def __init__(
        self,
        grid: Any,
        method: Algorithm,
        planned: int,
        most: int,
        seed: np.random.Generator,
        scores: Scores,
    ) -> None:
        if not isinstance(grid, Mapping):
            raise TypeError(
                f"param_distributions must be a dict or a list of dicts, got {checks.show(grid)}"
            )
        self._decoders: dict[str, Callable[[Any], Any]] = {}
        self._bounds: dict[str, Any] = {}
        self._fixed: Candidate = {}
        for name, given in grid.items():
            variable, decoder = _read_variable(name, given)
            if isinstance(variable, Choice) and len(variable.options) == 1:
                self._fixed[name] = variable.options[0]
                continue
            self._bounds[name] = variable
            if decoder:
                self._decoders[name] = decoder
        self._scores = scores
        self._taken: list[Hashable] = []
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
        if not self._bounds:
            yield [self._fixed]
            return
        run = method.start(self._bounds, maximize=True, max_evals=planned, seed=seed)
        while not run.done:
            batch = [self._decode(point) for point in run.ask()]
            keys = [identity(candidate) for candidate in batch]
            yield batch
            run.tell([self._scores[key] for key in keys])
        for _ in range(_DRAWS_PER_CANDIDATE):
            # The first pack of wolves is a uniform sample.
            run = GWO(pop_size=most + 30).start(self._bounds, seed=seed)
            yield [self._decode(point) for point in run.ask()]

    def _decode(self, point: Candidate) -> Candidate:
        decoded = {name: decode(point[name]) for name, decode in self._decoders.items()}
        return self._fixed | point | decoded


def _read_variable(name: object, given: Any) -> tuple[Any, Callable[[Any], Any] | None]:
    """The variable to search, and what turns its value into the parameter's, if they differ."""
    place = f"param_distributions[{name!r}]"
    if not isinstance(name, str):
        raise TypeError(f"{place}: the name of a parameter must be a string")
    if isinstance(given, (Real, Integer, Choice)):
        return given, None
    if isinstance(given, Binary):
        # scikit-learn refuses 0 and 1 for a flag.
        return given, bool
    if hasattr(given, "ppf"):
        return _read_distribution(place, given)
    if hasattr(given, "rvs"):
        # Nothing is known of its order, so the search can only repeat a good draw.
        return Integer(0, 2**31 - 1), lambda seed: given.rvs(random_state=seed)
    if isinstance(given, (str, bytes)) or not isinstance(given, (Sequence, np.ndarray)):
        raise TypeError(
            f"{place} must be a list, a SciPy distribution, or a variable such as Real, "
            f"got {checks.show(given)}; a single value goes in a list"
        )
    if len(given) == 0:
        raise ValueError(f"{place} is empty; it needs at least one value")
    if isinstance(given, range) and given.step == 1:
        return Integer(given[0], given[-1]), None
    options = list({_value_identity(option): option for option in given}.values())
    # Only in sorted numbers does the search take neighbours to be alike.
    if all(isinstance(option, numbers.Real) for option in options):
        options.sort()
    return Choice(options), None


def _read_distribution(place: str, given: Any) -> tuple[Any, Callable[[Any], Any] | None]:
    if math.isnan(given.ppf(0.5)):
        raise ValueError(f"{place} is a distribution with invalid parameters")
    if getattr(getattr(given, "dist", None), "name", None) == "randint":
        return Integer(*given.support()), None
    whole = hasattr(given, "pmf")
    return _QUANTILES, partial(_quantile, given, whole)


def _quantile(distribution: Any, whole: bool, share: float) -> float:
    value = float(distribution.ppf(share))
    return int(value) if whole and value.is_integer() else value


def portions(
    grids: Sequence[Any], method: Algorithm, budget: int, seed: np.random.Generator, scores: Scores
) -> Iterator[list[Candidate]]:
    """Spends the budget by successive halving: after each stage the worse half of the grids rests.

    Record the scores of each portion before asking for the next.
    """
    sizes = [len(grids)]
    while sizes[-1] > 1:
        sizes.append(math.ceil(sizes[-1] / 2))
    winners_share = min(budget, sum(math.ceil(budget / len(sizes) / size) for size in sizes))
    live = [GridCandidates(grid, method, winners_share, budget, seed, scores) for grid in grids]
    for stage, size in enumerate(sizes):
        end = min(budget, max(size, budget * (stage + 1) // len(sizes)))
        # A grid that is used up leaves its share to the next.
        for place, grid in enumerate(live):
            grid_end = len(scores) + math.ceil((end - len(scores)) / max(1, size - place))
            while len(scores) < grid_end and (portion := grid.take(grid_end - len(scores))):
                yield portion
        live.sort(key=lambda grid: -grid.best_score)
