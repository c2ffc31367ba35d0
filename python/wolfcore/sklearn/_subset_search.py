"""Runs an algorithm over subsets of the features, and keeps the best of each size."""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.feature_selection import f_classif, f_regression

from wolfcore._algorithms.base import Algorithm
from wolfcore._model.constraints import Inequality
from wolfcore._model.variables import Binary
from wolfcore._support.checks import Array
from wolfcore.sklearn._subset_rules import Mask, SubsetRules
from wolfcore.sklearn._subset_scorer import SubsetScorer

_RANKED_STARTS = 8
# After this many subsets without one score, the fault lies in the estimator or the data.
_FAILURES_TO_GIVE_UP = 20


class Subset(NamedTuple):
    support: Mask
    score: float
    net: float  # the score less the price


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

    def __init__(self, scorer: SubsetScorer, rules: SubsetRules) -> None:
        self._scorer, self._rules = scorer, rules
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
        if self._most == 0:
            self._net_scores(np.zeros((1, len(self._free))))
        else:
            bits = [Binary()] * len(self._free)
            first_batch = len(method.start(bits, max_evals=budget, seed=0, cache=False).ask())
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

    def _net_scores(self, bits: Array) -> Array:
        supports = np.tile(self._rules.kept, (len(bits), 1))
        supports[:, self._free] = bits
        scores = self._scorer([np.flatnonzero(support) for support in supports])
        scores[~np.isfinite(scores)] = np.nan
        nets: Array = scores - (supports * self._rules.prices).sum(axis=1)
        for support, score, net in zip(supports, scores.tolist(), nets.tolist(), strict=True):
            self._record(Subset(support.copy(), score, net))
        if self._best is None and self.failures >= _FAILURES_TO_GIVE_UP:
            raise self._no_score()
        return nets

    def _record(self, subset: Subset) -> None:
        self.evaluations += 1
        if np.isnan(subset.score):
            self.failures += 1
            return
        size, best = int(subset.support.sum()), self._best
        if size not in self._by_size or subset.score > self._by_size[size].score:
            self._by_size[size] = subset
        if best is None or (subset.net, -size) > (best.net, -best.support.sum()):
            self._best = subset

    def _no_score(self) -> Exception:
        message = f"none of {self.evaluations} subsets of the features got a finite score"
        return self._scorer.first_error or ValueError(message)
