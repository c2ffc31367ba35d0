// The driver, and the runner that closes its loop.
#include "bindings.hpp"
#include "engine/runner.hpp"
#include "problems/catalogue.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

// max_iter, max_evals, max_time, target, patience
using Count = std::optional<std::uint64_t>;
using RuleTuple = std::tuple<Count, Count, std::optional<double>, std::optional<double>, Count>;

StopRules to_rules(const RuleTuple& rules) {
  return std::apply([](const auto&... each) { return StopRules{each...}; }, rules);
}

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

std::unique_ptr<Driver> make_driver(const std::string& name, const Parameters& parameters,
                                    const Array& variables, const Problem* problem,
                                    const RuleTuple& rules, std::uint64_t seed,
                                    std::vector<std::vector<double>> x0,
                                    std::optional<double> penalty, bool maximize, int history,
                                    std::optional<double> memory) {
  RunSettings settings{{to_rules(rules), seed, std::move(x0), penalty},
                       maximize,
                       static_cast<HistoryLevel>(history)};
  settings.scalar_objective = problem == nullptr;
  settings.memory_limit = std::min(settings.memory_limit, memory.value_or(kInfinity));
  return std::make_unique<Driver>(Method{name, parameters}, to_variables(variables),
                                  problem != nullptr ? problem->data().repair : nullptr,
                                  std::move(settings));
}

Array ask(Driver& driver) {
  const Span span = driver.ask();
  const Points& points = driver.points();
  Array rows = matrix(span.size(), points.dim());
  double* row = rows.mutable_data();
  for (std::size_t i = span.first; i < span.last; ++i, row += points.dim()) points.get(i, row);
  return rows;
}

void tell(Driver& driver, const Array& values, const std::optional<Array>& constraints,
          std::size_t equalities) {
  const auto count = static_cast<std::size_t>(values.size());
  if (!constraints) {
    driver.tell(count, {values.data(), nullptr, {}});
    return;
  }
  if (constraints->ndim() != 2 || constraints->shape(0) != values.size() ||
      static_cast<std::size_t>(constraints->shape(1)) < equalities) {
    refuse("constraints must have one row for each of the ", count, " points");
  }
  const auto width = static_cast<std::size_t>(constraints->shape(1));
  driver.tell(count, {values.data(), constraints->data(), {width - equalities, equalities}});
}

py::dict result_fields(const Driver& driver) {
  const Result result = driver.result();
  Array population = matrix(result.population.size() / result.x.size(), result.x.size());
  std::copy(result.population.begin(), result.population.end(), population.mutable_data());
  using py::literals::operator""_a;
  return py::dict("x"_a = Array(static_cast<py::ssize_t>(result.x.size()), result.x.data()),
                  "fun"_a = result.fun, "maxcv"_a = result.maxcv, "nfev"_a = result.nfev,
                  "nit"_a = result.nit, "success"_a = result.success,
                  "status"_a = static_cast<int>(result.status), "message"_a = result.message,
                  "population"_a = population, "elapsed"_a = result.elapsed);
}

// Shares the log's storage, whose filled part never changes.
template <class T>
py::array view(const Log<T>& log) {
  using Storage = std::shared_ptr<T[]>;
  const py::capsule owner(new Storage(log.storage()),
                          [](void* held) { delete static_cast<Storage*>(held); });
  py::array_t<T> array(static_cast<py::ssize_t>(log.size()), log.storage().get(), owner);
  array.attr("setflags")(false);
  return array;
}

py::tuple history_columns(const Driver& driver) {
  const History& history = driver.recorder().history();
  return py::make_tuple(view(history.nfev), view(history.best), view(history.mean),
                        view(history.coefficient), view(history.positions));
}

py::tuple open_row(const Driver& driver) {
  const HistoryRow row = driver.recorder().open_row(driver.coefficient());
  return py::make_tuple(row.nfev, row.best, row.mean, row.coefficient);
}

// A view, as copying a long history once more would cost as much as writing it.
py::memoryview save(Driver& driver) {
  auto serializer = std::make_unique<Serializer>();
  driver.state(*serializer);
  const std::string& bytes = serializer->bytes();
  const py::capsule owner(serializer.release(),
                          [](void* held) { delete static_cast<Serializer*>(held); });
  return {py::array_t<std::uint8_t>(static_cast<py::ssize_t>(bytes.size()),
                                    reinterpret_cast<const std::uint8_t*>(bytes.data()), owner)};
}

void restore(Driver& driver, const py::bytes& bytes) {
  Serializer serializer{std::string_view(bytes)};
  driver.state(serializer);
  serializer.finish();
}

class Loop {
 public:
  Loop(Driver& driver, const ObjectiveHandle& handle, std::size_t threads)
      : runner_(driver, handle.objective, handle.needs_gil ? 1 : threads),
        needs_gil_(handle.needs_gil) {}

  void advance(double seconds, bool one_iteration) {
    // Safe, as the driver of a loop is private to one call of minimize.
    std::optional<py::gil_scoped_release> release;
    if (!needs_gil_) release.emplace();
    runner_.advance(seconds, one_iteration);
  }

 private:
  Runner runner_;
  bool needs_gil_;
};

}  // namespace

void bind_runs(py::module_& module) {
  py::class_<Driver>(module, "Driver")
      .def(py::init(&make_driver))
      .def_property_readonly("done", &Driver::done)
      .def_property_readonly("awaited", &Driver::awaited)
      .def_property_readonly("nfev",
                             [](const Driver& driver) { return driver.recorder().evaluations(); })
      .def_property_readonly(
          "inside_iteration",
          [](const Driver& driver) { return driver.recorder().inside_iteration(); })
      .def("fraction", [](const Driver& driver) { return driver.progress().fraction(); })
      .def("seconds_left", &Driver::seconds_left)
      .def("ask", &ask)
      .def("tell", &tell)
      .def("stop", [](Driver& driver, int status) { driver.stop(static_cast<Status>(status)); })
      .def("set_rules",
           [](Driver& driver, const RuleTuple& rules) { driver.set_rules(to_rules(rules)); })
      .def("result", &result_fields)
      .def("history", &history_columns)
      .def("open_row", &open_row)
      .def("save", &save)
      .def("restore", &restore);

  py::class_<Loop>(module, "Loop")
      .def(py::init<Driver&, const ObjectiveHandle&, std::size_t>(), py::keep_alive<1, 2>())
      .def("advance", &Loop::advance);

  module.def("algorithm_names", &algorithm_names);
  module.def("parallel_option", [](const std::string& name, const Parameters& parameters) {
    return configure(name, parameters).parallel_option;
  });
  module.def("unknown_name", &unknown_name);
}

}  // namespace wolfcore::bindings
