"""Shows BGWO's bias towards ones or zeros: python -m bench.learning.bias"""

import numpy as np

from bench.learning.results import mean_and_error
from wolfcore import BGWO, Algorithm, Auto, Binary

METHODS = {"bGWO1": BGWO(variant=1), "bGWO2": BGWO(variant=2), "Auto": Auto()}


def wrong_bits(method: Algorithm, target: int, seed: int) -> float:
    return method.minimize(
        lambda rows: np.sum(rows != target, axis=1),
        [Binary()] * 100,
        batched=True,
        max_evals=560,
        seed=seed,
    ).fun


if __name__ == "__main__":
    print("| | The best point is all ones | It is all zeros |\n|---|---|---|")
    for name, method in METHODS.items():
        runs = [[wrong_bits(method, target, seed) for seed in range(100)] for target in (1, 0)]
        print(f"| {name} | " + " | ".join(mean_and_error(errors, 1) for errors in runs) + " |")
