"""Cross-validation of k-nearest neighbours in the core, where it gives scikit-learn's scores."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin, clone
from sklearn.metrics import get_scorer
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from wolfcore import _core
from wolfcore._support.checks import Array

Indices: TypeAlias = NDArray[np.intp]
Fold: TypeAlias = tuple[Indices, Indices]

# Squares of such numbers, and sums of them, neither overflow nor vanish.
_LARGEST, _SMALLEST = 1e100, 1e-100
# scikit-learn's k-d tree overtakes the core at about this many rows times 2 ** columns.
_ROWS_FOR_A_TREE = 4000


class CompiledNeighbours:
    """Scores one subset of the columns on one fold. `compile_neighbours` makes it."""

    def __init__(
        self, scaler: Any, model: Any, table: Array, y: Any, folds: Sequence[Fold], scoring: str
    ) -> None:
        self._rows = len(table)
        self._labels: Any = None
        targets = y
        if isinstance(model, KNeighborsClassifier):
            self._labels, targets = np.unique(y, return_inverse=True)
        targets = np.ascontiguousarray(targets, dtype=np.float64)
        classes = 0 if self._labels is None else len(self._labels)
        self._folds = [
            _core.neighbours.Fold(
                table,
                *_affine_map(scaler, table, training),
                targets,
                classes,
                model.n_neighbors,
                training,
                test,
            )
            for training, test in folds
        ]
        self._truths = [targets[test] for _, test in folds]
        self._scorer = None if scoring == "accuracy" and classes else get_scorer(scoring)

    def score(self, columns: Indices, fold: int) -> float | None:
        """None if the score depends on how a tie in distance is broken, or a tree is faster."""
        if self._rows > _ROWS_FOR_A_TREE << min(len(columns), 30):
            return None
        predictions, truth = self._folds[fold].predict(columns), self._truths[fold]
        if predictions is None:
            return None
        if self._scorer is None:
            return int(np.count_nonzero(predictions == truth)) / len(truth)
        if self._labels is None:
            return float(self._scorer(_EchoRegressor(), predictions, truth))
        labels = self._labels[np.array([predictions, truth], dtype=np.intp)]
        return float(self._scorer(_EchoClassifier(self._labels), *labels))


class _Echo(BaseEstimator):
    """Hands finished predictions to a scorer, which passes them in as X."""

    def predict(self, predictions: Any) -> Any:
        return predictions


class _EchoRegressor(RegressorMixin, _Echo):
    pass


class _EchoClassifier(ClassifierMixin, _Echo):
    def __init__(self, classes_: Any) -> None:
        self.classes_ = classes_


def compile_neighbours(
    estimator: Any, X: Any, y: Any, folds: Sequence[Fold], scoring: Any
) -> CompiledNeighbours | None:
    """None unless the core can give what `cross_val_score` would."""
    steps = [step for _, step in estimator.steps] if type(estimator) is Pipeline else [estimator]
    if not 1 <= len(steps) <= 2 or issparse(X) or y is None:
        return None
    scaler, model = steps if len(steps) == 2 else (None, steps[0])
    if not (_is_plain_model(model) and _is_plain_scaler(scaler)):
        return None
    if scoring is None:
        scoring = "accuracy" if isinstance(model, KNeighborsClassifier) else "r2"
    if not isinstance(scoring, str):
        return None
    if getattr(get_scorer(scoring), "_response_method", None) != "predict":
        return None
    table, y = np.asarray(X), np.asarray(y)
    if y.ndim != 1 or not _is_exact(table, scaler is not None):
        return None
    # scikit-learn would average narrower floats with their own rounding.
    if isinstance(model, KNeighborsRegressor) and y.dtype != float and y.dtype.kind not in "iu":
        return None
    try:
        # scikit-learn judges the parameters and the targets, and reports a fault in its own fits.
        clone(estimator).fit(table[:, :1].copy(), y.copy())
        table = np.ascontiguousarray(table, dtype=np.float64)
        return CompiledNeighbours(scaler, model, table, y, folds, scoring)
    except (TypeError, ValueError):
        return None


def _is_plain_model(model: Any) -> bool:
    return (
        type(model) in (KNeighborsClassifier, KNeighborsRegressor)
        and model.weights in ("uniform", None)
        and (model.metric in ("euclidean", "l2") or (model.metric == "minkowski" and model.p == 2))
        and not model.metric_params
    )


def _is_plain_scaler(scaler: Any) -> bool:
    kind = type(scaler)
    return scaler is None or kind is StandardScaler or (kind is MinMaxScaler and not scaler.clip)


def _is_exact(table: NDArray[Any], scaled: bool) -> bool:
    """Whether scikit-learn, too, measures distances in this table with 64-bit floats."""
    floats = (np.float64,) if scaled else (np.float64, np.float32)
    if table.dtype.kind not in "iub" and table.dtype not in floats:
        return False
    sizes = np.maximum(table.max(axis=0).astype(float), -table.min(axis=0).astype(float))
    return bool(np.all((sizes == 0) | ((sizes > _SMALLEST) & (sizes < _LARGEST))))


def _affine_map(scaler: Any, table: Array, training: Indices) -> tuple[Array, Array]:
    """The scales and offsets of a scaler that is fitted to the training rows."""
    ones, zeros = np.ones(table.shape[1]), np.zeros(table.shape[1])
    if scaler is None:
        return ones, zeros
    fitted = clone(scaler).fit(table[training])
    if isinstance(fitted, MinMaxScaler):
        return fitted.scale_, fitted.min_
    scales = 1 / fitted.scale_ if fitted.with_std else ones
    return scales, -fitted.mean_ * scales if fitted.with_mean else zeros
