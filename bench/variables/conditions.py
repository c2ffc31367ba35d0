"""Compares Auto with TPE on conditional spaces of real models: python -m bench.variables.conditions

A run is one seed, which draws the folds and the search. Its result is the best cross-validated
score, in points: accuracy or R² times 100. A name is `model.parameter`.
"""

import argparse
import dataclasses
import functools
import warnings
from typing import Any

import numpy as np
import optuna
import sklearn
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import ElasticNet, SGDClassifier
from sklearn.model_selection import KFold
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.preprocessing import scale
from sklearn.svm import SVC, SVR
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor
from sklearn.utils import resample

import wolfcore
from bench.learning.results import Results, add_arguments, mean_and_error
from bench.learning.tuning import FOLDS, ROWS, bundled, friedman
from wolfcore import Choice, Integer, Real

Space = dict[str, Any]


def decades(low: int, high: int, **when: Any) -> Real:
    return Real(10.0**low, 10.0**high, log=True, when=when)


KERNEL = {
    "kernel": Choice(["linear", "rbf", "poly", "sigmoid"]),
    "gamma": decades(-5, 1, kernel=["rbf", "poly", "sigmoid"]),
    "coef0": Real(-1, 3, when={"kernel": ["poly", "sigmoid"]}),
    "degree": Integer(2, 5, when={"kernel": "poly"}),
}
SGD = {
    "alpha": decades(-6, 1),
    "penalty": Choice(["l2", "l1", "elasticnet"]),
    "l1_ratio": Real(0, 1, when={"penalty": "elasticnet"}),
    "learning_rate": Choice(["constant", "invscaling", "optimal"]),
    "eta0": decades(-5, 1, learning_rate=["constant", "invscaling"]),
    "power_t": Real(0.1, 1, when={"learning_rate": "invscaling"}),
    "loss": Choice(["hinge", "log_loss", "huber"]),
    "epsilon": decades(-3, 0, loss="huber"),
}
TREE = {"min_samples_leaf": Integer(1, 50, log=True), "max_features": Real(0.1, 1)}
NEIGHBOURS = {"n_neighbors": Integer(1, 80, log=True), "weights": Choice(["uniform", "distance"])}
CLASSIFIERS = {
    "svm": (functools.partial(SVC, max_iter=2000), KERNEL | {"C": decades(-3, 3)}),
    "sgd": (functools.partial(SGDClassifier, max_iter=10, random_state=0), SGD),
    "tree": (functools.partial(DecisionTreeClassifier, random_state=0), TREE),
    "neighbours": (KNeighborsClassifier, NEIGHBOURS),
}
REGRESSORS = {
    "svm": (
        functools.partial(SVR, max_iter=2000),
        KERNEL | {"C": decades(-2, 3), "epsilon": decades(-3, 0)},
    ),
    "ridge": (KernelRidge, KERNEL | {"alpha": decades(-4, 3)}),
    "net": (ElasticNet, {"alpha": decades(-4, 1), "l1_ratio": Real(0.01, 1)}),
    "tree": (functools.partial(DecisionTreeRegressor, random_state=0), TREE),
    "neighbours": (KNeighborsRegressor, NEIGHBOURS),
}
CASES: dict[str, Any] = {
    "SVC, digits": (bundled("digits"), {"svm": CLASSIFIERS["svm"]}),
    "SGD, breast cancer": (bundled("breast_cancer"), {"sgd": CLASSIFIERS["sgd"]}),
    "kernel ridge, Friedman": (friedman, {"ridge": REGRESSORS["ridge"]}),
    "four classifiers, wine": (bundled("wine"), CLASSIFIERS),
    "five regressors, Friedman": (friedman, REGRESSORS),
    "five regressors, diabetes": (bundled("diabetes"), REGRESSORS),
}


class Task:
    def __init__(self, case: str, seed: int) -> None:
        load, self.models = CASES[case]
        X, y = load()
        X, y = resample(X, y, replace=False, n_samples=min(ROWS, len(y)), random_state=0)
        self.X, self.y = scale(X), scale(y) if y.dtype.kind == "f" else y
        self.folds = list(KFold(FOLDS, shuffle=True, random_state=seed).split(X))
        self.space: Space = {"model": Choice(list(self.models))}
        for model, (_, own) in self.models.items():
            for name, variable in own.items():
                when = {f"{model}.{key}": one for key, one in (variable.when or {}).items()}
                when["model"] = model
                self.space[f"{model}.{name}"] = dataclasses.replace(variable, when=when)

    def applies(self, name: str, params: Space) -> bool:
        when = self.space[name].when or {}
        return all(params.get(key) in np.atleast_1d(one).tolist() for key, one in when.items())

    def score(self, params: Space) -> float:
        names = [name for name in params if "." in name and self.applies(name, params)]
        model = self.models[params["model"]][0](**{n.split(".")[1]: params[n] for n in names})
        X, y = self.X, self.y
        try:
            scores = [model.fit(X[a], y[a]).score(X[b], y[b]) for a, b in self.folds]
        except ValueError:  # an overflow
            return -1.0
        return float(np.mean(scores))


def auto(conditional: bool, task: Task, budget: int, seed: int) -> list[float]:
    flat = {name: dataclasses.replace(one, when=None) for name, one in task.space.items()}
    space = task.space if conditional else flat
    result = wolfcore.maximize(task.score, space, max_evals=budget, seed=seed, progress=False)
    return [result.fun] * budget


def tpe(task: Task, budget: int, seed: int) -> list[float]:
    def objective(trial: optuna.Trial) -> float:
        params: Space = {}
        for name, given in task.space.items():
            if not task.applies(name, params):
                continue
            if isinstance(given, Choice):
                params[name] = trial.suggest_categorical(name, given.options)
            else:
                suggest = trial.suggest_int if isinstance(given, Integer) else trial.suggest_float
                params[name] = suggest(name, given.low, given.high, log=given.log)
        return task.score(params)

    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, n_trials=budget)
    return [trial.value for trial in study.trials]


METHODS = {
    "Auto": functools.partial(auto, True),
    "Auto without when": functools.partial(auto, False),
    "TPE": tpe,
}


def best_so_far(method: str, case: str, budget: int, seed: int) -> Any:
    return (100 * np.fmax.accumulate(METHODS[method](Task(case, seed), budget, seed))).tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, METHODS, CASES, budgets=[30, 100], runs=10)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sklearn.set_config(assume_finite=True, skip_parameter_validation=True)
    results, (first, *others) = Results(best_so_far, arguments), arguments.methods
    for budget in arguments.budgets:
        print(f"\n| {budget} evaluations | {first} | Lead over {' | Lead over '.join(others)} |")
        print("|---|---" + "|---" * len(others) + "|")
        leads = []
        for case in arguments.cases:
            # TPE does not plan for a budget, so a short run is the start of a long one.
            own, *rest = (
                results.of(method, case, max(budget, 100 * (method == "TPE")))[:, budget - 1]
                for method in arguments.methods
            )
            leads.append([own - other for other in rest])
            cells = [f"{own.mean():.2f}", *(mean_and_error(lead, 2) for lead in leads[-1])]
            print(f"| {case} | {' | '.join(cells)} |", flush=True)
        means = [mean_and_error(lead, 2) for lead in np.mean(leads, axis=0)]
        print(f"| Mean | | {' | '.join(means)} |")


if __name__ == "__main__":
    main()
