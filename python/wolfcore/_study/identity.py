"""Texts that identify functions and settings, and are the same in every process."""

from __future__ import annotations

import functools
import hashlib
import numbers
import re
import types
from collections.abc import Mapping

import numpy as np

from wolfcore._support.reads import follow, own_functions

_LONGEST = 160
_DEEPEST = 6
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def identify(value: object, depth: int = 0) -> str:
    """Describe a value readably, with a digest in place of whatever is long or is code."""
    if depth > _DEEPEST:
        return type(value).__qualname__
    text = _spell_out(value, depth + 1)
    return text if len(text) <= _LONGEST else f"{text[:40]}... #{_digest(text)}"


def name_of(function: object) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__))


def public_attributes(value: object) -> dict[str, object]:
    attributes = getattr(value, "__dict__", {})
    return {name: item for name, item in attributes.items() if not name.startswith("_")}


def _digest(content: str | bytes) -> str:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:12]


def _spell_out(value: object, depth: int) -> str:
    inner = functools.partial(identify, depth=depth)
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, numbers.Number | str | bytes):
        return repr(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inner, value))}]"
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(sorted(map(inner, value)))}}}"
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{inner(key)}: {inner(item)}' for key, item in value.items())}}}"
    if isinstance(value, type | types.ModuleType):
        return value.__name__
    if hasattr(value, "toarray"):  # A sparse matrix.
        return inner(value.toarray())
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        if array.size <= _LONGEST or array.dtype.hasobject:
            return inner(array.tolist())
        return f"array{array.shape} #{_digest(array.tobytes())}"
    return _spell_out_object(value, depth)


def _spell_out_object(value: object, depth: int) -> str:
    inner = functools.partial(identify, depth=depth)
    value = getattr(value, "py_func", value)  # What numba compiled.
    if isinstance(value, functools.partial):
        return f"partial{inner((value.func, value.args, value.keywords))}"
    if isinstance(value, types.MethodType):
        return f"{inner(value.__self__)}.{inner(value.__func__)}"
    if isinstance(value, types.FunctionType):
        return f"{value.__name__} #{_behaviour([value], depth)}"
    if type(value).__repr__ is not object.__repr__:
        text = _ADDRESS.sub("", repr(value))
    else:
        settings = (f"{name}={inner(item)}" for name, item in public_attributes(value).items())
        text = f"{type(value).__name__}({', '.join(settings)})"
    methods = own_functions(value)
    return f"{text} #{_behaviour(methods, depth)}" if methods else text


def _behaviour(functions: list[types.FunctionType], depth: int) -> str:
    """A digest of the code that these functions reach, and of the constants that it reads."""
    parts = []
    for function, reads in follow(functions).items():
        constants = [read.value for read in reads if _is_constant(read.value)]
        called = [name_of(read.value) for read in reads if callable(read.value)]
        values = (function.__defaults__, function.__kwdefaults__, called, *constants)
        parts += [_code_text(function.__code__), *(identify(one, depth) for one in values)]
    return _digest("\n".join(parts))


def _code_text(code: types.CodeType) -> str:
    constants = [
        _code_text(one) if isinstance(one, types.CodeType) else identify(one)
        for one in code.co_consts
    ]
    return f"{code.co_code.hex()} {code.co_names} {constants}"


def _is_constant(value: object) -> bool:
    """Lists and dicts are not: a function may be keeping a log or a cache in one."""
    return isinstance(value, numbers.Number | str | tuple) or hasattr(type(value), "__array__")
