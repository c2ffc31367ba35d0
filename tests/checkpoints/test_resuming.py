"""A saved run goes on as if nothing had happened, and only as the run that it is."""

import dataclasses
import enum
import math
import pickle

import numpy as np
import pytest

import wolfcore
from checkpoints.common import BOX, advance, outcome, ripples
from wolfcore import FSGWO, GBO, GWO, LSHADE, VAGWO, Choice, Equality, Integer, Real, problems

# A run is often broken by one function and resumed with another.
pytestmark = pytest.mark.filterwarnings("ignore:the objective seems to have changed")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.wolf"


def never(x):
    pytest.fail("evaluated")


def breaking(function, calls, error):
    """`function`, but for the calls with these numbers."""
    count = 0

    def wrapped(x):
        nonlocal count
        count += 1
        if count in calls:
            raise error
        return function(x)

    return wrapped


def check_reloading(algorithm, path, max_evals, every):
    options = {"max_evals": max_evals, "seed": 1, "history": "full", "x0": [1.5, 2, 3]}
    run, due, spent = algorithm.start(BOX, **options), 0, 0
    while not run.done:
        if spent >= due:
            run.save(path)
            run = wolfcore.load(path)
        points = run.ask()
        if spent >= due:
            run.save(path)
            run, due = wolfcore.load(path), spent + every
        run.tell(ripples(points))
        spent += len(points)
    run.save(path)
    unbroken = algorithm.minimize(ripples, BOX, **options)
    assert outcome(wolfcore.load(path).result()) == outcome(unbroken)


def test_a_run_may_be_saved_before_and_inside_an_ask(algorithm, path):
    check_reloading(algorithm, path, 600, every=71)


@pytest.mark.parametrize(
    "variant",
    [
        FSGWO(pop_size=9, updating="immediate"),
        GBO(pop_size=9, block_size=4),
        GWO(pop_size=9, schedule="augmented", leaders="demote"),
        VAGWO(pop_size=9, elitism=False, k=(0.5, 0.1)),
    ],
    ids=["fsgwo", "gbo", "gwo", "vagwo"],
)
def test_options_with_a_state_of_their_own_are_saved(variant, path):
    check_reloading(variant, path, 100, every=7)


@pytest.mark.slow
def test_a_long_run_may_be_saved_in_every_phase(algorithm, path):
    check_reloading(algorithm, path, 20_000, every=101)


@pytest.mark.parametrize("dim", [1, 50, 201, 3000])
def test_a_fresh_run_of_any_size_opens(algorithm, path, dim):
    run = dataclasses.replace(algorithm, pop_size=8).start([(0, 1)] * dim, seed=1)
    run.save(path)
    np.testing.assert_array_equal(wolfcore.load(path).ask(), run.ask())


HARD = {
    "constraints": [lambda x: x[0] - 3, Equality(lambda x: x[1] - x[2], tol=0.5)],
    "integrality": [True, False, False],
    "on_error": "skip",
}


@pytest.mark.parametrize("extras", [{}, HARD], ids=["plain", "hard"])
def test_ctrl_c_saves_and_no_evaluation_is_repeated(algorithm, path, extras):
    seen = []

    def objective(x):
        seen.append(x)
        if extras and x[0] < -2:
            raise OSError("no mesh")
        return -ripples(x)

    options = {"max_evals": 400, **extras}
    interrupted = breaking(objective, {1, 5, 97, 98, 310}, KeyboardInterrupt)
    for _ in range(5):
        with pytest.raises(wolfcore.Interrupted):
            algorithm.maximize(interrupted, BOX, checkpoint=path, seed=3, **options)
        assert wolfcore.load(path).result().nfev == len(seen)
    resumed = algorithm.maximize(interrupted, BOX, checkpoint=path, **options)
    assert len(seen) == 400
    assert outcome(resumed) == outcome(algorithm.maximize(objective, BOX, seed=3, **options))


def test_an_exception_saves_and_a_finished_run_is_only_read(algorithm, path):
    options = {"max_evals": 200, "checkpoint": path}
    with pytest.raises(ZeroDivisionError):
        algorithm.minimize(breaking(ripples, {77}, ZeroDivisionError), BOX, **options)
    assert wolfcore.load(path).result().nfev == 76
    result = algorithm.minimize(ripples, BOX, **options)
    unbroken = algorithm.minimize(ripples, BOX, max_evals=200, seed=result.seed)
    before = path.read_bytes()
    assert outcome(algorithm.minimize(never, BOX, **options)) == outcome(unbroken)
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", ["f7", "welded_beam", "pressure_vessel"])
def test_a_compiled_problem_resumes(algorithm, path, name):
    problem, options = problems.get(name), {"max_iter": 9, "seed": 1}
    algorithm.minimize(problem, checkpoint=path, callback=lambda r: r.nit == 4, **options)
    resumed = algorithm.minimize(problem, checkpoint=path, **options)
    assert outcome(resumed) == outcome(algorithm.minimize(problem, **options))


def test_a_run_passes_between_ask_tell_and_minimize(algorithm, path):
    options = {"max_iter": 8, "seed": 1}
    run = advance(algorithm.start(BOX, **options), 1)
    run.ask()
    run.save(path)
    algorithm.minimize(ripples, BOX, checkpoint=path, callback=lambda r: r.nit == 4, **options)
    resumed = advance(wolfcore.load(path)).result()
    assert outcome(resumed) == outcome(algorithm.minimize(ripples, BOX, **options))


@pytest.mark.parametrize(("limit", "small", "large"), [("max_iter", 3, 7), ("max_evals", 133, 411)])
def test_a_finished_run_goes_on_with_a_larger_budget(algorithm, path, limit, small, large):
    options = {"seed": 1, "checkpoint": path}
    first = algorithm.minimize(ripples, BOX, **options, **{limit: small})
    assert wolfcore.load(path).done
    by_hand = advance(wolfcore.load(path, **{limit: large})).result()
    longer = algorithm.minimize(ripples, BOX, **options, **{limit: large})
    assert outcome(longer) == outcome(by_hand)
    assert (longer.nit if limit == "max_iter" else longer.nfev) == large
    assert longer.fun == ripples(longer.x) <= first.fun
    assert longer.history.best[: first.nit - 1].tolist() == first.history.best[:-1].tolist()
    with pytest.raises(ValueError, match=f"{limit} is {small}, but.*already used {large}"):
        algorithm.minimize(never, BOX, **options, **{limit: small})


def test_a_larger_budget_stretches_the_schedule(path):
    GWO().minimize(ripples, BOX, max_iter=10, seed=1, checkpoint=path)
    longer = GWO().minimize(ripples, BOX, max_iter=20, seed=1, checkpoint=path)
    direct = GWO().minimize(ripples, BOX, max_iter=20, seed=1)
    assert longer.history.a[10] > longer.history.a[9]
    np.testing.assert_array_equal(longer.history.a[10:], direct.history.a[10:])


def test_load_replaces_only_the_limits_that_it_is_given(path):
    advance(GWO().start(BOX, max_iter=3, target=-math.inf)).save(path)
    assert wolfcore.load(path, max_evals=200).done
    assert advance(wolfcore.load(path, max_iter=None, max_evals=200)).result().nfev == 200
    with pytest.raises(TypeError, match="unknown argument 'seed'"):
        wolfcore.load(path, seed=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"method": GWO()}, "algorithm is 'lshade' there and 'gwo' here"),
        ({"method": LSHADE(pop_size=21)}, "pop_size is 20 there and 21 here"),
        ({"method": LSHADE()}, "pop_size is 20 there and None here"),
        (
            {"bounds": [(-5, 5), (-5, 6), (-5, 5)]},
            r"bounds\[1\] is \(-5.0, 5.0\) there and \(-5.0, 6",
        ),
        ({"bounds": BOX * 2, "x0": None}, "number of variables is 3 there and 6 here"),
        (
            {"bounds": dict(zip("abc", BOX, strict=True))},
            "name of variable 0 is None there and 'a'",
        ),
        ({"integrality": [0, 0, 1]}, r"kind of bounds\[2\] is 'real' there and 'integer' here"),
        ({"seed": 2}, "seed is 1 there and 2 here"),
        ({"x0": [1, 2, 4]}, r"x0\[2\] is 3.0 there and 4.0 here"),
        ({"x0": None}, "number of points in x0 is 1 there and 0 here"),
        ({"history": "full"}, "history is True there and 'full' here"),
        ({"penalty": 5}, "penalty is None there and 5.0 here"),
        ({"constraints": None}, "number of constraints is 1 there and 0 here"),
        ({"constraints": Equality(sum, 0.5)}, r"constraints\[0\].tol is 0.0001 there and 0.5 here"),
        ({"constraints": sum}, r"constraints\[0\].lb is \[0.0\] there and \[None\] here"),
        ({"search": wolfcore.maximize}, "maximize is False there and True here"),
        ({"fun": problems.get("sphere", dim=3)}, "problem is None there and .*sphere"),
    ],
)
def test_another_run_is_refused_with_the_difference_named(path, change, message):
    options = {"method": LSHADE(pop_size=20), "bounds": BOX, "x0": [1, 2, 3], "seed": 1}
    options |= {"constraints": Equality(sum), "max_iter": 2, "checkpoint": path}
    wolfcore.minimize(ripples, **options)
    before = path.read_bytes()
    options |= {"fun": never} | change
    with pytest.raises(ValueError, match=f"run.wolf is of another run: .*{message}"):
        options.pop("search", wolfcore.minimize)(**options)
    assert path.read_bytes() == before


@pytest.mark.parametrize("other", [{"name": "f9"}, {"dim": 4}, {"shift": 1.0}])
def test_another_problem_is_refused(path, other):
    given = {"name": "sphere", "dim": 3}
    GWO().minimize(problems.get(**given), max_iter=2, checkpoint=path)
    with pytest.raises(ValueError, match="another run: problem is"):
        GWO().minimize(problems.get(**given | other), max_iter=2, checkpoint=path)
    with pytest.raises(ValueError, match="another run: problem is"):
        wolfcore.load(path, problems.get(**given | other))


def test_load_needs_the_functions_that_a_file_cannot_hold(path):
    beam, inside = problems.get("welded_beam"), [lambda x: x[0] - 1]
    run = GWO().start(beam, constraints=inside, max_iter=3, seed=1)
    advance(run, 1).save(path)
    assert outcome(wolfcore.load(path).result()) == outcome(run.result())
    with pytest.raises(RuntimeError, match="has constraints; pass them again"):
        wolfcore.load(path, beam).ask()
    with pytest.raises(RuntimeError, match="welded_beam.*pass it again"):
        wolfcore.load(path, constraints=inside).ask()
    with pytest.raises(ValueError, match="number of constraints is 1 there and 2 here"):
        wolfcore.load(path, beam, constraints=inside * 2)
    wolfcore.load(path).save(path)
    resumed = advance(wolfcore.load(path, beam, constraints=inside))
    assert outcome(resumed.result()) == outcome(advance(run).result())


def test_a_file_remembers_that_the_caller_brings_constraints(path):
    run = GWO().start(BOX)
    points = run.ask()
    run.tell(ripples(points), points)
    run.save(path)
    with pytest.raises(ValueError, match="but with 3 inequalities"):
        advance(wolfcore.load(path))
    with pytest.raises(ValueError, match="but with 3 inequalities"):
        GWO().minimize(ripples, BOX, checkpoint=path)


def test_load_checks_bounds_that_it_is_given(path):
    GWO().start([(0.5, 4.5), (0, 1)], integrality=[1, 0]).save(path)
    assert not wolfcore.load(path, [(0.5, 4.5), (0, 1)]).done
    with pytest.raises(ValueError, match=r"bounds\[1\] is \(0.0, 1.0\) there and \(0.0, 2.0\)"):
        wolfcore.load(path, [(0.5, 4.5), (0, 2)])


def test_plain_options_of_a_choice_come_back_with_their_types(path):
    options = [None, True, 1, 1.0, math.inf, "é\ud800", (1, [2, ()]), {"a": {2: None}}, "real"]
    space = {"c": Choice(options), "n": Integer(0, 3), "r": Real(1, 9, log=True)}
    run = GWO(pop_size=99).start(space, seed=1)
    run.save(path)
    assert len({repr(params["c"]) for params in run.ask()}) == len(options)
    assert repr(wolfcore.load(path).ask()) == repr(run.ask())


class Solver(enum.Enum):
    FAST = 1
    EXACT = 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([np.sin, np.cos], "<sin> there and <cos> here"),
        (list(Solver), "<FAST> there and <EXACT> here"),
        ([[object()], 1], "<list> there and 1 here"),
    ],
)
def test_other_options_must_be_given_again_in_their_order(path, options, message):
    run = GWO().start({"c": Choice(options)}, seed=1)
    run.save(path)
    with pytest.raises(RuntimeError, match="cannot hold the options of 'c'"):
        wolfcore.load(path).ask()
    with pytest.raises(ValueError, match=rf"option 0 of bounds\['c'\] is {message}"):
        wolfcore.load(path, {"c": Choice(options[::-1])})
    assert wolfcore.load(path, {"c": Choice(options)}).ask() == run.ask()


def test_a_run_is_not_pickled():
    with pytest.raises(TypeError, match="use run.save"):
        pickle.dumps(GWO().start(BOX))
