// The variables of a run, and a point as the dict that a user's function gets.
#include "bindings.hpp"
#include "engine/space.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

std::vector<Variable> to_variables(const Array& table) {
  if (table.ndim() != 2 || table.shape(1) != 4) refuse("variables must have the shape (dim, 4)");
  std::vector<Variable> variables(static_cast<std::size_t>(table.shape(0)));
  const double* row = table.data();
  for (Variable& variable : variables) {
    variable = {row[0], row[1], row[2], row[3] != 0};
    row += 4;
  }
  return variables;
}

using Ranges = std::vector<std::pair<std::size_t, std::size_t>>;
// first, last, parent, values
using ConditionTuple = std::tuple<std::size_t, std::size_t, std::size_t, std::vector<double>>;

Space make_space(const Array& table, std::vector<std::size_t> unordered,
                 std::map<std::size_t, std::vector<double>> levels, const Ranges& permutations,
                 const Ranges& mixtures, const std::vector<ConditionTuple>& conditions,
                 std::vector<double> start) {
  VariableTraits traits{std::move(unordered), std::move(levels), true};
  for (const auto& [first, last] : permutations) traits.permutations.push_back({first, last});
  for (const auto& [first, last] : mixtures) traits.mixtures.push_back({first, last});
  for (const auto& [first, last, parent, values] : conditions) {
    traits.conditions.push_back({{first, last}, parent, values});
  }
  traits.start = std::move(start);
  return Space(to_variables(table), std::move(traits));
}

Array box_of(const Space& space) {
  const Box& box = space.box();
  Array bounds = matrix(box.dim, 2);
  for (std::size_t j = 0; j < box.dim; ++j) {
    bounds.mutable_data()[2 * j] = box.low[j];
    bounds.mutable_data()[2 * j + 1] = box.high[j];
  }
  return bounds;
}

Array decode_point(const Space& space, const Array& coordinates) {
  const std::size_t dim = space.box().dim;
  if (static_cast<std::size_t>(coordinates.size()) != dim) refuse("a point has ", dim, " entries");
  std::vector<double> point(coordinates.data(), coordinates.data() + dim);
  space.decode(point.data());
  return vector_of(point);
}

}  // namespace

py::object named_values(const py::tuple& names, const py::tuple& kinds, const double* x,
                        std::size_t step) {
  py::object values = owned(PyDict_New());
  for (py::ssize_t j = 0; j < PyTuple_GET_SIZE(names.ptr()); ++j, x += step) {
    PyObject* const kind = PyTuple_GET_ITEM(kinds.ptr(), j);
    py::object value;
    if (PyTuple_Check(kind)) {
      value = owned(PySequence_GetItem(kind, *x > 0 ? static_cast<py::ssize_t>(*x) : 0));
    } else {
      const bool whole = PyUnicode_READ_CHAR(kind, 0) == 'i';
      value = owned(whole ? PyLong_FromDouble(*x) : PyFloat_FromDouble(*x));
    }
    if (PyDict_SetItem(values.ptr(), PyTuple_GET_ITEM(names.ptr(), j), value.ptr()) != 0) {
      throw py::error_already_set();
    }
  }
  return values;
}

void bind_spaces(py::module_& module) {
  py::class_<Space>(module, "Space")
      .def(py::init(&make_space))
      .def("box", &box_of)
      .def("decode", &decode_point);

  module.def("named_values", [](const py::tuple& names, const py::tuple& kinds, const Array& x) {
    if (kinds.size() != names.size() || static_cast<std::size_t>(x.size()) != names.size()) {
      throw py::value_error("the names and the point differ in length");
    }
    return named_values(names, kinds, x.data(), 1);
  });
}

}  // namespace wolfcore::bindings
