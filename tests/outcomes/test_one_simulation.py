"""One simulation gives the objective, the constraints, residuals and info, in every way to run."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

import wolfcore
from wolfcore import FSGWO, GWO, Equality, Inequality, Outcome

BOX = [(0.1, 5), (0.1, 5), (-1, 1)]
OPTIONS = {"max_evals": 330, "seed": 1}


def cost(x):
    return x[..., 0] + x[..., 1]


def limits(x):
    return np.stack([1 - x[..., 0] * x[..., 1], x[..., 0] - 4], axis=-1)


def balance(x):
    return x[..., 2] - 0.1 * x[..., 0]


def simulate(x):
    """Of one point or of rows."""
    info = {"area": x[..., 0] * x[..., 1]}
    return Outcome(cost(x), inequalities=limits(x), equalities=balance(x), tol=0.2, info=info)


def simulate_columns(x):
    one = simulate(x.T)
    return Outcome(
        one.value,
        inequalities=one.inequalities.T,
        equalities=one.equalities,
        tol=0.2,
        info=one.info,
    )


def told(algorithm, answer):
    run = algorithm.start(BOX, **OPTIONS)
    while not run.done:
        run.tell(answer(run.ask()))
    return run.result()


def on_threads(algorithm, fun, **options):
    with ThreadPoolExecutor(2) as pool:
        return algorithm.minimize(fun, BOX, workers=pool, **options, **OPTIONS)


MODES = {
    "serial": lambda one, fun: one.minimize(fun, BOX, **OPTIONS),
    "batched": lambda one, fun: one.minimize(fun, BOX, batched=True, **OPTIONS),
    "listed": lambda one, fun: one.minimize(
        lambda rows: list(map(fun, rows)), BOX, batched=True, **OPTIONS
    ),
    "threads": on_threads,
    "batched threads": lambda one, fun: on_threads(one, fun, batched=True),
    "told": lambda one, fun: told(one, lambda rows: [fun(x) for x in rows]),
    "told as rows": told,
}


def facts(result):
    arrays = result.x, result.inequalities, result.equalities, result.history.best
    return result.fun, result.nfev, [one.tolist() for one in arrays]


@pytest.mark.filterwarnings("ignore:.*one point at a time")
def test_every_mode_simulates_each_point_once_and_gives_one_result(algorithm):
    separate = [limits, Equality(balance, tol=0.2)]
    expected = facts(algorithm.minimize(cost, BOX, constraints=separate, **OPTIONS))
    for mode, run in MODES.items():
        seen = []

        def counted(x, seen=seen):
            seen.extend(np.atleast_2d(x))
            return simulate(x)

        result = run(algorithm, counted)
        assert facts(result) == expected, mode
        assert len(seen) == result.nfev
        assert result.inequalities.tolist() == limits(result.x).tolist()
        assert result.equalities.tolist() == [balance(result.x)]
        assert result.info == {"area": result.x[0] * result.x[1]}


def test_columns_and_processes_give_the_same_result():
    expected = GWO().minimize(simulate, BOX, **OPTIONS)
    for result in (
        GWO().minimize(simulate_columns, BOX, vectorized=True, **OPTIONS),
        GWO().minimize(simulate, BOX, workers=2, **OPTIONS),
    ):
        assert (facts(result), result.info) == (facts(expected), expected.info)


@pytest.mark.parametrize("count", [1, 7, 8, 100, 1000])
@pytest.mark.parametrize("batched", [False, True])
def test_the_value_of_residuals_is_their_sum_of_squares(count, batched):
    time = np.linspace(0.1, 3, count)

    def residuals(x):
        return x[..., :1] * time + x[..., 1:2] - np.sqrt(time)

    result = GWO().minimize(
        lambda x: Outcome(residuals=residuals(x)), BOX, batched=batched, **OPTIONS
    )
    assert result.residuals.tolist() == residuals(result.x).tolist()
    assert result.fun == np.sum(residuals(result.x) ** 2)


def test_a_simulation_may_use_its_buffers_again():
    buffer, notes = np.zeros(2), {}

    def thrifty(x):
        buffer[:], notes["first"] = limits(x), x[0]
        return Outcome(cost(x), inequalities=buffer, info=notes)

    result = told(GWO(), lambda rows: [thrifty(x) for x in rows])
    assert result.inequalities.tolist() == limits(result.x).tolist()
    assert result.info == {"first": result.x[0]}


def test_the_answers_outputs_survive_a_checkpoint_and_a_pickle(tmp_path):
    result = FSGWO().minimize(simulate, BOX, checkpoint=tmp_path / "run.wolf", **OPTIONS)
    for copy in wolfcore.load(tmp_path / "run.wolf").result(), pickle.loads(pickle.dumps(result)):
        assert (facts(copy), copy.info) == (facts(result), result.info)


def test_a_penalty_weighs_the_constraints_of_an_outcome():
    one = GWO().minimize(
        lambda x: Outcome(cost(x), inequalities=limits(x)), BOX, penalty=9, **OPTIONS
    )
    assert facts(one) == facts(GWO().minimize(cost, BOX, constraints=limits, penalty=9, **OPTIONS))


@pytest.mark.parametrize("failure", [math.nan, math.inf, Outcome(math.nan)])
def test_a_failed_simulation_needs_no_constraints(failure):
    result = FSGWO().minimize(lambda x: failure if x[0] > 3 else simulate(x), BOX, **OPTIONS)
    assert result.success
    assert result.x[0] <= 3


@pytest.mark.parametrize("short", [0.0, Outcome(0.0, inequalities=[0.0])])
def test_a_point_without_its_constraints_cannot_pass_for_feasible(short):
    with pytest.raises(ValueError, match="earlier in this run"):
        GWO().minimize(lambda x: short if x[0] > 3 else simulate(x), BOX, **OPTIONS)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (Outcome, TypeError, "either a value or residuals"),
        (lambda: Outcome(1, residuals=[1]), TypeError, "either a value or residuals"),
        (lambda: Outcome("1"), TypeError, "value must be a real number"),
        (lambda: Outcome(1, inequalities=[True]), TypeError, "not True or False"),
        (lambda: Outcome(1, equalities=[None]), TypeError, r"equalities\[0\] must be a real"),
        (lambda: Outcome(1, inequalities={3: 1}), TypeError, "a name must be a string"),
        (lambda: Outcome(1, tol=-1), ValueError, "tol must be finite and at least 0"),
        (lambda: Outcome(1, equalities=[1, 2, 3], tol=[1, 2]), ValueError, "2 entries for 3"),
        (lambda: Outcome(residuals=[]), ValueError, "residuals is empty"),
        (lambda: Outcome(1, info={"mesh": object()}), TypeError, "info must be.*<object"),
        (lambda: Outcome([1, 2]), ValueError, "one real number"),
        (lambda: (1.0, 0.5), ValueError, "Outcome.*least_squares.*pareto"),
    ],
)
def test_a_wrong_outcome_is_a_clear_error(make, error, message):
    with pytest.raises(error, match=message):
        GWO().minimize(lambda x: make(), BOX, **OPTIONS)


def test_a_refused_tell_changes_nothing():
    run = GWO().start(BOX, **OPTIONS)
    points = run.ask()
    with pytest.raises(ValueError, match="29 entries for 30 points"):
        run.tell([simulate(x) for x in points[1:]])
    with pytest.raises(ValueError, match="earlier in this run"):
        run.tell([*map(simulate, points[1:]), 1.0])
    with pytest.raises(TypeError, match="got an Outcome"):
        run.tell(simulate(points), limits(points))
    run.tell(cost(points))
    assert run.result().nfev == 30


def test_results_list_every_form_of_constraint_in_the_order_given():
    constraints = [
        lambda x: [x[0] - 10, x[1] - 20],
        NonlinearConstraint(lambda x: [x[0], x[2]], [-30, 0.5], [40, 0.5]),
        Inequality(lambda x: x[0] - 50, keep_feasible=True),
        {"type": "ineq", "fun": lambda x: x[0] + 60},
        LinearConstraint([1, 0, 0], ub=70),
        Equality(lambda x: x[1] - 80),
    ]
    fun = lambda x: Outcome(0, inequalities=x[0] - 90, equalities=x[1] - 99)  # noqa: E731
    result = GWO().minimize(fun, BOX, constraints=constraints, x0=[1, 2, 0.25], max_evals=1)
    assert result.inequalities.tolist() == [-9, -18, -39, -31, -49, -61, -69, -89]
    assert result.equalities.tolist() == [-0.25, -78, -97]


def test_a_problems_own_constraints_come_first():
    beam = wolfcore.problems.get("welded_beam")
    extra = Inequality(lambda x: x[0] - 1.5, keep_feasible=True)
    result = FSGWO().minimize(beam, constraints=extra, **OPTIONS)
    assert result.inequalities.tolist() == [*beam.constraints(result.x), result.x[0] - 1.5]


def test_the_print_names_active_and_broken_constraints():
    solved = repr(FSGWO().minimize(cost, BOX, constraints=limits, max_evals=6000, seed=1))
    assert "active: inequalities[0] =" in solved
    assert "inequalities[1]" not in solved
    assert "broken" not in solved
    impossible = [lambda x: -1.0, lambda x: 6 - x[0], Equality(lambda x: 7.0)]
    failed = repr(GWO().minimize(cost, BOX, constraints=impossible, **OPTIONS))
    assert "broken: inequalities[1] = 1, equalities[0] = 7" in failed


def volume_error(x, volume):
    return np.pi * x[0] ** 2 * x[1] - volume


def surface(x):
    return 2 * np.pi * x[0] * (x[0] + x[1])


@pytest.mark.parametrize(("volume", "widest"), [(5e-5, 0.1), (5e-5, 1), (1e-9, 0.01), (2e-3, 0.2)])
def test_an_equality_that_only_the_default_tolerance_meets_gets_a_warning(volume, widest):
    def solve(**tolerance):
        equality = Equality(lambda x: volume_error(x, volume), **tolerance)
        box = [(widest / 1000, widest)] * 2
        return FSGWO().minimize(surface, box, constraints=equality, max_evals=6000, seed=1)

    with pytest.warns(UserWarning, match="equalities.0.*tol"):
        solve()
    assert abs(volume_error(solve(tol=volume / 1000).x, volume)) <= volume / 1000


def test_a_landscape_takes_the_value_of_an_outcome():
    pytest.importorskip("matplotlib", "3.8", "before that, each level was a collection of its own")
    from matplotlib.figure import Figure

    def levels(fun):
        axes = wolfcore.plots.landscape(fun, bounds=BOX[:2], ax=Figure().subplots())
        return axes.collections[0].levels.tolist()

    assert levels(lambda x: Outcome(cost(x), inequalities=limits(x))) == levels(cost)
