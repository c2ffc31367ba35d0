#include "evaluations.hpp"

#include <cmath>

#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

std::size_t size_of(const py::array& array) { return static_cast<std::size_t>(array.size()); }

std::size_t width_of(const Array& rows, const EvaluationList& list) {
  if (rows.ndim() != 2 || static_cast<std::size_t>(rows.shape(0)) != list.values.size()) {
    refuse("one row is needed for each of the ", list.values.size(), " points");
  }
  return static_cast<std::size_t>(rows.shape(1));
}

void set_values(EvaluationList& list, const Array& values) {
  if (size_of(values) != list.values.size()) refuse("one value is needed for each point");
  std::copy_n(values.data(), list.values.size(), list.values.begin());
}

// A list of one counts as its number, which may be the NaN of a failed simulation.
double value_of_list(Outputs& outputs) {
  if (outputs.objectives.size() != 1) return outputs.value_of_objectives();
  const double only = outputs.objectives[0];
  outputs.objectives.clear();
  return only;
}

void set_objectives(EvaluationList& list, const Array& rows) {
  const std::size_t width = width_of(rows, list);
  for (std::size_t i = 0; i < list.values.size(); ++i) {
    list.outputs[i].objectives.assign(rows.data() + i * width, rows.data() + (i + 1) * width);
    list.values[i] = value_of_list(list.outputs[i]);
  }
}

void read_returns(EvaluationList& list, const ValueReader& reader, const py::sequence& returns) {
  for (std::size_t i = 0; i < list.values.size(); ++i) {
    list.outputs[i].objectives.clear();
    list.values[i] = reader.read(py::object(returns[i]), list.outputs[i]);
  }
}

void add_constraint(EvaluationList& list, const Limits& limits, const Array& rows) {
  const std::size_t width = width_of(rows, list);
  for (std::size_t i = 0; i < list.values.size(); ++i) {
    limits.add(rows.data() + i * width, width, list.outputs[i]);
  }
}

void add_told(EvaluationList& list, const Array& inequalities, const Array& equalities,
              const Array& tolerances, const Array& residuals,
              const std::vector<std::string>& infos, std::vector<std::string> names) {
  const OutcomeRows told{
      inequalities.data(),
      equalities.data(),
      residuals.data(),
      {width_of(inequalities, list), width_of(equalities, list), width_of(residuals, list)},
      tolerances.data(),
      size_of(tolerances),
      std::move(names)};
  for (std::size_t i = 0; i < list.values.size(); ++i) {
    told.add(i, list.values[i], list.outputs[i]);
    if (i < infos.size()) list.outputs[i].info = infos[i];
  }
}

template <std::vector<double> Outputs::* Field>
void set_rows(EvaluationList& list, const Array& rows) {
  const std::size_t width = width_of(rows, list);
  for (std::size_t i = 0; i < list.values.size(); ++i) {
    (list.outputs[i].*Field).assign(rows.data() + i * width, rows.data() + (i + 1) * width);
  }
}

// As if the objective had raised, and without `keep_constraints` a constraint too.
void fail_all(EvaluationList& list, bool keep_constraints, const py::object& error) {
  std::fill(list.values.begin(), list.values.end(), kNaN);
  for (Outputs& outputs : list.outputs) {
    if (!keep_constraints) outputs.clear();
    outputs.inequalities.resize(outputs.inequalities.size() - outputs.told.inequalities);
    outputs.equalities.resize(outputs.equalities.size() - outputs.told.equalities);
    outputs.tolerances.resize(outputs.equalities.size());
    outputs.append({});
    note_error(error, outputs);
  }
}

void extend(EvaluationList& list, const EvaluationList& later) {
  list.values.insert(list.values.end(), later.values.begin(), later.values.end());
  list.outputs.insert(list.outputs.end(), later.outputs.begin(), later.outputs.end());
  list.seconds.insert(list.seconds.end(), later.seconds.begin(), later.seconds.end());
}

py::bytes packed(EvaluationList& list) {
  Serializer serializer;
  serializer.lists(list.values, list.outputs, list.seconds);
  return serializer.bytes();
}

EvaluationList unpacked(const py::bytes& bytes) {
  EvaluationList list(0);
  Serializer serializer{std::string_view(bytes)};
  serializer.lists(list.values, list.outputs, list.seconds);
  serializer.require(list.values.size() == list.outputs.size() &&
                     list.values.size() == list.seconds.size());
  return list;
}

}  // namespace

void Skipped::add(std::uint64_t serial, const py::object& error) {
  // As many as `FIRST_FAILURES` in scoring.py.
  constexpr std::size_t kMostKept = 20;
  ++count_;
  first_.emplace(serial, error);
  if (first_.size() > kMostKept) first_.erase(std::prev(first_.end()));
}

py::tuple Skipped::take() {
  return py::make_tuple(std::exchange(count_, 0), std::exchange(first_, {}));
}

void note_error(py::handle error, Outputs& outputs) {
  outputs.error = py::str(py::type::of(error).attr("__name__"));
  outputs.timed_out = PyErr_GivenExceptionMatches(error.ptr(), PyExc_TimeoutError) != 0;
  // The user's own __str__ may raise, or give what UTF-8 cannot hold.
  const auto message = py::reinterpret_steal<py::object>(PyObject_Str(error.ptr()));
  const auto bytes = py::reinterpret_steal<py::object>(
      message ? PyUnicode_AsEncodedString(message.ptr(), "utf-8", "backslashreplace") : nullptr);
  PyErr_Clear();
  if (bytes && py::len(bytes) > 0) outputs.error += ": " + bytes.cast<std::string>();
}

bool Limits::add(const double* values, std::size_t count, Outputs& outputs) const {
  if (low.size() != 1 && low.size() != count) {
    refuse(name, " returned ", count, " values for ", low.size(), " limits");
  }
  Outputs::Part part{position, {}};
  bool kept = true;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t at = low.size() == 1 ? 0 : k;
    const auto add_inequality = [&](double excess) {
      outputs.inequalities.push_back(excess);
      ++part.counts.inequalities;
      if (!(excess <= 0) && keep_feasible[at]) kept = false;
    };
    if (low[at] == high[at]) {
      outputs.equalities.push_back(values[k] - low[at]);
      outputs.tolerances.push_back(tolerance);
      ++part.counts.equalities;
      continue;
    }
    if (high[at] < kInfinity) add_inequality(values[k] - high[at]);
    if (low[at] > -kInfinity) add_inequality(low[at] - values[k]);
  }
  outputs.parts.push_back(part);
  return kept;
}

void OutcomeRows::add(std::size_t point, double& value, Outputs& outputs) const {
  if (tolerance_count != 1 && tolerance_count != counts.equalities) {
    refuse("tol has ", tolerance_count, " entries for ", counts.equalities, " equalities");
  }
  const auto append = [point](std::vector<double>& list, const double* rows, std::size_t width) {
    list.insert(list.end(), rows + point * width, rows + (point + 1) * width);
  };
  append(outputs.inequalities, inequalities, counts.inequalities);
  append(outputs.equalities, equalities, counts.equalities);
  append(outputs.residuals, residuals, counts.residuals);
  for (std::size_t k = 0; k < counts.equalities; ++k) {
    outputs.tolerances.push_back(tolerances[tolerance_count == 1 ? 0 : k]);
  }
  outputs.told = counts;
  if (!names.empty() && names.size() != counts.inequalities + counts.equalities) {
    refuse("Outcome: each named constraint must be one number for each point");
  }
  outputs.names = names;
  if (counts.residuals == 0) return;
  const double* const own = outputs.residuals.data();
  value = pairwise_sum(0, counts.residuals, [own](std::size_t k) { return own[k] * own[k]; });
}

double ValueReader::read(py::handle returned, Outputs& outputs) const {
  if (PyFloat_Check(returned.ptr())) return PyFloat_AS_DOUBLE(returned.ptr());
  if (several && append_plain_numbers(returned, outputs.objectives)) return value_of_list(outputs);
  if (!py::isinstance(returned, outcome_type)) {
    const py::object plain = to_real(returned);
    return read(plain, outputs);
  }
  // In the order of _Fields in outcome.py, which has checked and converted them.
  const py::tuple fields = returned.attr("_fields");
  const auto array = [&](py::ssize_t k) {
    return py::reinterpret_borrow<Array>(PyTuple_GET_ITEM(fields.ptr(), k));
  };
  const Array inequalities = array(1);
  const Array equalities = array(2);
  const Array tolerances = array(3);
  const Array residuals = array(4);
  double value = size_of(residuals) > 0 ? 0 : read(py::object(fields[0]), outputs);
  OutcomeRows told{
      inequalities.data(), equalities.data(),
      residuals.data(),    {size_of(inequalities), size_of(equalities), size_of(residuals)},
      tolerances.data(),   size_of(tolerances)};
  if (!fields[6].is_none()) told.names = fields[6].cast<std::vector<std::string>>();
  told.add(0, value, outputs);
  if (!fields[5].is_none()) outputs.info = fields[5].cast<std::string>();
  for (const auto& [k, list] : {std::pair(8, &outputs.unweighted), {9, &outputs.derivatives}}) {
    const Array numbers = array(k);
    list->assign(numbers.data(), numbers.data() + numbers.size());
  }
  return value;
}

bool append_plain_numbers(py::handle given, std::vector<double>& numbers) {
  PyObject* const object = given.ptr();
  if (PyFloat_Check(object)) {
    numbers.push_back(PyFloat_AS_DOUBLE(object));
    return true;
  }
  if (PyList_CheckExact(object) || PyTuple_CheckExact(object)) {
    PyObject** const first = PySequence_Fast_ITEMS(object);
    PyObject** const last = first + PySequence_Fast_GET_SIZE(object);
    if (!std::all_of(first, last, [](PyObject* item) { return PyFloat_Check(item); })) return false;
    for (PyObject** item = first; item != last; ++item) numbers.push_back(PyFloat_AS_DOUBLE(*item));
    return true;
  }
  // A subclass may mask some of its entries.
  if (Py_TYPE(object) != py::detail::npy_api::get().PyArray_Type_ || !Array::check_(given)) {
    return false;
  }
  const auto array = py::reinterpret_borrow<Array>(given);
  if (array.ndim() != 1) return false;
  numbers.insert(numbers.end(), array.data(), array.data() + array.size());
  return true;
}

void bind_evaluations(py::module_& module) {
  py::class_<Skipped, std::shared_ptr<Skipped>>(module, "Skipped")
      .def(py::init())
      .def("take", &Skipped::take);
  py::class_<ValueReader>(module, "ValueReader")
      .def(py::init<py::object, py::object, bool>(), py::arg("outcome_type"), py::arg("to_real"),
           py::arg("several") = false);
  py::class_<Limits>(module, "Limits")
      .def(py::init<std::string, std::size_t, std::vector<double>, std::vector<double>,
                    std::vector<bool>, double>());
  py::class_<EvaluationList>(module, "Evaluations")
      .def(py::init<std::size_t>())
      .def("__len__", [](const EvaluationList& list) { return list.values.size(); })
      .def("values", [](const EvaluationList& list) { return vector_of(list.values); })
      .def("violation",
           [](const EvaluationList& list, std::size_t point) {
             const Fitness fitness = Fitness::of(0, list.outputs.at(point));
             return std::pair(fitness.violation(), fitness.maxcv);
           })
      .def("set_seconds",
           [](EvaluationList& list, double each) { list.seconds.assign(list.values.size(), each); })
      .def("set_values", &set_values)
      .def("set_unweighted", &set_rows<&Outputs::unweighted>)
      .def("set_derivatives", &set_rows<&Outputs::derivatives>)
      .def("set_objectives", &set_objectives)
      .def("read_returns", &read_returns)
      .def("add_constraint", &add_constraint)
      .def("add_told", &add_told)
      .def("fail_all", &fail_all)
      .def("extend", &extend)
      .def(py::pickle(&packed, &unpacked));
  module.def("plain_numbers", [](py::handle given) -> std::optional<Array> {
    std::vector<double> numbers;
    if (!append_plain_numbers(given, numbers)) return std::nullopt;
    return vector_of(numbers);
  });
}

}  // namespace wolfcore::bindings
