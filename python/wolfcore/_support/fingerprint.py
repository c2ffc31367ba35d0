"""Texts that fingerprint functions and settings, and are the same in every process."""

from __future__ import annotations

import functools
import hashlib
import numbers
import re
import types
from collections.abc import Mapping

import numpy as np

from wolfcore._support.user_code import code_text, own_functions, reads

CODE_DIGEST = re.compile(r"@[0-9a-f]*")
# Of the functions that an object holds but does not show. The first release's texts lack it.
HELD_DIGEST = re.compile(r" \+@[0-9a-f]+")

_LONGEST = 160
_DEEPEST = 6
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def fingerprint(value: object, depth: int = 0) -> str:
    """Describe a value readably, with a digest for what is long (`#`) or holds code (`@`)."""
    if depth > _DEEPEST:
        return type(value).__qualname__
    text = _spell_out(value, depth + 1)
    mark = "@" if CODE_DIGEST.search(text) else "#"
    shown = HELD_DIGEST.sub("", text)
    return text if len(shown) <= _LONGEST else f"{shown[:40]}... {mark}{_digest(text)}"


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
    inner = functools.partial(fingerprint, depth=depth)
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
    value = getattr(value, "py_func", value)  # What numba compiled.
    if isinstance(value, functools.partial):
        return f"partial{inner((value.func, value.args, value.keywords))}"
    if isinstance(value, types.MethodType):
        return f"{inner(value.__self__)}.{inner(value.__func__)}"
    if isinstance(value, types.FunctionType):
        return f"{value.__name__} @{_behaviour([value], depth)}"
    if type(value).__repr__ is not object.__repr__:
        text = _ADDRESS.sub("", repr(value))
        if held := [one for one in public_attributes(value).values() if own_functions(one)]:
            text += f" +@{_digest(inner(held))}"
    else:
        settings = (f"{name}={inner(item)}" for name, item in public_attributes(value).items())
        text = f"{type(value).__name__}({', '.join(settings)})"
    methods = own_functions(value)
    return f"{text} @{_behaviour(methods, depth)}" if methods else text


def _behaviour(functions: list[types.FunctionType], depth: int) -> str:
    """A digest of the code that these functions reach, and of the constants that it reads."""
    parts = []
    for function, values in reads(functions).items():
        # Lists and dicts are left out: a function may be keeping a log or a cache in one.
        constants = [
            name_of(value) if callable(value) else value
            for value in values.values()
            if callable(value)
            or isinstance(value, numbers.Number | str | tuple)
            or hasattr(type(value), "__array__")
        ]
        settings = (function.__defaults__, function.__kwdefaults__, *constants)
        parts += [code_text(function.__code__), *(fingerprint(one, depth) for one in settings)]
    return _digest("\n".join(parts))
