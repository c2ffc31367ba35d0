"""Has scikit-learn fit candidates, a portion at a time, and keeps its record of each fit."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from sklearn.base import clone
from sklearn.exceptions import FitFailedWarning

from wolfcore.sklearn._candidates import Candidate

# scikit-learn's record of one candidate on one fold.
Fit: TypeAlias = dict[str, Any]


class Fits:
    """Evaluates portions on fixed folds, and goes on where scikit-learn ends a search: at a
    portion whose fits have all failed."""

    def __init__(self, search: Any, evaluate_candidates: Callable[..., dict[str, Any]]) -> None:
        self._estimator, self._error_score = search.estimator, search.error_score
        self._evaluate_candidates = evaluate_candidates
        # A number of folds, or a list of them, gives the same folds each time.
        self._cv = _FixedFolds(search.cv) if hasattr(search.cv, "split") else None
        self._fits: list[list[Fit]] = []  # for each candidate; empty if its whole portion failed
        self._first_error = ""
        self.candidates: list[Candidate] = []
        self.results: dict[str, Any] = {}
        self.n_splits = 0

    def evaluate(self, portion: list[Candidate], **options: Any) -> list[list[Fit]]:
        """The fits of each candidate."""
        fits: list[list[Fit]] = [[] for _ in portion]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", FitFailedWarning)
                self.results = self._evaluate_candidates(portion, self._cv, **options)
        except ValueError as error:
            # A fault that no candidate escapes, as in the scoring, is raised by `finish`.
            if isinstance(self._error_score, str) or (self._cv and not self._cv.folds):
                raise
            self._check_names(portion)
            self._first_error = self._first_error or str(error)
        else:
            size = self.n_splits = self.results["n_splits"]
            new = self.results["fits"][-size * len(portion) :]
            fits = [new[first : first + size] for first in range(0, len(new), size)]
            errors = (fit["fit_error"] for fit in new if fit["fit_error"])
            self._first_error = self._first_error or next(errors, "")
        self.candidates += portion
        self._fits += fits
        return fits

    def _check_names(self, portion: list[Candidate]) -> None:
        for candidate in portion:
            clone(self._estimator).set_params(**clone(candidate, safe=False))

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
        self.folds: list[Any] = []

    def split(self, *data: Any, **params: Any) -> Iterator[Any]:
        self.folds = self.folds or list(self._splitter.split(*data, **params))
        return iter(self.folds)
