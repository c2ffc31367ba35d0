#include <exception>
#include <new>
#include <stdexcept>
#include <utility>

#include "algorithms/common/interruption.hpp"
#include "bindings.hpp"
#include "neighbours.hpp"
#include "simd/path.hpp"

namespace {

// pybind11 maps these in the same way, but only after translators that all extensions share.
// minionpy, for one, adds a translator that turns every exception into a RuntimeError.
void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const pybind11::builtin_exception& error) {
    error.set_error();
  } catch (const std::invalid_argument& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
  } catch (const std::length_error& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
  } catch (const std::bad_alloc&) {
    PyErr_SetString(
        PyExc_MemoryError,
        "the run does not fit in the free memory; lower pop_size, or pass history=False");
  }
}

// Python's test clears the signal, so it is set again for Python to act on.
bool interrupt_is_pending() {
  const pybind11::gil_scoped_acquire gil;
  if (PyOS_InterruptOccurred() == 0) return false;
  PyErr_SetInterrupt();
  return true;
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  using namespace wolfcore::bindings;  // NOLINT(google-build-using-namespace)
  // A WOLFCORE_SIMD that cannot be met fails the import, before any work.
  wolfcore::active_path();
  pybind11::register_local_exception_translator(translate);
  wolfcore::set_interruption_probe(interrupt_is_pending);
  bind_objectives(module);
  bind_problems(module);
  bind_spaces(module);
  bind_runs(module);
  bind_logs(module);
  bind_batches(module);
  bind_numerics(module);
  bind_fits(module.def_submodule("fits"));
  bind_generators(module.def_submodule("generators"));
  bind_native(module.def_submodule("native"));
  bind_models(module.def_submodule("models"));
  bind_neighbours(module.def_submodule("neighbours"));
  bind_dispatch(module.def_submodule("dispatch"));
}
