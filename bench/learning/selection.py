"""Compares ways to select features for 5-NN: python -m bench.learning.selection

The fitness is that of Emary et al. 2016: 0.99 error + 0.01 share of the features. Every method
gets the same number of distinct subsets.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from bench.learning import datasets
from bench.learning.results import Results, add_arguments, mean_and_error
from wolfcore import BGWO, Algorithm, Binary
from wolfcore.sklearn import WolfSelector
from wolfcore.sklearn._subset_scorer import SubsetScorer

MODEL = KNeighborsClassifier()


def fitness_of(data: datasets.Split) -> Callable[[Any], float]:
    scorer = SubsetScorer(MODEL, data.X, data.y, data.folds)

    def fitness(bits: Any) -> float:
        columns = np.flatnonzero(bits)
        return 0.99 * (1 - scorer([columns])[0]) + 0.01 * np.mean(bits) if len(columns) else 1.0

    return fitness


def all_features(data: datasets.Split, budget: int, seed: int) -> Any:
    return np.ones(data.X.shape[1])


def selector(data: datasets.Split, budget: int, seed: int) -> Any:
    price = 0.01 / 0.99 / data.X.shape[1]
    model = WolfSelector(MODEL, max_evals=budget, cv=data.folds, price=price, random_state=seed)
    return model.set_params(progress=False).fit(data.X, data.y).support_


def from_coins(method: Algorithm, data: datasets.Split, budget: int, seed: int) -> Any:
    bits, fitness = [Binary()] * data.X.shape[1], fitness_of(data)
    return method.minimize(fitness, bits, max_evals=budget, cache=True, seed=seed, progress=False).x


def forward_selection(data: datasets.Split, budget: int, seed: int) -> Any:
    fitness, current = fitness_of(data), np.zeros(data.X.shape[1], dtype=bool)
    met: list[tuple[float, Any]] = []
    while len(met) < budget and not current.all():
        additions = (current | np.eye(len(current), dtype=bool)[~current])[: budget - len(met)]
        met += [(fitness(bits), bits) for bits in additions]
        current = min(met[-len(additions) :], key=lambda pair: pair[0])[1]
    return min(met, key=lambda pair: pair[0])[1]


METHODS: dict[str, Callable[[datasets.Split, int, int], Any]] = {
    "all features": all_features,
    "WolfSelector": selector,
    "bGWO1 alone": partial(from_coins, BGWO(variant=1)),
    "bGWO2 alone": partial(from_coins, BGWO(variant=2)),
    "forward selection": forward_selection,
}


def outcome(method: str, name: str, budget: int, seed: int) -> list[float]:
    """The fitness, the number of features and the held-out accuracy in percent."""
    data = datasets.split(name, seed)
    support = METHODS[method](data, budget, seed).astype(bool)
    fitted = MODEL.fit(data.X[:, support], data.y)
    accuracy = fitted.score(data.held_out_X[:, support], data.held_out_y)
    return [fitness_of(data)(support), int(support.sum()), 100 * accuracy]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, METHODS, datasets.NAMES, budgets=[560, 2400], runs=20)
    arguments = parser.parse_args()
    results = Results(outcome, arguments)
    for budget in arguments.budgets:
        print(f"\n{budget} subsets: fitness; features; held-out accuracy\n")
        print(
            "| | " + " | ".join(arguments.cases) + " |\n|---" + "|---" * len(arguments.cases) + "|"
        )
        for method in arguments.methods:
            cells = []
            for name in arguments.cases:
                fitness, features, accuracy = results.of(method, name, budget).T
                cells.append(
                    f"{mean_and_error(fitness, 4)}; {features.mean():.0f}; "
                    f"{mean_and_error(accuracy, 1)}"
                )
            print(f"| {method} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
