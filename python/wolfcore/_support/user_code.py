"""The user's own functions: the text of each, and the outside values that it reads."""

from __future__ import annotations

import ast
import contextlib
import functools
import inspect
import itertools
import linecache
import opcode
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

# A variable and the attributes taken from it: `options.weight` is ("options", "weight").
Names = tuple[str, ...]

_LIBRARIES = [os.path.dirname(file) + os.sep for file in (ast.__file__, os.path.dirname(__file__))]
_STORES = {opcode.opmap["STORE_" + kind] for kind in ("ATTR", "DEREF", "GLOBAL")}
_NO_EFFECT = ("annotation", "returns", "kind", "type_comment")
_MISSING = object()


def attribute(holder: object, name: str) -> object:
    """Runs none of the holder's code."""
    return inspect.getattr_static(holder, name, _MISSING)


def _is_library(file: object) -> bool:
    return str(file).startswith(("<frozen ", *_LIBRARIES)) or f"-packages{os.sep}" in str(file)


def is_own(value: FunctionType | ModuleType | type) -> bool:
    """Whether the user wrote it, as against Python or an installed library."""
    if isinstance(value, FunctionType):
        return not _is_library(value.__code__.co_filename)
    name = value.__module__ if isinstance(value, type) else value.__name__
    module = sys.modules.get(name) if isinstance(value, type) else value
    return name not in sys.builtin_module_names and not _is_library(attribute(module, "__file__"))


def _unwrapped(member: object) -> object:
    if isinstance(member, staticmethod | classmethod):
        return member.__func__
    return member.fget if isinstance(member, property) else member


def is_generated(function: FunctionType) -> bool:
    """Like the methods of a dataclass, which differ from one Python to the next."""
    special = function.__name__.startswith("__") and function.__name__ != "__call__"
    return special and function.__code__.co_filename == "<string>"


def own_functions(value: object) -> list[FunctionType]:
    """The user's code that a function, a class or an instance stands for."""
    if isinstance(value, functools.partial):
        return own_functions(value.func)
    if isinstance(value, MethodType):
        return own_functions(value.__func__) + own_functions(value.__self__)
    found = [value, attribute(value, "py_func"), attribute(value, "__wrapped__")]
    for base in (value if isinstance(value, type) else type(value)).__mro__:
        if not _is_library(attribute(sys.modules.get(base.__module__), "__file__")):
            found += map(_unwrapped, vars(base).values())
    return [one for one in found if isinstance(one, FunctionType) and is_own(one)]


def reads(start: Iterable[FunctionType]) -> dict[FunctionType, dict[Names, object]]:
    """What these functions read, and the user's functions that they reach.

    Whatever one of them assigns is left out: a counter of calls says nothing about a problem.
    """
    found: dict[FunctionType, dict[Names, object]] = {}
    assigned: set[str] = set()
    waiting = list(start)
    while waiting:
        if (function := waiting.pop()) not in found and not is_generated(function):
            values = found[function] = dict(outside_values(function))
            waiting += [one for value in values.values() for one in own_functions(value)]
            if function.__name__ != "__init__":
                assigned.update(_assigned(function.__code__, values))
    return {
        function: {names: value for names, value in values.items() if assigned.isdisjoint(names)}
        for function, values in found.items()
    }


def code_text(code: CodeType) -> str:
    """The syntax without comments, docstrings and layout; the bytecode if there is no source."""
    node = definition(code)
    return _bytecode_text(code) if node is None else _syntax_text(node)


def outside_values(function: FunctionType) -> Iterator[tuple[Names, object]]:
    code = function.__code__
    used = sorted({name for part in nested(code) for name in part.co_names})
    outside = function.__globals__.keys() - {*code.co_varnames, *code.co_cellvars}
    scope = {name: function.__globals__[name] for name in used if name in outside}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # A cell that is not filled yet.
            scope[name] = cell.cell_contents
    paths: Iterable[Names] = [*zip(scope), *itertools.product(scope, used)]
    if (node := definition(code)) is not None:
        paths = sorted(set(map(_dotted_names, ast.walk(node))) - {()})
    for first, *rest in paths:
        value = scope.get(first, _MISSING)
        for name in rest:
            library = isinstance(value, ModuleType) and _is_library(attribute(value, "__file__"))
            value = _MISSING if library else attribute(value, name)
        if value is not _MISSING:
            yield (first, *rest), value


def _assigned(code: CodeType, values: dict[Names, object]) -> Iterator[str]:
    if (node := definition(code)) is not None:
        stores = (one for one in ast.walk(node) if isinstance(getattr(one, "ctx", 0), ast.Store))
        local = {name for part in nested(code) for name in part.co_varnames + part.co_cellvars}
        for one in stores:
            if isinstance(one, ast.Attribute):
                yield one.attr
            elif isinstance(one, ast.Name) and one.id not in local:
                yield one.id
    elif _STORES.intersection(code.co_code[::2]):  # Then any integer may be a counter.
        yield from (names[-1] for names, value in values.items() if isinstance(value, int))


def _dotted_names(node: ast.AST) -> Names:
    if isinstance(node, ast.Attribute) and (before := _dotted_names(node.value)):
        return (*before, node.attr)
    return (node.id,) if isinstance(node, ast.Name) else ()


def _syntax_text(node: Any) -> str:
    """Unlike `ast.dump`, this stays the same when Python adds an optional field."""
    if isinstance(node, list):
        docstrings = [one for one in node if isinstance(one, ast.Expr)]
        docstrings = [one for one in docstrings if isinstance(one.value, ast.Constant)]
        return f"[{','.join(_syntax_text(one) for one in node if one not in docstrings)}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
    parts = (f"{name}={_syntax_text(value)}" for name, value in fields if name not in _NO_EFFECT)
    return f"{type(node).__name__}({','.join(parts)})"


def nested(code: CodeType) -> list[CodeType]:
    inner = (one for one in code.co_consts if isinstance(one, CodeType))
    return [code, *itertools.chain.from_iterable(map(nested, inner))]


def _bytecode_text(code: CodeType) -> str:
    def constant(one: object) -> str:
        if isinstance(one, CodeType):
            return _bytecode_text(one)
        return repr(sorted(map(repr, one)) if isinstance(one, frozenset) else one)

    names = (code.co_name, code.co_names, code.co_varnames, code.co_freevars)
    return f"{names} {code.co_code.hex()} {list(map(constant, code.co_consts))}"


@functools.lru_cache(maxsize=1024)
def definition(code: CodeType) -> ast.AST | None:
    """The source that compiles to this code. The file may have been edited since its import."""
    linecache.checkcache(code.co_filename)
    return _definitions("".join(linecache.getlines(code.co_filename))).get(_bytecode_text(code))


@functools.lru_cache(maxsize=16)
def _definitions(source: str) -> dict[str, ast.AST]:
    found: dict[str, ast.AST] = {}
    with warnings.catch_warnings(), contextlib.suppress(SyntaxError, ValueError):
        warnings.simplefilter("ignore")
        tree = ast.parse(source)
        # A line number of its own leads from each compiled function back to its node.
        functions = (one for one in ast.walk(tree) if isinstance(one, ast.FunctionDef | ast.Lambda))
        by_line = dict(enumerate(functions, start=source.count("\n") + 2))
        for line, node in by_line.items():
            for part in (node, *getattr(node, "decorator_list", ())):
                part.lineno, part.end_lineno = line, line + 1
        # A notebook compiles each statement alone, which can give other bytecode.
        for body in (tree.body, *([statement] for statement in tree.body)):
            for code in nested(compile(ast.Module(body, []), "", "exec", dont_inherit=True)):
                if code.co_firstlineno in by_line and code.co_name != "<module>":
                    found.setdefault(_bytecode_text(code), by_line[code.co_firstlineno])
    return found
