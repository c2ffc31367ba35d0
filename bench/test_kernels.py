"""For following one change: pytest bench --benchmark-autosave, and then --benchmark-compare."""

import numpy as np
import pytest

import wolfcore
from wolfcore import problems
from wolfcore._algorithms.registry import ALGORITHMS


@pytest.mark.parametrize("dim", [4, 100])
@pytest.mark.parametrize("method", ALGORITHMS)
def test_a_run(benchmark, method, dim):
    benchmark.group = f"5,000 evaluations of Rastrigin at {dim}-D"
    problem = problems.get("rastrigin", dim, shift=2)
    result = benchmark(wolfcore.minimize, problem, method=method, max_evals=5000, seed=1)
    assert result.nfev == 5000


@pytest.mark.parametrize("name", ["sphere", "rastrigin", "griewank", "cec2017_f30", "welded_beam"])
def test_a_batch(benchmark, name):
    benchmark.group = "1,000 points"
    problem = problems.get(name)
    points = np.random.default_rng(1).uniform(*problem.bounds.T, (1000, problem.dim))
    assert np.isfinite(benchmark(problem, points)).all()
