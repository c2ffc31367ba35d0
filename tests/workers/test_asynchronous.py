"""`asynchronous=True`."""

import threading

import numpy as np
import pytest
from workers_support import BOX, callers, logged, run, start_script, uneven_sphere, wait_until

import wolfcore
from wolfcore import AGWO, CMAES, DE, FSGWO, GBO, GWO, LSHADE, PSO, VAGWO, Auto, Islands, Status

METHODS = [
    Auto(),
    GWO(pop_size=10),
    VAGWO(pop_size=10),
    FSGWO(pop_size=10),
    GBO(pop_size=10, block_size=10),
    PSO(pop_size=10),
    DE(pop_size=15),
    LSHADE(pop_size=20),
    CMAES(),
    Islands([VAGWO(pop_size=6), FSGWO(pop_size=6)], every=5),
]


@pytest.mark.parametrize("method", METHODS, ids=lambda method: type(method).__name__)
def test_the_search_goes_on_while_an_evaluation_is_stuck(method, thread_executor):
    calls, first, released = [], threading.Lock(), threading.Event()

    def cost(x):
        calls.append(x)
        if len(calls) == 1000:
            released.set()
        if first.acquire(blocking=False):
            assert released.wait(60)
        return np.sum((x - 1) ** 2)

    result = run(method, cost, workers=thread_executor, asynchronous=True, max_evals=1500)
    assert result.nfev == len(calls) == 1500
    # The best of as many random points is about 1.
    assert result.fun < 0.1


@pytest.mark.parametrize("kind", [None, "processes", "process_executor", "dask_client"])
def test_every_evaluation_is_counted_however_the_run_ends(kind, request, tmp_path):
    options = {"workers": kind and request.getfixturevalue(kind), "asynchronous": True}
    endings = {
        Status.MAX_EVALS: {"max_evals": 25},
        Status.MAX_ITER: {"max_iter": 3},
        Status.TARGET: {"target": 15},
        Status.CALLBACK: {"callback": lambda result: result.nit >= 2},
    }
    for status, ending in endings.items():
        log = tmp_path / status.name
        result = run(GWO(pop_size=8), logged(log, uneven_sphere()), **options, **ending)
        assert (result.status, result.nfev) == (status, len(callers(log)))
        assert result.fun == uneven_sphere()(result.x)


KILLED_SCRIPT = """
import os, time, wolfcore
from concurrent.futures import ThreadPoolExecutor
from wolfcore._run import saving

saving._SAVE_EVERY_SECONDS = 0.01
def cost(x):
    time.sleep(0.005)
    return x @ x

wolfcore.VAGWO().minimize(cost, [(-5, 5)] * 4, max_evals=10**6, checkpoint="run.wolf",
                          workers=ThreadPoolExecutor(4), asynchronous=True)
"""


@pytest.mark.parametrize("asynchronous", [False, True])
def test_a_killed_run_keeps_its_observations_and_evaluates_the_open_trials(tmp_path, asynchronous):
    path = tmp_path / "run.wolf"
    with start_script(KILLED_SCRIPT, tmp_path) as script:
        wait_until(lambda: path.exists() and wolfcore.load(path).result().nfev > 70)
        script.kill()
    # It would answer some of the trials that were open at the save.
    path.with_suffix(".wolf.journal").unlink(missing_ok=True)
    saved, seen = wolfcore.load(path), []
    before, trials = saved.result(), saved.open_trials
    saved.save(path)
    options = {"checkpoint": path, "asynchronous": asynchronous, "max_evals": before.nfev + 50}
    result = VAGWO().minimize(lambda x: seen.append(x) or x @ x, BOX, **options)
    assert len(trials) == 4
    np.testing.assert_array_equal(seen[:4], [trial.x for trial in trials])
    assert len(seen) == 50
    assert result.fun <= before.fun


@pytest.mark.parametrize(
    "method", [AGWO(), GBO(), FSGWO(updating="immediate"), Islands([GWO(), AGWO()])]
)
def test_a_method_without_such_a_form_refuses_and_names_the_others(method):
    with pytest.raises(ValueError, match="no asynchronous form.*VAGWO"):
        method.minimize(sum, BOX, asynchronous=True)


def test_a_map_is_refused():
    with pytest.raises(ValueError, match="a map does not allow"):
        GWO().minimize(sum, BOX, asynchronous=True, workers=map)
