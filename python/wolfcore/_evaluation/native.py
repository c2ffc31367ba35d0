"""Recognising a user's compiled functions, so that the core can call it without Python."""

from __future__ import annotations

import contextlib
import ctypes
import sys
from collections.abc import Callable
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numpy as np

from wolfcore import _core
from wolfcore._evaluation.native_c import from_ctypes
from wolfcore._evaluation.native_numba import Returns, from_cfunc, from_jitted
from wolfcore._model.compiled_outcome import CompiledOutcome
from wolfcore._model.constraints import Constraint

_C_FUNCTION: type = vars(ctypes)["_CFuncPtr"]


@dataclass(frozen=True)
class NativeFunction:
    """A compiled function of one point with its `args` bound. It runs without the GIL."""

    compiled: _core.native.Function
    source: Callable[..., Any]
    args: tuple[Any, ...]
    several: bool = False
    integers: bool = False

    @property
    def starts_threads(self) -> bool:
        return _starts_threads(_unwrapped(self.source))

    def __reduce__(self) -> tuple[Any, ...]:
        if not _is_jitted(_unwrapped(self.source)):
            raise TypeError("a C function has an address in this process only")
        return find_native, (self.source, self.args, "point", False, self.several, self.integers)


def _unwrapped(fun: Any) -> Any:
    return fun.fun if isinstance(fun, CompiledOutcome) else fun


def _starts_threads(fun: Any) -> bool:
    return _is_jitted(fun) and bool(fun.targetoptions.get("parallel"))


def _is_numba(fun: object, module: str, name: str) -> bool:
    return isinstance(fun, getattr(sys.modules.get(f"numba.core.{module}"), name, ()))


def _is_jitted(fun: Any) -> bool:
    return _is_numba(fun, "registry", "CPUDispatcher") and not fun.targetoptions.get("forceobj")


def _is_c_function(fun: object) -> bool:
    return isinstance(fun, _C_FUNCTION) or _is_numba(fun, "ccallback", "CFunc")


def _compiled(
    fun: Any, args: tuple[Any, ...], returns: Returns, integers: bool
) -> _core.native.Function | None:
    if _is_jitted(fun):
        return from_jitted(fun, args, returns, integers)
    return from_ctypes(fun, args) if isinstance(fun, _C_FUNCTION) else from_cfunc(fun, args)


def native_constraint(
    constraint: Constraint, with_numba: bool, integers: bool
) -> _core.native.Function | None:
    """None for a constraint that is to be called from Python. It must take one point's array.

    Reaching an `njit` function takes seconds to compile, which pays only `with_numba`.
    """
    function = constraint.function
    if _is_c_function(function) and len(getattr(function, "argtypes", "xn") or ()) > 1:
        return _compiled(function, constraint.args, "constraint", integers)
    if with_numba and _is_jitted(function) and not _starts_threads(function):
        # A call from Python gives numba's own message for a function that does not fit.
        with contextlib.suppress(TypeError):
            return _compiled(function, constraint.args, "constraint", integers)
    return None


def find_native(
    fun: Callable[..., Any],
    args: tuple[Any, ...],
    layout: str = "point",
    by_name: bool = False,
    several: bool = False,
    integers: bool = False,
) -> NativeFunction | None:
    """None for a function that is to be called from Python. Refuses a wrong signature.

    With `several`, it returns one number for each objective. With `integers`, an `njit`
    function gets an array of them.
    """
    if isinstance(fun, FunctionType):
        return None
    inner = _unwrapped(fun)
    jitted = _is_jitted(inner)
    if not (jitted or _is_c_function(inner)):
        return None
    if by_name:
        raise TypeError(
            "a compiled fun takes an array, so bounds cannot be a dict or hold labels; give "
            "(low, high) pairs and integrality, or Permutation(n), or call it from Python"
        )
    if layout != "point":
        if jitted and inner is fun:
            return None
        raise ValueError(
            f"{layout} was set, but a C function or a CompiledOutcome takes one point at a time"
        )
    if isinstance(fun, CompiledOutcome):
        if fun.objectives > 1 and not several:
            raise ValueError(f"fun has {fun.objectives} objectives; use wolfcore.pareto")
        if args and not jitted:
            raise TypeError("args was given, but the C function of a CompiledOutcome takes none")
        # The core passes its own numbers to fill in place of this array.
        compiled = _compiled(inner, args if jitted else (np.empty(1),), "several", integers)
        compiled = compiled and compiled.with_constraints(
            fun.objectives, fun.inequalities, fun.equalities, fun.tol
        )
    else:
        compiled = _compiled(fun, args, "several" if several else "value", integers)
    return None if compiled is None else NativeFunction(compiled, fun, args, several, integers)
