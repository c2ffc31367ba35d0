import pytest

from examples.jaya import Jaya
from wolfcore._algorithms.registry import ALGORITHMS

_ALL = ALGORITHMS | {"jaya": Jaya()}


@pytest.fixture(params=list(_ALL))
def algorithm(request):
    """Every registered algorithm, and one that is written as a generator."""
    return _ALL[request.param]
