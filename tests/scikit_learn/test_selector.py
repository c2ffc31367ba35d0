"""WolfSelector."""

import itertools
import pickle
import re
from typing import ClassVar

import numpy as np
import pandas as pd
import pytest
import sklearn
from joblib import parallel_config
from learning_data import WINE, X, Y
from scipy import sparse
from sklearn.base import BaseEstimator, clone
from sklearn.compose import ColumnTransformer, make_column_selector, make_column_transformer
from sklearn.datasets import make_regression
from sklearn.exceptions import FitFailedWarning
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import GroupKFold, KFold, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC

from wolfcore import BGWO, GBO
from wolfcore.sklearn import WolfSelector

KNN = KNeighborsClassifier()
ONE_FOLD = [([0], [1])]


class Spy(BaseEstimator):
    """Is fitted to `numbered` columns, notes which, and scores 1 for each even one."""

    seen: ClassVar[list] = []

    def __init__(self, fails_with=()):
        self.fails_with = fails_with

    def fit(self, X, y=None):
        self.seen.append(tuple(X[0].astype(int)))
        if set(X[0]) & set(self.fails_with):
            raise ArithmeticError("singular")
        return self

    def score(self, X, y=None):
        return float(np.sum(X[0] % 2 == 0))


def numbered(count):
    return np.tile(np.arange(float(count)), (2, 1))


def spy_on(count, fails_with=(), **options):
    Spy.seen.clear()
    options = {"max_evals": 60, "cv": ONE_FOLD, "random_state": 0} | options
    return WolfSelector(Spy(fails_with), **options).fit(numbered(count))


def select(table=X, y=Y, model=KNN, params=None, **options):
    options = {"max_evals": 12, "cv": 2, "random_state": 0} | options
    return WolfSelector(model, **options).fit(table, y, **params or {})


def chosen(selector):
    return selector.get_support(indices=True).tolist()


each_method = pytest.mark.parametrize("method", ["auto", "bgwo", BGWO(variant=1), "gwo", GBO(5)])


@each_method
def test_no_subset_is_empty_repeated_over_the_cap_or_without_a_kept_feature(method):
    selector = spy_on(40, method=method, max_features=5, keep=[3, -1], max_evals=45)
    assert len(set(Spy.seen)) == len(Spy.seen) == selector.n_evals_ == 45
    assert all(len(subset) <= 5 and {3, 39} <= set(subset) for subset in Spy.seen)
    spy_on(3, method=method)
    assert () not in Spy.seen
    assert len(set(Spy.seen)) == len(Spy.seen) <= 7


def test_the_best_of_each_size_is_that_of_a_full_search():
    table = X[:, [0, 1, 6, 9]] + np.random.default_rng(0).normal(0, 0.01, (178, 4))
    sizes = range(1, 5)
    selector = select(table, max_evals=100, price=0.02)
    scores = {
        subset: cross_val_score(KNN, table[:, subset], Y, cv=2).mean()
        for size in sizes
        for subset in itertools.combinations(range(4), size)
    }
    found = selector.best_by_size_
    assert selector.n_evals_ == 15
    assert found["n_features"].tolist() == found["support"].sum(axis=1).tolist() == list(sizes)
    for size, score, support in zip(*found.values(), strict=True):
        assert score == max(scores[subset] for subset in scores if len(subset) == size)
        assert score == scores[tuple(np.flatnonzero(support))]
    best = max(scores, key=lambda subset: scores[subset] - 0.02 * len(subset))
    assert (tuple(chosen(selector)), selector.best_score_) == (best, scores[best])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [0, 2, 4]),
        ({"price": 0}, [0, 2, 4]),
        ({"price": [0.1, 0.1, 1.5, 0.1, 0.1]}, [0, 4]),
        ({"price": {0: 2}}, [2, 4]),
        ({"price": 2, "keep": 1}, [1]),
        ({"keep": [False, True, False, True, False], "max_features": 0.4}, [1, 3]),
        ({"keep": range(5)}, [0, 1, 2, 3, 4]),
    ],
)
def test_prices_and_kept_features(options, expected):
    assert chosen(spy_on(5, **options)) == expected


def test_regression_finds_the_informative_features():
    table, y, weights = make_regression(80, 12, n_informative=3, coef=True, random_state=0)
    selector = select(table, y, Ridge(1e-6), max_evals=80, scoring="neg_mean_absolute_error")
    assert chosen(selector) == np.flatnonzero(weights).tolist()


def test_the_compiled_score_does_not_change_the_search():
    class Uncompiled(KNeighborsClassifier):
        pass

    fast, slow = (select(model=model, max_evals=40) for model in (KNN, Uncompiled()))
    np.testing.assert_equal(fast.best_by_size_, slow.best_by_size_)


@pytest.mark.parametrize("model", [KNN, GaussianNB()])
def test_n_jobs_does_not_change_the_search(model, monkeypatch):
    monkeypatch.setattr("wolfcore.sklearn._subset_scorer._CELLS_FOR_THREADS", 0)
    with parallel_config(backend="threading"):
        results = [select(model=model, n_jobs=jobs).best_by_size_ for jobs in (None, 2)]
    np.testing.assert_equal(*results)


def test_a_splitter_that_shuffles_is_asked_once():
    sums = set()

    def scoring(model, table, y):
        sums.add(y.sum())
        return 0.0

    select(y=np.arange(178) ** 2, model=Ridge(), cv=KFold(2, shuffle=True), scoring=scoring)
    assert len(sums) == 2


@pytest.mark.parametrize("routing", [False, True])
def test_groups_and_weights_arrive(routing):
    params = {"groups": np.arange(178) % 7, "sample_weight": np.linspace(0, 1, 178) ** 4}
    with sklearn.config_context(enable_metadata_routing=routing):
        model, cv = Ridge(30), GroupKFold(2)
        if routing:
            model.set_fit_request(sample_weight=True).set_score_request(sample_weight=False)
        selector = select(model=model, cv=cv, params=params, max_evals=3)
    table, weights = selector.transform(X), params["sample_weight"]
    scores = [
        Ridge(30).fit(table[fit], Y[fit], weights[fit]).score(table[test], Y[test])
        for fit, test in cv.split(X, Y, params["groups"])
    ]
    assert selector.best_score_ == pytest.approx(np.mean(scores))


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array])
def test_sparse_input_stays_sparse(kind):
    selector = select(kind(X), model=SVC())
    assert chosen(selector) == chosen(select(model=SVC()))
    assert sparse.issparse(selector.transform(kind(X)))


def test_names_in_and_out():
    price = pd.Series({"proline": 5, "alcohol": 5})
    selector = select(WINE.data, WINE.target, keep="ash", price=price, max_evals=40)
    table = selector.set_output(transform="pandas").transform(WINE.data)
    assert list(table) == selector.get_feature_names_out().tolist()
    assert "ash" in table
    assert not {"proline", "alcohol"} & set(table)


def test_text_and_missing_values_reach_a_pipeline_that_takes_them():
    frame = pd.DataFrame({"noise": X[::-1, 2], "kind": np.array(["a", "b", "c"])[Y]})
    frame.loc[::9, "noise"] = np.nan
    prepare = make_column_transformer(
        (OneHotEncoder(), make_column_selector(dtype_exclude="number")),
        (SimpleImputer(), make_column_selector(dtype_include="number")),
    )
    selector = select(frame, model=make_pipeline(prepare, GaussianNB()))
    assert selector.get_feature_names_out().tolist() == ["kind"]
    assert selector.transform(frame).shape == (178, 1)


def test_clone_pickle_pipeline_and_nested_cross_validation():
    selector = WolfSelector(KNN, max_evals=40, max_features=4, method=BGWO(), random_state=0)
    pipeline = make_pipeline(StandardScaler(), selector, KNN).fit(WINE.data, Y)
    expected = pipeline.predict(WINE.data)
    assert np.array_equal(pickle.loads(pickle.dumps(pipeline)).predict(WINE.data), expected)
    assert np.array_equal(clone(pipeline).fit(WINE.data, Y).predict(WINE.data), expected)
    assert cross_val_score(pipeline, WINE.data, Y, cv=3).mean() > 0.85


def test_a_subset_that_fails_is_passed_over():
    with pytest.warns(FitFailedWarning, match="16 of 31 subsets.*singular"):
        assert chosen(spy_on(5, fails_with=[2])) == [0, 4]


def test_an_estimator_that_always_fails_ends_the_search_early():
    with pytest.raises(ArithmeticError, match="singular"):
        spy_on(30, fails_with=range(30), max_evals=5000)
    assert len(Spy.seen) < 100


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_evals": 0}, "max_evals must be at least 1"),
        ({"max_features": 0}, "max_features must be at least 1"),
        ({"max_features": 2.5}, "a share in (0, 1]"),
        ({"max_features": True}, "max_features"),
        ({"keep": [0, 1], "max_features": 1}, "keep has 2 features"),
        ({"keep": [13]}, "the position 13"),
        ({"keep": [True]}, "a mask of 1"),
        ({"keep": ["ash"]}, "have no names"),
        ({"keep": ["alcohl"], "table": WINE.data}, "alcohol"),
        ({"price": -1}, "at least 0"),
        ({"price": [1, 2]}, "the shape (2,)"),
        ({"method": "bgow"}, "bgwo"),
        ({"scoring": ["accuracy"]}, "one scorer"),
        ({"scoring": "acuracy"}, "acuracy"),
        ({"scoring": lambda *_: np.nan}, "got a finite score"),
        ({"cv": iter([])}, "no folds"),
        ({"y": Y[:9]}, "inconsistent numbers of samples"),
        ({"model": SVC(kernel="precomputed")}, "precomputed"),
        ({"model": KNeighborsClassifier(algorithm="fast")}, "'algorithm' parameter"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises((TypeError, ValueError), match=re.escape(cause)):
        select(**options)


def test_the_progress_bar(capsys):
    select(progress=True)
    assert "100%" in capsys.readouterr().err


def houses():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(60, 3)), columns=["age", "size", "floor"])
    table["town"] = rng.choice(["north", "south"], 60)
    return table, 3 * table["size"] + 4 * (table["town"] == "north")


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        (["floor", "size", "age"], ["town"]),
        ([0, 1, 2], [-1]),
        (slice("age", "floor"), np.array([False, False, False, True])),
    ],
)
def test_the_lists_of_a_column_transformer_follow_the_subset(numbers, text):
    parts = [("numbers", StandardScaler(), numbers), ("text", OneHotEncoder(), text)]
    model = make_pipeline(ColumnTransformer(parts), LinearRegression())
    selector = WolfSelector(model, cv=2, random_state=0).fit(*houses())
    assert list(selector.get_feature_names_out()) == ["size", "town"]
    assert selector.best_score_ == pytest.approx(1)
    assert model[0].transformers[0][2] is numbers


def test_lists_that_cannot_follow_are_named():
    table, price = houses()
    first = ColumnTransformer([("first", "passthrough", [0])])
    with pytest.warns(UserWarning, match="not the first step"):
        model = make_pipeline(StandardScaler(), first, LinearRegression())
        WolfSelector(model, max_evals=2).fit(table.iloc[:, :3], price)
    model = make_pipeline(ColumnTransformer([("a", "passthrough", ["rooms"])]), LinearRegression())
    with pytest.raises(ValueError, match="lists 'rooms', but X has no such column"):
        WolfSelector(model).fit(table, price)


def test_categories_flags_and_dates_reach_the_estimator_and_the_output():
    table, price = houses()
    table = table[["size", "town"]].astype({"town": "category"})
    table = table.assign(lift=price.index % 2 == 0, sold=pd.date_range("2030", periods=60))
    parts = [
        ("numbers", "passthrough", make_column_selector(dtype_include=["number", "bool"])),
        ("towns", OneHotEncoder(), make_column_selector(dtype_include="category")),
    ]
    model = make_pipeline(ColumnTransformer(parts), LinearRegression())
    selector = WolfSelector(model, cv=2, keep="size", random_state=0)
    assert selector.fit_transform(table, price).tolist() == table.iloc[:, :2].to_numpy().tolist()
    assert selector.set_output(transform="pandas").transform(table).equals(table.iloc[:, :2])


def test_a_step_that_works_in_place_leaves_the_callers_data_alone():
    X, y = np.random.default_rng(0).normal(5, size=(40, 3)), np.arange(40) % 2
    before = X.copy()
    model = make_pipeline(StandardScaler(copy=False), KNeighborsClassifier())
    WolfSelector(model, max_evals=5, random_state=0).fit(X, y)
    assert np.array_equal(X, before)


def test_a_search_goes_on_from_its_log_under_new_rules(tmp_path):
    table, price = houses()
    table = table.assign(town=1.0 * (table["town"] == "north"))
    path = tmp_path / "a.csv"
    selector = WolfSelector(LinearRegression(), cv=2, log=path, known=path, random_state=0)
    assert selector.set_params(max_time=1e-9).fit(table, price).n_evals_ == 1
    assert selector.set_params(max_time=None, max_evals=6).fit(table, price).n_evals_ == 6
    assert selector.set_params(max_evals=99).fit(table, price).n_evals_ == 8
    assert list(selector.get_feature_names_out()) == ["size", "town"]
    rows = pd.read_csv(path)
    assert len(rows.drop_duplicates(list(table))) == len(rows) == 15
    assert selector.set_params(max_features=1, keep="age").fit(table, price).n_evals_ == 0
    assert list(selector.get_feature_names_out()) == ["age"]
