"""What holds for every kind of `workers`."""

import contextlib
import os
import signal
import threading
import time
import traceback

import numpy as np
import pytest
from workers_support import (
    BOX,
    callers,
    counted_argument,
    fingerprint,
    logged,
    run,
    same_as_serial,
    uneven_sphere,
)

import wolfcore
from wolfcore import GBO, GWO, Choice, Equality, Integer, problems
from wolfcore._evaluation.pools.factory import open_pool


def test_one_seed_gives_the_same_bits(algorithm, workers):
    first_pack = run(algorithm, uneven_sphere(), max_iter=1, max_evals=None).nfev
    same_as_serial(workers, uneven_sphere(), algorithm=algorithm, max_evals=first_pack + 25)


def test_constraints_args_and_names_travel(workers):
    bounds = {"a": (-2, 2), "n": Integer(0, 5), "kind": Choice(["x", "yy"])}
    limits = [lambda p: 1 - p["a"], Equality(lambda p: p["n"] - 2)]
    cost = lambda p, scale: scale * p["a"] + len(p["kind"])  # noqa: E731
    same_as_serial(workers, cost, bounds, args=(3,), constraints=limits)


@pytest.mark.parametrize("name", ["f7", "welded_beam"])
def test_problems_keep_their_noise_and_constraints(workers, name):
    same_as_serial(workers, problems.get(name), None)
    same_as_serial(workers, problems.get(name), None, constraints=lambda x: x[0] - 0.5)


def test_a_batch_is_split_among_the_workers(workers, tmp_path):
    rows = lambda points: points[:, 0] ** 2 + points[:, 1]  # noqa: E731
    same_as_serial(workers, rows, batched=True, constraints=lambda points: points[:, 2:])
    same_as_serial(workers, lambda x: x[0] ** 2 + x[1], vectorized=True)
    log = tmp_path / "log"
    run(GWO(), logged(log, rows), batched=True, max_iter=1, workers=workers)
    assert len(callers(log)) >= min(2, wolfcore._evaluation.pools.factory.core_count())


def test_callbacks_and_targets_act_as_without_workers(workers):
    seen = []
    run(GWO(pop_size=10), uneven_sphere(), max_evals=35, workers=workers, callback=seen.append)
    assert [result.nfev for result in seen] == [10, 20, 30, 35]
    result = same_as_serial(workers, uneven_sphere(), target=8.0, max_evals=200)
    assert result.status is wolfcore.Status.TARGET


def test_every_point_and_constraint_is_evaluated_once_and_elsewhere(remote, tmp_path):
    costs, limits = tmp_path / "costs", tmp_path / "limits"
    limit = logged(limits, lambda x: x[0])
    result = run(GWO(), logged(costs, sum), constraints=limit, max_evals=70, workers=remote)
    assert result.nfev == len(callers(costs)) == 70
    assert os.getpid() not in callers(costs)
    assert sorted(costs.read_text().splitlines()) == sorted(limits.read_text().splitlines())


def test_args_reach_each_worker_once(remote, tmp_path):
    log = tmp_path / "log"
    run(GWO(), lambda x, _: x[0], args=(counted_argument(log),), workers=remote)
    assert 1 <= len(callers(log)) == len(set(callers(log))) <= 2


def test_max_time_counts_every_evaluation_and_cuts_a_batch_short(workers, tmp_path):
    log = tmp_path / "log"
    slow = logged(log, lambda x: time.sleep(0.05) or x[0])
    result = GWO(pop_size=4000).minimize(slow, BOX, max_time=0.2, workers=workers)
    assert result.status is wolfcore.Status.MAX_TIME
    assert result.nfev == len(callers(log)) < 4000


def awkward_error():
    class SolverError(ArithmeticError):
        def __init__(self, step, reason):
            super().__init__(f"step {step}: {reason}")
            self.step = step
            self.lock = threading.Lock()

    return SolverError


def test_an_exception_keeps_its_type_and_traceback(workers):
    kind = awkward_error()

    def diverge(x):
        raise kind(7, "diverged")

    with pytest.raises(kind, match="^step 7: diverged$") as caught:
        run(GWO(), diverge, workers=workers)
    assert caught.value.step == 7
    assert "in diverge" in "".join(traceback.format_exception(caught.value))
    same_as_serial(workers, uneven_sphere())


@pytest.mark.parametrize("kind", [StopIteration, SystemExit, OSError])
def test_exceptions_with_a_meaning_to_pools_arrive_too(workers, kind):
    def fail(x):
        raise kind("mine")

    with pytest.raises(kind, match="mine"):
        run(GWO(pop_size=4), fail, workers=workers)


def test_skipped_failures_do_not_depend_on_workers(workers):
    kind = awkward_error()

    def fragile(x):
        if np.any(x[..., 0] > 3):
            raise kind(1, str(np.ravel(x)[0]) if x.ndim == 1 else "batch")
        return x[..., 1]

    limits = [lambda x: x[..., 2], Equality(lambda x: x[..., 3])]
    result = same_as_serial(workers, fragile, on_error="skip", constraints=limits)
    assert result.nfail > 0
    assert type(result.first_error) is kind
    assert "in fragile" in "".join(traceback.format_exception(result.first_error))
    assert same_as_serial(workers, fragile, on_error="skip", batched=True).nfail % 11 in (0, 7)


def test_a_value_of_the_wrong_kind_is_never_skipped(workers):
    with pytest.raises(TypeError, match="must be a real number"):
        run(GWO(pop_size=4), lambda x: None, on_error="skip", workers=workers)


def test_what_cannot_be_pickled_is_named(remote):
    with pytest.raises(TypeError, match="cannot be pickled.*lock"):
        run(GWO(), lambda x, _: x[0], args=(threading.Lock(),), workers=remote)
    same_as_serial(remote, uneven_sphere())


def test_two_runs_in_two_threads_share_workers(workers, thread_executor):
    jobs = [lambda x: x @ x, lambda x: abs(x).sum()]
    solve = lambda fun, workers=None: GWO().minimize(fun, BOX, max_iter=3, seed=1, workers=workers)  # noqa: E731
    results = {}
    threads = [
        threading.Thread(target=lambda fun=fun: results.update({fun: solve(fun, workers)}))
        for fun in jobs
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [fingerprint(results[fun]) for fun in jobs] == [fingerprint(solve(f)) for f in jobs]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_withdraws_the_waiting_points_and_saves_the_checkpoint(workers, tmp_path):
    slow, log, path = tmp_path / "slow", tmp_path / "log", tmp_path / "run.wolf"
    ours, algorithm = os.getpid(), GWO(pop_size=40)

    def cost(x):
        if slow.exists():
            with contextlib.suppress(FileExistsError):
                (tmp_path / "sent").touch(exist_ok=False)
                os.kill(ours, signal.SIGINT)
            time.sleep(0.3)
        return x @ x

    def dear_at_first(x):
        # Cheap points would travel together, in jobs that cannot be withdrawn.
        time.sleep(0.01)
        return cost(x)

    options = {"workers": workers, "checkpoint": path, "callback": lambda _: slow.touch()}
    with pytest.raises(wolfcore.Interrupted) as caught:
        run(algorithm, logged(log, dear_at_first), **options)
    slow.unlink()
    same_as_serial(workers, uneven_sphere())
    assert 40 <= caught.value.result.nfev <= len(callers(log)) < 80
    assert wolfcore.load(path).result().nfev == caught.value.result.nfev
    assert fingerprint(run(algorithm, cost, checkpoint=path)) == fingerprint(run(algorithm, cost))


def test_a_pool_yields_each_item_with_its_index(workers):
    with open_pool(workers, lambda item: item * 2) as pool:
        assert dict(pool.completed(iter(["a", ("b",), [3]]))) == {0: "aa", 1: ("b", "b"), 2: [3, 3]}
        assert list(pool.completed([])) == []


def test_blocks_of_a_sequential_algorithm_use_the_workers_without_a_warning(workers):
    options = {"max_evals": 30, "seed": 1}
    algorithm = GBO(pop_size=10, block_size=5)
    result = algorithm.minimize(uneven_sphere(), BOX, workers=workers, **options)
    assert fingerprint(result) == fingerprint(algorithm.minimize(uneven_sphere(), BOX, **options))


@pytest.mark.parametrize(
    "kind",
    ["process_executor", pytest.param("dask_client", marks=pytest.mark.slow)],
)
def test_a_numba_function_with_args_travels(kind, request):
    remote = request.getfixturevalue(kind)
    numba = pytest.importorskip("numba")
    same_as_serial(remote, numba.njit(lambda x, scale: scale * x[0]), args=(2.0,))
