"""WolfSearchCV."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
from learning_data import X, Y
from scipy import stats
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import FitFailedWarning
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import wolfcore
from wolfcore import AGWO, GBO, Binary, Choice, Integer, Real
from wolfcore.sklearn import WolfSearchCV

ONE_FOLD = [(np.arange(9), np.arange(9, 20))]
WIDE = {"a": Real(-5, 5), "b": Real(-5, 5)}


class Bowl(BaseEstimator):
    """A model that costs nothing, and is best at a = 1, b = -2."""

    def __init__(self, a=0.0, b=0.0, c=None, fails_above=np.inf):
        self.a, self.b, self.c, self.fails_above = a, b, c, fails_above

    def fit(self, X, y=None):
        if self.a > self.fails_above:
            raise ArithmeticError("diverged")
        return self

    def score(self, X, y=None):
        return -((self.a - 1) ** 2) - (self.b + 2) ** 2


def search(space, model=None, **options):
    options = {"n_iter": 20, "cv": ONE_FOLD, "random_state": 0} | options
    return WolfSearchCV(Bowl() if model is None else model, space, **options).fit(X, Y)


def tried(fitted):
    return fitted.cv_results_["params"]


def test_the_table_is_that_of_a_grid_search_over_the_same_candidates():
    options = {"cv": 2, "scoring": ["accuracy", "f1_macro"], "refit": "f1_macro"}
    options["return_train_score"] = True
    ours = search({"C": stats.loguniform(1e-2, 1e2)}, SVC(), n_iter=5, **options)
    grid = GridSearchCV(SVC(), {"C": [one["C"] for one in tried(ours)]}, **options).fit(X, Y)
    tables = [pd.DataFrame(one.cv_results_).filter(regex="^(?!.*time)") for one in (ours, grid)]
    pd.testing.assert_frame_equal(*tables)
    assert list(ours.cv_results_) == list(grid.cv_results_)
    assert (ours.best_params_, ours.best_score_) == (grid.best_params_, grid.best_score_)
    assert np.array_equal(ours.predict(X), grid.predict(X))


def test_it_learns_from_the_scores():
    # The best of 80 random points is this near in one search of 40.
    assert search(WIDE, n_iter=80).best_score_ > -0.01


@pytest.mark.parametrize("method", ["auto", "gwo", "cmaes", GBO(5), AGWO(3, window=1, delta=1.9)])
@pytest.mark.parametrize(
    "space",
    [
        {"a": Integer(0, 6), "b": [1, 2, 2, 3, 4]},
        {"a": stats.poisson(3), "b": stats.binom(6, 0.5)},
        [{"a": range(20)}, {"a": range(10, 26)}, {}],
    ],
)
def test_n_iter_counts_distinct_candidates(space, method):
    candidates = tried(search(space, n_iter=24, method=method))
    assert len(candidates) == len({repr(sorted(one.items())) for one in candidates}) == 24


def test_a_small_space_is_tried_whole():
    options = [{0: 1}, {0: 1}, {0: 2}, 1, 1.0, True, None, (1, 2), np.ones(2), SVC()]
    with pytest.warns(UserWarning, match="only 19 distinct"):
        candidates = tried(search([{"a": (0, 1), "c": options}, {"b": [3]}], n_iter=50))
    assert len(candidates) == 19


class OnlyDraws:
    def rvs(self, random_state):
        return np.random.default_rng(random_state).choice(["up", "down"])


@pytest.mark.parametrize(
    ("given", "kind", "allowed"),
    [
        (stats.randint(2, 5), int, lambda c: 2 <= c <= 4),
        (stats.geom(0.5), int, lambda c: c >= 1),
        (stats.uniform(3, 2), float, lambda c: 3 <= c <= 5),
        (stats.norm(), float, np.isfinite),
        (range(0, 9, 4), int, lambda c: c in (0, 4, 8)),
        (Real(1, 9, log=True), float, lambda c: 1 <= c <= 9),
        (Choice(["x", "y"]), str, lambda c: c in "xy"),
        (Binary(), bool, lambda c: c in (False, True)),
        (OnlyDraws(), str, lambda c: c in ("up", "down")),
    ],
)
def test_each_kind_of_variable(given, kind, allowed):
    values = [one["c"] for one in tried(search({"a": Real(0, 2), "c": given}, n_iter=12))]
    assert all(isinstance(value, kind) and allowed(value) for value in values)
    assert len(set(values)) > 1


def test_the_better_grid_gets_most_of_the_candidates():
    grids = [{"a": Real(low, low + 1), "c": [low]} for low in (10, 20, 0, 30)]
    counts = pd.Series([one["c"] for one in tried(search(grids, n_iter=36))]).value_counts()
    assert counts.to_dict() == {0: 21, 10: 9, 20: 3, 30: 3}


def test_a_splitter_that_shuffles_is_asked_once():
    fitted = search(
        WIDE, method=GBO(5), n_iter=9, cv=KFold(2, shuffle=True), scoring=lambda m, X, y: X.sum()
    )
    assert len(set(fitted.cv_results_["split0_test_score"])) == 1


def test_groups_and_a_generator_of_folds():
    def classes_in_the_fold(model, X, y):
        return len(set(y))

    for cv in (GroupKFold(3), GroupKFold(3).split(X, Y, Y)):
        model = WolfSearchCV(Bowl(), WIDE, n_iter=7, method=GBO(5), cv=cv)
        model.set_params(scoring=classes_in_the_fold)
        assert set(model.fit(X, Y, groups=Y).cv_results_["mean_test_score"]) == {1}


def both(model, X, y):
    return {"away": -model.score(X), "near": model.score(X)}


@pytest.mark.filterwarnings("ignore:One or more of the")
@pytest.mark.parametrize("error_score", [np.nan, -1000])
@pytest.mark.parametrize("scoring", [None, both])
def test_a_failed_fit_is_a_failed_point(error_score, scoring):
    # GBO asks for one point at a time, so whole portions fail.
    options = {"error_score": error_score, "scoring": scoring, "refit": "near", "method": GBO(5)}
    with pytest.warns(FitFailedWarning, match="diverged") as caught:
        fitted = search(WIDE, Bowl(fails_above=0), n_iter=30, return_train_score=True, **options)
    scores = fitted.cv_results_["mean_test_near" if scoring else "mean_test_score"]
    expected = [error_score if one["a"] > 0 else Bowl(**one).score(X) for one in tried(fitted)]
    assert np.array_equal(scores, expected, equal_nan=True)
    assert any(one["a"] > 0 for one in tried(fitted)[5:])
    assert fitted.best_params_["a"] <= 0
    assert sum(warning.category is FitFailedWarning for warning in caught) == 1


def test_failures_that_end_the_search():
    with pytest.raises(ValueError, match=r"(?s)All the fits failed.*diverged"):
        search(WIDE, Bowl(fails_above=-9))
    with pytest.raises(ArithmeticError, match="diverged"):
        search(WIDE, Bowl(fails_above=0), error_score="raise")
    with pytest.raises(ValueError, match="Invalid parameter 'z'"):
        search({"z": Real(0, 1)})


@pytest.mark.parametrize(("refit", "sign"), [("near", 1), ("away", -1), (False, -1)])
def test_the_metric_of_refit_or_else_the_first_guides(refit, sign):
    alone = search(WIDE, method=GBO(5), scoring=lambda model, X, y: sign * model.score(X))
    assert tried(search(WIDE, method=GBO(5), scoring=both, refit=refit)) == tried(alone)


def test_one_seed_gives_one_search_for_any_n_jobs():
    with pytest.importorskip("joblib").parallel_config(backend="threading"):
        assert tried(search(WIDE, n_jobs=2)) == tried(search(WIDE))
    assert tried(search(WIDE, random_state=1)) != tried(search(WIDE))


def test_pipelines_clone_pickle_and_nested_cross_validation():
    pipeline = Pipeline([("scale", StandardScaler()), ("model", SVC())])
    grids = [
        {"model": [RidgeClassifier()], "model__alpha": Real(0.1, 10, log=True)},
        {"model": [GaussianNB()], "scale": ["passthrough", StandardScaler()]},
    ]
    fitted = search(grids, pipeline, n_iter=4, cv=2)
    assert np.array_equal(pickle.loads(pickle.dumps(fitted)).predict(X), fitted.predict(X))
    assert cross_val_score(clone(fitted), X, Y, cv=2).min() > 0.85
    assert grids[0]["model"][0].alpha == 1


@pytest.mark.parametrize(
    ("space", "options", "cause"),
    [
        ({"a": 3}, {}, "param_distributions['a'] must be a list"),
        ({"a": "rbf"}, {}, "a single value goes in a list"),
        ({"a": []}, {}, "param_distributions['a'] is empty"),
        ({"a": stats.uniform(0, -1)}, {}, "invalid parameters"),
        ({3: [1]}, {}, "must be a string"),
        ([], {}, "empty list"),
        ([WIDE, 3], {}, "a dict or a list of dicts"),
        (WIDE, {"n_iter": 0}, "n_iter must be at least 1"),
        (WIDE, {"method": "vagow"}, "vagwo"),
        (WIDE, {"progress": "yes"}, "progress"),
    ],
)
def test_bad_input(space, options, cause):
    with pytest.raises((TypeError, ValueError), match=re.escape(cause)):
        search(space, **options)


def test_the_progress_bar(capsys):
    search(WIDE, progress=True)
    assert "20/20" in capsys.readouterr().err


@pytest.mark.skipif(not hasattr(WolfSearchCV, "set_callbacks"), reason="needs scikit-learn 1.9")
def test_callbacks_hear_of_each_fit_and_can_stop_the_search():
    class Listener:
        def __init__(self, enough):
            self.fits, self.enough = 0, enough

        def setup(self, estimator, context): ...
        def teardown(self, estimator, context): ...
        def on_fit_task_begin(self, estimator, context): ...
        def on_fit_task_end(self, estimator, context):
            self.fits += context.task_name == "candidate-split-evaluation"
            return self.fits >= self.enough

    for enough, candidates in [(999, 20), (10, 5)]:
        listener = Listener(enough)
        tuner = WolfSearchCV(Bowl(), WIDE, n_iter=20, cv=2, method=GBO(5))
        assert len(tried(tuner.set_callbacks(listener).fit(X, Y))) == candidates
        assert listener.fits == 2 * candidates


def test_max_time_ends_the_search_inside_a_batch():
    assert len(tried(search(WIDE, method=GBO(5), max_time=1e-9))) == 1
    assert tried(search(WIDE, max_time=1e6)) == tried(search(WIDE))
    with pytest.raises(ValueError, match="max_time"):
        search(WIDE, max_time=-1)


MIXED = [
    {"a": Real(-5, 5), "b": stats.norm(), "c": [None, "1", 1, 1.0, (2, 3), GaussianNB()]},
    {"a": Integer(-3, 3), "c": Binary(), "fails_above": [1]},
]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.FitFailedWarning", "ignore:One or more")
@pytest.mark.parametrize("scoring", [None, both])
def test_a_log_brings_back_every_candidate_with_its_scores(tmp_path, scoring):
    options = {"log": tmp_path / "a.csv", "known": tmp_path / "a.csv", "cv": 2, "scoring": scoring}
    options |= {"refit": "near" if scoring else True, "return_train_score": True}
    first = search(MIXED, n_iter=24, **options)
    second = search(MIXED, n_iter=6, random_state=1, **options)
    assert repr([sorted(one.items()) for one in tried(second)[:24]]) == repr(
        [sorted(one.items()) for one in tried(first)]
    )
    for name in filter(re.compile("(split|mean).*_t(est|rain)").match, first.cv_results_):
        assert np.array_equal(second.cv_results_[name][:24], first.cv_results_[name], True)
    assert len(tried(second)) == len(wolfcore.load_log(tmp_path / "a.csv")) == 30
    assert pickle.loads(pickle.dumps(second.best_params_)).keys() == second.best_params_.keys()


def test_an_interrupted_search_keeps_what_it_has_scored(tmp_path):
    def scoring(model, X, y):
        scored.append(model.a)
        if len(scored) == 4:
            raise KeyboardInterrupt
        return model.score(X)

    scored, path = [], tmp_path / "a.csv"
    options = {"log": path, "known": path, "scoring": scoring, "method": GBO(9)}
    with pytest.raises(KeyboardInterrupt):
        search(WIDE, **options)
    fitted = search(WIDE, n_iter=5, **options)
    assert [one["a"] for one in tried(fitted)] == scored[:3] + scored[4:]
    assert len(set(scored[:3] + scored[4:])) == 8


def test_known_candidates_guide_the_search_and_can_be_all():
    known = [{"a": a, "b": b, "value": Bowl(a, b).score(X)} for a in (-4, 0, 4) for b in (-4, 0, 4)]
    assert search(WIDE, known=known, n_iter=8).best_score_ > -0.2  # the best known is -5
    run = GBO(5).start(WIDE, maximize=True, max_evals=15, seed=np.random.default_rng(1))
    for row in known:
        run.add({"a": row["a"], "b": row["b"]}, row["value"])
    expected = []
    while not run.done:
        expected += run.ask()
        run.tell([Bowl(**one).score(X) for one in run.ask()])
    options = {"n_iter": 15, "method": GBO(5), "random_state": np.random.default_rng(1)}
    assert tried(search(WIDE, known=known, **options))[9:] == expected
    fitted = search({"a": [0, 4], "b": [0]}, known=known, n_iter=1)
    assert (len(tried(fitted)), fitted.best_params_) == (2, {"a": 0, "b": 0})


def test_scores_of_other_data_are_left_out(tmp_path):
    search(WIDE, n_iter=3, log=tmp_path / "a.csv")
    tuner = WolfSearchCV(Bowl(), WIDE, n_iter=2, cv=ONE_FOLD, known=tmp_path / "a.csv")
    assert len(tried(tuner.fit(X, Y))) == 5
    with pytest.warns(UserWarning, match="3 rows are left out"):
        assert len(tried(tuner.fit(X + 1, Y))) == 2


def test_a_parameter_is_set_only_where_it_applies(tmp_path):
    space = {"c": ["flat", "bent"], "a": Real(-5, 5, when={"c": "bent"})}
    space["b"] = Choice([-2], when={"c": "flat"})
    first = search(space, n_iter=8, log=tmp_path / "a.csv")
    assert {(one["c"], *sorted(one)) for one in tried(first)} == {
        ("flat", "b", "c"),
        ("bent", "a", "c"),
    }
    assert tried(search(space, n_iter=1, known=tmp_path / "a.csv"))[:8] == tried(first)
