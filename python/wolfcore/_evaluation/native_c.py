"""The C signatures that an objective may have, and ctypes function pointers."""

from __future__ import annotations

import ctypes
import gc
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from wolfcore import _core
from wolfcore._support.checks import show

DOUBLE, DOUBLES, ANYTHING = "double", "double *", "void *"
_SIZES = ("int32_t", "uint32_t", "int64_t", "uint64_t")
_RULE = (
    "a C objective must be double f(const double *x, int n), with n of 32 or 64 bits before or "
    "after x, and optionally a last parameter void *data"
)


class Shape(NamedTuple):
    size_first: bool
    wide_size: bool
    data: int | None  # the address to pass last, if the function takes one


def integer_name(bits: int, signed: bool) -> str:
    return f"{'' if signed else 'u'}int{bits}_t"


def read_shape(result: str, parameters: Sequence[str], args: tuple[Any, ...]) -> Shape:
    """Checks a signature, given as the names of C types, and `args` against it."""
    size_first = bool(parameters) and parameters[0] in _SIZES
    leading = list(parameters[:2])[:: -1 if size_first else 1]
    rest = list(parameters[2:])
    if (
        result != DOUBLE
        or leading not in [[DOUBLES, size] for size in _SIZES]
        or rest not in ([], [ANYTHING], [DOUBLES])
    ):
        raise TypeError(f"{_RULE}; fun is {result} f({', '.join(parameters)})")
    if len(args) != len(rest):
        wanted = "one entry, for its data parameter" if rest else "none, having no data parameter"
        raise TypeError(f"args has {len(args)} entries, but the C function takes {wanted}")
    return Shape(size_first, "64" in leading[1], _address(args[0], rest[0]) if rest else None)


def _address(data: Any, parameter: str) -> int:
    if isinstance(data, np.ndarray):
        if not data.flags.c_contiguous or not data.flags.aligned or data.dtype.hasobject:
            raise ValueError("args[0] must be a C-contiguous array; see numpy.ascontiguousarray")
        if parameter == DOUBLES and data.dtype != np.float64:
            raise TypeError(f"args[0] holds {data.dtype}, but the C function takes double *")
        return int(data.ctypes.data)
    if parameter == ANYTHING:
        if isinstance(data, (ctypes.Structure, ctypes.Array)):
            return ctypes.addressof(data)
        if isinstance(data, (ctypes.c_void_p, ctypes._Pointer)):
            return ctypes.cast(data, ctypes.c_void_p).value or 0
    others = ", or a ctypes structure, array or pointer" if parameter == ANYTHING else ""
    raise TypeError(f"args[0] must be a NumPy array{others}, got {show(data)}")


def _c_name(kind: Any) -> str:
    if kind is None:
        return "void"
    # numpy.ctypeslib.ndpointer makes a c_void_p that knows its dtype.
    if (dtype := getattr(kind, "_dtype_", None)) is not None:
        return DOUBLES if dtype == np.float64 else f"{dtype} *"
    code = getattr(kind, "_type_", None)
    if isinstance(code, type) and issubclass(kind, ctypes._Pointer):
        return f"{_c_name(code)} *"
    if code in tuple("bBhHiIlLqQ"):
        return integer_name(8 * ctypes.sizeof(kind), str(code).islower())
    names: dict[Any, str] = {"d": DOUBLE, "f": "float", "P": ANYTHING}
    return names.get(code) or getattr(kind, "__name__", None) or show(kind)


def _python_inside(fun: Any) -> Callable[..., Any] | None:
    """The Python function that a pointer was made from, if any. ctypes has no attribute for it."""
    kept = fun._objects.values() if isinstance(fun._objects, dict) else ()
    thunks = [one for one in kept if type(one).__name__ == "CThunkObject"]
    held = gc.get_referents(*thunks)
    # After a cast, the function expects other types than the pointer declares.
    if len(thunks) != 1 or tuple(fun.argtypes) not in held:
        return None
    return next((one for one in held if callable(one) and not isinstance(one, type)), None)


def _from_python(
    inside: Callable[..., Any], kinds: Sequence[Any], shape: Shape, args: tuple[Any, ...]
) -> _core.native.Function:
    """Calls it as ctypes would, except that ctypes swallows exceptions and Ctrl-C."""

    def pointer(address: int, kind: Any) -> object:
        return (address or None) if kind is ctypes.c_void_p else ctypes.cast(address, kind)

    def call(address: int, size: int, to_fill: int, _alive: object = args) -> object:
        x = pointer(address, kinds[shape.size_first])
        data = () if shape.data is None else (pointer(to_fill or shape.data, kinds[2]),)
        return inside(size, x, *data) if shape.size_first else inside(x, size, *data)

    return _core.native.python_function(call)


def from_ctypes(fun: Any, args: tuple[Any, ...]) -> _core.native.Function:
    if fun.argtypes is None:
        raise TypeError(f"fun needs its argtypes and restype set; {_RULE}")
    shape = read_shape(_c_name(fun.restype), [_c_name(kind) for kind in fun.argtypes], args)
    if fun._flags_ & ctypes.PyDLL._func_flags_ & ~ctypes.CDLL._func_flags_:
        raise TypeError("fun is called without the GIL, so it cannot be from PyDLL or PYFUNCTYPE")
    if fun.errcheck is not None:
        raise TypeError("fun has an errcheck, which only Python can run; wrap fun in a lambda")
    code = ctypes.cast(fun, ctypes.c_void_p).value
    if code is None:
        raise ValueError("fun is a null pointer")
    if (inside := _python_inside(fun)) is not None:
        return _from_python(inside, fun.argtypes, shape, args)
    return _core.native.c_function(code, *shape, (fun, args))
