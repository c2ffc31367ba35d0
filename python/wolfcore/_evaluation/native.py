"""Recognising a user's compiled objective, so that the core can call it without Python."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from wolfcore import _core
from wolfcore._evaluation.native_c import from_ctypes
from wolfcore._model.constraints import Constraint, LinearMap

_C_FUNCTION: type = vars(ctypes)["_CFuncPtr"]


@dataclass(frozen=True)
class NativeFunction:
    """A compiled function of one point with its `args` bound. It runs without the GIL."""

    compiled: _core.native.Function
    source: Callable[..., Any]
    args: tuple[Any, ...]

    @property
    def starts_threads(self) -> bool:
        return _is_jitted(self.source) and bool(vars(self.source)["targetoptions"].get("parallel"))

    def __reduce__(self) -> tuple[Any, ...]:
        if not _is_jitted(self.source):
            raise TypeError("a C function has an address in this process only")
        return find_native, (self.source, self.args)


def _is_numba(fun: object, module: str, name: str) -> bool:
    return isinstance(fun, getattr(sys.modules.get(f"numba.core.{module}"), name, ()))


def _is_jitted(fun: Any) -> bool:
    return _is_numba(fun, "registry", "CPUDispatcher") and not fun.targetoptions.get("forceobj")


def native_constraint(constraint: Constraint) -> _core.native.Function | None:
    """None for a constraint that is to be called from Python."""
    return constraint.function.compiled() if isinstance(constraint.function, LinearMap) else None


def find_native(
    fun: Callable[..., Any], args: tuple[Any, ...], layout: str = "point", by_name: bool = False
) -> NativeFunction | None:
    """None for a function that is to be called from Python. Refuses a wrong signature."""
    jitted, cfunc = _is_jitted(fun), _is_numba(fun, "ccallback", "CFunc")
    if not (jitted or cfunc or isinstance(fun, _C_FUNCTION)):
        return None
    if by_name:
        raise TypeError(
            "a compiled fun takes an array, so bounds cannot be a dict; give (low, high) pairs "
            "and integrality, or call it from a Python function"
        )
    if layout != "point":
        if jitted:
            return None
        raise ValueError(f"{layout} was set, but a C function takes one point at a time")
    if jitted or cfunc:
        from wolfcore._evaluation.native_numba import from_cfunc, from_jitted

        compiled = from_jitted(fun, args) if jitted else from_cfunc(fun, args)
    else:
        compiled = from_ctypes(fun, args)
    return None if compiled is None else NativeFunction(compiled, fun, args)
