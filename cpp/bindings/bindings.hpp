// Shared by the files of the extension module.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>

#include "engine/objective.hpp"

namespace wolfcore::bindings {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

// Python's handle on an Objective.
struct ObjectiveHandle {
  std::shared_ptr<const Objective> objective;
  bool needs_gil = false;
};

inline Array matrix(std::size_t rows, std::size_t columns) {
  return Array(std::vector<std::size_t>{rows, columns});
}

inline Array vector_of(const std::vector<double>& numbers) {
  return Array(static_cast<py::ssize_t>(numbers.size()), numbers.data());
}

inline py::object owned(PyObject* object) {
  if (object == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(object);
}

// A kind is "real", "integer" or a tuple of options.
py::object named_values(const py::tuple& names, const py::tuple& kinds, const double* x,
                        std::size_t step);

void bind_spaces(py::module_& module);
void bind_evaluations(py::module_& module);
void bind_objectives(py::module_& module);
void bind_problems(py::module_& module);
void bind_logs(py::module_& module);
void bind_runs(py::module_& module);
void bind_numerics(py::module_& module);
void bind_batches(py::module_& module);
void bind_fits(py::module_ module);
void bind_generators(py::module_ module);
void bind_native(py::module_ module);
void bind_models(py::module_ module);
void bind_dispatch(py::module_ module);

}  // namespace wolfcore::bindings
