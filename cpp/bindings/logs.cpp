// The log as columns, the table of known rows, and the journal's listener.
#include <cmath>

#include "engine/driver.hpp"
#include "evaluations.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

template <class T>
py::array_t<T> column(std::size_t count) {
  return py::array_t<T>(static_cast<py::ssize_t>(count));
}

py::str text_of(const char* characters, std::size_t size) {
  return owned(PyUnicode_DecodeUTF8(characters, static_cast<py::ssize_t>(size), "replace"));
}

// The rows of all logs, as the fields of Records in _log/records.py, and "sources".
py::dict columns_of(const std::vector<EvaluationLog>& logs) {
  using Row = EvaluationLog::Row;
  const auto for_each = [&logs](const auto& visit) {
    for (const EvaluationLog& log : logs) log.for_each(visit);
  };
  const std::size_t dim = logs.at(0).dim();
  std::size_t count = 0;
  ConstraintNames names;
  for (const EvaluationLog& log : logs) {
    if (log.dim() != dim) refuse("the logs are of different spaces");
    count += log.size();
    if (log.names() != nullptr) names = *log.names();
  }
  Row widest{};
  for_each([&](const Row& row, auto&&...) {
    widest.values = std::max(widest.values, row.values);
    widest.inequalities = std::max(widest.inequalities, row.inequalities);
    widest.equalities = std::max(widest.equalities, row.equalities);
  });
  names.extend_to(widest.inequalities, widest.equalities);

  auto ids = column<std::int64_t>(count);
  auto status = column<std::uint8_t>(count);
  auto feasible = column<bool>(count);
  auto seconds = column<double>(count);
  Array x = matrix(count, dim);
  Array values = matrix(count, std::max<std::size_t>(widest.values, 1));
  Array inequalities = matrix(count, names.inequalities.size());
  Array equalities = matrix(count, names.equalities.size());
  py::list sources(count);
  py::list info(count);
  py::list errors(count);
  std::size_t i = 0;
  const auto fill = [&i](Array& table, const double* numbers, std::size_t given) {
    const auto width = static_cast<std::size_t>(table.shape(1));
    double* const cells = table.mutable_data() + i * width;
    std::fill(std::copy_n(numbers, given, cells), cells + width, kNaN);
    return numbers + given;
  };
  for_each([&](const Row& row, const double* point, const double* numbers, const char* text) {
    ids.mutable_data()[i] = static_cast<std::int64_t>(row.id);
    status.mutable_data()[i] = static_cast<std::uint8_t>(row.status);
    feasible.mutable_data()[i] = row.feasible != 0;
    seconds.mutable_data()[i] = row.seconds;
    fill(x, point, dim);
    numbers = fill(values, numbers, row.values);
    numbers = fill(inequalities, numbers, row.inequalities);
    fill(equalities, numbers, row.equalities);
    sources[i] = text_of(text, row.source);
    info[i] = text_of(text + row.source, row.info);
    errors[i++] = text_of(text + row.source + row.info, row.error);
  });
  py::dict columns;
  columns["ids"] = ids;
  columns["status"] = status;
  columns["x"] = x;
  columns["values"] = values;
  columns["inequalities"] = inequalities;
  columns["equalities"] = equalities;
  columns["inequality_names"] = py::tuple(py::cast(names.inequalities));
  columns["equality_names"] = py::tuple(py::cast(names.equalities));
  columns["feasible"] = feasible;
  columns["seconds"] = seconds;
  columns["info"] = info;
  columns["errors"] = errors;
  columns["sources"] = sources;
  return columns;
}

std::shared_ptr<KnownTable> make_known(const Array& x, const Array& values,
                                       std::vector<std::string> columns, const Array& cells,
                                       std::size_t inequalities, std::size_t equalities,
                                       double tolerance, std::vector<std::string> info) {
  const auto numbers = [](const Array& table) {
    return std::vector<double>(table.data(), table.data() + table.size());
  };
  const std::size_t size = info.size();
  const auto fits = [size](const Array& table) {
    return table.ndim() == 2 && static_cast<std::size_t>(table.shape(0)) == size;
  };
  if (!fits(x) || !fits(values) || !fits(cells) || values.shape(1) == 0 ||
      static_cast<std::size_t>(cells.shape(1)) != columns.size() ||
      inequalities + equalities > columns.size()) {
    refuse("the columns of the known rows do not fit each other");
  }
  return std::make_shared<KnownTable>(KnownTable{size,
                                                 numbers(x),
                                                 numbers(values),
                                                 std::move(columns),
                                                 numbers(cells),
                                                 {inequalities, equalities},
                                                 tolerance,
                                                 std::move(info)});
}

// By the run's own constraints. None until an evaluation has shown those.
std::optional<py::array_t<bool>> known_feasible(const Driver& driver) {
  const KnownRows& known = driver.known();
  if (!known.settled()) return std::nullopt;
  auto feasible = column<bool>(known.size());
  Outputs outputs;
  for (std::size_t row = 0; row < known.size(); ++row) {
    const double value = known.read(row, outputs);
    feasible.mutable_data()[row] = !std::isnan(value) && Fitness::of(0, outputs).violation() == 0;
  }
  return feasible;
}

// The function must not refer to the driver strongly, as Python could not collect that circle.
void listen(Driver& driver, const py::object& function, bool bytes, bool rows, bool all) {
  Journal& journal = driver.journal();
  journal.wants_bytes = bytes;
  journal.wants_rows = rows;
  journal.wants_all = all;
  journal.listener = [function] {
    const py::gil_scoped_acquire gil;
    function();
  };
  if (rows) driver.list_held();
}

}  // namespace

void bind_logs(py::module_& module) {
  py::class_<EvaluationLog>(module, "EvaluationLog").def("__len__", &EvaluationLog::size);
  module.def("log_columns", &columns_of);
  const py::class_<KnownTable, std::shared_ptr<KnownTable>> known(module, "KnownTable");
  module.def("known_table", &make_known);
  module.def("known_feasible", &known_feasible);
  module.def("id_of", &Driver::id_of);
  module.def("serial_of", &Driver::serial_of);
  module.def("listen", &listen);
  py::class_<Journal>(module, "Journal")
      .def("held",
           [](const Journal& journal) {
             std::vector<std::uint64_t> serials;
             serials.reserve(journal.early.size());
             for (const auto& [serial, finished] : journal.early) serials.push_back(serial);
             return serials;
           })
      .def("unwritten_bytes",
           [](const Journal& journal) {
             return py::make_tuple(journal.unwritten, py::bytes(journal.unwritten_bytes.bytes()));
           })
      .def("unwritten_rows", [](const Journal& journal) { return journal.unwritten_rows; })
      .def("mark_written", [](Journal& journal) {
        journal.unwritten = 0;
        journal.unwritten_bytes = Serializer();
        journal.unwritten_rows.clear();
      });
}

}  // namespace wolfcore::bindings
