"""Wrapper feature selection with scikit-learn's interface."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import get_config
from sklearn.base import BaseEstimator, MetaEstimatorMixin, is_classifier
from sklearn.exceptions import FitFailedWarning
from sklearn.feature_selection import SelectorMixin
from sklearn.metrics import check_scoring
from sklearn.model_selection import check_cv
from sklearn.utils import assert_all_finite, get_tags, indexable
from sklearn.utils.metadata_routing import (
    MetadataRouter,
    MethodMapping,
    get_routing_for_object,
    process_routing,
)
from sklearn.utils.validation import check_is_fitted, validate_data

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.registry import resolve
from wolfcore._support import checks
from wolfcore._support.files import PathLike
from wolfcore.sklearn._column_lists import warn_of_fixed_lists
from wolfcore.sklearn._memory import Memory, WithoutMemory
from wolfcore.sklearn._neighbours import Fold
from wolfcore.sklearn._seeds import seed_source
from wolfcore.sklearn._subset_rules import Mask, read_rules
from wolfcore.sklearn._subset_scorer import SubsetScorer
from wolfcore.sklearn._subset_search import SubsetSearch, relevance


class WolfSelector(WithoutMemory, SelectorMixin, MetaEstimatorMixin, BaseEstimator):
    """Selects the features with the best cross-validated score, less a price for each feature.

    Args:
        estimator: A classifier, a regressor or a pipeline. It is fitted to each subset. A
            `ColumnTransformer` at its start gets those of its columns that the subset has.
        max_evals: Distinct subsets to score, at most.
        method: An algorithm or its name.
        scoring: One scorer or its name, as for `cross_val_score`.
        cv: As for `cross_val_score`. The folds are drawn once.
        max_features: A number of features, or a share of them, that no subset exceeds.
        keep: Features that every subset has: names, positions or a mask.
        price: What a feature must add to the score to be worth keeping. One number, one for each
            feature, or a dict by name. None means 0.01 divided by the number of features.
        n_jobs: Fits to run at once; -1 for all cores. It does not change the result.
        max_time: Seconds after which no further subset is begun.
        log: A CSV file that gets a row for each subset, as soon as it is scored.
        known: A log or its table, whose rows cost nothing and come on top of `max_evals`. Give the
            path of `log` to go on after an interruption. Rows of other data are left out.
        progress: True, False, or None for a bar on a terminal once the search has lasted 2 s.
        random_state: An integer makes the search repeatable.

    Attributes:
        support_: The mask of the selected features.
        n_features_: How many they are.
        best_score_: Their mean score over the folds, without the price. The search has seen these
            folds, so new rows will score lower.
        best_by_size_: The best subset found at each number of features, as a dict of the arrays
            `n_features`, `score` and `support`.
        n_evals_: Subsets scored.

    Examples:
        >>> from sklearn.datasets import load_wine
        >>> from sklearn.neighbors import KNeighborsClassifier
        >>> selector = WolfSelector(KNeighborsClassifier(), max_evals=30, max_features=3)
        >>> selector.fit_transform(*load_wine(return_X_y=True)).shape[1] <= 3
        True
    """

    def __init__(
        self,
        estimator: Any,
        *,
        max_evals: int = 1000,
        method: str | Algorithm = "auto",
        scoring: Any = None,
        cv: Any = 5,
        max_features: float | None = None,
        keep: ArrayLike | None = None,
        price: ArrayLike | dict[str, float] | None = None,
        n_jobs: int | None = None,
        max_time: float | None = None,
        log: PathLike | None = None,
        known: Any = None,
        progress: bool | None = None,
        random_state: Any = None,
    ) -> None:
        self.estimator = estimator
        self.max_evals = max_evals
        self.method = method
        self.scoring = scoring
        self.cv = cv
        self.max_features = max_features
        self.keep = keep
        self.price = price
        self.n_jobs = n_jobs
        self.max_time = max_time
        self.log = log
        self.known = known
        self.progress = progress
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, **params: Any) -> WolfSelector:
        """Searches for the best subset of the columns of `X`.

        Args:
            X: An array, a sparse matrix or a data frame.
            y: The targets.
            **params: `groups` goes to the splitter, and the rest to the estimator's `fit`. With
                metadata routing switched on, each goes where it was requested.

        Returns:
            The selector.
        """
        method, budget = resolve(self.method), checks.whole("max_evals", self.max_evals)
        self._check_model()
        X, y = self._read_data(X, y)
        warn_of_fixed_lists(self.estimator, X)
        names = getattr(self, "feature_names_in_", None)
        rules = read_rules(X.shape[1], names, self.max_features, self.keep, self.price)
        folds, params = self._split(X, y, params)
        scorer = SubsetScorer(self.estimator, X, y, folds, self.scoring, params, self.n_jobs)
        headings = [f"x{j}" for j in range(X.shape[1])] if names is None else list(names)
        memory = Memory(self, headings, (X, y, params))
        search = SubsetSearch(scorer, rules, memory, headings)
        ranking = relevance(X, y, is_classifier(self.estimator))
        seed = seed_source(self.random_state)
        with memory.opened():
            best = search.run(method, budget, ranking, seed, self.progress)
        if search.failures:
            warnings.warn(
                f"{search.failures} of {search.evaluations} subsets got no finite score, and were "
                f"passed over. The first error was: {scorer.first_error!r}",
                FitFailedWarning,
                stacklevel=2,
            )
        self.support_: Mask = best.support
        self.n_features_ = int(self.support_.sum())
        self.best_score_ = best.score
        self.best_by_size_ = search.best_by_size()
        self.n_evals_ = search.evaluations
        return self

    def transform(self, X: Any) -> Any:
        """The selected columns of `X`. `set_output(transform="pandas")` keeps names and types.

        Args:
            X: Data with the columns that `fit` got.

        Returns:
            An array, unless `X` is sparse or `set_output` says otherwise.
        """
        try:
            return super().transform(X)
        except (TypeError, ValueError):
            # scikit-learn tries to make numbers of a frame with flags beside categories or dates.
            if not hasattr(X, "columns") or all(kind.kind in "biuf" for kind in X.dtypes):
                raise
        check_is_fitted(self, "support_")
        validate_data(self, X, skip_check_array=True, reset=False)
        return X.iloc[:, self.support_].to_numpy()

    def _check_model(self) -> None:
        if isinstance(self.scoring, (list, tuple, set, dict)):
            raise TypeError(f"scoring must be one scorer, got {checks.show(self.scoring)}")
        check_scoring(self.estimator, self.scoring)
        if get_tags(self.estimator).input_tags.pairwise:
            raise ValueError("estimator takes a precomputed kernel, whose columns are no features")

    def _read_data(self, X: Any, y: Any) -> tuple[Any, Any]:
        tags = get_tags(self)
        if y is None and tags.target_tags.required:
            raise ValueError("WolfSelector requires y to be passed, but the target y is None")
        finite = not tags.input_tags.allow_nan
        if not hasattr(X, "iloc") or X.ndim != 2 or 0 in X.shape:
            X = validate_data(self, X, accept_sparse="csc", ensure_all_finite=finite)
        else:
            # A data frame reaches the estimator as it is, with its names, categories and dates.
            validate_data(self, X, skip_check_array=True)
            if finite:
                numbers = X.select_dtypes("number", exclude="timedelta")
                assert_all_finite(numbers.to_numpy(float, na_value=np.nan), input_name="X")
        return X, indexable(X, y)[1]

    def _split(self, X: Any, y: Any, params: dict[str, Any]) -> tuple[list[Fold], dict[str, Any]]:
        """The folds, and the parameters that are left for `cross_val_score`."""
        left = {name: value for name, value in params.items() if name != "groups"}
        for_splitter = {"groups": params.get("groups")}
        if get_config()["enable_metadata_routing"]:
            for_splitter = process_routing(self, "fit", **params)["splitter"]["split"]
            scorer = check_scoring(self.estimator, self.scoring)
            used = get_routing_for_object(self.estimator).consumes("fit", params)
            used |= get_routing_for_object(scorer).consumes("score", params)
            left = {name: params[name] for name in used}
        splitter = check_cv(self.cv, y, classifier=is_classifier(self.estimator))
        rows = np.arange(X.shape[0])
        folds = [(rows[fit], rows[test]) for fit, test in splitter.split(X, y, **for_splitter)]
        if not folds:
            raise ValueError("cv gave no folds; a generator of folds serves one fit only")
        return folds, left

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self, "support_")
        return self.support_

    def get_metadata_routing(self) -> Any:
        """Where `fit` sends its parameters if metadata routing is switched on."""
        router = MetadataRouter(owner=type(self).__name__)
        for name, child, callee in [
            ("estimator", self.estimator, "fit"),
            ("splitter", self.cv, "split"),
            ("scorer", check_scoring(self.estimator, self.scoring), "score"),
        ]:
            mapping = MethodMapping().add(caller="fit", callee=callee)
            router.add(**{name: child}, method_mapping=mapping)
        return router

    def __sklearn_tags__(self) -> Any:
        tags, inner = super().__sklearn_tags__(), get_tags(self.estimator)
        # A pipeline does not tell whether it takes NaN, so its own steps are left to judge.
        tags.input_tags.allow_nan = inner.input_tags.allow_nan or hasattr(self.estimator, "steps")
        tags.input_tags.sparse = inner.input_tags.sparse
        tags.target_tags.required = inner.target_tags.required
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
