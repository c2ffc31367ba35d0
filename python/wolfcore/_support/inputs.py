"""Digests of the data that a user's functions read, so that a change of a model is noticed.

A fingerprint leaves out lists, dicts and the objects in global variables, and must stay as it is,
because users' files hold it. These digests go beside it. Only what the code itself is seen to
change, such as a log or a counter, is left out.
"""

from __future__ import annotations

import argparse
import ast
import collections
import contextlib
import dataclasses
import dis
import enum
import functools
import hashlib
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from wolfcore._support import user_code
from wolfcore._support.fingerprint import public_attributes

CODE = "the code"
GIVEN = "its data"

_DEEPEST = 24
_PLAIN = frozenset({type(None), bool, int, float, complex, str, bytes})
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
# A call of a method of this name changes its object.
_CHANGING = re.compile(
    r"append(left)?|extend(left)?|insert|add|update|setdefault|pop(left|item)?|remove|discard"
    r"|clear|sort|fill|put|write|(partial_)?fit(_\w+)?|set_params"
)


def input_digests(value: object) -> dict[str, str]:
    """By the name of each outside variable that the code in `value` reads; and `CODE`, `GIVEN`."""
    reach = _Reach()
    # Code leads to objects, and the attributes that it names lead to more code.
    while True:
        known = len(reach.functions)
        digests = _Walk(reach).digests(value)
        if len(reach.functions) == known:
            return digests


def changed_input(saved: Mapping[str, str], given: Mapping[str, str]) -> str | None:
    """The first name whose digests differ. A file of an earlier release has none to compare."""
    # A list that began empty is somebody's notes, such as a callback's, and no model.
    empty_list = _digest([_digest(["[]"])])
    changed = (name for name, one in saved.items() if one not in (empty_list, given.get(name, one)))
    return next(changed, None)


@dataclasses.dataclass
class _Reach:
    """The user's functions that can run, and what they name and change."""

    functions: list[FunctionType] = dataclasses.field(default_factory=list)
    named: set[str] = dataclasses.field(default_factory=set)
    changed_variables: set[str] = dataclasses.field(default_factory=set)
    changed_members: set[str] = dataclasses.field(default_factory=set)  # attributes and keys
    possible_logs: set[str] = dataclasses.field(default_factory=set)

    def add(self, function: FunctionType) -> None:
        code = function.__code__
        if function in self.functions or user_code.is_generated(function):
            return
        self.functions.append(function)
        steps = [step for part in user_code.nested(code) for step in dis.get_instructions(part)]
        # Constants too, as a text may be handed to getattr.
        loaded = (step.argval for step in steps if step.opname.startswith("LOAD"))
        self.named.update(name for name in loaded if isinstance(name, str))
        if (node := user_code.definition(code)) is None:
            self._guess_changes(function, steps)
        else:
            self._find_changes(function, node)

    def _find_changes(self, function: FunctionType, node: ast.AST) -> None:
        code = function.__code__
        parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        local = _local_names(code) - _defaults(function).keys()
        if function.__name__ in ("__init__", "__post_init__"):
            parameters = parameters[1:]  # It makes a new object, and changes none.
        for target in _targets(node):
            root, member = _root_and_member(target)
            if member is None and root not in local:
                self.changed_variables.add(root)
            elif member is not None and (root not in local or root in parameters):
                self.changed_members.add(member)

    def _guess_changes(self, function: FunctionType, steps: list[dis.Instruction]) -> None:
        """Without its source, any list or dict may be a log of a function that changes one."""
        for step in steps:
            if step.opname in ("STORE_GLOBAL", "STORE_DEREF"):
                self.changed_variables.add(step.argval)
            elif step.opname == "STORE_ATTR" and function.__name__ != "__init__":
                self.changed_members.add(step.argval)
        names = {step.argval for step in steps if isinstance(step.argval, str)}
        if any(map(_CHANGING.fullmatch, names)) or any(s.opname == "STORE_SUBSCR" for s in steps):
            self.possible_logs.update(names)

    def is_state(self, name: str, value: object, changed: set[str]) -> bool:
        """Whether the code changes this variable or attribute as it runs."""
        if isinstance(value, FunctionType | ModuleType):
            return False
        is_container = isinstance(value, list | dict | set | collections.deque)
        return name in changed or (is_container and name in self.possible_logs)


def _local_names(code: CodeType) -> set[str]:
    return {name for part in user_code.nested(code) for name in part.co_varnames + part.co_cellvars}


def _targets(definition: ast.AST) -> Iterator[ast.AST]:
    """The expressions that are assigned to, deleted, or changed by a method."""
    for node in ast.walk(definition):
        if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
            yield node
        elif isinstance(node, ast.Attribute) and _CHANGING.fullmatch(node.attr):
            yield node.value


def _root_and_member(node: ast.AST) -> tuple[str, str | None]:
    """Of `self.seen[k]` they are "self" and "seen"; of `plant["load"]`, "plant" and "load"."""
    if isinstance(node, ast.Attribute):
        return _root_and_member(node.value)[0], node.attr
    if isinstance(node, ast.Subscript):
        root, member = _root_and_member(node.value)
        key = node.slice.value if isinstance(node.slice, ast.Constant) else None
        return root, key if isinstance(key, str) else member
    return getattr(node, "id", ""), None


def _defaults(function: FunctionType) -> dict[str, object]:
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    positional = zip(reversed(names), reversed(function.__defaults__ or ()), strict=False)
    return dict(positional) | (function.__kwdefaults__ or {})


def _variables(function: FunctionType) -> dict[str, object]:
    read = user_code.outside_values(function)
    return {names[0]: value for names, value in read if len(names) == 1} | _defaults(function)


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode(errors="backslashreplace")).hexdigest()[:12]


class _Walk:
    """One pass over all that is reached. It adds the functions that it meets."""

    def __init__(self, reach: _Reach) -> None:
        self._reach = reach
        self._seen: dict[int, tuple[object, str]] = {}  # The object keeps its id from being reused.

    def digests(self, given: object) -> dict[str, str]:
        found = collections.defaultdict(set)
        for name, value in self._roots(given):
            # The user's own __repr__ or __array__ may raise. That value then goes unchecked.
            with contextlib.suppress(Exception):
                found[name].add(self._text(value, 0))
        found[CODE] = {user_code.code_text(one.__code__) for one in self._reach.functions}
        return {name: _digest(sorted(texts)) for name, texts in found.items() if texts}

    def _roots(self, given: object) -> Iterator[tuple[str, object]]:
        yield GIVEN, given
        reach = self._reach
        for function in reach.functions:  # The list grows meanwhile.
            for name, value in _variables(function).items():
                # What a method of the user's changes is known from its own code.
                if _is_record(value) or not reach.is_state(name, value, reach.changed_variables):
                    yield name, value

    def _text(self, value: object, depth: int) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if type(value) in _PLAIN or isinstance(value, numbers.Number | enum.Enum):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, type(value).__name__  # for a cycle
            if depth < _DEEPEST:
                self._seen[id(value)] = value, _digest(self._parts(value, depth + 1))
        return self._seen[id(value)][1]

    def _parts(self, value: Any, depth: int) -> list[str]:
        text = functools.partial(self._text, depth=depth)
        if isinstance(value, list | tuple | collections.deque):
            return [repr(value)] if set(map(type, value)) <= _PLAIN else list(map(text, value))
        if isinstance(value, set | frozenset):
            return sorted(map(text, value))
        if isinstance(value, dict):
            kept = (key for key in list(value) if key not in self._reach.changed_members)
            return sorted(f"{text(key)}: {text(value[key])}" for key in kept)
        if isinstance(value, functools.partial):
            return [text((value.func, value.args, value.keywords))]
        if isinstance(value, MethodType):
            return [text(value.__func__), text(value.__self__)]
        if isinstance(value, staticmethod | classmethod | property | functools.cached_property):
            return [text(getattr(value, name, None)) for name in ("__func__", "fget", "func")]
        if hasattr(type(value), "tocoo"):  # A sparse matrix.
            entries = value.tocoo()
            return [text((entries.row, entries.col, entries.data))]
        if hasattr(type(value), "__array__"):
            array = np.asarray(value)
            labels = text([list(axis) for axis in getattr(value, "axes", ())])
            if array.dtype.hasobject:
                return [labels, text(array.tolist())]
            return [labels, str(array.shape), hashlib.sha256(array.tobytes()).hexdigest()]
        members = {name: text(item) for name, item in self._members(value).items()}
        return [self._description(value), *(f"{name}={members[name]}" for name in sorted(members))]

    def _description(self, value: object) -> str:
        if isinstance(value, FunctionType) and user_code.is_own(value):
            self._reach.add(value)
        if isinstance(value, FunctionType | ModuleType | type):
            return value.__name__
        if _is_record(value) or isinstance(value, Iterator):
            return type(value).__name__
        # Between angle brackets, libraries show a state, like that of a lock or a file.
        shown = _ADDRESS.sub("", repr(value))
        return type(value).__name__ if shown.startswith("<") else shown

    def _members(self, value: object) -> dict[str, object]:
        """The attributes that can bear on a result."""
        named, changed = self._reach.named, self._reach.changed_members
        if isinstance(value, ModuleType) and not user_code.is_own(value):
            return {}
        own = dict(getattr(value, "__dict__", {})) if not isinstance(value, type) else {}
        inherited: dict[str, object] = {}
        for base in reversed((value if isinstance(value, type) else type(value)).__mro__):
            inherited |= vars(base) if user_code.is_own(base) else {}
        for name, member in inherited.items():
            if isinstance(member, functools.cached_property):
                own.pop(name, None)
            elif type(member).__name__ == "member_descriptor" and hasattr(value, name):
                own[name] = getattr(value, name)  # a slot
        wanted = named | {"__wrapped__", "py_func"} | _special_methods(value, inherited)
        if isinstance(value, ModuleType):
            changed = changed | self._reach.changed_variables
        elif not _is_record(value) and not isinstance(value, type):
            wanted |= {name for name, item in public_attributes(value).items() if _is_data(item)}
        elif named.isdisjoint(own):  # Then a library reads it.
            wanted |= {name for name in own if not name.startswith("_")}
        members = (inherited | own).items()
        return {
            name: item
            for name, item in members
            if name in wanted and not self._reach.is_state(name, item, changed)
        }


def _is_record(value: object) -> bool:
    """An object whose attributes are the user's."""
    return user_code.is_own(type(value)) or isinstance(value, SimpleNamespace | argparse.Namespace)


def _is_data(item: object) -> bool:
    """Of what a library's object holds: the knots of a spline, say, but no counter or clock."""
    return isinstance(item, np.ndarray | tuple) or bool(user_code.own_functions(item))


def _special_methods(value: object, members: Mapping[str, object]) -> set[str]:
    """Python calls them without their names. An object that exists is not made again."""
    special = {
        n for n, one in members.items() if n.endswith("__") and isinstance(one, FunctionType)
    }
    return special if isinstance(value, type) else special - {"__init__", "__post_init__"}
