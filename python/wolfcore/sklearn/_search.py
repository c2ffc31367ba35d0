"""Hyperparameter search with scikit-learn's interface."""

from __future__ import annotations

import itertools
import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from sklearn.model_selection._search import BaseSearchCV
from sklearn.utils import get_tags

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.registry import resolve
from wolfcore._run.progress import ProgressBar
from wolfcore._support import checks
from wolfcore._support.files import PathLike
from wolfcore.sklearn._candidates import Portion, portions
from wolfcore.sklearn._fits import Fit, Fits, as_row
from wolfcore.sklearn._grids import Grid, Scores, identity
from wolfcore.sklearn._memory import Memory, WithoutMemory
from wolfcore.sklearn._seeds import seed_source


class WolfSearchCV(WithoutMemory, BaseSearchCV):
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
        max_time: Seconds after which no further candidate is begun. The refit comes on top.
        log: A CSV file that gets a row for each candidate, as soon as it is scored.
        known: A log or its table, whose rows cost nothing and come on top of `n_iter`. Give the
            path of `log` to go on after an interruption. Rows of other data are left out.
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
        max_time: float | None = None,
        log: PathLike | None = None,
        known: Any = None,
        progress: bool | None = None,
    ) -> None:
        self.param_distributions = param_distributions
        self.n_iter = n_iter
        self.method = method
        self.random_state = random_state
        self.max_time = max_time
        self.log = log
        self.known = known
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

    def fit(self, X: Any, y: Any = None, **params: Any) -> WolfSearchCV:
        """Searches for the best candidate, and fits it to all the data if `refit` is set.

        Args:
            X: The data.
            y: The targets.
            **params: As for `RandomizedSearchCV.fit`.

        Returns:
            The search.
        """
        self._grids = [Grid(one) for one in self._given_grids()]
        names = dict.fromkeys(name for grid in self._grids for name in grid.variables)
        metric = self.refit if isinstance(self.refit, str) else None
        try:
            self._memory = Memory(self, list(names), (X, y, params, metric))
            with self._memory.opened():
                super().fit(X, y, **params)
        finally:
            # They are no part of the fitted estimator, which must pickle.
            for name in ("_grids", "_memory"):
                self.__dict__.pop(name, None)
        return self

    def _run_search(
        self, evaluate_candidates: Callable[..., dict[str, Any]], *, callback_ctx: Any = None
    ) -> None:
        budget, memory = checks.whole("n_iter", self.n_iter), self._memory
        scores: Scores = {}
        fits = Fits(self, evaluate_candidates)
        for row, grid in itertools.product(memory.known, self._grids):
            if (candidate := grid.recall(row, scores)) is not None:
                fits.recall(candidate, row)
        known = len(scores)
        seed = seed_source(self.random_state)
        proposals = portions(self._grids, resolve(self.method), budget, seed, scores)
        if memory.goes_step_by_step:
            proposals = _in_pieces(proposals, effective_n_jobs(self.n_jobs))
        best, stopped = -math.inf, False
        with (
            ProgressBar(self.progress, type(self).__name__, budget) as bar,
            _Task(self, callback_ctx, "search", None) as search,
        ):
            for grid, portion in proposals:
                with search.portion(len(portion)) as task:
                    outcomes = fits.evaluate(portion, **task.options)
                for candidate, folds in zip(portion, outcomes, strict=True):
                    score = scores[identity(candidate)] = self._guiding_score(folds)
                    memory.write([as_row(grid.labels(candidate), score, folds)])
                    best = max(best, score)
                bar.update(len(fits.candidates) - known, f"best={best:.6g}")
                if stopped := task.stop or memory.time_is_up:
                    break
        records = fits.finish()
        if len(scores) < budget and not stopped:
            warnings.warn(
                f"n_iter is {budget}, but the search found only {len(scores)} distinct "
                "candidates in param_distributions, and tried them all.",
                stacklevel=5,
            )
        # `fit` reads its results from the last dict that `evaluate_candidates` returned.
        fits.results.clear()
        fits.results.update(super()._format_results(fits.candidates, fits.n_splits, records))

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

    def _given_grids(self) -> Sequence[Any]:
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


def _in_pieces(proposals: Iterator[Portion], size: int) -> Iterator[Portion]:
    for grid, portion in proposals:
        yield from ((grid, portion[k : k + size]) for k in range(0, len(portion), size))


class _Task:
    """Tells scikit-learn's callbacks of a part of the search. Before 1.9 there are none."""

    def __init__(self, search: Any, parent: Any, name: str, fits: int | None) -> None:
        self._search, self.stop = search, False
        self._context = parent and parent.subcontext(
            task_name=name, max_subtasks=fits, sequential_subtasks=fits is None
        )
        self.options = {"callback_ctx": self._context} if self._context else {}

    def portion(self, candidates: int) -> _Task:
        fits = candidates * self._search.n_splits_ if self._context else 0
        return _Task(self._search, self._context, "candidates", fits)

    def __enter__(self) -> _Task:
        if self._context:
            self._context.call_on_fit_task_begin(estimator=self._search)
        return self

    def __exit__(self, *_: object) -> None:
        if self._context:
            self.stop = self._context.call_on_fit_task_end(estimator=self._search)
