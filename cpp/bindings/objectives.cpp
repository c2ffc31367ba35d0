// A user's objective and constraints, each a function of one point, as one Objective.
#include "evaluations.hpp"
#include "problems/catalogue.hpp"
#include "support/clock.hpp"

namespace wolfcore::bindings {
namespace {

// One of: nothing, a built-in problem, a compiled function, or a Python function with its args.
struct UserFunction {
  UserFunction(const py::object& function, py::tuple extra) : args(std::move(extra)) {
    if (py::isinstance<Problem>(function)) {
      problem = function.cast<Problem>();
    } else if (py::isinstance<CompiledFunction>(function)) {
      compiled = function.cast<CompiledFunction>();
    } else if (!function.is_none()) {
      python = function;
    }
  }

  std::optional<Problem> problem;
  CompiledFunction compiled;
  py::object python;
  py::tuple args;
};

struct UserConstraint {
  Limits limits;
  UserFunction function;
  py::object to_numbers;  // converts or refuses what is not plain
};

class FunctionObjective final : public Objective {
 public:
  FunctionObjective(UserFunction function, std::vector<UserConstraint> constraints, std::size_t dim,
                    py::tuple names, py::tuple kinds, ValueReader reader,
                    std::shared_ptr<Skipped> skipped)
      : function_(std::move(function)),
        constraints_(std::move(constraints)),
        dim_(dim),
        names_(std::move(names)),
        kinds_(std::move(kinds)),
        reader_(std::move(reader)),
        skipped_(std::move(skipped)),
        needs_gil_(function_.python ||
                   std::any_of(constraints_.begin(), constraints_.end(),
                               [](const UserConstraint& one) { return one.function.python; })) {}

  [[nodiscard]] bool needs_gil() const { return needs_gil_; }
  [[nodiscard]] std::size_t scratch_size() const override { return padded(dim_); }
  [[nodiscard]] bool has_outputs() const override {
    return needs_gil_ || function_.problem || function_.compiled.gives_several ||
           !constraints_.empty() || skipped_;
  }

  void evaluate(const EvaluationJob& job) const override {
    double& value = job.values[job.span.first];
    if (!has_outputs()) {
      std::vector<double> none;
      value = call_compiled(function_, job, none);
      return;
    }
    Outputs& outputs = job.outputs[job.span.first];
    if (function_.python && constraints_.empty()) {
      value = python_value(job, outputs);
      return;
    }
    // The gate may call a Python constraint from a loop that has released the GIL.
    std::optional<py::gil_scoped_acquire> gil;
    if (needs_gil_ && !function_.python && PyGILState_Check() == 0) gil.emplace();
    // Taken out, as a function may start a run of its own.
    thread_local Buffers spare;
    Buffers buffers = std::move(spare);
    value = score(job, outputs, buffers);
    spare = std::move(buffers);
  }

 private:
  struct Buffers {
    std::vector<double> of_function;
    std::vector<double> of_constraint;
  };

  double python_value(const EvaluationJob& job, Outputs& outputs) const {
    outputs.clear();
    bool failed = false;
    py::object returned;
    attempt(job, failed, [&] { returned = call_python(function_, job); });
    return failed ? kNaN : reader_.read(returned, outputs);
  }

  double score(const EvaluationJob& job, Outputs& outputs, Buffers& buffers) const {
    auto& [own, numbers] = buffers;
    own.clear();
    outputs.clear();
    double value = 0;
    bool failed = false;
    py::object returned;
    if (function_.python) {
      attempt(job, failed, [&] { returned = call_python(function_, job); });
    } else if (function_.problem || function_.compiled.call) {
      std::optional<py::gil_scoped_release> release;
      if (needs_gil_) release.emplace();
      attempt(job, failed, [&] { value = compiled_value(job, outputs, buffers.of_function); });
    }
    // The constraints are asked even if the objective has failed: they still guide the search.
    bool kept = true;
    for (const UserConstraint& constraint : constraints_) {
      if (!constraint_values(constraint, job, failed, numbers)) return kNaN;
      kept = constraint.limits.add(numbers.data(), numbers.size(), outputs) && kept;
    }
    if (returned) value = reader_.read(returned, outputs);
    if (const OutputCounts& told = function_.compiled.told; !own.empty() && !failed) {
      const double* const equalities = own.data() + told.inequalities;
      OutcomeRows{own.data(), equalities, nullptr, told, &function_.compiled.tolerance, 1}.add(
          0, value, outputs);
    }
    return failed || !kept ? kNaN : value;
  }

  double compiled_value(const EvaluationJob& job, Outputs& outputs,
                        std::vector<double>& numbers) const {
    if (function_.compiled.gives_several && reader_.several) {
      call_compiled(function_, job, numbers);
      const OutputCounts& told = function_.compiled.told;
      const auto constraints = static_cast<std::ptrdiff_t>(told.inequalities + told.equalities);
      outputs.objectives.assign(numbers.begin(), numbers.end() - constraints);
      numbers.erase(numbers.begin(), numbers.end() - constraints);
      return outputs.value_of_objectives();
    }
    if (!function_.problem) return call_compiled(function_, job, numbers);
    double value = 0;
    job.points.get(job.span.first, job.scratch);
    evaluate_rows(function_.problem->data(), job.scratch, 1, &value, &outputs, job.seed,
                  job.serial + job.span.first);
    outputs.parts.push_back({0, outputs.counts()});
    return value;
  }

  bool constraint_values(const UserConstraint& constraint, const EvaluationJob& job, bool& failed,
                         std::vector<double>& numbers) const {
    const UserFunction& function = constraint.function;
    numbers.clear();
    if (!function.python) {
      return attempt(job, failed, [&] {
        const double value = call_compiled(function, job, numbers);
        if (!function.compiled.gives_several) numbers.push_back(value);
      });
    }
    py::object returned;
    if (!attempt(job, failed, [&] { returned = call_python(function, job); })) return false;
    return append_plain_numbers(returned, numbers) ||
           append_plain_numbers(constraint.to_numbers(returned), numbers);
  }

  // Only the user's own code may fail and be skipped; a value of the wrong kind is a mistake.
  template <class Call>
  bool attempt(const EvaluationJob& job, bool& failed, const Call& call) const {
    try {
      call();
      return true;
    } catch (const py::error_already_set& error) {
      const py::gil_scoped_acquire gil;
      if (!skipped_ || !error.matches(PyExc_Exception)) throw;
      if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
      if (!failed) {
        skipped_->add(job.serial + job.span.first, error.value());
        note_error(error.value(), job.outputs[job.span.first]);
      }
      failed = true;
      return false;
    }
  }

  double call_compiled(const UserFunction& function, const EvaluationJob& job,
                       std::vector<double>& several) const {
    job.points.get(job.span.first, job.scratch);
    return function.compiled.call(job.scratch, dim_, several);
  }

  [[nodiscard]] py::object call_python(const UserFunction& function,
                                       const EvaluationJob& job) const {
    const py::object x = argument(job.points, job.span.first);
    py::object returned;
    if (const py::ssize_t count = PyTuple_GET_SIZE(function.args.ptr()); count == 0) {
      returned = owned(PyObject_CallOneArg(function.python.ptr(), x.ptr()));
    } else {
      std::vector<PyObject*> all{x.ptr()};
      for (py::ssize_t k = 0; k < count; ++k)
        all.push_back(PyTuple_GET_ITEM(function.args.ptr(), k));
      returned = owned(PyObject_Vectorcall(function.python.ptr(), all.data(), all.size(), nullptr));
    }
    return returned;
  }

  [[nodiscard]] py::object argument(const Points& points, std::size_t point) const {
    if (PyTuple_GET_SIZE(names_.ptr()) > 0) {
      return named_values(names_, kinds_, points.point(point), points.step());
    }
    Array x(static_cast<py::ssize_t>(dim_));
    points.get(point, x.mutable_data());
    return std::move(x);
  }

  UserFunction function_;
  std::vector<UserConstraint> constraints_;
  std::size_t dim_;
  py::tuple names_;  // empty if the functions take an array
  py::tuple kinds_;
  ValueReader reader_;
  std::shared_ptr<Skipped> skipped_;  // null if errors end the run
  bool needs_gil_;
};

using ConstraintTuple = std::tuple<Limits, py::object, py::tuple, py::object>;

ObjectiveHandle make_objective(const py::object& function, const py::tuple& args,
                               const std::vector<ConstraintTuple>& given, std::size_t dim,
                               const py::tuple& names, const py::tuple& kinds,
                               const ValueReader& reader,
                               const std::optional<std::shared_ptr<Skipped>>& skipped) {
  UserFunction own(function, args);
  if (own.problem && given.empty()) return {own.problem->data().objective};
  std::vector<UserConstraint> constraints;
  constraints.reserve(given.size());
  for (const auto& [limits, callable, extra, to_numbers] : given) {
    constraints.push_back({limits, UserFunction(callable, extra), to_numbers});
  }
  const auto objective = std::make_shared<FunctionObjective>(
      std::move(own), std::move(constraints), dim, names, kinds, reader, skipped.value_or(nullptr));
  return {objective, objective->needs_gil()};
}

EvaluationList evaluate_points(const ObjectiveHandle& handle, const Array& points,
                               std::uint64_t seed, std::uint64_t serial) {
  EvaluationList list(static_cast<std::size_t>(points.shape(0)));
  const auto dim = static_cast<std::size_t>(points.shape(1));
  // Safe, as the caller holds the points and the objective.
  std::optional<py::gil_scoped_release> release;
  if (!handle.needs_gil) release.emplace();
  // Those in lanes are too cheap to be timed one by one.
  const std::size_t step = handle.objective->in_lanes() ? list.values.size() : 1;
  for (std::size_t i = 0; i < list.values.size(); i += step) {
    const double start = seconds_now();
    evaluate_rows(*handle.objective, dim, points.data() + i * dim, step, &list.values[i],
                  &list.outputs[i], seed, serial + i);
    std::fill_n(&list.seconds[i], step, (seconds_now() - start) / static_cast<double>(step));
  }
  return list;
}

}  // namespace

void bind_objectives(py::module_& module) {
  bind_evaluations(module);
  py::class_<ObjectiveHandle>(module, "Objective")
      .def_readonly("needs_gil", &ObjectiveHandle::needs_gil)
      .def("evaluate", &evaluate_points);
  module.def("make_objective", &make_objective);
}

}  // namespace wolfcore::bindings
