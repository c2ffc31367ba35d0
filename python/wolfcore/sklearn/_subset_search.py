"""Runs an algorithm over subsets of the features, and keeps the best of each size."""

from __future__ import annotations

import contextlib
import math
import time
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.feature_selection import f_classif, f_regression

from wolfcore._algorithms.base import Algorithm
from wolfcore._model.constraints import Inequality
from wolfcore._model.variables import Binary
from wolfcore._support.checks import Array
from wolfcore.sklearn._memory import Memory, Scored
from wolfcore.sklearn._subset_rules import Mask, SubsetRules
from wolfcore.sklearn._subset_scorer import SubsetScorer

_RANKED_STARTS = 8
# After this many subsets without one score, the fault lies in the estimator or the data.
_FAILURES_TO_GIVE_UP = 20


class Subset(NamedTuple):
    support: Mask
    score: float
    net: float  # the score less the price


class _TimeIsUpError(Exception):
    """Ends a run inside a batch."""


def relevance(X: Any, y: Any, classify: bool) -> Array:
    """Each column's F statistic; 0 where it has none, as for text or missing values."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            statistics = (f_classif if classify else f_regression)(X, np.asarray(y))[0]
    except (TypeError, ValueError):
        statistics = np.zeros(X.shape[1])
    return np.nan_to_num(np.asarray(statistics, dtype=np.float64))


class SubsetSearch:
    """The algorithm gets one bit for each feature that is not kept anyway."""

    def __init__(
        self, scorer: SubsetScorer, rules: SubsetRules, memory: Memory, names: list[str]
    ) -> None:
        self._scorer, self._rules, self._memory, self._names = scorer, rules, memory, names
        self._free = np.flatnonzero(~rules.kept)
        self._most = rules.cap - int(rules.kept.sum())
        self._least = 0 if rules.kept.any() else 1
        self._by_size: dict[int, Subset] = {}
        self._best: Subset | None = None
        self.evaluations = self.failures = 0

    def run(
        self,
        method: Algorithm,
        budget: int,
        relevance: Array,
        rng: np.random.Generator,
        progress: bool | None,
    ) -> Subset:
        """The subset with the best net score; among equals, the smallest."""
        known = self._recall()
        if self._most == 0:
            if not known:
                self._net_scores(np.zeros((1, len(self._free))))
        else:
            bits = [Binary()] * len(self._free)
            first_batch = len(method.start(bits, max_evals=budget, seed=0, cache=False).ask())
            with contextlib.suppress(_TimeIsUpError):
                method.maximize(
                    self._net_scores,
                    bits,
                    x0=self._starts(first_batch, relevance[self._free], rng),
                    constraints=Inequality(self._size_excess, keep_feasible=True),
                    batched=True,
                    cache=True,
                    max_evals=budget,
                    seed=rng,
                    progress=progress,
                    history=False,
                    known=known or None,
                )
        if self._best is None:
            raise self._no_score()
        return self._best

    def best_by_size(self) -> dict[str, NDArray[Any]]:
        sizes = sorted(self._by_size)
        return {
            "n_features": np.array(sizes),
            "score": np.array([self._by_size[size].score for size in sizes]),
            "support": np.array([self._by_size[size].support for size in sizes]),
        }

    def _starts(self, count: int, relevance: Array, rng: np.random.Generator) -> Mask:
        """Sets of the most relevant features, from the largest allowed down; then random sets."""
        order = np.lexsort((rng.random(len(relevance)), -relevance))
        ranks = np.argsort(order)
        sizes = np.geomspace(self._most, 1, min(count, _RANKED_STARTS)).round()
        starts = [ranks < size for size in dict.fromkeys(sizes)]
        usual = max(1, min(self._most, len(ranks) // 2))
        while len(starts) < count:
            starts.append(rng.permutation(len(ranks)) < rng.integers(usual) + 1)
        return np.array(starts)

    def _size_excess(self, bits: Array) -> Array:
        sizes: Array = bits.sum(axis=1)
        return np.maximum(sizes - self._most, self._least - sizes)

    def _recall(self) -> list[dict[str, Any]]:
        """Takes in the known subsets that today's rules allow, at today's prices."""
        known = []
        for row in self._memory.known:
            if not set(row.labels.values()) <= {0, 1}:
                raise ValueError("known must hold 0 or 1 for each feature")
            support = np.array([row.labels[name] for name in self._names], dtype=bool)
            bits = support[self._free].astype(float)
            if support[self._rules.kept].all() and self._size_excess(bits[None])[0] <= 0:
                net = self._record(support, row.value)
                known.append({"x": bits, "value": net})
        return known

    def _net_scores(self, bits: Array) -> Array:
        supports = np.tile(self._rules.kept, (len(bits), 1))
        supports[:, self._free] = bits
        size = self._scorer.n_jobs if self._memory.goes_step_by_step else len(supports)
        nets: list[float] = []
        for first in range(0, len(supports), size):
            if self.evaluations and self._memory.time_is_up:
                raise _TimeIsUpError
            part = supports[first : first + size]
            nets += map(self._record, part, self._scores(part))
        if self._best is None and self.failures >= _FAILURES_TO_GIVE_UP:
            raise self._no_score()
        return np.array(nets)

    def _scores(self, supports: Mask) -> list[float]:
        start = time.perf_counter()
        found = self._scorer([np.flatnonzero(support) for support in supports]).tolist()
        scores = [score if math.isfinite(score) else math.nan for score in found]
        self.evaluations += len(scores)
        self.failures += sum(map(math.isnan, scores))
        if self._memory.goes_step_by_step:
            seconds = (time.perf_counter() - start) / len(scores)
            labels = (dict(zip(self._names, one, strict=True)) for one in (1 * supports).tolist())
            rows = zip(labels, scores, strict=True)
            self._memory.write([Scored(bits, score, {}, seconds) for bits, score in rows])
        return scores

    def _record(self, support: Mask, score: float) -> float:
        """Returns the net score."""
        subset = Subset(support.copy(), score, score - float((support * self._rules.prices).sum()))
        if np.isnan(subset.score):
            return subset.net
        size, best = int(subset.support.sum()), self._best
        if size not in self._by_size or subset.score > self._by_size[size].score:
            self._by_size[size] = subset
        if best is None or (subset.net, -size) > (best.net, -best.support.sum()):
            self._best = subset
        return subset.net

    def _no_score(self) -> Exception:
        message = f"none of {self.evaluations} subsets of the features got a finite score"
        return self._scorer.first_error or ValueError(message)
