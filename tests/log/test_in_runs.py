"""What a run does with its rows: the table, names, known and added points, and reports."""

import pickle
import warnings

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

import wolfcore
from wolfcore import GWO, Auto, Choice, Integer, Islands, Outcome, problems

BOX = {"a": (-5, 5), "b": (-5, 5)}


class Beam:
    def __init__(self, **limits):
        self.limits, self.points = limits, []

    def __call__(self, p):
        self.points.append((p["a"], p["b"]))
        broken = {name: least - p[name[-1]] for name, least in self.limits.items()}
        return Outcome(p["a"] ** 2 + p["b"] ** 2, inequalities=broken, info={"job": 7, "list": []})


def test_the_table_has_each_evaluation_in_order():
    beam = Beam(min_a=1)
    table = GWO(5).minimize(beam, BOX, max_evals=12, seed=1, history="full").evaluations
    a, b = np.transpose(beam.points)
    assert table.columns == [
        *("id", "status", "a", "b", "value", "min_a", "job", "feasible", "seconds", "error")
    ]
    assert table["id"].tolist() == list(range(12))
    np.testing.assert_array_equal([table["a"], table["value"]], [a, a**2 + b**2])
    np.testing.assert_array_equal([table["min_a"], table["feasible"]], [1 - a, a >= 1])
    assert (table["seconds"] > 0).all()


@pytest.mark.parametrize(
    ("method", "options", "kept"),
    [
        (Auto(), {"max_evals": 10_000}, True),
        (Auto(), {"max_iter": 3}, True),
        (Auto(), {"max_evals": 10_001}, False),
        (GWO(), {"max_evals": 60}, False),
        (GWO(), {"max_evals": 60, "known": []}, True),
    ],
)
def test_which_runs_keep_their_evaluations(method, options, kept):
    result = method.minimize(problems.get("sphere", 2), seed=1, **options)
    assert (len(result.evaluations) == result.nfev) if kept else (result.evaluations is None)


def test_each_status_is_in_the_table_and_in_the_message():
    answers = iter([1.0, np.nan, ValueError("no\udcffmesh"), TimeoutError(), np.nan, 2.0])

    def fun(x):
        if isinstance(answer := next(answers), Exception):
            raise answer
        return answer

    result = GWO(6).minimize(fun, [(0, 1)], max_iter=1, on_error="skip", history="full")
    assert result.evaluations["status"].tolist() == ["ok", "nan", "error", "timeout", "nan", "ok"]
    assert result.evaluations["error"][2:4].tolist() == [
        "ValueError: no\\udcffmesh",
        "TimeoutError",
    ]
    assert result.nfail == 2
    for words in (
        "2 of 6 evaluations gave NaN",
        "1 of 6 evaluations ran out",
        "2 of 6 evaluations failed",
    ):
        assert words in result.message


def test_constraints_have_names_in_the_order_given():
    def fun(x):
        return Outcome(0.0, inequalities={"bolt": [-1.0, -2.0], "g0": -3}, equalities={"sum": 0.0})

    result = GWO(3).minimize(fun, [(0, 1)], constraints=lambda x: -4.0, max_iter=1)
    expected = {"g0_": -4, "bolt[0]": -1, "bolt[1]": -2, "g0": -3, "sum": 0}
    assert result.constraints == pickle.loads(pickle.dumps(result))["constraints"] == expected
    assert result.inequalities.tolist() == [-4, -1, -2, -3]


@pytest.mark.parametrize("layout", ["batched", "vectorized"])
def test_named_constraints_of_a_batch(layout):
    def fun(points):
        x = points if layout == "vectorized" else points.T
        return Outcome(x[0], inequalities={"low": 0.5 - x[0], "both": points - 2})

    result = GWO(7).minimize(fun, [(0, 1)] * 2, max_iter=3, seed=1, **{layout: True})
    x = result.x
    assert result.constraints == {"low": 0.5 - x[0], "both[0]": x[0] - 2, "both[1]": x[1] - 2}


def test_other_names_are_refused_and_a_broken_limit_is_named():
    run = GWO(3).start([(0, 1)], max_iter=2)
    run.ask()
    with pytest.raises(ValueError, match="constraints heat, but with the constraints stress"):
        run.tell([Outcome(1, inequalities={name: 1}) for name in ("stress", "stress", "heat")])
    run.tell([1, 2, 3], {"stress": [0.5, 2, 3]})
    assert "broken: stress = 0.5" in repr(run.result())


@pytest.mark.parametrize("method", [Auto(), GWO(10), Islands([Auto(), GWO(10)])])
def test_a_wider_space_goes_on_from_the_log(method, tmp_path):
    log, monday, tuesday = tmp_path / "runs.csv", Beam(min_a=1), Beam(min_a=1)
    options = {"log": log, "known": log, "seed": 1}
    before = method.minimize(monday, BOX, max_evals=60, **options)
    after = method.minimize(tuesday, BOX | {"b": (-9, 5)}, max_evals=30, **options)
    assert after.nfev == len(tuesday.points) == 30
    assert after.fun <= before.fun
    assert not set(monday.points) & set(tuesday.points)
    assert after.evaluations["id"].tolist() == wolfcore.load_log(log)["id"].tolist() == [*range(90)]


def test_known_rows_steer_a_population():
    known = [{"a": 4 + k / 100, "b": -4, "value": k / 1e4} for k in range(5)]

    def needle(p):
        return min((p["a"] - 4) ** 2 + (p["b"] + 4) ** 2, 0.1)

    result = GWO(10).minimize(needle, BOX, known=known, max_iter=30, seed=1)
    assert np.abs(result.population - [4, -4]).max() < 0.5


def test_a_row_outside_the_space_or_without_a_constraint_is_no_answer():
    known = [
        {"a": 9, "b": 0, "value": -9, "min_a": -1},
        {"a": 0, "b": 0, "value": -8},
        {"a": 1, "b": 0, "value": -7, "min_a": 0, "note": "hand-made"},
    ]
    result = wolfcore.minimize(Beam(min_a=1), BOX, known=known, max_evals=10, seed=1)
    assert (result.fun, result.params, result.constraints) == (-7, {"a": 1, "b": 0}, {"min_a": 0})
    assert result.info["note"] == "hand-made"
    assert result.evaluations["feasible"][:3].tolist() == [True, False, True]


def test_a_new_constraint_makes_the_known_rows_doubtful_even_for_a_target():
    earlier = wolfcore.minimize(Beam(), BOX, max_evals=30, seed=1).evaluations
    beam = Beam(min_b=2)
    result = wolfcore.minimize(beam, BOX, known=earlier, target=0.5, max_evals=80, seed=1)
    assert result.nfev == 80
    assert 4 <= result.fun < 4.1


def test_known_rows_join_a_front():
    def fun(x):
        return x[0], 1 - x[0] + x[1]

    known = [{"x0": 0.5, "x1": 0, "value0": -1, "value1": -1}]
    front = wolfcore.pareto(fun, [(0, 1)] * 2, known=known, max_evals=30, seed=1)
    assert front.fun.tolist() == [[-1, -1]]
    assert len(front.evaluations) == 31
    with pytest.raises(ValueError, match="value0, value1"):
        wolfcore.pareto(fun, [(0, 1)] * 2, known=[{"x0": 0, "x1": 0, "value": 1}])


def test_an_added_point_is_logged_between_the_runs_own_and_costs_nothing(tmp_path):
    run = GWO(3).start(BOX, max_evals=6, seed=1, log=tmp_path / "runs.csv")
    run.tell([5.0 for _ in run.ask()])
    asked = run.ask()
    run.add({"a": 1, "b": 2}, 3.0)
    run.add({"a": 7, "b": 2}, 1.0)
    assert run.ask() == asked
    run.tell([4.0] * 3)
    result = run.result()
    assert (result.nfev, result.fun, result.params) == (6, 3, {"a": 1, "b": 2})
    values = [5, 5, 5, 3, 1, 4, 4, 4]
    assert wolfcore.load_log(tmp_path / "runs.csv")["value"].tolist() == values
    assert result.evaluations["value"].tolist() == values
    with pytest.raises(ValueError, match="'c'"):
        run.add({"a": 1, "b": 2, "c": 3}, 1.0)


def test_a_resumed_run_says_that_it_leaves_new_known_rows_out(tmp_path):
    options = {"max_evals": 9, "seed": 1, "checkpoint": tmp_path / "run.wolf"}
    known = [{"a": 1, "b": 2, "value": -1}]
    wolfcore.minimize(Beam(), BOX, known=known, **options)
    assert len(wolfcore.load(tmp_path / "run.wolf").result().evaluations) == 10
    with pytest.warns(match="known has 1 row"):
        wolfcore.minimize(Beam(), BOX, known=[*known, {"a": 0, "b": 0, "value": 0}], **options)


def test_a_short_run_reports_after_each_batch():
    seen = []
    result = wolfcore.minimize(Beam(), BOX, max_evals=40, seed=1, callback=seen.append)
    assert len(seen) == result.nit == len(result.history) > 10
    assert [len(one.evaluations) for one in seen] == result.history.nfev.tolist()


@pytest.mark.parametrize(("rule", "nfev"), [({"max_iter": 2}, 100), ({"patience": 1}, 100)])
def test_rules_of_a_short_run_still_count_iterations(rule, nfev):
    seen = []
    result = wolfcore.minimize(lambda x: 1.0, [(0, 1)], max_evals=400, callback=seen.append, **rule)
    assert (result.nfev, result.nit) == (nfev, 2)
    assert len(seen) > 2


def test_a_front_that_a_callback_keeps_stays_as_it_was():
    kept, sizes = [], []
    zdt1 = problems.get("zdt1")
    options = {"method": "nsga2", "max_evals": 600, "seed": 1}
    wolfcore.pareto(zdt1, callback=kept.append, **options)
    wolfcore.pareto(zdt1, callback=lambda front: sizes.append(front.fun.copy()), **options)
    assert [one.fun.tolist() for one in kept] == [one.tolist() for one in sizes]


@pytest.mark.parametrize("alike", [True, False])
def test_twenty_like_errors_at_the_start_warn_at_once(alike):
    calls = []

    def fun(x):
        calls.append(x)
        raise (KeyError if alike or len(calls) % 2 else OSError)(f"no key {x[0]}")

    with warnings.catch_warnings(), pytest.raises(UserWarning if alike else StopIteration):
        warnings.simplefilter("error")
        GWO().minimize(fun, [(0, 1)], on_error="skip", max_evals=90)
        raise StopIteration
    assert len(calls) == (20 if alike else 90)


@pytest.mark.parametrize("method", [Auto(), wolfcore.DE(10), wolfcore.CMAES()])
@pytest.mark.parametrize("seed", range(5))
def test_no_point_is_handed_out_twice_under_a_cache(method, seed):
    space = {"t": Integer(0, 9), "c": Choice(list("abc")), "k": Integer(0, 4)}
    run = method.start(space, max_evals=60, seed=seed, cache=True)
    rng, seen, waiting = np.random.default_rng(seed), [], []
    while not run.done or waiting:
        waiting += run.suggest(8 - len(waiting))
        if waiting:
            trial = waiting.pop(rng.integers(len(waiting)))
            seen.append(tuple(trial.x))
            run.observe(trial, (trial.x[0] - 3) ** 2 + trial.x[1] + trial.x[2])
    assert len(seen) == len(set(seen)) > 20


def test_keep_feasible_on_an_equality_says_that_it_has_no_effect():
    whole = LinearConstraint(np.ones(2), 1, 1, keep_feasible=True)
    with pytest.warns(match="keep_feasible has no effect on an equality"):
        GWO().start([(0, 1)] * 2, constraints=whole)


def test_islands_give_an_estimate_under_noise():
    errors = []
    for seed in range(5):
        rng = np.random.default_rng(seed)

        def noisy(x, rng=rng):
            return x @ x + rng.normal()

        result = Islands([Auto(), Auto()]).minimize(noisy, [(-5, 5)] * 3, max_evals=3000, seed=seed)
        errors.append((result.fun - result.x @ result.x) / result.standard_error)
    # The luckiest of 3,000 values lies more than three deviations too low.
    assert np.abs(errors).max() < 4
