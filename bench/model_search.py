"""The time that Auto's models take for an evaluation: python -m bench.model_search"""

import resource
import time

import numpy as np
from numpy.typing import NDArray

import wolfcore

# Variables, constraints and evaluations. The last budget gets only an opening of models.
CASES = [(5, 0, 100), (20, 0, 300), (20, 20, 300), (50, 0, 1000), (10, 0, 2000)]


def seconds(dim: int, constraints: int, budget: int) -> float:
    """The objective is not smooth at its minimum, so the models are busy to the end."""
    rng = np.random.default_rng(0)
    centre, mixing = rng.uniform(-2, 2, dim), rng.normal(size=(dim, dim)) / dim**0.5
    normals = rng.normal(size=(constraints, dim))

    def outcome(x: NDArray[np.float64]) -> wolfcore.Outcome:
        z = x - centre
        limits = normals @ z + 0.05 * z @ z + 0.5 * normals[:, 0] - 0.3
        return wolfcore.Outcome(np.sum(np.abs(mixing @ z) ** 1.5), inequalities=limits)

    start = time.process_time()
    wolfcore.minimize(outcome, [(-5, 5)] * dim, max_evals=budget, seed=1, progress=False)
    return time.process_time() - start


def main() -> None:
    print("| Variables | Constraints | Evaluations | Seconds | ms an evaluation |")
    print("|---|---|---|---|---|")
    for dim, constraints, budget in CASES:
        took = seconds(dim, constraints, budget)
        print(f"| {dim} | {constraints} | {budget} | {took:.2f} | {1e3 * took / budget:.1f} |")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
