"""The guarantees under random mixes of options, and in every way to drive a run.

WOLFCORE_MIXES=5000 draws more of them, as is worth doing under the sanitizers.
"""

import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from mixes import draw_mix, key_of, pick, random_points

import wolfcore

MIXES = int(os.environ.get("WOLFCORE_MIXES", "50"))
FOUND_FAULTS = (158, 164, 179, 272, 364, 392, 448)

pytestmark = [
    pytest.mark.parametrize("seed", sorted({*range(MIXES), *FOUND_FAULTS})),
    pytest.mark.filterwarnings(
        "ignore:.*(one point at a time|first 20 evaluations|counts as met|have changed)"
    ),
]


class Watched:
    """The objective, with a list of its points. One call may end the run as Ctrl-C does."""

    def __init__(self, mix):
        self.simulate, self.points, self._break_at, self._lock = (
            mix.simulate,
            [],
            None,
            threading.Lock(),
        )

    def break_at(self, count):
        self._break_at = count

    def __call__(self, point):
        with self._lock:
            if self._break_at == len(self.points):
                self._break_at = None
                raise KeyboardInterrupt
            self.points.append(point.copy())
        return self.simulate(point)


def summary(result):
    history = result.history
    arrays = [result.x, result.fun, getattr(result, "population", ())]
    if history is not None:
        arrays += [history.nfev, *(history.positions or ())]
    return [np.asarray(one).tobytes() for one in arrays], result.nfev, result.nit, result.status


def check_answer(mix, result, points, known=()):
    assert result.nfev == len(points) <= mix.options["max_evals"]
    assert result.nfev == mix.options["max_evals"] or result.status.name in (
        "EXHAUSTED",
        "CONVERGED",
    )
    assert not set(map(key_of, points)) & set(map(key_of, known))
    sign = -1 if mix.maximize else 1
    good = [mix.answer(one) for one in [*points, *known] if mix.is_feasible(one)]
    values = sign * np.array([one for one in good if one is not None]).reshape(-1, mix.objectives)
    assert result.success == bool(len(values))
    if not result.success:
        return
    if mix.objectives == 1:
        answer = result.params if isinstance(mix.bounds, dict) else result.x
        assert sign * result.fun == values.min() == sign * mix.answer(answer)[0]
        return
    dominated = [((values <= one).all(1) & (values < one).any(1)).any() for one in values]
    assert {*map(tuple, sign * result.fun)} == {*map(tuple, values[~np.array(dominated)])}


def check_rows(mix, table, points):
    """The table has each of these points once, with its value."""
    assert len(set(table["id"])) == len(table) == len(points)
    answers = [(mix.answer(one) or [np.nan])[0] for one in points]
    name = "value" if "value" in table else "value0"
    np.testing.assert_array_equal(np.sort(table[name]), np.sort(answers))
    feasible = [mix.answer(one) is not None and mix.is_feasible(one) for one in points]
    assert table["feasible"].sum() == sum(feasible)


def earlier_run(mix, rng):
    """In half of the mixes: the options that make an earlier run's points known, and the points."""
    if rng.random() < 0.5:
        return {}, []
    fun = Watched(mix)
    seed = mix.options["seed"] + int(rng.integers(2))
    table = mix.solve(fun, seed=seed, max_evals=32, history="full").evaluations
    if rng.random() < 0.5:
        # Plain columns do not say which of them are constraints.
        table = table.to_frame()
    return {"known": table}, fun.points


def test_a_run_is_true_and_the_same_with_workers_and_when_broken(seed, tmp_path):
    mix, rng = draw_mix(seed)
    given, known = earlier_run(mix, rng)
    fun = Watched(mix)
    plain = mix.solve(fun, **given)
    check_answer(mix, plain, fun.points, known)
    if plain.evaluations is not None:
        check_rows(mix, plain.evaluations, [*known, *fun.points])

    again, log = Watched(mix), tmp_path / "log.csv"
    if mix.layout == "batched":
        # An interrupt would take the whole batch. One point at a time gives the same run.
        mix.layout = None
    files = {"checkpoint": tmp_path / "run.wolf", "log": log}
    with ThreadPoolExecutor(3) as pool:
        for count in sorted(rng.choice(len(fun.points), min(len(fun.points), 2), replace=False)):
            again.break_at(count)
            with pytest.raises(wolfcore.Interrupted):
                mix.solve(again, **given, **files)
        result = mix.solve(again, **given, **files, workers=pool if rng.random() < 0.6 else 1)
    assert summary(result) == summary(plain)
    assert result.nfail == plain.nfail
    assert sorted(map(key_of, again.points)) == sorted(map(key_of, fun.points))
    check_rows(mix, wolfcore.load_log(log), fun.points)


def test_a_run_goes_on_from_its_files_as_they_are_at_any_moment(seed, tmp_path):
    mix, rng = draw_mix(seed)
    mix.layout = None if mix.layout == "batched" else mix.layout
    given, _ = earlier_run(mix, rng)
    live, copy, moment = tmp_path / "live", tmp_path / "copy", rng.integers(30)
    live.mkdir()
    whole = Watched(mix)

    def copied_once(point):
        if len(whole.points) == moment:
            shutil.copytree(live, copy)
        return whole(point)

    plain = mix.solve(copied_once, **given, checkpoint=live / "run.wolf", log=live / "log.csv")
    if not copy.exists():
        assert plain.nfev <= moment
        return
    rest = Watched(mix)
    result = mix.solve(rest, **given, checkpoint=copy / "run.wolf", log=copy / "log.csv")
    assert summary(result) == summary(plain)
    assert result.nfail == plain.nfail
    assert list(map(key_of, rest.points)) == list(map(key_of, whole.points[moment:]))
    check_rows(mix, wolfcore.load_log(copy / "log.csv"), whole.points)


def test_an_asynchronous_run_is_true(seed, tmp_path):
    mix, rng = draw_mix(seed)
    if mix.objectives > 1 or not mix.method._method().blueprint().asynchronous:
        mix.objectives, mix.method = 1, pick(rng, [wolfcore.Auto(), wolfcore.GWO(9)])
    given, known = earlier_run(mix, rng)
    fun, log = Watched(mix), tmp_path / "log.csv"
    with ThreadPoolExecutor(3) as pool:
        result = mix.solve(fun, **given, workers=pool, asynchronous=True, log=log)
    check_answer(mix, result, fun.points, known)
    check_rows(mix, wolfcore.load_log(log), fun.points)


def test_trials_in_any_order_with_added_points_and_saves(seed, tmp_path):
    mix, rng = draw_mix(seed)
    if mix.objectives > 1:
        mix.objectives, mix.method = 1, wolfcore.Auto()
    given, known = earlier_run(mix, rng)
    mix.failure = mix.failure and "nan"
    fun, added, log = Watched(mix), [], tmp_path / "log.csv"
    run, waiting = mix.start(**given, log=log), []
    for point in random_points(mix.bounds, 2, seed + 2):
        run.add(point, mix.simulate(point))
        added.append(point)
    while not run.done or waiting:
        waiting += run.suggest(int(rng.integers(1, 7)) if len(waiting) < 6 else 0)
        if waiting:
            trial = waiting.pop(rng.integers(len(waiting)))
            run.observe(trial, fun(trial.params if isinstance(mix.bounds, dict) else trial.x))
        if rng.random() < 0.03:
            run.save(tmp_path / "run.wolf")
            constraints = mix.options.get("constraints")
            run = wolfcore.load(tmp_path / "run.wolf", constraints=constraints, log=log)
            assert len(run.suggest(len(waiting))) == len(waiting) or run.done
    result = run.result()
    check_answer(mix, result, fun.points, [*known, *added])
    check_rows(mix, result.evaluations, [*known, *added, *fun.points])
    check_rows(mix, wolfcore.load_log(log), [*added, *fun.points])
