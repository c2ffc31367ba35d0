"""Calls as people write them for SciPy: what works as it is, and what to say of the rest."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from wolfcore._support.checks import show

_STOP = "a run uses its budget unless patience= or target= ends it sooner"
_POLISH = "the default method, 'auto', has local searches of its own"
_ANNEALING = "it belongs to simulated annealing; choose an algorithm with method=, or keep 'auto'"
_CURVATURE = "no method here uses second derivatives; give jac alone"
ADVICE = {
    "pop_size": "pop_size belongs to the algorithm, as in GWO(pop_size=50)",
    "popsize": "use the algorithm's pop_size, a plain count, as in method=DE(pop_size=50)",
    "maxiter": "use max_iter, or better max_evals",
    **dict.fromkeys(("maxfun", "maxfev", "max_nfev"), "use max_evals"),
    **dict.fromkeys(("tol", "atol", "ftol", "xtol", "gtol"), _STOP),
    "disp": "use progress=True",
    "init": "give start points as x0; the others are drawn uniformly",
    "strategy": "choose an algorithm with method=; 'de' is rand1bin, and 'auto' is the default",
    "mutation": "use method=DE(f=...)",
    "recombination": "use method=DE(cr=...)",
    "updating": "leave it out: workers and vectorized need no other setting",
    **dict.fromkeys(("polish", "no_local_search", "minimizer_kwargs"), _POLISH),
    **dict.fromkeys(("initial_temp", "restart_temp_ratio", "visit", "accept"), _ANNEALING),
    **dict.fromkeys(("hess", "hessp"), _CURVATURE),
    "options": "give each option as a keyword of its own, such as max_evals=",
}


def _takes(function: Callable[..., Any], count: int) -> bool | None:
    """Whether it can be called with that many arguments; None if that cannot be told."""
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return None
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def as_args(given: object, fun: Any) -> tuple[Any, ...]:
    """Anything but a tuple is one argument, unless it is a list that fits only when unpacked."""
    if isinstance(given, tuple):
        return given
    function = getattr(fun, "py_func", fun)
    if isinstance(given, list) and _takes(function, 2) is False:
        if _takes(function, 1 + len(given)):
            return tuple(given)
        raise TypeError("args must be a tuple, with one entry for each parameter of fun after x")
    return (given,)


def check_callback(callback: object) -> None:
    if not callable(callback):
        raise TypeError(f"callback must be callable, got {show(callback)}")
    if _takes(callback, 1) is False:
        raise TypeError(
            "callback must take one argument, the result so far: write callback(result), and read "
            "result.x and result.fun"
        )
