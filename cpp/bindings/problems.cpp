// Built-in problems.
#include "bindings.hpp"
#include "problems/catalogue.hpp"
#include "problems/fronts/benchmarks.hpp"
#include "problems/fronts/emissions.hpp"
#include "problems/suites.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

Array variable_table(const Problem& problem) {
  Array table = matrix(problem.dim(), 4);
  double* cell = table.mutable_data();
  for (const Variable& variable : problem.variables()) {
    for (const double entry :
         {variable.low, variable.high, variable.step, variable.logarithmic ? 1.0 : 0.0}) {
      *cell++ = entry;
    }
  }
  return table;
}

py::tuple evaluate(const Problem& problem, const Array& points, std::uint64_t seed,
                   std::uint64_t serial) {
  if (points.ndim() != 2 || static_cast<std::size_t>(points.shape(1)) != problem.dim()) {
    refuse("points must have the shape (n, ", problem.dim(), ")");
  }
  const auto count = static_cast<std::size_t>(points.shape(0));
  const Objective& objective = *problem.data().objective;
  std::vector<double> values(count);
  std::vector<Outputs> outputs(objective.has_outputs() ? count : 0);
  {
    // The points outlive this block, and a built-in problem touches nothing of Python's.
    const double* rows = points.data();
    const py::gil_scoped_release release;
    evaluate_rows(problem.data(), rows, count, values.data(), outputs.data(), seed, serial);
  }
  const auto table = [&](std::vector<double> Outputs::* list, std::size_t width) {
    Array rows = matrix(count, width);
    double* cell = rows.mutable_data();
    for (const Outputs& one : outputs) cell = std::copy_n((one.*list).data(), width, cell);
    return rows;
  };
  const std::size_t objectives = outputs.empty() ? 0 : outputs[0].objectives.size();
  return py::make_tuple(
      objectives > 0 ? table(&Outputs::objectives, objectives) : vector_of(values),
      table(&Outputs::inequalities, objective.inequality_count()));
}

Problem shared(ProblemData problem) {
  return Problem(std::make_shared<const ProblemData>(std::move(problem)));
}

}  // namespace

void bind_problems(py::module_& module) {
  py::class_<Problem>(module, "Problem")
      .def_property_readonly("name", &Problem::name)
      .def_property_readonly("note", &Problem::note)
      .def_property_readonly("best_known", &Problem::best_known)
      .def("variables", &variable_table)
      .def("variable_names", [](const Problem& problem) { return problem.data().variable_names; })
      .def("repairs", [](const Problem& problem) { return problem.data().repair != nullptr; })
      .def("constrained",
           [](const Problem& problem) { return problem.data().objective->inequality_count() > 0; })
      .def("evaluate", &evaluate);

  module.def("get_problem", [](const std::string& name, std::optional<std::size_t> dim,
                               std::vector<double> shift, std::string data_dir,
                               Parameters parameters) {
    return problems::get(name, {dim, std::move(shift), std::move(data_dir), std::move(parameters)});
  });
  module.def("get_front_problem", [](const std::string& name, std::optional<std::size_t> dim,
                                     std::vector<double> shift, Parameters parameters) {
    return shared(
        front_benchmarks().make(name, {dim, std::move(shift), {}, std::move(parameters)}));
  });
  module.def("with_emissions", [](const Problem& dispatch, std::vector<EmissionCurve> curves) {
    return shared(with_emissions(dispatch.data(), std::move(curves)));
  });
  module.def("front_problem_names", [] { return front_benchmarks().names(); });
  module.def("problem_names", &problems::names);
  module.def("suite_names", &problems::suite_names);
  module.def("suite_members", [](const std::string& name, std::optional<std::size_t> dim) {
    py::list members;
    for (const SuiteMember& member : suite_members(name, dim)) {
      members.append(py::make_tuple(member.name, member.dim, member.shift));
    }
    return members;
  });
}

}  // namespace wolfcore::bindings
