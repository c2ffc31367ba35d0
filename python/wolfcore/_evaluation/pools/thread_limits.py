"""Keeping the threads that a function starts from getting in the way of other workers."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from collections.abc import Callable
from typing import Any

from wolfcore._evaluation.pools.imports import code_in

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
_numba_lock = threading.RLock()


def core_count() -> int:
    """The cores that this process may use."""
    from joblib import cpu_count

    return int(cpu_count())


def _share(workers: int) -> int:
    return max(1, core_count() // workers)


def thread_environment(workers: int) -> dict[str, str]:
    """Gives a new worker, and its programs, a share of the cores. What the user has set stays."""
    if workers == 1:
        return {}
    # The BLAS libraries fall back on this variable, so the user may have meant it for them.
    threads = os.environ.get("OMP_NUM_THREADS", "")
    threads = threads if threads.isdigit() and int(threads) else str(_share(workers))
    return {name: threads for name in _THREAD_VARIABLES if name not in os.environ}


def with_share_of_cores(function: Callable[[Any], Any], workers: int) -> Callable[[Any], Any]:
    """For a process of the user's, whose libraries get their threads back after each call."""
    if any(name in os.environ for name in _THREAD_VARIABLES):
        return function
    from threadpoolctl import ThreadpoolController

    share, libraries = _share(workers), ThreadpoolController()
    greedy = [one["filepath"] for one in libraries.info() if one["num_threads"] > share]
    libraries = libraries.select(filepath=greedy)

    def call(item: Any) -> Any:
        with libraries.limit(limits=share):
            return function(item)

    return call


def aborts_on_threads(function: object) -> bool:
    """Whether it reaches numba's `parallel=True` under a layer that allows only one caller."""
    numba: Any = sys.modules.get("numba")
    if numba is None:
        return False
    values, reads = code_in(function)
    values += [value for read in reads.values() for value in read.values()]
    jitted = [one for one in values if numba.extending.is_jitted(one)]
    if not any(getattr(one, "targetoptions", {}).get("parallel") for one in jitted):
        return False
    numba.get_num_threads()  # makes numba choose its layer
    return bool(numba.threading_layer() == "workqueue")


def thread_guard(function: object) -> contextlib.AbstractContextManager[object]:
    """What to hold while calling `function` where other threads may be calling it too."""
    return _numba_lock if aborts_on_threads(function) else contextlib.nullcontext()
