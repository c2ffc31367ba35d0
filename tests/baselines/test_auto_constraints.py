"""Auto follows smooth constraints with few evaluations, and copes with those that are not."""

import numpy as np
import pytest
import scipy.optimize
from test_auto_answers import DESIGN_OPTIMA

import wolfcore
from wolfcore import CMAES, Equality, Inequality, problems

SLOPES = np.arange(1.0, 6.0)
BOX = [(-2, 1.5)] * 5
LEAST_IN_BALL = -np.linalg.norm(SLOPES)


def slope(x):
    return SLOPES @ x


def ball(x):
    return x @ x - 1


def errors(fun, least, budget, bounds=BOX, runs=8, **options):
    options |= {"max_evals": budget, "history": False}
    results = [wolfcore.minimize(fun, bounds, seed=seed, **options) for seed in range(runs)]
    return np.array([result.fun - least if result.success else np.inf for result in results])


@pytest.mark.parametrize(("name", "least"), DESIGN_OPTIMA.items())
def test_designs_take_200_evaluations_a_variable(name, least):
    problem = problems.get(name)
    found = errors(problem, least, 200 * problem.dim, None, 30, target=least * (1 + 1e-6))
    assert np.mean(found <= 1e-6 * least) >= 0.9


def test_weights_that_sum_to_one():
    variances = np.linspace(1, 9, 30)
    least, total = 1 / np.sum(1 / variances), Equality(lambda w: w.sum() - 1, tol=1e-10)
    found = errors(lambda w: variances @ w**2, least, 1500, [(0, 1)] * 30, 2, constraints=total)
    assert abs(found).max() < 1e-8


@pytest.mark.parametrize("seed", range(6))
def test_quadratic_programs_agree_with_slsqp(seed):
    """Many rows are active, and each is there twice."""
    rng = np.random.default_rng(seed)
    root, rows, centre = rng.normal(size=(8, 8)), rng.normal(size=(20, 8)), 3 * rng.normal(size=8)
    limits = scipy.optimize.LinearConstraint(rows, -0.5, rng.uniform(0.1, 1, 20))

    def cost(x):
        return np.sum((root @ (x - centre)) ** 2) / 100

    box = [(-0.3, 1)] * 8
    peer = scipy.optimize.minimize(cost, np.zeros(8), bounds=box, constraints=limits, tol=1e-13)
    ours = wolfcore.minimize(cost, box, constraints=[limits, limits], max_evals=400, seed=seed)
    assert ours.maxcv == 0
    assert ours.fun == pytest.approx(peer.fun, rel=1e-7)


def test_the_units_of_each_constraint_do_not_matter():
    def scaled(x):
        return [1e9 * ball(x), 1e-9 * (x[0] - 1)]

    found = errors(lambda x: 1e-9 * slope(x), 1e-9 * LEAST_IN_BALL, 300, constraints=scaled)
    assert found.max() < 1e-18


@pytest.mark.parametrize("budget", range(45, 66, 4))
def test_a_search_that_is_cut_short_still_ends_on_the_equality(budget):
    found = errors(slope, LEAST_IN_BALL, budget, constraints=Equality(ball, tol=1e-4))
    assert np.mean(found < 0.5) >= 0.75


def test_an_objective_that_exists_only_inside_a_constraint():
    def guarded(x):
        assert ball(x) <= 0
        return slope(x)

    kept = Inequality(ball, keep_feasible=True)
    assert errors(guarded, LEAST_IN_BALL, 400, constraints=kept).max() < 1e-5

    def failing(x):
        return slope(x) if ball(x) <= 0 else np.nan

    assert errors(failing, LEAST_IN_BALL, 1000, [(-1.1, 1.2)] * 5, constraints=ball).max() < 1e-5


def test_it_restarts_until_it_has_the_best_of_several_basins():
    """Each corner of the cube is a local minimum outside the ball."""
    found = errors(
        lambda x: -np.sum((x - 0.1) ** 2),
        -3 * 1.1**2,
        600,
        [(-1, 1)] * 3,
        constraints=lambda x: -ball(x),
    )
    assert found.max() < 1e-9


def test_constraints_that_contradict_each_other_are_broken_least():
    both = {"constraints": lambda x: [1 - x[0], x[0]], "max_evals": 500, "seed": 1}
    result = wolfcore.minimize(slope, BOX, **both)
    assert not result.success
    assert 0 <= result.x[0] <= 1


def test_the_population_search_takes_over_on_kinks():
    found = errors(lambda x: SLOPES @ abs(x - 0.1), 1, 2500, constraints=lambda x: 1.5 - x.sum())
    assert np.median(found) < 1e-6


@pytest.mark.parametrize("step", [1e-3, 0.25])
def test_on_stepped_constraints_it_keeps_up_with_cmaes(step):
    def digits(method):
        options = {"constraints": lambda x: np.ceil(ball(x) / step), "method": method}
        return -np.median(np.log10(errors(slope, LEAST_IN_BALL, 1500, runs=9, **options)))

    assert digits("auto") >= digits(CMAES()) - 1 > 0


@pytest.mark.parametrize("equalities", [0, 30])
def test_many_variables_and_active_constraints_need_few_gradients(equalities):
    """With orthonormal constraints, the least distance is that of each broken one."""
    dim, rng = 150, np.random.default_rng(1)
    normals, centre = np.linalg.qr(rng.normal(size=(dim, dim)))[0], rng.uniform(-1, 1, dim)
    lower = np.where(np.arange(dim) < equalities, 0, -np.inf)
    heights = normals @ centre
    least = ((heights - np.clip(heights, lower, 0)) ** 2).sum()
    for seed in range(3):
        result = wolfcore.minimize(
            lambda x: (x - centre) @ (x - centre),
            [(-4, 6)] * dim,
            constraints=scipy.optimize.LinearConstraint(normals, lower, 0),
            max_evals=15 * dim,
            seed=seed,
        )
        assert result.success
        assert result.fun == pytest.approx(least, rel=1e-3)
