import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from wolfcore._algorithms.registry import ALGORITHMS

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


@pytest.fixture(params=list(ALGORITHMS))
def algorithm(request):
    """Every registered algorithm, with its defaults."""
    return ALGORITHMS[request.param]


@pytest.fixture(scope="session")
def dispatch_tables():
    """Third-party generator tables, which the project may not ship."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data" / "dispatch"
    if not folder.is_dir():
        pytest.skip(f"the third-party generator tables are not in {folder}")
    return folder
