"""The conventions of a custom `method` for `scipy.optimize.minimize`."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from wolfcore._model.kinds import Block
from wolfcore._model.problem import Problem
from wolfcore._model.space import make_space
from wolfcore._run.options import SolveOptions
from wolfcore._run.result import Result
from wolfcore._support import checks
from wolfcore._support.extras import require

_OUR_NAMES = {"maxiter": "max_iter", "maxfev": "max_evals", "maxfun": "max_evals"}
_STOPPED_BY_CALLBACK = 99
_CALLER = 5  # past two functions of this module, Algorithm.__call__ and SciPy


def minimize_for_scipy(
    minimize: Callable[..., Result],
    uses_jac: bool,
    fun: Callable[..., Any],
    x0: Any,
    *,
    bounds: Any = None,
    callback: Any = None,
    disp: bool = False,
    **given: Any,
) -> Any:
    optimize = require("scipy.optimize", "study")
    options = _our_options(given, uses_jac, optimize.OptimizeWarning)
    bounds = _broadcast(bounds, np.size(x0))
    x0 = _clipped(x0, fun, bounds, options.get("integrality"), optimize.OptimizeWarning)
    watcher = _Watcher(callback, optimize.OptimizeResult) if callable(callback) else None

    result = minimize(fun, bounds, x0=x0, callback=watcher or callback, **options)
    if disp:
        print(result)
    converted = _convert(result, optimize.OptimizeResult)
    if watcher and watcher.stopped:
        converted.update(
            success=False, status=_STOPPED_BY_CALLBACK, message="`callback` raised `StopIteration`."
        )
    return converted


def _our_options(given: dict[str, Any], uses_jac: bool, category: type[Warning]) -> dict[str, Any]:
    """SciPy asks a method to accept any keyword, as a later `minimize` may pass new ones."""
    options: dict[str, Any] = {}
    for name, value in given.items():
        ours = _OUR_NAMES.get(name, name)
        if value is None:
            continue
        if name == "jac" and not uses_jac:
            warnings.warn(
                "wolfcore's methods other than Auto do not use jac", RuntimeWarning, _CALLER
            )
        elif name in ("hess", "hessp", "tol"):
            warnings.warn(f"wolfcore's methods do not use {name}", RuntimeWarning, _CALLER)
        elif ours not in SolveOptions.__annotations__:
            known = [*_OUR_NAMES, "disp", *SolveOptions.__annotations__]
            message = f"Unknown solver options: {checks.unknown_name('option', name, known)}"
            warnings.warn(message, category, _CALLER)
        elif ours in options:
            raise TypeError(f"the option {name} sets {ours} a second time")
        else:
            options[ours] = value
    return options


def _broadcast(bounds: Any, dim: int) -> Any:
    """One pair of bounds serves every variable. None are open bounds."""
    if bounds is None or isinstance(bounds, (Mapping, Block)):
        return bounds
    if isinstance(bounds, (list, tuple)):
        return list(bounds) * dim if len(bounds) == 1 else bounds
    table = make_space(bounds).table
    return np.tile(table[:, :2], (dim, 1)) if len(table) == 1 else table[:, :2]


def _clipped(x0: Any, fun: object, bounds: Any, integrality: Any, category: type[Warning]) -> Any:
    """SciPy's methods move a start into the bounds, and `basinhopping` relies on it."""
    start = checks.real_array("x0", x0)
    space = make_space(bounds, integrality, fun if isinstance(fun, Problem) else None, start)
    low, high = space.table[:, :2].T
    if space.levels or space.blocks:
        return start
    # Other faults of x0 and the bounds get their message from the run.
    if start.shape != low.shape or (low > high).any() or not ((start < low) | (start > high)).any():
        return start
    warnings.warn("Initial guess is not within the specified bounds", category, _CALLER)
    return np.clip(start, low, high)


def _convert(result: Result, result_type: Any) -> Any:
    fields = {name: value for name, value in dict(result).items() if value is not None}
    # SciPy cannot print an empty dict.
    return result_type({k: one for k, one in fields.items() if not isinstance(one, dict) or one})


class _Watcher:
    """SciPy picks a callback's form by its parameter's name, and only StopIteration ends a run."""

    def __init__(self, callback: Callable[..., Any], result_type: Any) -> None:
        self._callback = callback
        self._result_type = result_type
        self.stopped = False
        try:
            names = set(inspect.signature(callback).parameters)
        except ValueError:
            names = set()
        self._wants_result = names == {"intermediate_result"}

    def __call__(self, result: Result) -> bool:
        try:
            if self._wants_result:
                self._callback(intermediate_result=_convert(result, self._result_type))
            else:
                self._callback(result.x)
        except StopIteration:
            self.stopped = True
        return self.stopped
