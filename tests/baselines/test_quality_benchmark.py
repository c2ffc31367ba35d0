"""The benchmark by kind of problem measures what it says."""

import numpy as np
import pytest

from bench.quality.kinds import cutest, s2mpj
from bench.quality.kinds.task import Objective, RunOverError, Task


@pytest.mark.parametrize("name", ["HS71", "HS114", "HS76", "TWOBARS"])
def test_a_recorded_problem_equals_the_original(name):
    pytest.importorskip("optiprofiler")
    task, original = cutest.task(name), s2mpj.original(name)
    x = np.random.default_rng(1).uniform(task.low, task.high)
    value, inequalities, equalities = task.outputs(x)
    assert value == pytest.approx(original.fx(x))
    excess = np.maximum(original.clower - original.cx(x), original.cx(x) - original.cupper)
    assert sorted([*inequalities, *np.abs(equalities)]) == pytest.approx(sorted(excess.ravel()))


def test_a_point_costs_one_evaluation_and_counts_only_if_feasible():
    task = Task(np.zeros(1), np.ones(1), sum, constrained=lambda x: (x[0], [0.5 - x[0]], []))
    objective = Objective(task, budget=3, last_target=0)
    for x in np.array([[0.75], [0.25]]):
        objective.inequalities(x)
        objective.value(x)
    assert (objective.left, objective.least_error) == (1, 0.75)
    objective.value(np.array([0.25]))
    with pytest.raises(RunOverError):
        objective.value(np.array([0.5]))
