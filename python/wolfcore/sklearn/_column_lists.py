"""Fitting the column lists of a `ColumnTransformer` to a subset of the features."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from sklearn.compose import ColumnTransformer, TransformedTargetRegressor
from sklearn.pipeline import FeatureUnion, Pipeline

from wolfcore._support.warn import warn_user
from wolfcore.sklearn._neighbours import Indices


def for_subset(estimator: Any, X: Any, columns: Indices) -> Any:
    """A copy of the estimator whose lists name only these columns of `X`."""
    if isinstance(estimator, ColumnTransformer):
        parts = [(*part[:2], _narrowed(part[2], X, columns)) for part in estimator.transformers]
        return _with(estimator, transformers=parts)
    if isinstance(estimator, Pipeline):
        (name, first), *rest = estimator.steps
        return _with(estimator, steps=[(name, for_subset(first, X, columns)), *rest])
    if isinstance(estimator, FeatureUnion):
        parts = [(name, for_subset(one, X, columns)) for name, one in estimator.transformer_list]
        return _with(estimator, transformer_list=parts)
    if isinstance(estimator, TransformedTargetRegressor):
        return _with(estimator, regressor=for_subset(estimator.regressor, X, columns))
    return estimator


def warn_of_fixed_lists(estimator: Any, X: Any) -> None:
    """Behind another step, nothing is known of the columns that a list means."""
    narrowed = for_subset(estimator, X, np.arange(X.shape[1]))
    untouched = set(map(id, _column_transformers(narrowed)))
    for one in _column_transformers(estimator):
        if id(one) in untouched and not all(callable(part[2]) for part in one.transformers):
            warn_user(
                "a ColumnTransformer that is not the first step of estimator lists its columns, so "
                "it may fail or take other columns on a subset. Make it the first step, or give "
                "it make_column_selector"
            )
            return


def _column_transformers(estimator: Any) -> list[Any]:
    parts = [estimator, *estimator.get_params().values()]
    return [one for one in parts if isinstance(one, ColumnTransformer)]


def _with(estimator: Any, **changes: Any) -> Any:
    changed = copy.copy(estimator)
    vars(changed).update(changes)
    return changed


def _narrowed(listed: Any, X: Any, columns: Indices) -> Any:
    """Names, positions, a mask or a slice, as positions in the subset."""
    if callable(listed):
        return listed
    wanted = _positions(listed, X)
    places = {column: place for place, column in enumerate(columns.tolist())}
    kept = [places[column] for column in np.ravel(wanted).tolist() if column in places]
    # One column without a list reaches its transformer as a vector, as text must.
    return kept[0] if kept and np.ndim(wanted) == 0 else kept


def _positions(listed: Any, X: Any) -> Any:
    keys = [listed.start, listed.stop] if isinstance(listed, slice) else np.ravel(listed).tolist()
    index = listed if isinstance(listed, slice) or np.ndim(listed) == 0 else keys
    if any(isinstance(key, str) for key in keys):
        names = list(getattr(X, "columns", ()))
        for key in keys:
            if key is not None and key not in names:
                raise ValueError(f"the ColumnTransformer lists {key!r}, but X has no such column")
        if isinstance(listed, slice):
            index = X.columns.slice_indexer(listed.start, listed.stop)
        else:
            index = names.index(listed) if np.ndim(listed) == 0 else list(map(names.index, keys))
    return np.arange(X.shape[1])[index]
