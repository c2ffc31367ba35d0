"""Compares WolfSearchCV with RandomizedSearchCV and Optuna's TPE: python -m bench.learning.tuning

A run is one seed, which draws the folds and the search. Its result is the best cross-validated
score, in points: accuracy or R² times 100.
"""

import argparse
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import optuna
import sklearn
from scipy import stats
from sklearn import datasets
from sklearn.base import clone
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import ElasticNet, SGDClassifier
from sklearn.model_selection import KFold, ParameterSampler
from sklearn.neighbors import KNeighborsRegressor
from sklearn.preprocessing import PolynomialFeatures, scale
from sklearn.svm import SVC, SVR
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor
from sklearn.utils import resample

from bench.learning.results import Results, add_arguments, mean_and_error
from wolfcore import Integer, Real
from wolfcore.sklearn import WolfSearchCV

ROWS, FOLDS = 240, 2


class Case(NamedTuple):
    model: Any
    data: Callable[[], Any]
    space: dict[str, Any]


def bundled(name: str) -> Callable[[], Any]:
    return lambda: getattr(datasets, f"load_{name}")(return_X_y=True)


def friedman() -> Any:
    return datasets.make_friedman1(ROWS, noise=0.5, random_state=0)


def with_products() -> Any:
    X, y = bundled("diabetes")()
    return PolynomialFeatures(include_bias=False).fit_transform(scale(X)), y


def decades(low: int, high: int) -> Real:
    return Real(10.0**low, 10.0**high, log=True)


TREE = {
    "max_depth": Integer(1, 15),
    "min_samples_leaf": Integer(1, 30),
    "max_features": Real(0.1, 1),
    "ccp_alpha": decades(-5, -1),
    "splitter": ["best", "random"],
}
CASES = {
    "SVC, digits": Case(
        SVC(max_iter=2000),
        bundled("digits"),
        {
            "C": decades(-3, 3),
            "gamma": decades(-5, 1),
            "kernel": ["rbf", "poly", "sigmoid"],
            "coef0": Real(-1, 1),
        },
    ),
    "SVR, Friedman": Case(
        SVR(max_iter=2000),
        friedman,
        {"C": decades(-2, 3), "gamma": decades(-4, 1), "epsilon": decades(-3, 0)},
    ),
    "kernel ridge, diabetes": Case(
        KernelRidge(),
        bundled("diabetes"),
        {"alpha": decades(-4, 3), "gamma": decades(-4, 1), "kernel": ["rbf", "laplacian", "poly"]},
    ),
    "elastic net, diabetes": Case(
        ElasticNet(max_iter=100), with_products, {"alpha": decades(-4, 1), "l1_ratio": Real(0, 1)}
    ),
    "tree, wine": Case(
        DecisionTreeClassifier(random_state=0),
        bundled("wine"),
        TREE | {"criterion": ["gini", "entropy"]},
    ),
    "tree, Friedman": Case(DecisionTreeRegressor(random_state=0), friedman, TREE),
    "SGD, breast cancer": Case(
        SGDClassifier(max_iter=10, random_state=0),
        bundled("breast_cancer"),
        {
            "loss": ["hinge", "log_loss", "modified_huber", "perceptron"],
            "penalty": ["l2", "l1", "elasticnet"],
            "alpha": decades(-6, 1),
            "learning_rate": ["constant", "invscaling", "optimal"],
            "eta0": decades(-5, 1),
            "average": [False, True],
        },
    ),
    "k-NN, diabetes": Case(
        KNeighborsRegressor(),
        bundled("diabetes"),
        {
            "n_neighbors": Integer(1, 80),
            "weights": ["uniform", "distance"],
            "metric": ["euclidean", "manhattan", "chebyshev"],
        },
    ),
}


class Task:
    def __init__(self, name: str, seed: int) -> None:
        self.model, load, self.space = CASES[name]
        X, y = load()
        X, y = resample(X, y, replace=False, n_samples=min(ROWS, len(y)), random_state=0)
        self.X, self.y = scale(X), scale(y) if sklearn.base.is_regressor(self.model) else y
        self.folds = list(KFold(FOLDS, shuffle=True, random_state=seed).split(X))
        self.seed = seed

    def score(self, params: dict[str, Any]) -> float:
        """What a search's `mean_test_score` holds, without the cost of its bookkeeping."""
        model, X, y = clone(self.model).set_params(**params), self.X, self.y
        scores = [model.fit(X[fit], y[fit]).score(X[test], y[test]) for fit, test in self.folds]
        return float(np.mean(scores))


def wolf_search(task: Task, budget: int) -> Any:
    search = WolfSearchCV(task.model, task.space, n_iter=budget, cv=task.folds, refit=False)
    search.set_params(random_state=task.seed, progress=False).fit(task.X, task.y)
    return search.cv_results_["mean_test_score"]


def randomized_search(task: Task, budget: int) -> Any:
    def distribution(given: Any) -> Any:
        if isinstance(given, Integer):
            return stats.randint(given.low, given.high + 1)
        if isinstance(given, Real):
            low, high = given.low, given.high
            return stats.loguniform(low, high) if given.log else stats.uniform(low, high - low)
        return given

    space = {name: distribution(given) for name, given in task.space.items()}
    return [task.score(one) for one in ParameterSampler(space, budget, random_state=task.seed)]


def tpe(task: Task, budget: int) -> Any:
    def suggest(trial: optuna.Trial, name: str, given: Any) -> Any:
        if isinstance(given, Integer):
            return trial.suggest_int(name, given.low, given.high)
        if isinstance(given, Real):
            return trial.suggest_float(name, given.low, given.high, log=given.log)
        return trial.suggest_categorical(name, given)

    sampler = optuna.samplers.TPESampler(seed=task.seed)
    study = optuna.create_study(direction="maximize", sampler=sampler)
    study.optimize(
        lambda trial: task.score({name: suggest(trial, name, v) for name, v in task.space.items()}),
        n_trials=budget,
    )
    return [trial.value for trial in study.trials]


OURS = "WolfSearchCV"
METHODS = {OURS: wolf_search, "RandomizedSearchCV": randomized_search, "TPE": tpe}


def best_so_far(method: str, name: str, budget: int, seed: int) -> Any:
    scores = np.array(METHODS[method](Task(name, seed), budget), dtype=float)
    return (100 * np.fmax.accumulate(scores)).tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, METHODS, CASES, budgets=[30, 100], runs=10)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sklearn.set_config(assume_finite=True, skip_parameter_validation=True)
    results, (first, *others) = Results(best_so_far, arguments), arguments.methods
    for budget in arguments.budgets:
        print(
            f"\n| {budget} candidates | {first} | Lead over " + " | Lead over ".join(others) + " |"
        )
        print("|---|---" + "|---" * len(others) + "|")
        leads = []
        for name in arguments.cases:
            # The peers do not plan for a budget, so a short run is the start of a long one.
            own, *rest = (
                results.of(method, name, budget if method == OURS else max(budget, 100))[
                    :, budget - 1
                ]
                for method in arguments.methods
            )
            leads.append([own - other for other in rest])
            cells = [f"{own.mean():.2f}", *(mean_and_error(lead, 2) for lead in leads[-1])]
            print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
        means = [mean_and_error(lead, 2) for lead in np.mean(leads, axis=0)]
        print("| Mean | | " + " | ".join(means) + " |")


if __name__ == "__main__":
    main()
