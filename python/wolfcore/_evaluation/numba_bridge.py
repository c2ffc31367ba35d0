"""numba functions, called by the address of their machine code.

A bridge takes the core's C arguments to numba's own calling convention, which reports exceptions;
numba's C wrapper would print them and return 0. The code that runs is the very code that a call
from Python runs, so the bits are the same. A bridge is compiled once for each signature.

All this rests on private parts of numba. `native_numba` does without it if they have changed.
"""

from __future__ import annotations

import ctypes
import functools
import importlib
import inspect
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir

from wolfcore import _core
from wolfcore._evaluation.native_c import ANYTHING, DOUBLE, integer_name, read_shape

# numba's types are partial, and differ from one release to the next.
numba: Any = importlib.import_module("numba")
cgutils, errors, types = numba.core.cgutils, numba.core.errors, numba.core.types

_NUMBERS = (types.Float, types.Integer)
_BRIDGE = types.float64(types.CPointer(types.float64), types.int64, *[types.voidptr] * 4)
_HELPERS = importlib.import_module("numba.core.runtime._nrt_python").c_helpers
_RUNTIME = ctypes.CFUNCTYPE(ctypes.c_void_p)(_HELPERS["get_api"])()


class UnfitFunctionError(Exception):
    """The user's function is at fault, and not the bridge. It has a message or a cause."""


def _raiser(context: Any, module: Any, status: Any) -> Any:
    """Sets Python's error. A function of its own, as numba's code may return with the GIL held."""
    kind = ir.FunctionType(ir.VoidType(), [field.type for field in status])
    function = ir.Function(module, kind, module.get_unique_name("raise_error"))
    function.linkage = "internal"
    builder = ir.IRBuilder(function.append_basic_block())
    python = context.get_python_api(builder)
    context.call_conv.raise_error(builder, python, type(status)(*function.args))
    builder.ret_void()
    return function


def _record_fault(context: Any, builder: Any, status: Any, fault: Any) -> None:
    """Fills the `Fault` of native.cpp."""
    python = context.get_python_api(builder)
    builder.store(cgutils.intp_t(1), builder.bitcast(fault, cgutils.intp_t.as_pointer()))
    slots = builder.bitcast(fault, python.pyobj.as_pointer())
    gil = python.gil_ensure()
    builder.call(_raiser(context, builder.module, status), status)
    python.err_fetch(*[cgutils.gep_inbounds(builder, slots, k) for k in (1, 2, 3)])
    python.gil_release(gil)


def _caller(signature: Any, result: Any = types.float64) -> Callable[..., Any]:
    """An intrinsic that calls code of this signature with a tuple of arguments."""

    def generate(context: Any, builder: Any, own: Any, values: Any) -> Any:
        code, packed, fault = values
        given = zip(cgutils.unpack_tuple(builder, packed), own.args[1], signature.args, strict=True)
        arguments = [context.cast(builder, *each) for each in given]
        kinds = signature.return_type, signature.args
        callee = builder.bitcast(code, context.call_conv.get_function_type(*kinds).as_pointer())
        status, value = context.call_conv.call_function(builder, callee, *kinds, arguments)
        # After an error the value is not set. Zeros are safe to read and to release.
        returned = cgutils.alloca_once(builder, context.get_value_type(result), zfill=True)
        with builder.if_else(status.is_error, likely=False) as (failed, succeeded):
            with failed:
                _record_fault(context, builder, status, fault)
            with succeeded:
                builder.store(context.cast(builder, value, signature.return_type, result), returned)
        return builder.load(returned)

    def call(_: Any, code: Any, packed: Any, fault: Any) -> Any:
        return result(code, packed, fault), generate

    return _intrinsic(call)


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    made: Callable[..., Any] = numba.extending.intrinsic(definition)
    return made


@_intrinsic
def _store(_: Any, address: Any, value: Any, keep: Any) -> Any:
    """Copies a value to an address, with a reference to all that it holds, or gives that up."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        place = builder.inttoptr(values[0], values[1].type.as_pointer())
        with builder.if_else(values[2]) as (keeping, releasing):
            with keeping:
                context.nrt.incref(builder, value, values[1])
                builder.store(values[1], place)
            with releasing:
                context.nrt.decref(builder, value, builder.load(place))

    return types.void(address, value, keep), generate


def _loader(kind: Any) -> Callable[..., Any]:
    """An intrinsic that reads what `_store` wrote."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        value = builder.load(builder.bitcast(values[0], context.get_value_type(kind).as_pointer()))
        context.nrt.incref(builder, kind, value)
        return value

    return _intrinsic(lambda _, address: (kind(address), generate))


def _point_reader(kind: Any) -> Callable[..., Any]:
    """An intrinsic that gives the array at `x`, which lies in a counted block of numba's memory."""

    def generate(context: Any, builder: Any, own: Any, values: Any) -> Any:
        array, step = context.make_array(kind)(context, builder), cgutils.intp_t(8)
        length = context.cast(builder, values[1], own.args[1], types.intp)
        data = builder.bitcast(values[0], array.data.type)
        context.populate_array(
            array, data=data, shape=[length], strides=[step], itemsize=step, meminfo=values[2]
        )
        context.nrt.incref(builder, kind, array._getvalue())
        return array._getvalue()

    return _intrinsic(lambda _, x, size, block: (kind(x, size, block), generate))


@_intrinsic
def _push(_: Any, fault: Any, number: Any) -> Any:
    """Calls `Fault::push` of native.cpp."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        slots = builder.bitcast(values[0], kind.as_pointer().as_pointer())
        builder.call(builder.load(cgutils.gep_inbounds(builder, slots, 4)), values)

    return types.void(fault, types.float64), generate


def _several(kind: Any) -> Any:
    """The type in which to read several returned numbers, or None if `kind` is nothing such."""
    if isinstance(kind, types.Array):
        return kind if kind.ndim == 1 and isinstance(kind.dtype, _NUMBERS) else None
    members = kind.types if isinstance(kind, types.BaseAnonymousTuple) else ()
    if members and all(isinstance(one, _NUMBERS) for one in members):
        return types.UniTuple(types.float64, len(members))
    return None


@functools.cache
def _words_of(context: Any, kind: Any) -> int:
    return int(context.get_abi_sizeof(context.get_value_type(kind))) // 8 + 1


_keep = numba.njit(lambda address, value, keep: _store(address, value, keep))


class _StoredArgs:
    """`args` in numba's own layout. Arrays are shared with the user, as in a call from Python."""

    def __init__(self, context: Any, args: tuple[Any, ...], kind: Any) -> None:
        memory = np.zeros(_words_of(context, kind), dtype=np.uint64)
        self.address = int(memory.ctypes.data)
        if args:
            _keep(self.address, args, True)
        weakref.finalize(self, self._release, memory, args).atexit = False

    @staticmethod
    def _release(memory: Any, args: tuple[Any, ...]) -> None:
        if args:
            _keep(memory.ctypes.data, args, False)


@functools.cache
def _array_bridge(signature: Any, point_type: Any, args_type: Any) -> Any:
    point = _point_reader(point_type)
    several = _several(signature.return_type)
    call, load = (
        _caller(signature, types.float64 if several is None else several),
        _loader(args_type),
    )

    def bridge(x: Any, size: int, block: Any, code: Any, data: Any, fault: Any) -> Any:
        return call(code, (point(x, size, block), *load(data)), fault)

    def bridge_of_several(x: Any, size: int, block: Any, code: Any, data: Any, fault: Any) -> Any:
        for number in call(code, (point(x, size, block), *load(data)), fault):
            _push(fault, number)
        return 0.0

    return numba.cfunc(_BRIDGE)(bridge if several is None else bridge_of_several)


@functools.cache
def _pointer_bridge(signature: Any, size_first: bool) -> Any:
    call, count = _caller(signature), len(signature.args)
    load = _reinterpreter(signature.args[2] if count == 3 else types.voidptr)

    def bridge(x: Any, size: int, block: Any, code: Any, data: Any, fault: Any) -> Any:
        return call(code, (x, size, load(data))[:count], fault)

    def size_first_bridge(x: Any, size: int, block: Any, code: Any, data: Any, fault: Any) -> Any:
        return call(code, (size, x, load(data))[:count], fault)

    return numba.cfunc(_BRIDGE)(size_first_bridge if size_first else bridge)


def _reinterpreter(kind: Any) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(kind))

    return _intrinsic(lambda _, pointer: (kind(pointer), generate))


def _with_defaults(fun: Any, args: tuple[Any, ...]) -> tuple[Any, ...] | None:
    """All the arguments after the point. None unless each has a plain place of its own."""
    signature = inspect.signature(fun.py_func)
    try:
        bound = signature.bind(None, *args)
    except TypeError as error:
        raise UnfitFunctionError(
            f"fun is {fun.__name__}{signature}, which cannot be called with a point and "
            f"{len(args)} args: {error}"
        ) from None
    if any(one.kind > one.POSITIONAL_OR_KEYWORD for one in signature.parameters.values()):
        return None
    bound.apply_defaults()
    return bound.args[1:]


def _compile(fun: Any, kinds: tuple[Any, ...]) -> Any:
    """The version of the function that a call with these types runs."""
    refusal = f"numba cannot call {fun.__name__} with ({', '.join(map(str, kinds))})"
    try:
        if kinds not in fun.overloads:
            fun.get_call_template(kinds, {})
    except errors.NumbaError as error:
        raise UnfitFunctionError(f"{refusal}:\n{error}") from None
    signature = fun.typingctx.resolve_overload(
        fun, fun.nopython_signatures, kinds, {}, allow_ambiguous=False
    )
    if signature is None:
        raise UnfitFunctionError(f"{refusal}; it was compiled for {fun.nopython_signatures}")
    return fun.overloads[signature.args]


def _check_returned(fun: Any, kind: Any, returns: str) -> None:
    if returns == "value" and not isinstance(kind, (*_NUMBERS, types.Boolean)):
        raise UnfitFunctionError(
            f"fun must return one real number, but {fun.__name__} returns {kind}. Use a "
            "CompiledOutcome if it gives constraints too, and batched=True if it scores many points"
        )
    if returns == "several" and _several(kind) is None:
        raise UnfitFunctionError(
            f"fun must return a tuple or a 1-D array of numbers, but {fun.__name__} returns {kind}"
        )


def _type_of(index: int, value: object) -> Any:
    try:
        return numba.typeof(value)
    except ValueError:
        raise UnfitFunctionError(
            f"args[{index}] is a {type(value).__name__}, unknown to numba"
        ) from None


def from_jitted(
    fun: Any, given: tuple[Any, ...], returns: str, integers: bool
) -> _core.native.Function | None:
    """None where only a call from Python does what the user expects."""
    args = _with_defaults(fun, given)
    if args is None:
        return None
    kinds = [_type_of(index, value) for index, value in enumerate(args)]
    point_type = (types.int64 if integers else types.float64)[::1]
    version = _compile(fun, (point_type, *kinds))
    returned = version.signature.return_type
    _check_returned(fun, returned, returns)
    several = _several(returned) is not None
    if returns == "constraint" and not (several or isinstance(returned, _NUMBERS)):
        return None
    # numba copies a list or set for each call, and copies changes back.
    if any(kind.reflected for kind in kinds):
        return None
    args_type = numba.typeof(args)
    bridge = _array_bridge(version.signature, point_type, args_type)
    code = version.library.get_pointer_to_function(version.fndesc.llvm_func_name)
    stored = _StoredArgs(fun.targetctx, args, args_type)
    addresses = _RUNTIME, bridge.address, code, stored.address
    return _core.native.numba_array_function(*addresses, (version, stored), several, integers)


def _c_name(kind: Any) -> str:
    if isinstance(kind, types.CPointer):
        return f"{_c_name(kind.dtype)} *"
    if isinstance(kind, types.Integer):
        return integer_name(kind.bitwidth, kind.signed)
    names = {types.float64: DOUBLE, types.float32: "float", types.voidptr: ANYTHING}
    return names.get(kind, str(kind))


def from_cfunc(fun: Any, args: tuple[Any, ...]) -> _core.native.Function:
    signature = fun._sig
    result, parameters = _c_name(signature.return_type), list(map(_c_name, signature.args))
    try:
        shape = read_shape(result, parameters, args)
    except (TypeError, ValueError) as error:
        raise UnfitFunctionError from error
    bridge = _pointer_bridge(signature, shape.size_first)
    code = fun._library.get_pointer_to_function(fun.native_name.removeprefix("cfunc."))
    if not code:
        raise RuntimeError(f"the code of {fun} is hidden")
    return _core.native.numba_function(bridge.address, code, shape.data or 0, (fun, args))


def _probe(x: Any) -> Any:
    if x[0] < 0:
        raise ValueError("negative")
    return (x[0] + 10 * x[1],)


@functools.cache
def passes_self_test() -> bool:
    """Whether a known function gives its value and its exception, as a changed numba may not."""
    function = from_jitted(numba.njit(_probe), (), "several", False)
    if function is None or function.at_rows(np.array([[1.0, 2.0]])).ravel().tolist() != [21.0]:
        return False
    try:
        function.at_rows(np.array([[-1.0, 2.0]]))
    except ValueError as error:
        return error.args == ("negative",)
    return False
