import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from examples.jaya import Jaya
from on_bits import EVERY_ALGORITHM
from wolfcore._algorithms.registry import ALGORITHMS, RIVALS

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_works():
    """A shell starts background jobs with Ctrl-C ignored, and child processes inherit that."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def pytest_generate_tests(metafunc):
    """In these folders, algorithms for bits run too, unless a test `needs_real_variables`."""
    test = metafunc.definition
    named = [mark.args[0] for mark in test.iter_markers("parametrize")]
    if "algorithm" not in metafunc.fixturenames or any("algorithm" in names for names in named):
        return
    with_bits = test.path.parent.name in ("guarantees", "workers", "checkpoints")
    with_bits = with_bits and not test.get_closest_marker("needs_real_variables")
    names = list(EVERY_ALGORITHM if with_bits else ALGORITHMS)
    if test.path.parent.name == "guarantees":
        names.append("jaya")
    else:
        # The rivals share their bookkeeping, so here two stand for all in a quick run.
        slow = RIVALS.keys() - {"igwo", "mpso"}
        names = [pytest.param(n, marks=pytest.mark.slow) if n in slow else n for n in names]
    metafunc.parametrize("algorithm", names, indirect=True)


def pytest_configure(config):
    config.addinivalue_line("markers", "needs_real_variables: leave out the algorithms for bits")


@pytest.fixture
def algorithm(request):
    """Every registered algorithm, with its defaults, or one that is written as a generator."""
    return Jaya() if request.param == "jaya" else EVERY_ALGORITHM[request.param]


@pytest.fixture(scope="session")
def dispatch_tables():
    """Third-party generator tables, which the project may not ship."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data" / "dispatch"
    if not folder.is_dir():
        pytest.skip(f"the third-party generator tables are not in {folder}")
    return folder
