"""numba functions: through the bridge where it works, and else by a plain call from Python."""

from __future__ import annotations

import importlib
import sys
import warnings
from collections.abc import Callable
from typing import Any, Literal, TypeAlias, TypeVar

from wolfcore import _core
from wolfcore._evaluation.native_c import from_ctypes

_Made = TypeVar("_Made")
# One number; several; or either, where anything else is left to a call from Python.
Returns: TypeAlias = Literal["value", "several", "constraint"]


def _bridged(make: Callable[[Any], _Made]) -> _Made | None:
    """What `make` builds with the module of the bridge; None if numba no longer allows it."""
    bridge = None
    try:
        bridge = importlib.import_module("wolfcore._evaluation.numba_bridge")
        if not bridge.passes_self_test():
            raise RuntimeError("a known function gave a wrong answer")
        return make(bridge)
    except Exception as error:
        if bridge is not None and isinstance(error, bridge.UnfitFunctionError):
            raise error.__cause__ or TypeError(str(error)) from None
        # A warning that the user has turned into an error says nothing about the bridge.
        if isinstance(error, Warning):
            raise
        warnings.warn(
            f"wolfcore cannot reach the compiled code of numba {sys.modules['numba'].__version__} "
            f"({error!r:.200}), so it calls the function from Python, which is slower",
            RuntimeWarning,
            stacklevel=1,
        )
    return None


def from_jitted(
    fun: Any, args: tuple[Any, ...], returns: Returns = "value", integers: bool = False
) -> _core.native.Function | None:
    """None where the function is to be called from Python."""
    made: _core.native.Function | None = _bridged(
        lambda bridge: bridge.from_jitted(fun, args, returns, integers)
    )
    return made


def from_cfunc(fun: Any, args: tuple[Any, ...]) -> _core.native.Function:
    made: _core.native.Function | None = _bridged(lambda bridge: bridge.from_cfunc(fun, args))
    # Not `fun.ctypes` itself, which prints an exception and returns 0 as if that were a value.
    return made or from_ctypes(type(fun.ctypes)(fun.__wrapped__), args)
