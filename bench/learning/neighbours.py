"""Times the compiled k-NN score against cross_val_score: python -m bench.learning.neighbours"""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from threadpoolctl import threadpool_limits

from bench.learning import datasets
from wolfcore.sklearn._subset_scorer import SubsetScorer

SUBSETS = 30


def timed(score: Callable[[Any], float], subsets: Sequence[Any]) -> tuple[float, list[float]]:
    """The mean milliseconds of a call, after one that warms the caches, and the scores."""
    score(subsets[0])
    started = time.perf_counter()
    scores = [score(columns) for columns in subsets]
    return 1000 * (time.perf_counter() - started) / len(subsets), scores


def row(name: str) -> str:
    X, y, folds, *_ = datasets.split(name, 0)
    rng, model, count = np.random.default_rng(0), KNeighborsClassifier(), X.shape[1]
    subsets = [np.sort(rng.choice(count, count // 2, replace=False)) for _ in range(SUBSETS)]
    scorer = SubsetScorer(model, X, y, folds)
    ours, found = timed(lambda columns: scorer([columns])[0], subsets)
    theirs, expected = timed(
        lambda columns: cross_val_score(model, X[:, columns], y, cv=folds).mean(), subsets
    )
    assert found == expected
    return f"| {name}, {len(X)} x {count} | {theirs:.1f} | {ours:.3f} | {theirs / ours:.0f} |"


if __name__ == "__main__":
    print("| Data | `cross_val_score`, ms | Compiled, ms | Ratio |\n|---|---|---|---|")
    with threadpool_limits(1):
        for name in datasets.NAMES:
            print(row(name))
