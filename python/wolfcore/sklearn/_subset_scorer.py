"""The cross-validated score of subsets of the columns, on folds that are fixed once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from sklearn.model_selection import cross_val_score
from sklearn.utils.parallel import Parallel, delayed

from wolfcore._support.checks import Array
from wolfcore.sklearn._column_lists import for_subset
from wolfcore.sklearn._neighbours import Fold, Indices, compile_neighbours

# Below this many cells a compiled fold is over before joblib has handed it to a thread.
_CELLS_FOR_THREADS = 100_000


class SubsetScorer:
    """A subset whose fit or score raises gets NaN, and `first_error` keeps the first exception."""

    def __init__(
        self,
        estimator: Any,
        X: Any,
        y: Any,
        folds: Sequence[Fold],
        scoring: Any = None,
        params: dict[str, Any] | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self._estimator, self._X, self._y, self._folds = estimator, X, y, folds
        self._options = {"scoring": scoring, "params": params or None, "error_score": "raise"}
        self.n_jobs = effective_n_jobs(n_jobs)
        self.compiled = None if params else compile_neighbours(estimator, X, y, folds, scoring)
        self.first_error: Exception | None = None

    def __call__(self, subsets: Sequence[Indices]) -> Array:
        tasks = [(columns, fold) for columns in subsets for fold in range(len(self._folds))]
        scores = self._compiled_scores(tasks)
        if left := [k for k, score in enumerate(scores) if score is None]:
            fits = Parallel(self.n_jobs)(self._fit_task(*tasks[k]) for k in left)
            for k, score in zip(left, fits, strict=True):
                scores[k] = score
        for k, score in enumerate(scores):
            if isinstance(score, Exception):
                self.first_error = self.first_error or score
                scores[k] = np.nan
        means: Array = np.reshape(scores, (len(subsets), -1)).mean(axis=1)
        return means

    def _compiled_scores(self, tasks: Sequence[tuple[Indices, int]]) -> list[Any]:
        if self.compiled is None:
            return [None] * len(tasks)
        if self.n_jobs == 1 or self._X.shape[0] * self._X.shape[1] < _CELLS_FOR_THREADS:
            return [self._compiled_score(*task) for task in tasks]
        threads = Parallel(self.n_jobs, require="sharedmem")
        return list(threads(delayed(self._compiled_score)(*task) for task in tasks))

    def _compiled_score(self, columns: Indices, fold: int) -> float | Exception | None:
        assert self.compiled is not None
        try:
            return self.compiled.score(columns, fold)
        except ValueError as error:
            return error

    def _fit_task(self, columns: Indices, fold: int) -> Any:
        estimator = for_subset(self._estimator, self._X, columns)
        return delayed(_fit_and_score)(
            estimator, self._X, self._y, columns, self._folds[fold], self._options
        )


def _fit_and_score(
    estimator: Any, X: Any, y: Any, columns: Indices, fold: Fold, options: dict[str, Any]
) -> float | Exception:
    subset = X.iloc[:, columns] if hasattr(X, "iloc") else X[:, columns]
    try:
        return float(cross_val_score(estimator, subset, y, cv=[fold], **options)[0])
    except Exception as error:
        return error
