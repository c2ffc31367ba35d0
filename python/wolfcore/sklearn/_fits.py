"""Has scikit-learn fit candidates, a portion at a time, and keeps its record of each fit."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from sklearn.base import clone
from sklearn.exceptions import FitFailedWarning

from wolfcore.sklearn._grids import Candidate
from wolfcore.sklearn._memory import Scored

# scikit-learn's record of one candidate on one fold.
Fit: TypeAlias = dict[str, Any]


_SCORES = {"test_scores": "test", "train_scores": "train"}
_TIMES = ("fit_time", "score_time")


def _heading(fold: int, key: str, metric: str) -> str:
    """As in `cv_results_`."""
    return f"split{fold}_{_SCORES[key]}_{metric}"


def _by_metric(scores: Any) -> dict[str, Any]:
    return scores if isinstance(scores, dict) else {"score": scores}


def as_row(labels: dict[str, Any], score: float, folds: list[Fit]) -> Scored:
    if error := next((fit["fit_error"] for fit in folds if fit["fit_error"]), None) or not folds:
        cause = error.strip().splitlines()[-1] if isinstance(error, str) else "all its fits failed"
        return Scored(labels, score, {}, error=cause)
    info = {
        _heading(fold, key, metric): float(value)
        for fold, fit in enumerate(folds)
        for key in _SCORES
        if key in fit
        for metric, value in _by_metric(fit[key]).items()
    }
    times = {f"mean_{key}": sum(fit[key] for fit in folds) / len(folds) for key in _TIMES}
    return Scored(labels, score, info | times, sum(times.values()) * len(folds))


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
        self._known: list[Scored] = []  # of the first candidates
        self.candidates: list[Candidate] = []
        self.results: dict[str, Any] = {}
        self.n_splits = 0

    def recall(self, candidate: Candidate, row: Scored) -> None:
        self.candidates.append(candidate)
        self._known.append(row)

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
        scored = [k for k, row in enumerate(self._known) if not math.isnan(row.value)]
        if scored and not self.results:
            # scikit-learn needs one fit of its own to finish.
            self.evaluate([self.candidates[scored[0]]])
            del self.candidates[-1], self._fits[-1]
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
                stacklevel=6,
            )
        return [fit for row in self._known for fit in self._recalled(row)] + records

    def _recalled(self, row: Scored) -> Iterator[Fit]:
        """A row with no scores by fold has its value on each."""
        model = self.results["fits"][0]
        for fold in range(self.n_splits):
            fit = self._failed_like(model)
            if not math.isnan(row.value):
                for key in _SCORES.keys() & model.keys():
                    named = isinstance(model[key], dict)
                    usual = row.value if key == "test_scores" and not named else math.nan
                    found = {
                        metric: row.info.get(_heading(fold, key, metric))
                        for metric in _by_metric(model[key])
                    }
                    found = {metric: usual if one is None else one for metric, one in found.items()}
                    fit[key] = found if named else found["score"]
                fit |= {key: row.info.get(f"mean_{key}") or 0.0 for key in _TIMES}
            yield fit

    def _failed_like(self, model: Fit) -> Fit:
        record = model | {"fit_time": 0.0, "score_time": 0.0, "fit_error": "failed"}
        for key in _SCORES.keys() & model.keys():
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
