"""numba functions and C function pointers. The reference is the same function called by Python."""

import ctypes
import gc
import math
import shutil
import signal
import subprocess
import sys
import threading
import weakref
from ctypes import CFUNCTYPE, POINTER, c_double, c_float, c_int, c_size_t, c_void_p

import numpy as np
import pytest
from workers_support import BOX, fingerprint, run

from wolfcore import GWO, Interrupted

numba = pytest.importorskip("numba")
types = numba.types
DOUBLES = POINTER(c_double)
CENTRE = np.array([1.0, -2.0, 0.5, 3.0])


@numba.njit(fastmath=True)
def distance(x, centre, scale=2.0):
    total = 0.0
    for j in range(len(x)):
        total += (x[j] - centre[j]) ** 2
        x[j] = 99.0
    return scale * total


@numba.njit
def keeps_some(x, kept):
    if x[0] > 0:
        kept.append(x[1:])
    return abs(x[0])


class MeshError(Exception):
    pass


@numba.njit
def fragile(x):
    if x[0] > 2:
        raise MeshError("too wide", x[0])
    return x[1]


@numba.cfunc(types.float64(types.CPointer(types.float64), types.intc))
def fragile_cfunc(x, n):
    if x[0] > 2:
        raise MeshError("too wide", 3.0)
    return x[n - 3]


def assert_same(fun, reference, algorithm=GWO(), args=(), workers=None, **options):  # noqa: B008
    result = run(algorithm, fun, args=args, workers=workers, **options)
    assert fingerprint(result) == fingerprint(run(algorithm, reference, **options))
    return result


@pytest.mark.parametrize("workers", [None, 3])
def test_njit_gives_the_bits_of_a_call_from_python(algorithm, workers):
    reference = lambda x: distance(x, CENTRE, 2.0)  # noqa: E731
    result = assert_same(distance, reference, algorithm, (CENTRE,), workers, max_evals=700)
    assert result.fun == reference(result.x.copy())


@pytest.mark.parametrize("workers", [None, 3])
def test_njit_goes_with_constraints_and_integers(workers):
    options = {"constraints": lambda x: 2 - x[0], "integrality": [0, 1, 0, 0], "workers": workers}
    assert_same(distance, lambda x: distance(x, CENTRE, 3.0), args=(CENTRE, 3.0), **options)


def test_no_python_runs_for_an_evaluation():
    run(GWO(), distance, args=(CENTRE,))
    events = []
    sys.setprofile(lambda *_: events.append(None))
    try:
        run(GWO(), distance, args=(CENTRE,), max_evals=60_000, on_error="skip")
    finally:
        sys.setprofile(None)
    assert len(events) < 20_000


def test_the_gil_is_released():
    @numba.njit
    def waits_for_python(x, flags):
        flags[0] = 1
        return flags[1]

    def answer():
        while not flags[0]:
            pass
        flags[1] = -1

    flags = np.zeros(2)
    thread = threading.Thread(target=answer)
    thread.start()
    result = GWO().minimize(waits_for_python, BOX, args=flags, target=-1, max_time=30)
    thread.join()
    assert result.fun == -1


def test_args_are_shared_with_the_user_and_released_afterwards():
    @numba.njit
    def counting(x, calls, label, pair):
        calls[0] += len(label) + pair[1]
        return 7

    calls = np.zeros(1, dtype=np.int64)
    result = run(GWO(), counting, args=(calls, "ab", (0.5, -1)))
    assert (calls[0], result.fun) == (result.nfev, 7.0)
    watch = weakref.ref(calls)
    del calls
    gc.collect()
    assert watch() is None


@pytest.mark.parametrize("dim", [2, 7])
def test_a_function_may_keep_some_of_its_points(dim):
    kept, seen = numba.typed.List([np.zeros(1)]), []
    run(GWO(), keeps_some, [(-5, 5)] * dim, args=(kept,))
    run(GWO(), lambda x: seen.append(x) or abs(x[0]), [(-5, 5)] * dim)
    expected = [x[1:].tolist() for x in seen if x[0] > 0]
    assert 0 < len(expected) < len(seen)
    assert [x.tolist() for x in kept][1:] == expected


def test_a_declared_signature_is_used_as_it_is():
    declared = numba.njit("float32(float64[:], float64)")(lambda x, scale: scale * x[0])
    assert_same(declared, lambda x: declared(x, 3), args=(3,))


def test_what_only_python_can_call_is_called_from_python():
    starred = numba.njit(lambda x, *more: x[0] + more[1])
    assert_same(starred, lambda x: x[0] + 2.0, args=(1.0, 2.0))
    rows = numba.njit(lambda points: points[:, 0])
    assert fingerprint(run(GWO(), rows, batched=True)) == fingerprint(run(GWO(), lambda x: x[0]))
    objects = numba.jit(forceobj=True)(lambda p: p["a"])
    assert run(GWO(), objects, {"a": (1, 2)}).fun < 1.1


@pytest.mark.parametrize("fun", [fragile, fragile_cfunc])
@pytest.mark.parametrize("workers", [None, 3])
@pytest.mark.parametrize("constraints", [None, lambda x: x[2]])
def test_an_exception_reaches_the_user_or_is_skipped(fun, workers, constraints):
    options = {"workers": workers, "constraints": constraints}
    with pytest.raises(MeshError, match="too wide") as caught:
        run(GWO(), fun, **options)
    assert caught.value.args[1] > 2
    reference = lambda x: fun(x) if fun is fragile else fun(x, len(x))  # noqa: E731
    result = assert_same(fun, reference, on_error="skip", **options)
    assert result.nfail > 0
    assert type(result.first_error) is MeshError


def test_an_exception_that_numba_cannot_build_still_ends_the_run():
    @numba.cfunc(types.float64(types.CPointer(types.float64), types.intc))
    def with_a_computed_argument(x, n):
        raise MeshError(x[0])

    with pytest.raises((MeshError, RuntimeError)):
        run(GWO(), with_a_computed_argument, workers=2)


def test_a_compiled_run_in_which_everything_failed_is_no_success():
    with pytest.warns(match="first 20 evaluations have all failed with MeshError"):
        result = run(GWO(), fragile, [(3, 4)] * 2, on_error="skip", workers=2)
    assert (result.success, result.nfail) == (False, result.nfev)


@pytest.mark.parametrize("workers", [None, 2])
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_acts_inside_a_compiled_run(workers):
    run(GWO(), distance, args=(CENTRE,))
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
    try:
        with pytest.raises(Interrupted) as caught:
            GWO().minimize(distance, BOX, args=(CENTRE,), max_time=60, workers=workers)
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    assert caught.value.result.nfev > 0
    assert caught.value.result.elapsed < 60


@pytest.mark.parametrize(
    ("fun", "options", "kind", "message"),
    [
        (distance, {}, TypeError, "a point and 0 args.*centre"),
        (distance, {"args": ({"a"}, 1, 2)}, TypeError, "a point and 3 args"),
        (distance, {"args": object()}, TypeError, r"args\[0\] is a object"),
        (distance, {"args": 1.0}, TypeError, "numba cannot call distance"),
        (distance, {"bounds": {"a": (0, 1)}}, TypeError, "bounds cannot be a dict"),
        (numba.njit(lambda x: x), {}, TypeError, "must return one real number"),
        (numba.njit(lambda x: None), {}, TypeError, "must return one real number"),
        (numba.njit("f8(f4[:])")(lambda x: x[0]), {}, TypeError, "compiled for.*float32"),
        (numba.cfunc("f8(f8)")(lambda x: x), {}, TypeError, r"fun is double f\(double\)"),
        (fragile_cfunc, {"args": CENTRE}, TypeError, "takes none"),
        (fragile_cfunc, {"batched": True}, ValueError, "batched was set"),
    ],
)
def test_a_numba_function_that_does_not_fit_is_refused(fun, options, kind, message):
    with pytest.raises(kind, match=message):
        run(GWO(), fun, **options)


def test_threads_within_threads_are_refused():
    parallel = numba.njit(lambda x: x[0])
    parallel.compile((types.float64[::1],))
    # Compiling for real with parallel=True takes seconds.
    parallel.targetoptions["parallel"] = True
    with pytest.raises(ValueError, match="parallel=True"):
        run(GWO(), parallel, workers=2)


def test_a_cfunc_takes_data_and_the_size_first():
    doubles = types.CPointer(types.float64)
    shifted = numba.cfunc(types.float64(types.int64, doubles, doubles))(
        lambda n, x, centre: abs(x[n - 1] - centre[n - 1])
    )
    for fun in (shifted, shifted.ctypes):
        assert_same(fun, lambda x: abs(x[3] - CENTRE[3]), args=(CENTRE,))


C_SOURCE = """
#include <stddef.h>
struct weights { double first, last; };
double plain(const double *x, int n) { return x[0] - x[n - 1]; }
double size_first(size_t n, const double *x) { return x[0] - x[n - 1]; }
double weighted(const double *x, size_t n, void *data) {
  const struct weights *w = data;
  return w->first * x[0] + w->last * x[n - 1];
}
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    path = tmp_path_factory.mktemp("c") / "cost.so"
    command = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", path]
    subprocess.run(command, input=C_SOURCE, text=True, check=True)
    return ctypes.CDLL(str(path))


def declared(function, *parameters):
    function.restype, function.argtypes = c_double, parameters
    return function


class Weights(ctypes.Structure):
    _fields_ = (("first", c_double), ("last", c_double))


@pytest.mark.parametrize("workers", [None, 3])
def test_a_c_library_is_called_directly(algorithm, library, workers):
    plain = declared(library["plain"], DOUBLES, c_int)
    assert_same(plain, lambda x: x[0] - x[3], algorithm, workers=workers)


def test_every_form_of_c_signature_and_data(library):
    array = np.ctypeslib.ndpointer(np.float64)
    assert_same(declared(library["size_first"], c_size_t, array), lambda x: x[0] - x[3])
    weighted = declared(library["weighted"], DOUBLES, c_size_t, c_void_p)
    for data in (np.array([2.0, -4.0]), Weights(2, -4), ctypes.pointer(Weights(2, -4))):
        assert_same(weighted, lambda x: 2 * x[0] - 4 * x[3], args=(data,))


def test_a_c_function_cannot_go_to_another_process(library, process_executor, thread_executor):
    plain = declared(library["plain"], DOUBLES, c_int)
    with pytest.raises(TypeError, match="address in this process only"):
        run(GWO(), plain, workers=process_executor)
    assert_same(plain, lambda x: x[0] - x[3], workers=thread_executor)


@pytest.mark.parametrize("workers", [None, 3])
def test_a_python_function_behind_a_pointer_keeps_its_exceptions(workers):
    def cost(n, x, data):
        if x[0] > 2:
            raise MeshError
        return x[n - 1] * ctypes.cast(data, DOUBLES)[1]

    pointer = CFUNCTYPE(c_double, c_int, DOUBLES, c_void_p)
    options = {"args": (CENTRE,), "workers": workers}
    with pytest.raises(MeshError):
        run(GWO(), pointer(cost), **options)
    reference = lambda x: cost(4, x, CENTRE.ctypes.data)  # noqa: E731
    assert assert_same(pointer(cost), reference, on_error="skip", **options).nfail > 0
    with pytest.raises(TypeError, match="must be a real number"):
        run(GWO(), pointer(lambda *_: None), on_error="skip", **options)


def test_a_pointer_that_was_cast_still_gets_its_own_types():
    by_address = CFUNCTYPE(c_double, c_void_p, c_int)(lambda x, _: c_double.from_address(x).value)
    assert_same(ctypes.cast(by_address, CFUNCTYPE(c_double, DOUBLES, c_int)), lambda x: x[0])


def never_called(*_):
    return math.nan


WITH_DATA = CFUNCTYPE(c_double, DOUBLES, c_int, DOUBLES)(never_called)


@pytest.mark.parametrize(
    ("fun", "args", "message"),
    [
        (CFUNCTYPE(c_float, DOUBLES, c_int)(never_called), (), "fun is float f"),
        (CFUNCTYPE(None, DOUBLES, c_int)(never_called), (), "fun is void f"),
        (CFUNCTYPE(c_double, POINTER(c_float), c_int)(never_called), (), r"f\(float \*, int32_t"),
        (CFUNCTYPE(c_double, DOUBLES, ctypes.c_short)(never_called), (), "int16_t"),
        (CFUNCTYPE(c_double, DOUBLES)(never_called), (), r"f\(double \*\)"),
        (CFUNCTYPE(c_double)(never_called), (), r"double f\(\)"),
        (CFUNCTYPE(c_double, DOUBLES, c_int)(), (), "null pointer"),
        (ctypes.PYFUNCTYPE(c_double, DOUBLES, c_int)(never_called), (), "without the GIL"),
        (WITH_DATA, (), "takes one entry"),
        (WITH_DATA, (12345,), "must be a NumPy array"),
        (WITH_DATA, (np.arange(4),), "holds int64"),
        (WITH_DATA, (CENTRE[::2],), "C-contiguous"),
    ],
)
def test_a_c_function_that_does_not_fit_is_refused(fun, args, message):
    with pytest.raises((TypeError, ValueError), match=message):
        run(GWO(), fun, args=args)


def test_a_c_function_needs_its_types_declared(library):
    with pytest.raises(TypeError, match="needs its argtypes"):
        run(GWO(), library["plain"])
