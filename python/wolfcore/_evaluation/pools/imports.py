"""Noticing that a worker's import of the user's module differs from the module as it is here."""

from __future__ import annotations

import contextlib
import functools
import io
import pickle
import sys
import types
import zlib
from typing import TypeAlias

import numpy as np

from wolfcore._support.user_code import Names, attribute, own_functions, reads

# By module and path of attributes.
Marks: TypeAlias = dict[tuple[str, Names], str]


class _Finder(pickle.Pickler):
    """Walks an object as pickling does, and collects what holds code of the user's."""

    def __init__(self) -> None:
        super().__init__(io.BytesIO())
        self.holders: list[object] = []

    def persistent_id(self, value: object) -> int | None:
        if isinstance(value, (str, bytes, int, float, np.ndarray)):
            return 0
        if type(value) not in (list, tuple, dict) and own_functions(value):
            self.holders.append(value)
        return 0 if isinstance(value, (type, types.FunctionType)) else None


def _mark(value: object) -> str:
    """Empty for what may well differ between processes, such as a log or a folder's name."""
    if value is None or isinstance(value, (int, float, np.number)):
        return repr(value)
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return f"an array {value.shape} with checksum {zlib.crc32(value.tobytes()):08x}"
    return ""


def code_in(function: object) -> tuple[list[object], dict[types.FunctionType, dict[Names, object]]]:
    """The objects in `function` that hold code of the user's, and what that code reads."""
    finder = _Finder()
    with contextlib.suppress(Exception):  # Plain pickle stops at some things that do travel.
        finder.dump(function)
    return finder.holders, reads(one for holder in finder.holders for one in own_functions(holder))


def module_marks(function: object) -> Marks:
    """The numbers and arrays that the user's code in `function` reads from modules."""
    marks = {}
    for reader, values in code_in(function)[1].items():
        for names, value in values.items():
            if isinstance(root := values.get(names[:1]), types.ModuleType):
                marks[root.__name__, names[1:]] = _mark(value)
            elif names[0] not in reader.__code__.co_freevars:
                marks[reader.__globals__.get("__name__", ""), names] = _mark(value)
    # What the script itself defines travels by value.
    return {place: mark for place, mark in marks.items() if mark and place[0] != "__main__"}


def first_difference(marks: Marks) -> str | None:
    """Runs in the worker."""
    for (module, path), there in marks.items():
        if module in sys.modules:
            holder: object = sys.modules[module]
            here = _mark(functools.reduce(attribute, path, holder))
            if here != there:
                name = ".".join((module, *path))
                return f"{name} is {there} in this process, but {here or 'not'} in a worker"
    return None
