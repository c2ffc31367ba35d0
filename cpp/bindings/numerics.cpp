// The SIMD path, its elementary functions, and a numerical part that is tested from Python.
#include "algorithms/surrogate/gaussian_process.hpp"
#include "bindings.hpp"
#include "simd/math.hpp"
#include "simd/path.hpp"
#include "wolfcore/wolfcore.hpp"

namespace wolfcore::bindings {
namespace {

using Table = std::vector<search::Vector>;

py::dict gaussian_process(const search::Vector& logs, const Table& points, const Table& outputs,
                          const Table& queries, const Table& assumed) {
  using search::GaussianProcess;
  search::Cube cube;
  cube.dim = points.at(0).size();
  cube.kinds.assign(cube.dim, VariableKind::real);
  const auto all_of_size = [](const Table& table, std::size_t size) {
    return std::all_of(table.begin(), table.end(),
                       [=](const auto& row) { return row.size() == size; });
  };
  if (cube.dim == 0 || logs.size() != cube.dim + GaussianProcess::kVariances ||
      !all_of_size(points, cube.dim) || !all_of_size(queries, cube.dim) ||
      !all_of_size(assumed, cube.dim) || !all_of_size(outputs, points.size())) {
    throw py::value_error("the sizes do not agree");
  }
  search::Rows rows(cube.dim);
  for (const search::Vector& point : points) rows.append(point.data());
  GaussianProcess process(cube);
  process.set_hyperparameters(logs);
  if (!process.fit(rows, outputs, 0)) throw py::value_error("no output varies");
  for (const search::Vector& point : assumed) process.assume(point.data());
  Table means(outputs.size()), deviations(outputs.size());
  search::Vector prior_means, prior_variances;
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    prior_means.push_back(process.prior_mean(k));
    prior_variances.push_back(process.prior_variance(k));
    for (const search::Vector& query : queries) {
      const search::Prediction found = process.predict(query.data())[k];
      means[k].push_back(found.mean);
      deviations[k].push_back(found.deviation);
    }
  }
  return py::dict(py::arg("means") = means, py::arg("deviations") = deviations,
                  py::arg("prior_means") = prior_means,
                  py::arg("prior_variances") = prior_variances,
                  py::arg("gradient") = process.log_likelihood_gradient());
}

}  // namespace

void bind_numerics(py::module_& module) {
  module.def("simd_level", &simd_level);
  module.def("usable_simd_levels", [] {
    std::vector<std::string> names;
    for (const Path* path : usable_paths()) names.emplace_back(path->name);
    return names;
  });
  module.def("sin", &math::sin);
  module.def("cos", &math::cos);
  module.def("cos_turns", &math::cos_turns);
  module.def("exp", &math::exp);
  module.def("log", &math::log);
  module.def("pow", &math::pow);
  module.def("gaussian_process", &gaussian_process);
}

}  // namespace wolfcore::bindings
