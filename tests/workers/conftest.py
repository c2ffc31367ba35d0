import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call():
    """A changed environment replaces idle workers, and this variable changes with each test."""
    os.environ.pop("PYTEST_CURRENT_TEST", None)
    return (yield)


@pytest.fixture(scope="session")
def spawn():
    return multiprocessing.get_context("spawn")


@pytest.fixture(scope="module")
def process_executor(spawn):
    with ProcessPoolExecutor(2, spawn) as executor:
        yield executor


@pytest.fixture(scope="module")
def thread_executor():
    with ThreadPoolExecutor(3) as executor:
        yield executor


@pytest.fixture(scope="module")
def pool_map(process_executor):
    return process_executor.map


@pytest.fixture(scope="module")
def backwards_map():
    return lambda function, items: [function(item) for item in reversed(items)]


@pytest.fixture(scope="module")
def processes():
    return 2


def local_cluster(tmp_path_factory, workers):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard, the scheduler would serve HTTP on every interface.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def dask_client(tmp_path_factory):
    yield from local_cluster(tmp_path_factory, 2)


@pytest.fixture(scope="module")
def empty_dask_client(tmp_path_factory):
    yield from local_cluster(tmp_path_factory, 0)


ELSEWHERE = ["processes", "process_executor", "pool_map", "dask_client"]


@pytest.fixture(params=ELSEWHERE)
def remote(request):
    """Each kind of `workers` that runs in other processes."""
    return request.getfixturevalue(request.param)


@pytest.fixture(params=[*ELSEWHERE, "thread_executor", "backwards_map"])
def workers(request):
    """Each kind of `workers`."""
    return request.getfixturevalue(request.param)
