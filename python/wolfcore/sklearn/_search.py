"""Hyperparameter search with scikit-learn's interface."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.exceptions import FitFailedWarning
from sklearn.model_selection._search import BaseSearchCV
from sklearn.utils import get_tags

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.registry import resolve
from wolfcore._run.progress import ProgressBar
from wolfcore._support import checks
from wolfcore.sklearn._candidates import Candidate, Scores, identity, portions
from wolfcore.sklearn._seeds import seed_source

# scikit-learn's record of one candidate on one fold.
Fit = dict[str, Any]


class WolfSearchCV(BaseSearchCV):
    """Tunes an estimator like `RandomizedSearchCV`, but picks candidates by the scores so far.

    The arguments that are not listed here, the methods, and the fitted attributes such as
    `best_params_` and `cv_results_` are those of `RandomizedSearchCV`.

    Args:
        estimator: An estimator or a pipeline.
        param_distributions: A dict from parameter names to a list, a SciPy distribution, or a
            `Real`, `Integer`, `Choice` or `Binary`; or a list of such dicts.
        n_iter: Distinct candidates to try.
        method: An algorithm or its name.
        refit: With several metrics, the one that it names guides the search; if it names none,
            the first does.
        error_score: The score that `cv_results_` shows for a failed fit, or "raise". Whatever the
            number is, the search takes the candidate for the worst.
        progress: True, False, or None for a bar on a terminal once the search has lasted 2 s.

    Examples:
        >>> from sklearn.datasets import load_iris
        >>> from sklearn.svm import SVC
        >>> from wolfcore import Real
        >>> space = {"C": Real(1e-3, 1e3, log=True)}
        >>> search = WolfSearchCV(SVC(), space, n_iter=8, random_state=0)
        >>> bool(search.fit(*load_iris(return_X_y=True)).best_score_ > 0.95)
        True
    """

    def __init__(
        self,
        estimator: Any,
        param_distributions: Mapping[str, Any] | Sequence[Mapping[str, Any]],
        *,
        n_iter: int = 60,
        method: str | Algorithm = "auto",
        scoring: Any = None,
        n_jobs: int | None = None,
        refit: bool | str | Callable[[dict[str, Any]], int] = True,
        cv: Any = None,
        verbose: int = 0,
        pre_dispatch: int | str = "2*n_jobs",
        random_state: Any = None,
        error_score: float | str = np.nan,
        return_train_score: bool = False,
        progress: bool | None = None,
    ) -> None:
        self.param_distributions = param_distributions
        self.n_iter = n_iter
        self.method = method
        self.random_state = random_state
        self.progress = progress
        super().__init__(
            estimator=estimator,
            scoring=scoring,
            n_jobs=n_jobs,
            refit=refit,
            cv=cv,
            verbose=verbose,
            pre_dispatch=pre_dispatch,
            error_score=error_score,
            return_train_score=return_train_score,
        )

    def _run_search(self, evaluate_candidates: Callable[..., dict[str, Any]]) -> None:
        budget = checks.whole("n_iter", self.n_iter)
        scores: Scores = {}
        seed = seed_source(self.random_state)
        proposals = portions(self._grids(), resolve(self.method), budget, seed, scores)
        log = _FitLog(evaluate_candidates, self.cv, self.error_score)
        best = -math.inf
        with ProgressBar(self.progress, type(self).__name__, budget) as bar:
            for portion in proposals:
                for candidate, fits in zip(portion, log.evaluate(portion), strict=True):
                    score = scores[identity(candidate)] = self._guiding_score(fits)
                    best = max(best, score)
                bar.update(len(scores), f"best={best:.6g}")
        fits = log.finish()
        if len(scores) < budget:
            warnings.warn(
                f"n_iter is {budget}, but the search found only {len(scores)} distinct "
                "candidates in param_distributions, and tried them all.",
                stacklevel=4,
            )
        # `fit` reads its results from the last dict that `evaluate_candidates` returned.
        log.results.clear()
        log.results.update(super()._format_results(log.candidates, log.n_splits, fits))

    def _format_results(
        self, candidate_params: Any, n_splits: int, out: list[Fit], more_results: Any = None
    ) -> dict[str, Any]:
        # The table is made once, at the end: it lacks the failed portions until then.
        return {"n_splits": n_splits, "fits": out}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = get_tags(self.estimator).target_tags.multi_output
        tags.array_api_support = False
        return tags

    def _grids(self) -> Sequence[Any]:
        given = self.param_distributions
        grids = given if isinstance(given, (list, tuple)) else [given]
        if not grids:
            raise ValueError("param_distributions is an empty list; it needs at least one dict")
        return grids

    def _guiding_score(self, fits: Sequence[Fit]) -> float:
        if not fits or any(fit["fit_error"] for fit in fits):
            return math.nan
        scores = [fit["test_scores"] for fit in fits]
        if named := [score for score in scores if isinstance(score, dict)]:
            first = next(iter(named[0]))
            metric = self.refit if isinstance(self.refit, str) and self.refit in named[0] else first
            scores = [score[metric] if isinstance(score, dict) else score for score in scores]
        return float(np.mean(scores))


class _FitLog:
    """Evaluates portions on fixed folds, and goes on where scikit-learn ends a search: at a
    portion whose fits have all failed."""

    def __init__(
        self, evaluate_candidates: Callable[..., dict[str, Any]], cv: Any, error_score: float | str
    ) -> None:
        self._evaluate_candidates = evaluate_candidates
        # A number of folds, or a list of them, gives the same folds each time.
        self._cv = _FixedFolds(cv) if hasattr(cv, "split") else None
        self._error_score = error_score
        self._fits: list[list[Fit]] = []  # for each candidate; empty if its whole portion failed
        self._first_error = ""
        self.candidates: list[Candidate] = []
        self.results: dict[str, Any] = {}
        self.n_splits = 0

    def evaluate(self, portion: list[Candidate]) -> list[list[Fit]]:
        """The fits of each candidate."""
        fits: list[list[Fit]] = [[] for _ in portion]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", FitFailedWarning)
                self.results = self._evaluate_candidates(portion, self._cv)
        except ValueError as error:
            failure = re.match(r"(?s)\s*All the \d+ fits failed.*?(Traceback.*|$)", str(error))
            if self._error_score == "raise" or not failure:
                raise
            self._first_error = self._first_error or failure[1].split("\n---")[0]
        else:
            size = self.n_splits = self.results["n_splits"]
            new = self.results["fits"][-size * len(portion) :]
            fits = [new[first : first + size] for first in range(0, len(new), size)]
            errors = (fit["fit_error"] for fit in new if fit["fit_error"])
            self._first_error = self._first_error or next(errors, "")
        self.candidates += portion
        self._fits += fits
        return fits

    def finish(self) -> list[Fit]:
        """A record for each candidate and fold. Reports the failures once."""
        cause = f"The first error was:\n{self._first_error}"
        if not self.results:
            raise ValueError(f"All the fits failed, for {len(self._fits)} candidates. {cause}")
        failed = [self._failed_like(self.results["fits"][0])] * self.n_splits
        records = [fit for fits in self._fits for fit in fits or failed]
        if count := sum(bool(fit["fit_error"]) for fit in records):
            warnings.warn(
                f"{count} fits failed out of a total of {len(records)}, and got the score "
                f"{self._error_score}. {cause}",
                FitFailedWarning,
                stacklevel=5,
            )
        return records

    def _failed_like(self, model: Fit) -> Fit:
        record = model | {"fit_time": 0.0, "score_time": 0.0, "fit_error": "failed"}
        for key in {"test_scores", "train_scores"} & set(model):
            named = isinstance(model[key], dict)
            record[key] = (
                dict.fromkeys(model[key], self._error_score) if named else self._error_score
            )
        return record


class _FixedFolds:
    """Splits once. A splitter that shuffles would give each portion other folds."""

    def __init__(self, splitter: Any) -> None:
        self._splitter = splitter
        self._folds: list[Any] = []

    def split(self, *data: Any, **params: Any) -> Iterator[Any]:
        self._folds = self._folds or list(self._splitter.split(*data, **params))
        return iter(self._folds)
