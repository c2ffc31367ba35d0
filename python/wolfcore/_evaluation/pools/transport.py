"""How functions, values and exceptions travel between processes."""

from __future__ import annotations

import contextlib
import functools
import io
import pickle
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from wolfcore._evaluation.pools.errors import WorkerTraceback

_CACHED_FUNCTION = type(functools.cache(abs))


def _with_cache(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _reduce_cached(cached: Any) -> Any:
    """Pickle names a cached function, but another process lacks what a script has defined."""
    if cached.__module__ != "__main__" and "<" not in cached.__qualname__:
        return cached.__qualname__
    return _with_cache, (cached.__wrapped__, cached.cache_parameters())


def dumps(value: object) -> bytes:
    """A pickle that may hold lambdas, closures and what a notebook defines."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        dispatch_table = cloudpickle.Pickler.dispatch_table.new_child(
            {_CACHED_FUNCTION: _reduce_cached}
        )

    file = io.BytesIO()
    Pickler(file).dump(value)
    return file.getvalue()


def pack_function(function: object, time_limited: bool = False) -> bytes:
    try:
        return dumps(function)
    except Exception as error:
        way_out = (
            "eval_timeout always needs another process: create that object, or load the C "
            "library, inside a Python objective"
            if time_limited
            else "With workers=ThreadPoolExecutor(n) nothing is copied"
        )
        raise TypeError(
            "workers in other processes need a copy of the objective, its args and the "
            f"constraints, but these cannot be pickled: {error}. {way_out}"
        ) from error


def _assemble(kind: type[BaseException], args: tuple[Any, ...], state: Any) -> BaseException:
    error = kind.__new__(kind)
    error.args = args
    vars(error).update(state)
    return error


def _travels(value: object) -> bool:
    try:
        pickle.loads(dumps(value))
    except Exception:
        return False
    return True


class _Dismantled:
    """Unpickles as the exception, without a call of its constructor."""

    def __init__(self, error: BaseException) -> None:
        self._error = error

    def __reduce__(self) -> tuple[Any, ...]:
        args = tuple(one if _travels(one) else repr(one) for one in self._error.args)
        state = {name: value for name, value in vars(self._error).items() if _travels(value)}
        return _assemble, (type(self._error), args, state)


def _pack_error(error: BaseException) -> bytes:
    # Pickle calls the constructor with `args`, which many a user's exception does not expect.
    with contextlib.suppress(Exception):
        data = dumps(error)
        if str(pickle.loads(data)) == str(error):
            return data
    with contextlib.suppress(Exception):
        return dumps(_Dismantled(error))
    return b""


def _unpack_error(data: bytes, summary: str, trace: str) -> BaseException:
    error: BaseException
    try:
        error = pickle.loads(data)
    except Exception:
        error = RuntimeError(f"a worker raised an exception that cannot be rebuilt: {summary}")
    error.__cause__ = WorkerTraceback(f"\n{trace}")
    return error


class SentError:
    """Unpickles as the exception, with the text of its traceback as its cause."""

    def __init__(self, error: BaseException) -> None:
        self._error = error

    def __reduce__(self) -> tuple[Any, ...]:
        trace = "".join(traceback.format_exception(self._error)).rstrip()
        return _unpack_error, (_pack_error(self._error), repr(self._error), trace)


@dataclass(frozen=True)
class Reply:
    """How one call ended. Pickling it never fails, so it cannot break a pool.

    Items and values are of wolfcore's own types, so they take the plain pickle, which is faster.
    """

    value: Any = None
    error: BaseException | None = None
    seconds: float = 0.0

    def unwrap(self) -> Any:
        if self.error is not None:
            raise self.error
        return self.value

    def __reduce__(self) -> tuple[Any, ...]:
        if self.error is not None:
            return Reply, (None, SentError(self.error), self.seconds)
        try:
            return _unpack_value, (pickle.dumps(self.value), self.seconds)
        except Exception as error:
            return Reply, (None, SentError(error), self.seconds)


def _unpack_value(data: bytes, seconds: float) -> Reply:
    try:
        return Reply(pickle.loads(data), None, seconds)
    except Exception as error:
        return Reply(None, error, seconds)


def attempt(function: Callable[[Any], Any], item: Any) -> Reply:
    started = time.perf_counter()
    try:
        return Reply(function(item), None, time.perf_counter() - started)
    except BaseException as error:
        return Reply(None, error)
