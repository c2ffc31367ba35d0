"""What a user does with a front."""

import itertools

import moocore
import numpy as np
import pytest
from front_helpers import BOUNDS, corners, distances
from matplotlib.figure import Figure

import wolfcore
from wolfcore import NSGA2, Outcome, pareto, plots


def front_of(values, directions=None):
    run = NSGA2(pop_size=len(values)).start([(0, 1)], directions=directions, seed=1)
    run.ask()
    run.tell(values)
    return run.result()


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_the_hypervolume_counts_the_cells_that_are_dominated(count):
    values = np.random.default_rng(count).integers(0, 5, (12, count))
    cells = np.array(list(itertools.product(range(4), repeat=count)))
    expected = (values[:, None] <= cells).all(axis=2).any(axis=0).sum()
    signs = np.resize([1, -1], count)
    front = front_of(values * signs, ["min", "max"] * (count // 2) + ["min"] * (count % 2))
    assert front.hypervolume(4 * signs) == expected


@pytest.mark.parametrize("count", [2, 3, 5])
def test_the_hypervolume_agrees_with_moocore(count):
    front = pareto(corners(count), BOUNDS, max_evals=400, seed=1)
    reference = np.full(count, 12.0)
    expected = moocore.hypervolume(front.fun, ref=reference)
    assert front.hypervolume(reference) == pytest.approx(expected, rel=1e-12)


def test_a_large_front_of_many_objectives_gets_an_estimate():
    front = pareto(corners(8), BOUNDS, max_points=50, max_evals=400, seed=1)
    reference = np.full(8, 15.0)
    exact = front.hypervolume(reference, exact=True)
    assert front.hypervolume(reference) == pytest.approx(exact, rel=0.02)


def test_pick_ignores_units_and_reaches_a_concave_part():
    front = front_of([(0, -1000), (0.8, -800), (0.9, -300), (1, 0)], ["min", "max"])
    assert front.pick().fun.tolist() == [0.8, -800]
    assert front.pick([1, 0]).index == 0
    assert front.pick([0, 5]).index == 3
    assert front.pick([1, 1.5]).index == 2
    for weights in [1], [0, 0], [-1, 2], [np.nan, 1]:
        with pytest.raises(ValueError, match="weights"):
            front.pick(weights)


def test_each_point_keeps_its_names_constraints_and_info():
    def simulate(p):
        values = p["size"], (1 if p["metal"] == "steel" else 2) / p["size"]
        return Outcome(values, inequalities=p["size"] - 3, info={"job": p["size"]})

    bounds = {"size": wolfcore.Integer(1, 5), "metal": wolfcore.Choice(["tin", "steel"])}
    front = pareto(simulate, bounds, seed=1)
    assert front.to_frame(["mass", "sag"]).to_dict("list") == {
        "mass": [1, 2, 3],
        "sag": [1, 1 / 2, 1 / 3],
        "size": [1, 2, 3],
        "metal": ["steel"] * 3,
    }
    assert (front[-1].params, front[-1].info) == ({"size": 3, "metal": "steel"}, {"job": 3})
    assert front.inequalities.tolist() == [[-2], [-1], [0]]
    assert repr(front).splitlines()[-1].split() == ["2", "3", "0.333333", "3", "'steel'"]
    with pytest.raises(ValueError, match="'size'"):
        front.to_frame(["size", "sag"])


def test_two_objectives_are_a_scatter_plot():
    front = pareto(distances, BOUNDS, max_evals=300, seed=1)
    names = ["cost in $ or $", "mass"]
    ax = plots.front(front, objectives=names, chosen=front.pick(), ax=Figure().subplots())
    np.testing.assert_array_equal(ax.lines[0].get_xydata(), front.fun)
    np.testing.assert_array_equal(ax.lines[1].get_xydata(), [front.pick().fun])
    assert ax.get_xlabel() == r"cost in \$ or \$"


def test_three_objectives_are_a_scatter_plot_in_space():
    front = pareto(corners(3), BOUNDS, max_evals=300, seed=1)
    ax = plots.front({"a": front}, ax=Figure().add_subplot(projection="3d"))
    np.testing.assert_array_equal(np.transpose(ax.lines[0].get_data_3d()), front.fun)


def test_more_objectives_are_parallel_coordinates_with_the_best_below():
    values = [(0, 5, 1, 1), (1, 9, 1, 2), (0.5, 8, 1, 3), (1, 1, 1, 3)]
    ax = plots.front(front_of(values, ["min", "max", "min", "min"]), ax=Figure().subplots())
    heights = [line.get_ydata().tolist() for line in ax.lines[:3]]
    assert heights == [[0, 1, 0, 0], [0.5, 0.25, 0, 1], [1, 0, 0, 0.5]]
