"""Plots draw the right numbers, and stand zero, negative and infinite ones."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from study_helpers import BOX, sphere, study_of

from wolfcore import AGWO, FSGWO, GWO, Integer, Real, plots, problems


@pytest.fixture
def ax():
    return Figure(figsize=(4, 3)).subplots()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_convergence_is_the_median_inside_the_quartiles(ax):
    study = study_of({"p": {"a": [1, 2, 3, 4, 50], "_b": [7, None]}})
    assert study.plot_convergence(ax=ax) is ax
    assert ax.get_lines()[0].get_xydata().tolist() == [[10, 103], [20, 4], [30, 3]]
    band = ax.collections[0].get_paths()[0].vertices
    assert set(band[band[:, 0] == 30, 1]) == {2, 4}
    assert legend_of(ax) == ["a", "_b\n(1 of 2 runs)"]


def test_a_box_has_whiskers_to_the_best_and_the_worst(ax):
    assert study_of({"p": {"a": [1, 2, 3, 4, 50]}}).plot_box(ax=ax) is ax
    assert [list(line.get_xdata()) for line in ax.get_lines()] == [[1, 50], [3, 3]]


def test_mean_ranks_put_the_best_on_top(ax):
    study = study_of({"p": {"a": [2], "b": [1]}, "q": {"a": [0], "b": [0]}})
    assert study.plot_mean_ranks(ax=ax) is ax
    assert [label.get_text() for label in ax.get_yticklabels()] == ["b", "a"]
    assert [bar.get_width() for bar in ax.patches] == [1.25, 1.75]
    assert ax.yaxis_inverted()


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        ([0, 0], "linear"),
        ([-5, -4], "linear"),
        ([1e-250, 1e3], "log"),
        ([0, 1e-280, 1], "symlog"),
        ([-1e9, 1e-3, 5], "symlog"),
        ([1, math.inf, -math.inf, math.nan], "linear"),
    ],
)
def test_no_finite_value_falls_off_the_axis(ax, values, scale):
    plots.box(study_of({"p": {"a": values}}), ax=ax)
    ax.figure.draw_without_rendering()
    low, high = ax.get_xlim()
    assert ax.get_xscale() == scale
    assert all(low <= value <= high for value in values if math.isfinite(value))


@pytest.mark.parametrize("draw", [plots.convergence, plots.box])
def test_nothing_finite_is_said(ax, draw):
    draw(study_of({"p": {"a": [math.inf, None]}}), ax=ax)
    assert [text.get_text() for text in ax.texts] == ["nothing finite to draw"]


def test_the_plots_of_a_run_show_its_history():
    axes = Figure().subplots(1, 3)
    problem = problems.get("three_bar_truss")
    result = GWO(6).minimize(problem, max_iter=10, seed=1, history="full")
    positions = np.array(result.history.positions)
    dots, star = plots.landscape(problem, result, ax=axes[0]).collections[-2:]
    assert np.array_equal(dots.get_offsets(), positions.reshape(-1, 2))
    assert np.array_equal(star.get_offsets(), [result.x])
    (line,) = plots.trajectory(result, wolf=2, variable=1, ax=axes[1]).get_lines()
    assert np.array_equal(line.get_ydata(), positions[:, 2, 1])
    mean, best = plots.mean_fitness(result, ax=axes[2]).get_lines()
    assert np.allclose(mean.get_ydata(), [problem(pack).mean() for pack in positions])
    assert best.get_ydata()[-1] == result.fun


def test_the_coefficient_falls_from_two_to_the_threshold(ax):
    (line,) = plots.coefficient(AGWO().minimize(lambda x: 0.0, BOX, seed=1), ax=ax).get_lines()
    assert line.get_ydata()[0] == 2
    assert line.get_ydata()[-1] < 1e-3


@pytest.mark.parametrize("fun", [lambda x: 0.0, lambda x: math.inf if x[0] > 0 else -x[1]])
def test_a_flat_or_partly_infinite_landscape_draws(ax, fun):
    plots.landscape(fun, bounds=BOX, ax=ax).figure.draw_without_rendering()
    assert ax.get_xlim() == ax.get_ylim() == (-5, 5)


@pytest.mark.parametrize("floor", [0.0, -1e30, 1e9])
def test_a_landscape_shades_its_lowest_plateau_and_tells_its_levels_apart(ax, floor):
    pytest.importorskip("matplotlib", "3.8", "before that, each level was a collection of its own")
    step = max(abs(floor) * 1e-8, 1.0)
    plots.landscape(lambda x: floor + step * max(x[0], 0), bounds=BOX, ax=ax)
    (filled,) = ax.collections
    assert filled.get_paths()[0].contains_point((-4, 0))
    labels = [float(text.get_text()) for text in filled.colorbar.ax.get_yticklabels()]
    assert labels[0] == floor
    assert labels == sorted(set(labels))


def test_a_landscape_of_two_values_has_two_shades(ax):
    pytest.importorskip("matplotlib", "3.8", "before that, each level was a collection of its own")
    (filled,) = plots.landscape(lambda x: float(x[0] > 0), bounds=BOX, ax=ax).collections
    low, high = filled.get_paths()
    assert low.contains_point((-4, 0))
    assert high.contains_point((4, 0))


def test_step_responses_share_their_axes(ax):
    problem = problems.get("avr_fopid")
    plots.step_response(problem, [1, 0.5, 0.25, 1, 1], label="PID", ax=ax)
    plots.step_response(problem, [1, 1, 0.3, 0.7, 0.8], label="_fractional", ax=ax)
    peaks = [line.get_ydata().max() for line in ax.get_lines()]
    assert peaks == pytest.approx([1.1313, 1.4147], abs=1e-3)
    assert legend_of(ax) == ["PID", "_fractional"]


@pytest.mark.parametrize("draw", [plots.bands, plots.group_index])
def test_the_waveguide_shows_its_window_or_says_that_it_has_none(draw):
    axes, problem = Figure().subplots(2), problems.get("optical_buffer")
    published = [0.33235, 0.24952, 0.26837, 0.29498, 0.34992, 0.7437, 0.2014, 0.60073]
    assert draw(problem, published, ax=axes[0]).get_title().startswith("NDBP 0.43")
    assert "slow-light window" in legend_of(axes[0])
    assert draw(problem, [0] * 8, ax=axes[1]).get_title() == "no slow-light window"


def test_what_a_plot_lacks_is_named(ax):
    result = FSGWO().minimize(sphere, BOX, max_iter=2)
    study = study_of({"first": {"a": [1]}, "second": {"a": [1]}})
    for draw, message in [
        (lambda: plots.trajectory(result, ax=ax), 'history="full"'),
        (lambda: plots.coefficient(result, ax=ax), "no coefficient"),
        (lambda: plots.landscape(problems.get("f1"), ax=ax), "sphere has 30"),
        (lambda: plots.landscape(sphere, ax=ax), "bounds are needed"),
        (lambda: plots.box(study, ax=ax), "name one of"),
        (lambda: plots.box(study, "secnd", ax=ax), "second"),
        (lambda: plots.box(study, "first", error=True, ax=ax), "best known"),
        (lambda: plots.bands(problems.get("f1"), [0], ax=ax), "optical_buffer"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            draw()


def test_a_run_over_named_variables_is_drawn_with_their_names(ax):
    space, seen = {"rate": Real(1e-5, 1, log=True), "layers": Integer(1, 8)}, set()

    def loss(p):
        seen.add(p["layers"])
        return abs(math.log10(p["rate"]) + 3) + p["layers"]

    result = GWO(5).minimize(loss, space, max_iter=3, seed=1, history="full")
    plots.landscape(loss, result, bounds=space, ax=ax)
    assert (ax.get_xlabel(), ax.get_xscale(), ax.get_ylabel()) == ("rate", "log", "layers")
    assert seen == set(range(1, 9))
    path = plots.trajectory(result, variable="layers", ax=Figure().subplots())
    assert path.get_ylabel() == "layers of wolf 0"
    assert list(path.get_lines()[0].get_ydata()) == [p[0, 1] for p in result.history.positions]


def test_bounds_zoom_into_a_dispatch_of_two_units(ax):
    units = {"p_min": [100, 50], "p_max": [500, 200], "cost_quadratic": [0.007, 0.0095]}
    units |= {"cost_linear": [7, 10], "cost_constant": [240, 200]}
    plots.landscape(problems.dispatch(units, demand=450), bounds=[(300, 400), (60, 90)], ax=ax)
    assert (ax.get_xlim(), ax.get_ylim()) == ((300, 400), (60, 90))
