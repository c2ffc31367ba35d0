"""What a user's function reads from outside itself, as far as its bytecode tells."""

from __future__ import annotations

import contextlib
import dis
import functools
import inspect
import itertools
import os
import sys
import types
from collections.abc import Iterable, Iterator
from typing import NamedTuple

_ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
_STORES = ("STORE_ATTR", "STORE_DEREF", "STORE_GLOBAL")
_MISSING = object()
_LIBRARY_FOLDERS = (
    "<frozen ",
    *(os.path.dirname(file) + os.sep for file in (dis.__file__, os.path.dirname(__file__))),
)


class Read(NamedTuple):
    module: str | None  # the module from which `path` leads to the value; None for a closure's
    path: tuple[str, ...]
    value: object


def _in_library(file: object) -> bool:
    return isinstance(file, str) and (
        file.startswith(_LIBRARY_FOLDERS) or f"-packages{os.sep}" in file
    )


def _is_library(module: object) -> bool:
    return _in_library(attribute(module, "__file__"))


def attribute(holder: object, name: str) -> object:
    """Runs none of the holder's code."""
    return inspect.getattr_static(holder, name, _MISSING)


def own_functions(value: object) -> list[types.FunctionType]:
    """The user's code that a function, a class or an instance stands for."""
    if isinstance(value, functools.partial):
        return own_functions(value.func)
    if isinstance(value, types.MethodType):
        return own_functions(value.__func__) + own_functions(value.__self__)
    # What numba compiled, and what a decorator or staticmethod wraps.
    inner = [attribute(value, name) for name in ("py_func", "__wrapped__")]
    kind = value if isinstance(value, type) else type(value)
    bases = [base for base in kind.__mro__ if not _is_library(sys.modules.get(base.__module__))]
    methods = [member for base in bases for member in vars(base).values()]
    return [
        one
        for one in (value, *inner, *methods)
        if isinstance(one, types.FunctionType) and not _in_library(one.__code__.co_filename)
    ]


def follow(start: Iterable[types.FunctionType]) -> dict[types.FunctionType, list[Read]]:
    """The reads of these functions, and of the user's functions that they reach."""
    found: dict[types.FunctionType, list[Read]] = {}
    # A counter of calls differs each time and says nothing about the problem.
    assigned: set[str] = set()
    waiting = list(start)
    while waiting:
        if (function := waiting.pop()) not in found:
            steps = list(_instructions(function.__code__))
            found[function] = list(_reads(function, steps))
            waiting += [one for read in found[function] for one in own_functions(read.value)]
            if function.__name__ != "__init__":
                assigned.update(step.argval for step in steps if step.opname in _STORES)
    return {
        function: [read for read in reads if assigned.isdisjoint(read.path)]
        for function, reads in found.items()
    }


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from (step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG")
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)


def _reads(function: types.FunctionType, steps: list[dis.Instruction]) -> Iterator[Read]:
    enclosed = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # A cell that is not filled yet.
            enclosed[name] = cell.cell_contents
    for place, step in enumerate(steps):
        name = step.argval
        if step.opname == "LOAD_GLOBAL" and name in function.__globals__:
            read = Read(function.__globals__.get("__name__"), (name,), function.__globals__[name])
        elif step.opname == "LOAD_DEREF" and name in enclosed:
            read = Read(None, (name,), enclosed[name])
        else:
            continue
        yield read
        later = (steps[index] for index in range(place + 1, len(steps)))
        loads = itertools.takewhile(lambda one: one.opname in _ATTRIBUTE_LOADS, later)
        yield from _through_attributes(read, (load.argval for load in loads))


def _through_attributes(read: Read, names: Iterable[str]) -> Iterator[Read]:
    for name in names:
        holder, value = read.value, attribute(read.value, name)
        if not isinstance(holder, types.ModuleType):
            read = Read(read.module, (*read.path, name), value)
        elif _is_library(holder):
            return
        else:
            read = Read(holder.__name__, (name,), value)
        yield read
