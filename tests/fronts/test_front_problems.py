"""The built-in problems with several objectives, against pygmo and their own true fronts."""

import pickle

import moocore
import numpy as np
import pytest
from front_helpers import nondominated

import wolfcore
from wolfcore import problems

NAMES = problems.names(pareto=True)


def pygmo_problem(name, dim, objectives):
    pygmo = pytest.importorskip("pygmo")
    family = name.rstrip("0123456789")
    number = int(name[len(family) :])
    if family == "dtlz":
        return pygmo.problem(pygmo.dtlz(number, dim, objectives))
    return pygmo.problem(
        pygmo.zdt(number, dim) if family == "zdt" else pygmo.cec2009(number, False, dim)
    )


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("dim", [None, 7])
def test_values_and_bounds_are_those_of_pygmo(name, dim):
    problem = problems.get(name, dim, **({"objectives": 5} if dim and "dtlz" in name else {}))
    peer = pygmo_problem(name, problem.dim, problem.objectives)
    np.testing.assert_array_equal(problem.bounds.T, peer.get_bounds())
    points = np.random.default_rng(1).uniform(*problem.bounds.T, (30, problem.dim))
    np.testing.assert_allclose(problem(points), list(map(peer.fitness, points)), 1e-11, 1e-12)


def optimal_points(name, problem):
    """The Pareto sets as the papers give them, with some points that are dominated."""
    steps = np.linspace(0, 1, 4001 if problem.objectives == 2 else 121)
    leading = np.array(np.meshgrid(*[steps] * (problem.objectives - 1))).reshape(
        -1, len(steps) ** (problem.objectives - 1)
    )
    leading = leading ** {"dtlz4": 0.01, "uf7": 5}.get(name, 1)
    t, j, n = leading[0][:, None], np.arange(1, problem.dim + 1), problem.dim
    x = np.full((len(t), n), 0.5 if name.startswith("dtlz") and name < "dtlz6" else 0.0)
    if name in ("uf8", "uf9", "uf10"):
        x = 2 * leading[1][:, None] * np.sin(2 * np.pi * t + j * np.pi / n)
    elif name == "uf3":
        x = t ** (0.5 * (1 + 3 * (j - 2) / (n - 2)))
    elif name.startswith("uf"):
        angle = 6 * np.pi * t + j * np.pi / n
        x = np.sin(angle)
        if name == "uf2":
            x = (0.3 * t**2 * np.cos(4 * angle) + 0.6 * t) * np.where(j % 2, np.cos(angle), x)
    x[:, : len(leading)] = leading.T
    return x


@pytest.mark.parametrize("name", NAMES)
def test_the_true_front_is_where_the_pareto_set_leads(name):
    problem = problems.get(name)
    front = problem.true_front(300)
    reached = problem(optimal_points(name, problem))
    assert 20 < len(front) <= 300
    assert len(nondominated(front)) == len(front)
    # Every point of the front is reached, nothing lies beyond it, and no part is missing.
    assert moocore.epsilon_additive(reached, ref=front) < 0.03
    assert not (reached[:, None, :] < front[::7] - 1e-4).all(axis=2).any()
    assert moocore.epsilon_additive(front, ref=reached) < 0.12


def test_they_stand_apart_from_the_problems_with_one_objective():
    assert not {*NAMES} & {*problems.names()}
    suites = [problems.suite(name) for name in problems.suite_names(pareto=True)]
    assert [problem.name for suite in suites for problem in suite] == NAMES
    problem = pickle.loads(pickle.dumps(problems.get("DTLZ2", objectives=4)))
    assert repr(problem) == "problems.get('dtlz2', dim=13, objectives=4)"
    with pytest.raises(ValueError, match="not known"):
        problems.get("dtlz5", objectives=4).true_front()
    with pytest.raises(ValueError, match="takes no shift"):
        problems.get("zdt1", shift=0.1)


UNITS = {
    "p_min": [10, 10, 10],
    "p_max": [200, 200, 200],
    "cost_quadratic": [0.01, 0.02, 0.04],
    "cost_linear": [2, 2.5, 3],
    "cost_constant": [10, 20, 30],
    "emission_quadratic": [0.03, 0.01, 0.008],
    "emission_linear": [0.5, 0.2, 0.1],
    "emission_constant": [4, 5, 6],
}


def least_sum(kind, demand):
    """All units at one incremental rate."""
    a, b, c = (np.array(UNITS[f"{kind}_{term}"]) for term in ("quadratic", "linear", "constant"))
    rate = (demand + (b / (2 * a)).sum()) / (1 / (2 * a)).sum()
    power = (rate - b) / (2 * a)
    return (a * power**2 + b * power + c).sum()


def test_a_dispatch_front_runs_from_the_least_cost_to_the_least_emissions():
    problem = pickle.loads(pickle.dumps(problems.dispatch(UNITS, 250, emissions=True)))
    front = wolfcore.pareto(problem, max_evals=4000, seed=1)
    np.testing.assert_allclose(front.x.sum(axis=1), 250, atol=1e-4)
    ends = [least_sum("cost", 250), least_sum("emission", 250)]
    np.testing.assert_allclose(front.fun.min(axis=0), ends, rtol=1e-4)
    assert problem.note == ""


def test_the_exponential_term_of_emissions():
    table = UNITS | {"emission_amplitude": [0.5, None, 2], "emission_exponent": [0.02, None, 0.01]}
    plain, full = (problems.dispatch(one, 250, emissions=True) for one in (UNITS, table))
    power = [100, 100, 50]
    assert full(power) - plain(power) == pytest.approx([0, 0.5 * np.exp(2) + 2 * np.exp(0.5)])
    assert repr(full) != repr(plain)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"emission_linear": [0.5, None, 0.1]}, "row 2, column 'emission_linear'.*required"),
        ({"emission_amplitude": [1, 1, 1]}, "emission_exponent"),
        ({"emission_amplitude": [1, 1, 1], "emission_exponent": [8, 1, 1]}, "row 1.*per MW"),
        ({"emission_expnent": [1, 1, 1]}, "emission_expnent.*unknown"),
        ({"emission_amplitude (kg/h)": [1] * 3, "emission_exponent (1/pu)": [0] * 3}, "MW"),
    ],
)
def test_faults_in_the_emission_columns(change, words):
    with pytest.raises(ValueError, match=words):
        problems.dispatch(UNITS | change, 250, emissions=True)
