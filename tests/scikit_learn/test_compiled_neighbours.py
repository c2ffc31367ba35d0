"""The compiled k-NN score is scikit-learn's, or is left to scikit-learn."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from learning_data import WINE, X, Y
from scipy.sparse import csc_matrix
from sklearn import datasets
from sklearn.model_selection import KFold, ShuffleSplit, cross_val_score
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, Normalizer, StandardScaler

from wolfcore import _core
from wolfcore.sklearn._subset_scorer import SubsetScorer

KNN = KNeighborsClassifier
RAW = WINE.data.to_numpy()
DIGITS = tuple(part[:300] for part in datasets.load_digits(return_X_y=True))
DIABETES = datasets.load_diabetes(return_X_y=True)

# The estimator, the data and the scoring.
COMPILED = {
    "wine": (KNN(), X, Y, None),
    "one neighbour": (KNN(1), X, Y, "accuracy"),
    "tied votes": (KNN(4, algorithm="brute"), X, Y, None),
    "many neighbours": (KNN(37, algorithm="ball_tree"), X, Y, None),
    "raw": (KNN(metric="euclidean"), RAW, Y, None),
    "float32": (KNN(), RAW.astype(np.float32), Y, None),
    "words as classes": (KNN(2), X, np.array(["red", "blue", "green"])[Y], "f1_macro"),
    "two classes": (KNN(), X, np.where(Y == 1, 1, -1), "f1"),
    "standardised": (make_pipeline(StandardScaler(), KNN()), RAW, Y, None),
    "only centred": (make_pipeline(StandardScaler(with_std=False), KNN()), RAW, Y, None),
    "far from zero": (make_pipeline(MinMaxScaler((1, 3)), KNN()), RAW + 1e7, Y, None),
    "digits": (KNN(), DIGITS[0].astype(int), DIGITS[1], "balanced_accuracy"),
    "wide": (KNN(), *datasets.make_classification(99, 200, random_state=0), None),
    "regression": (KNeighborsRegressor(), *DIABETES, None),
    "another loss": (KNeighborsRegressor(3), *DIABETES, "neg_mean_absolute_error"),
}


def folds_of(table):
    return list(KFold(3, shuffle=True, random_state=0).split(table))


@pytest.mark.parametrize("case", COMPILED)
def test_random_subsets_get_scikit_learns_score(case):
    model, table, y, scoring = COMPILED[case]
    folds, rng, count = folds_of(table), np.random.default_rng(0), table.shape[1]
    sizes = np.geomspace(1, count, 6).round().astype(int)
    subsets = [np.sort(rng.choice(count, size, replace=False)) for size in sizes]
    scorer = SubsetScorer(model, table, y, folds, scoring)
    expected = [
        cross_val_score(model, table[:, columns], y, cv=folds, scoring=scoring).mean()
        for columns in subsets
    ]
    assert scorer(subsets) == pytest.approx(expected, rel=1e-12)
    assert scorer.compiled.score(subsets[-1], 0) is not None


def test_folds_that_overlap_repeat_rows_and_lack_a_class():
    folds = list(ShuffleSplit(2, train_size=9, test_size=17, random_state=0).split(X))
    folds += [(np.r_[60:178, 60:70], np.arange(0, 178, 5)), (np.arange(57, 62), np.arange(70))]
    scorer = SubsetScorer(KNN(), X, Y, folds)
    found = [scorer.compiled.score(np.arange(13), fold) for fold in range(4)]
    assert found == cross_val_score(KNN(), X, Y, cv=folds).tolist()


def possible_winners(distances, labels, k):
    """Over every way to break the ties."""
    last = np.sort(distances)[k - 1]
    nearer, tied = labels[distances < last].tolist(), labels[distances == last]
    choices = itertools.combinations(tied, k - len(nearer))
    return {np.bincount([*nearer, *choice]).argmax() for choice in choices}


def test_a_prediction_is_made_exactly_if_no_tie_can_change_it():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(600):
        table, labels, k = rng.integers(0, 3, (13, 2)), rng.integers(0, 3, 13), rng.integers(1, 8)
        fold = _core.neighbours.Fold(table, [0.1] * 2, [7, -3], labels, 3, k, range(12), [12])
        winners = possible_winners(((table[:12] - table[12]) ** 2).sum(axis=1), labels[:12], k)
        found = fold.predict([0, 1])
        assert found is None if len(winners) > 1 else set(found) == winners
        outcomes.add(found is None)
    assert outcomes == {True, False}


class Contrary(KNN):
    def predict(self, X):
        return 2 - super().predict(X)


@pytest.mark.parametrize(
    ("model", "table", "y", "scoring"),
    [
        (KNN(weights="distance"), X, Y, None),
        (KNN(p=1), X, Y, None),
        (KNN(metric="cosine"), X, Y, None),
        (Contrary(), X, Y, None),
        (make_pipeline(Normalizer(), KNN()), X, Y, None),
        (make_pipeline(MinMaxScaler(clip=True), KNN()), X, Y, None),
        (make_pipeline(StandardScaler(), KNN()), X.astype(np.float32), Y, None),
        (KNN(), X, Y, "roc_auc_ovr"),
        (KNN(), X, Y, lambda model, X, y: model.predict(X).mean()),
        (KNN(), csc_matrix(X), Y, None),
        (KNN(), X * 1e-150, Y, None),
        (KNN(), X, np.c_[Y == 0, Y == 1], None),
    ],
)
def test_other_cases_are_left_to_scikit_learn(model, table, y, scoring):
    scorer = SubsetScorer(model, table, y, folds_of(X), scoring)
    expected = cross_val_score(model, table[:, :4], y, cv=folds_of(X), scoring=scoring).mean()
    assert scorer.compiled is None
    assert scorer([np.arange(4)]) == [expected]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({1: [1.0]}, "do not fit"),
        ({4: 2}, "classes below 2"),
        ({5: 11}, "11 neighbours"),
        ({6: [-1, 2]}, "training rows"),
        ({7: [178]}, "test rows"),
        ({}, "columns"),
    ],
)
def test_the_core_refuses_what_it_would_read_out_of_bounds(change, cause):
    given = dict(enumerate([X, np.ones(13), np.zeros(13), Y, 3, 1, range(10), [11]])) | change
    with pytest.raises(ValueError, match=cause):
        _core.neighbours.Fold(*given.values()).predict([13])


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_twenty_thousand_rows_need_little_memory():
    code = """
import re, numpy as np
from wolfcore import _core
def peak():
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
table = np.random.default_rng(0).normal(size=(20_000, 8))
y, rows, before = table[:, 0] > 0, np.arange(20_000), peak()
fold = _core.neighbours.Fold(table, np.ones(8), np.zeros(8), y, 2, 5, rows[4000:], rows[:4000])
print(np.mean(fold.predict(np.arange(8)) == y[:4000]), (peak() - before) / table.nbytes)
"""
    accuracy, tables = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
    assert accuracy > 0.9
    assert tables < 4  # the distances of the fold would fill 400 tables
