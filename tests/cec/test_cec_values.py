"""The CEC suites against the organisers' values and against other implementations."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mpmath
import numpy as np
import pytest
from cec_files import minionpy_values, optimum, rotation
from numpy.testing import assert_allclose, assert_array_equal

from wolfcore import GWO, problems

OFFICIAL = np.loadtxt(Path(__file__).with_name("official_values.txt"))
EVERY = set(range(1, 31))
DEFINED = {(year, dim): EVERY for year in (2014, 2017) for dim in (10, 20, 30, 50, 100)} | {
    (2014, 2): {*range(1, 17), *range(23, 29)},
    (2017, 2): {*range(1, 11), *range(21, 29)},
    (2017, 20): {*range(1, 11), *range(20, 29)},
    (2022, 2): {*range(1, 6), *range(9, 13)},
    (2022, 10): {*range(1, 13)},
    (2022, 20): {*range(1, 13)},
}
# From Table I of the report on CEC2022.
MINIMA_2022 = [300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700]
each_suite = pytest.mark.parametrize(("year", "dim"), sorted(DEFINED))


@pytest.fixture(scope="module")
def minionpy():
    """Its values, from another process: importing it changes other extensions' exception types."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield lambda year, number, points: pool.submit(
            minionpy_values, year, number, points
        ).result()


def get(year, number, dim=None, shift=None):
    return problems.get(f"cec{year}_f{number}", dim, shift)


def sample(year, number, dim):
    """Points all over the box, beyond it, and ever nearer the optimum."""
    rng = np.random.default_rng([year, number, dim])
    near = optimum(year, number, dim) + rng.normal(size=(5, dim)) * np.logspace(1, -3, 5)[:, None]
    return np.vstack([rng.uniform(-100, 100, (7, dim)), rng.uniform(-300, 300, (1, dim)), near])


@pytest.mark.parametrize("year", [2014, 2017])
@pytest.mark.parametrize("dim", [10, 30, 50, 100])
def test_official_values(year, dim):
    rows = OFFICIAL[(OFFICIAL[:, 0] == year) & (OFFICIAL[:, 2] == dim)]
    assert set(rows[:, 1]) == EVERY
    i = np.arange(1, dim + 1)
    for row in rows:
        number = int(row[1])
        near = optimum(year, number, dim) + (7 * i % 11 - 5) / 8
        points = [0 * i, (37 * i**2 + 11 * i) % 199 - 99.25, near]
        assert_allclose(get(year, number, dim)(points), row[3:], 1e-11, err_msg=f"F{number}")


@each_suite
def test_random_points_match_minionpy(minionpy, year, dim):
    # minionpy refuses these two, although the organisers give their data.
    for number in DEFINED[year, dim] - ({21, 22} if dim == 2 else set()):
        points = sample(year, number, dim)
        expected = minionpy(year, number, points)
        assert_allclose(get(year, number, dim)(points), expected, 1e-11, err_msg=f"F{number}")


@pytest.mark.parametrize("dim", [2, 10, 20, 30, 50, 100])
def test_random_points_match_pygmo(dim):
    pygmo = pytest.importorskip("pygmo")
    for number in DEFINED[2014, dim]:
        points = sample(2014, number, dim)
        peer = pygmo.problem(pygmo.cec2014(number, dim))
        expected = [peer.fitness(x)[0] for x in points]
        assert_allclose(get(2014, number, dim)(points), expected, 1e-11, err_msg=f"F{number}")


@each_suite
def test_one_point_has_the_bits_of_a_batch(year, dim):
    for number in DEFINED[year, dim]:
        wild = np.ones((6, dim))
        wild[:, 1] = [1e4, 1e18, -1e200, 1e308, np.inf, np.nan]
        points = np.vstack([sample(year, number, dim), wild, optimum(year, number, dim)])
        problem = get(year, number, dim)
        assert_array_equal([problem(x) for x in points], problem(points), err_msg=f"F{number}")


@each_suite
def test_the_minimum_is_taken_inside_the_box(year, dim):
    for number in DEFINED[year, dim]:
        x = optimum(year, number, dim)
        if (year, number) == (2017, 9):
            x = x + np.linalg.solve(rotation(year, number, dim), np.ones(dim))
        problem = get(year, number, dim)
        assert_array_equal(problem.bounds, [(-100, 100)] * dim)
        assert np.abs(x).max() < 100
        assert problem.best_known == (MINIMA_2022[number - 1] if year == 2022 else 100 * number)
        assert problem(x) == pytest.approx(problem.best_known, rel=0, abs=2e-10)
        assert problem.note == ""


@each_suite
def test_a_suite_holds_the_functions_that_exist(year, dim):
    names = [problem.name for problem in problems.suite(f"cec{year}", dim)]
    assert names == [f"cec{year}_f{number}" for number in sorted(DEFINED[year, dim])]
    for number in DEFINED[year, 10] - DEFINED[year, dim]:
        with pytest.raises(ValueError, match=f"f{number}: dim must be one of 10, .*got {dim}"):
            get(year, number, dim)


def test_dimensions():
    assert {problem.dim for problem in problems.suite("cec2017")} == {30}
    assert get(2014, 1).dim == 30
    assert len(problems.suite("classic", 7)) == 23
    with pytest.raises(ValueError, match="one of 2, 10, 20, 30, 50, 100, got 7"):
        problems.suite("cec2014", 7)
    assert {problem.dim for problem in problems.suite("cec2022")} == {10}
    with pytest.raises(ValueError, match="one of 2, 10, 20, got 30"):
        problems.suite("cec2022", 30)


def test_another_bias_gives_the_error_itself():
    points, problem = sample(2014, 23, 10), problems.get("cec2014_f23", 10, bias=0)
    assert_array_equal(problem(points) + 2300, get(2014, 23, 10)(points))
    assert pickle.loads(pickle.dumps(problem)).best_known == 0


def test_weierstrass_is_accurate_where_its_recurrence_is_weakest(tmp_path):
    # With these files z is x itself, so no rounding comes before the function's own.
    np.savetxt(tmp_path / "shift_data_6.txt", np.zeros((1, 100)))
    np.savetxt(tmp_path / "M_6_D2.txt", 200 * np.eye(2))
    problem = problems.get("cec2014_f6", 2, data_dir=tmp_path)
    # Errors grow fastest where 3^j z is near a half, for a j at which the recurrence starts.
    gaps = [0, *np.logspace(-9, -2, 15)]
    with mpmath.workdps(40):
        for z in [(0.5 + gap) / 3**j for j in (0, 1, 5, 12) for gap in gaps]:
            exact = sum((1 - mpmath.cospi(2 * 3**j * mpmath.mpf(z))) / 2**j for j in range(21))
            assert abs(problem([z, 0]) - 600 - exact) < 1e-12


@pytest.mark.parametrize("u", [500, 1000, -1500])
def test_schwefel_on_both_sides_of_a_fold(minionpy, u):
    points = np.tile(optimum(2014, 10, 10), (2, 1))
    points[:, 0] += (u + np.array([-1e-9, 1e-9]) - 420.9687462275036) / 10
    expected = minionpy(2014, 10, points)
    assert_allclose(get(2014, 10, 10)(points), expected, 1e-12)


def test_far_from_every_optimum_components_count_alike(minionpy):
    points = np.full((2, 10), 1e5)
    expected = minionpy(2017, 21, points)
    assert_allclose(get(2017, 21, 10)(points), expected, 1e-11)


@pytest.mark.parametrize("number, shift", [(9, None), (23, None), (30, 2.5)])
@pytest.mark.parametrize("wolves", [5, 9, 16, 21, 43])
def test_a_pack_of_any_size_scores_as_its_points_do_alone(number, shift, wolves):
    problem, call = get(2014, number, 10, shift=shift), {"max_evals": 3 * wolves - 2, "seed": 1}
    log = GWO(wolves).minimize(problem, history="full", **call).evaluations
    points = np.column_stack([log[f"x{j}"] for j in range(10)])
    assert_array_equal(log["value"], [problem(x) for x in points])


def test_a_shift_moves_the_function():
    points = sample(2017, 30, 10)
    shifted = get(2017, 30, 10, shift=2.5)
    assert_array_equal(shifted(points), get(2017, 30, 10)(points - 2.5))
    assert_array_equal(pickle.loads(pickle.dumps(shifted))(points), shifted(points))
    assert shifted.best_known == 3000
    assert get(2017, 30, 10, shift=190).best_known is None
