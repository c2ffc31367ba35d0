"""Users' pickles name the modules of earlier releases. This lets them load."""

import sys

from wolfcore._algorithms import base, baselines, papers
from wolfcore._checkpoint import header
from wolfcore._evaluation.pools import errors
from wolfcore._model import constraints, problem, variables
from wolfcore._run import result

_MOVED = {
    "_algorithm": base,
    "_baselines": baselines,
    "_checkpoint_header": header,
    "_constraints": constraints,
    "_papers": papers,
    "_pools.errors": errors,
    "_result": result,
    "_variables": variables,
    "problems._problem": problem,
}


def register() -> None:
    sys.modules.update({f"wolfcore.{name}": module for name, module in _MOVED.items()})
