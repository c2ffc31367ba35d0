// The driver, and the runner that closes its loop.
#include <numeric>

#include "algorithms/islands/islands.hpp"
#include "engine/runner.hpp"
#include "evaluations.hpp"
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

std::unique_ptr<Driver> make_driver(
    const Blueprint& blueprint, const Space& space, const Problem* problem, const RuleTuple& rules,
    std::uint64_t seed, std::vector<std::vector<double>> x0, std::optional<double> penalty,
    std::optional<bool> cache, bool maximize, int history, std::optional<double> memory, bool log,
    const std::optional<std::shared_ptr<KnownTable>>& known, bool derivatives) {
  RunSettings settings{{to_rules(rules), seed, std::move(x0), penalty, cache},
                       maximize,
                       static_cast<HistoryLevel>(history)};
  settings.memory_limit = std::min(settings.memory_limit, memory.value_or(kInfinity));
  settings.log = log;
  settings.derivatives = derivatives;
  settings.known = known.value_or(nullptr);
  return std::make_unique<Driver>(
      blueprint, space, problem != nullptr ? problem->data().repair : nullptr, std::move(settings));
}

Array points_in(const Driver& driver, Span span) {
  const Points& points = driver.points();
  Array rows = matrix(span.size(), points.dim());
  double* row = rows.mutable_data();
  for (std::size_t i = span.first; i < span.last; ++i, row += points.dim()) points.get(i, row);
  return rows;
}

// Some of these may be held already.
Array unrecorded(Driver& driver) {
  const Span span = driver.unrecorded();
  driver.prepare(span.last);
  return points_in(driver, span);
}

// Takes the evaluations of the points from that serial on, in or out of turn.
void finish(Driver& driver, std::uint64_t serial, const EvaluationList& list) {
  if (serial < driver.next_serial()) refuse("these points are recorded already");
  const std::size_t first = driver.first_pending() + (serial - driver.next_serial());
  driver.hold({first, first + list.values.size()}, list.view());
  driver.catch_up();
}

py::tuple id_and_point(const Trial& trial) {
  return py::make_tuple(trial.id, vector_of(trial.decoded));
}

py::list suggest(Driver& driver, std::size_t count, bool asynchronous) {
  py::list trials;
  const Trial* trial = nullptr;
  while (trials.size() < count && (trial = driver.suggest(asynchronous)) != nullptr) {
    trials.append(id_and_point(*trial));
  }
  return trials;
}

py::list open_trials(const Driver& driver) {
  py::list trials;
  for (const auto& [id, trial] : driver.open_trials()) trials.append(id_and_point(trial));
  return trials;
}

void observe(Driver& driver, const std::vector<std::uint64_t>& ids, const EvaluationList& list) {
  if (ids.size() != list.values.size()) refuse("each trial needs one evaluation");
  driver.observe(ids, list.view());
}

// The indices, in the user's order, of the best point's constraints that pass the test.
template <class Test>
py::tuple constraints_where(const Outputs& outputs, std::size_t OutputCounts::* kind, Test test) {
  py::list found;
  const std::vector<std::size_t> order = outputs.given_order(kind);
  for (std::size_t k = 0; k < order.size(); ++k) {
    if (test(order[k])) found.append(k);
  }
  return {found};
}

// Active inequalities, broken equalities, and equalities that only a wide tolerance meets.
py::tuple constraint_states(const Driver& driver) {
  constexpr std::uint64_t kExploredPerVariable = 500;
  const Recorder& recorder = driver.recorder();
  const Outputs& outputs = recorder.best().outputs;
  const bool explored = recorder.evaluations() >= kExploredPerVariable * recorder.best().x.size();
  return py::make_tuple(
      constraints_where(outputs, &OutputCounts::inequalities,
                        [&](std::size_t k) { return recorder.scales().active(outputs, k); }),
      constraints_where(outputs, &OutputCounts::equalities,
                        [&](std::size_t k) {
                          return !(std::fabs(outputs.equalities[k]) <= outputs.tolerances[k]);
                        }),
      constraints_where(outputs, &OutputCounts::equalities, [&](std::size_t k) {
        return recorder.scales().loose(outputs, k, explored);
      }));
}

py::dict result_fields(const Driver& driver) {
  const Result result = driver.result();
  Array population = matrix(result.population.size() / result.x.size(), result.x.size());
  std::copy(result.population.begin(), result.population.end(), population.mutable_data());
  using py::literals::operator""_a;
  const Outputs& outputs = driver.recorder().best().outputs;
  py::dict fields("x"_a = vector_of(result.x), "fun"_a = result.fun, "maxcv"_a = result.maxcv,
                  "nfev"_a = result.nfev, "nit"_a = result.nit, "success"_a = result.success,
                  "status"_a = static_cast<int>(result.status), "message"_a = result.message,
                  "population"_a = population, "elapsed"_a = result.elapsed);
  if (outputs.constrained()) {
    fields["inequalities"] = vector_of(result.inequalities);
    fields["equalities"] = vector_of(result.equalities);
    ConstraintNames names = ConstraintNames::of(outputs);
    names.inequalities.insert(names.inequalities.end(), names.equalities.begin(),
                              names.equalities.end());
    fields["_constraint_names"] = py::tuple(py::cast(names.inequalities));
    fields["_constraint_states"] = constraint_states(driver);
  }
  if (const Samples& samples = driver.recorder().samples(); samples.count > 0) {
    fields["standard_error"] = samples.standard_error();
  }
  fields["njev"] = driver.recorder().gradients();
  if (!outputs.residuals.empty()) {
    fields["residuals"] =
        vector_of(outputs.unweighted.empty() ? outputs.residuals : outputs.unweighted);
  }
  if (!outputs.info.empty()) fields["info"] = py::bytes(outputs.info);
  return fields;
}

// One row for each point of the front. The constraints are in the order that the user gave.
py::dict front_fields(const Driver& driver) {
  const ParetoArchive* front = driver.recorder().front();
  if (front == nullptr) refuse("the run has a single objective");
  const std::vector<const ParetoArchive::Entry*> points = front->points();
  const Outputs none;
  const auto outputs = [&](const ParetoArchive::Entry& one) -> const Outputs& {
    return one.outputs ? *one.outputs : none;
  };
  const Outputs& shape = points.empty() ? driver.recorder().best().outputs : outputs(*points[0]);
  const auto rows = [&](const std::vector<std::size_t>& columns, const auto& list_of) {
    Array table = matrix(points.size(), columns.size());
    double* cell = table.mutable_data();
    for (const ParetoArchive::Entry* point : points) {
      const std::vector<double>& list = list_of(*point);
      for (const std::size_t k : columns) *cell++ = k < list.size() ? list[k] : kNaN;
    }
    return table;
  };
  const auto part_of_rows = [&](std::size_t first, std::size_t count) {
    std::vector<std::size_t> columns(count);
    std::iota(columns.begin(), columns.end(), first);
    return rows(columns, [](auto& one) -> auto& { return one.row; });
  };
  py::dict fields;
  fields["x"] = part_of_rows(front->objectives(), driver.points().dim());
  fields["fun"] = part_of_rows(0, front->objectives());
  fields["inequalities"] = rows(shape.given_order(&OutputCounts::inequalities),
                                [&](auto& one) -> auto& { return outputs(one).inequalities; });
  fields["equalities"] = rows(shape.given_order(&OutputCounts::equalities),
                              [&](auto& one) -> auto& { return outputs(one).equalities; });
  py::dict infos;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::string& info = outputs(*points[i]).info;
    if (!info.empty()) infos[py::int_(i)] = py::bytes(info);
  }
  fields["info"] = infos;
  const ConstraintNames names = ConstraintNames::of(shape);
  fields["names"] = py::make_tuple(names.inequalities, names.equalities);
  return fields;
}

// Shares the list's storage, whose filled part never changes.
template <class T>
py::array view(const GrowingList<T>& list) {
  using Storage = std::shared_ptr<T[]>;
  const py::capsule owner(new Storage(list.storage()),
                          [](void* held) { delete static_cast<Storage*>(held); });
  py::array_t<T> array(static_cast<py::ssize_t>(list.size()), list.storage().get(), owner);
  array.attr("setflags")(false);
  return array;
}

py::tuple history_columns(const Driver& driver) {
  const History& history = driver.recorder().history();
  return py::make_tuple(
      view(history.nfev), view(history.best), view(history.mean), view(history.coefficient),
      view(driver.log() != nullptr ? driver.log()->points() : GrowingList<double>()));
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

  void advance(double seconds, bool one_report) {
    // Safe, as the driver of a loop is private to one call of minimize.
    std::optional<py::gil_scoped_release> release;
    if (!needs_gil_) release.emplace();
    runner_.advance(seconds, one_report);
  }

 private:
  Runner runner_;
  bool needs_gil_;
};

}  // namespace

void bind_runs(py::module_& module) {
  py::class_<Blueprint>(module, "Blueprint")
      .def_readonly("parallel_option", &Blueprint::parallel_option)
      .def_property_readonly("several_objectives",
                             [](const Blueprint& blueprint) { return blueprint.front.has_value(); })
      .def_property_readonly("asynchronous",
                             [](const Blueprint& blueprint) {
                               return blueprint.asynchronous != AsynchronousForm::none;
                             })
      .def_readonly("parameters", &Blueprint::parameters);
  module.def("configure", &configure);

  py::class_<Driver>(module, "Driver")
      .def(py::init(&make_driver))
      .def_property_readonly("done", &Driver::done)
      .def_property_readonly(
          "several_objectives",
          [](const Driver& driver) { return driver.recorder().front() != nullptr; })
      .def_property_readonly("objectives",
                             [](const Driver& driver) -> std::size_t {
                               const ParetoArchive* front = driver.recorder().front();
                               return front != nullptr ? front->objectives() : 1;
                             })
      .def_property_readonly("awaited", &Driver::awaited)
      .def_property_readonly("nfev",
                             [](const Driver& driver) { return driver.recorder().evaluations(); })
      .def_property_readonly(
          "inside_iteration",
          [](const Driver& driver) { return driver.recorder().inside_iteration(); })
      .def("fraction", [](const Driver& driver) { return driver.progress().fraction(); })
      .def("seconds_left", &Driver::seconds_left)
      .def_property_readonly(
          "iterations", [](const Driver& driver) { return driver.recorder().closed_iterations(); })
      .def("suggest", &suggest)
      .def_property_readonly("reports", &Driver::reports)
      .def_property_readonly("next_serial", &Driver::next_serial)
      .def_property("first_id", &Driver::first_id, &Driver::set_first_id)
      .def_property_readonly("journal", &Driver::journal)
      .def("replay",
           [](Driver& driver, const py::bytes& bytes, std::uint64_t entries) {
             return driver.replay(std::string_view(bytes), entries);
           })
      .def("wants_derivatives",
           [](const Driver& driver) {
             for (std::size_t i = 0; i < driver.points().capacity(); ++i) {
               if (driver.algorithm().wants_derivatives(i)) return true;
             }
             return false;
           })
      .def("count_held", &Driver::count_held)
      .def("keep_log", &Driver::keep_log)
      .def("log",
           [](const Driver& driver) {
             return driver.log() != nullptr ? std::optional(*driver.log()) : std::nullopt;
           })
      .def("added", [](const Driver& driver) { return driver.added(); })
      .def("add",
           [](Driver& driver, const std::vector<double>& x, const EvaluationList& list) {
             if (list.values.size() != 1) refuse("one point takes one evaluation");
             driver.add(x, list.view());
           })
      .def("unrecorded", &unrecorded)
      .def("finish", &finish)
      .def("open_trials", &open_trials)
      .def("trial_point", [](const Driver& driver,
                             std::uint64_t id) { return vector_of(driver.trial(id).decoded); })
      .def("observe", &observe)
      .def("ask", [](Driver& driver) { return points_in(driver, driver.ask()); })
      .def("has_pending",
           [](Driver& driver) {
             return !driver.open_trials().empty() || driver.pending().size() > 0;
           })
      .def("look_ahead", &Driver::look_ahead)
      .def("tell", [](Driver& driver,
                      const EvaluationList& list) { driver.tell(list.values.size(), list.view()); })
      .def("set_screen", [](Driver& driver,
                            const ObjectiveHandle& screen) { driver.set_screen(screen.objective); })
      .def("expect_told",
           [](Driver& driver, std::size_t inequalities, std::size_t equalities) {
             driver.expect_told({inequalities, equalities});
           })
      .def("stop", [](Driver& driver, int status) { driver.stop(static_cast<Status>(status)); })
      .def("set_rules",
           [](Driver& driver, const RuleTuple& rules) { driver.set_rules(to_rules(rules)); })
      .def("result", &result_fields)
      .def("front", &front_fields)
      .def("history", &history_columns)
      .def("open_row", &open_row)
      .def("save", &save)
      .def("restore", &restore);

  py::class_<Loop>(module, "Loop")
      .def(py::init<Driver&, const ObjectiveHandle&, std::size_t>(), py::keep_alive<1, 2>())
      .def("advance", &Loop::advance);

  module.def("islands", &islands_blueprint);
  module.def("algorithm_names", &algorithm_names);
  module.def("unknown_name", &unknown_name);
}

}  // namespace wolfcore::bindings
