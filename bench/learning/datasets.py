"""The data sets of the feature selection benchmarks."""

from functools import cache
from typing import Any, NamedTuple

from sklearn import datasets
from sklearn.model_selection import StratifiedKFold, train_test_split
from sklearn.preprocessing import StandardScaler

NAMES = ("wine", "breast cancer", "digits", "synthetic")


class Split(NamedTuple):
    X: Any
    y: Any
    folds: Any
    held_out_X: Any
    held_out_y: Any


@cache
def load(name: str) -> Any:
    if name == "synthetic":
        return datasets.make_classification(
            400, 200, n_informative=10, n_redundant=10, random_state=0
        )
    X, y = getattr(datasets, f"load_{name.replace(' ', '_')}")(return_X_y=True)
    if name == "digits":
        X, _, y, _ = train_test_split(X, y, train_size=500, stratify=y, random_state=0)
    return X, y


def split(name: str, seed: int) -> Split:
    """70% of the rows in five folds, and 30% held out, both standardised by the former."""
    X, y = load(name)
    X, held_X, y, held_y = train_test_split(X, y, test_size=0.3, stratify=y, random_state=seed)
    scaler = StandardScaler().fit(X)
    folds = list(StratifiedKFold(5, shuffle=True, random_state=seed).split(X, y))
    return Split(scaler.transform(X), y, folds, scaler.transform(held_X), held_y)
