"""`wolfcore.algorithm`: what a generator is given, and what it is told of its mistakes."""

import inspect
import math
import pickle

import numpy as np
import pytest

import wolfcore
from examples.jaya import Jaya
from wolfcore import problems

BOX = [(-5.0, 5.0), (-3.0, 4.0), (1.0, 2.0)]


def bowl(x):
    return float(np.sum((x - 1.25) ** 2))


def scored(points, fun=bowl, bounds=BOX, **options):
    """The pack that a generator gets back for these points."""
    packs = []

    @wolfcore.algorithm
    def Repeat(search):
        while True:
            packs.append((yield points))

    Repeat().minimize(fun, bounds, max_iter=2, **options)
    return packs[0]


def line_of(function, mark):
    lines, first = inspect.getsourcelines(function)
    return first + next(k for k, line in enumerate(lines) if mark in line)


def test_jaya_equals_the_same_steps_in_plain_numpy():
    rng, (low, high) = np.random.default_rng(3), np.array(BOX).T
    x = low + (high - low) * rng.random((9, 3))
    values = np.array([bowl(point) for point in x])
    for _ in range(29):
        r1, r2 = rng.random((2, 9, 3))
        best, worst = x[values.argmin()], x[values.argmax()]
        trials = np.clip(x + r1 * (best - abs(x)) - r2 * (worst - abs(x)), low, high)
        for i, trial in enumerate(trials):
            if bowl(trial) <= values[i]:
                x[i], values[i] = trial, bowl(trial)
    result = Jaya(9).minimize(bowl, BOX, max_iter=30, seed=3)
    assert (result.fun, result.x.tolist()) == (values.min(), x[values.argmin()].tolist())


def test_points_come_back_clipped_with_the_starts_in_place():
    pack = scored([[0, 0, 1], [math.inf, -9, 7]], x0=[1, 1, 1.5])
    assert pack.x.tolist() == [[1, 1, 1.5], [5, -3, 2]]
    assert pack.values.tolist() == [bowl(x) for x in pack.x]
    for array in pack.x, pack.values, pack.order, pack[0].x, pack.keep_better(pack).x:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_pack_follows_the_one_ordering():
    # Feasible from 0 on; the value is x, and NaN at 4.
    points = [[-2], [3], [4], [-1], [1], [3]]
    pack = scored(
        points, lambda x: math.nan if x[0] == 4 else x[0], [(-5, 5)], constraints=lambda x: -x[0]
    )
    assert pack.order.tolist() == [4, 1, 5, 3, 0, 2]
    assert pack.better_than(pack[3]).tolist() == [False, True, False, False, True, True]
    assert pack[:3].better_than(pack[3:]).tolist() == [False, False, False]
    assert pack[:3].keep_better(pack[[2, 3, 0]]).x.tolist() == [[-2], [3], [-2]]
    both = pack[pack.x[:, 0] < 0].join(pack[-2])
    assert (len(both), both[both.order[:2]].x.tolist()) == (3, [[1], [-1]])


def test_misuse_of_a_pack_is_named():
    pack = scored([[0, 0, 1]] * 3)
    for method in pack.keep_better, pack.better_than, pack.join:
        with pytest.raises(TypeError, match="needs a scored pack, got ndarray"):
            method(pack.x)
    for method in pack.keep_better, pack.better_than:
        with pytest.raises(ValueError, match="3 points, got one of 2"):
            method(pack[:2])
    with pytest.raises(TypeError, match="one index"):
        pack[0, 1]


def test_a_yield_of_any_size_is_one_iteration_and_progress_follows_the_budget():
    seen = []

    @wolfcore.algorithm
    def Uneven(search):
        for size in 1, 2500, 7, 2492:
            points = search.uniform(size)
            pack = yield points
            assert np.array_equal(pack.values, points[:, 0])
            seen.append(search.progress)

    result = Uneven().minimize(lambda x: x[:, 0], BOX, batched=True, max_evals=5000)
    assert result.history.nfev.tolist() == [1, 2501, 2508, 5000]
    assert seen == [1 / 5000, 2501 / 5000, 2508 / 5000]


def test_named_variables_and_constraints():
    bounds = {
        "rate": wolfcore.Real(1e-4, 10, log=True),
        "count": wolfcore.Integer(0, 9),
        "shape": wolfcore.Choice(["round", "flat"]),
    }

    def cost(p):
        return math.log10(p["rate"]) ** 2 + p["count"] + (p["shape"] == "round")

    options = {"constraints": lambda p: 2.5 - p["count"], "max_evals": 3000, "seed": 1}
    result = wolfcore.minimize(cost, bounds, method=Jaya(), **options)
    assert result.params == {"rate": pytest.approx(1, abs=0.01), "count": 3, "shape": "flat"}


@pytest.mark.parametrize("fun", [problems.get("sphere", 3, shift=2), bowl])
def test_workers_change_nothing(fun):
    bounds = BOX if fun is bowl else None
    one, two = (Jaya().minimize(fun, bounds, max_iter=5, seed=1, workers=n) for n in (1, 2))
    assert np.array_equal(one.population, two.population)


@pytest.mark.parametrize(
    ("points", "error", "message"),
    [
        (np.zeros((4, 2)), ValueError, r"the shape \(4, 2\), but .* \(n, 3\)"),
        (np.zeros((0, 3)), ValueError, "n at least 1"),
        (np.zeros(3), ValueError, r"yield one point as \[x\]"),
        ([[0, 0, 0], [0, 0, math.nan]], ValueError, "NaN, in variable 2 of point 1"),
        (None, TypeError, "None, which is no array"),
        ([[0, 0, 0], [0]], TypeError, "no array"),
        (np.zeros((1, 3), complex), TypeError, "no array of real numbers"),
        ("pack", TypeError, "yield its points, pack.x"),
    ],
)
def test_a_wrong_yield_names_its_line(points, error, message):
    def phase(pack):
        yield pack if isinstance(points, str) else points  # here

    @wolfcore.algorithm
    def Faulty(search):
        yield from phase((yield search.uniform(2)))

    place = rf"Faulty \(.*test_generators.py, line {line_of(phase, '# here')}\) yielded .*"
    with pytest.raises(error, match=place + message):
        Faulty().minimize(bowl, BOX)


def test_an_early_return_names_its_line_and_the_run_keeps_its_best():
    def Short(search):
        yield [[1, 1, 1]]
        if search.dim:
            return  # here
        yield [[0, 0, 1]]

    run = wolfcore.algorithm(Short)().start(BOX)
    run.tell([7.0 for _ in run.ask()])
    with pytest.raises(RuntimeError, match=rf"line {line_of(Short, '# here')}\) returned before"):
        run.ask()
    with pytest.raises(RuntimeError, match="cannot go on"):
        run.ask()
    assert run.result().fun == 7


def test_exceptions_and_ctrl_c_in_the_generator_reach_the_caller():
    @wolfcore.algorithm
    def Raising(search, error):
        yield search.uniform(5)
        raise error

    with pytest.raises(ZeroDivisionError) as caught:
        Raising(ZeroDivisionError).minimize(problems.get("sphere"))
    assert caught.traceback[-1].name == "Raising"
    with pytest.raises(wolfcore.Interrupted) as caught:
        Raising(KeyboardInterrupt).minimize(problems.get("sphere"))
    assert caught.value.result.nfev == 5


def test_the_parameters_are_those_of_the_function():
    @wolfcore.algorithm
    def Mine(search, size, weights=[1, 2], *, rule=max):  # noqa: B006
        """My own."""
        while True:
            yield search.uniform(size * rule(weights))

    assert Mine.__doc__ == "My own."
    assert Mine(3).minimize(bowl, BOX, max_iter=1).nfev == 6
    assert Mine(3, [4, 5], rule=min).minimize(bowl, BOX, max_iter=1).nfev == 12
    with pytest.raises(TypeError, match="sise"):
        Mine(sise=3)
    assert pickle.loads(pickle.dumps(Jaya(7))) == Jaya(7) != Jaya(8)


def no_yield(search):
    return search.uniform(3)


def no_search():
    yield


def any_options(search, **options):
    yield


def hides_a_method(search, start=0):
    yield


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (no_yield, "a function that yields"),
        (no_search, "the search as its first argument"),
        (any_options, "given by name: options"),
        (hides_a_method, "called start"),
    ],
)
def test_a_function_that_cannot_be_an_algorithm(function, message):
    with pytest.raises(TypeError, match=message):
        wolfcore.algorithm(function)
